/* Both functions give degrees Celsius, or NAN. */
#ifndef STATUS_TEMPERATURE_H
#define STATUS_TEMPERATURE_H

/* From a file of millidegrees. */
double temperature_read(const char *path);

/* The processor's, or failing that another sensor's. `root` is where /sys is. */
double temperature_find(const char *root);

#endif
