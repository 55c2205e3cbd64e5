/* The one way to read a colour, in commands and in configuration. */
#ifndef UTIL_COLOUR_H
#define UTIL_COLOUR_H

#include <stddef.h>
#include <stdint.h>

#define COLOUR_NAMES "black|white|grey|gray|red|green|blue|yellow|orange|cyan|magenta|purple"

enum { COLOUR_DEFAULT = -1 }; /* for a layer that has the screen's colour */

/* A name, or RRGGBB with or without a #, as 0xRRGGBB. Negative if it is neither. */
int32_t colour_parse(const char *word, size_t length);

#endif
