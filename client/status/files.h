/* The small files of /proc and /sys. */
#ifndef STATUS_FILES_H
#define STATUS_FILES_H

struct file_start {
    char text[512];
};

/* Of the path that `folder` and `name` make together. Empty if it cannot be read. */
struct file_start file_read_start(const char *folder, const char *name);

/* Takes the number at the front of *text. NAN if there is none. */
double file_take_number(const char **text);

double file_number_at(const char *text);

#endif
