#ifndef UTIL_NEVER_H
#define UTIL_NEVER_H

#include <stdint.h>

/* For a time that does not come. */
#define NEVER INT64_MAX

#endif
