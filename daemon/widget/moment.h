/* The scene never reads a clock. It is told the time, so that tests can choose it. */
#ifndef WIDGET_MOMENT_H
#define WIDGET_MOMENT_H

#include <stdint.h>

#include "protocol/util/never.h"

/* Both in milliseconds. */
struct moment {
    int64_t uptime; /* since boot, time asleep included */
    int64_t wall;   /* since the epoch */
};

#endif
