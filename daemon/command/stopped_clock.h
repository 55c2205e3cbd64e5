/* For pictures that must come out the same each time. */
#ifndef COMMAND_STOPPED_CLOCK_H
#define COMMAND_STOPPED_CLOCK_H

#include <stdint.h>

/* From here on, no time passes and the time of day is `wall_ms`. */
void moment_stop(int64_t wall_ms);

#endif
