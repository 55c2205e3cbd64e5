/* The picture in a reply to SNAPSHOT or in a frame event. */
#ifndef IMAGE_FRAME_H
#define IMAGE_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether its fields are in range, and so many hex digits are exactly one picture. */
static inline bool frame_is_whole(int64_t width, int64_t height, int64_t depth, size_t digits)
{
    return width >= 1 && width <= INT16_MAX && height >= 1 && height <= INT16_MAX && depth >= 1 &&
           depth <= 2 && (int64_t)digits == 2 * width * ((height * depth + 7) / 8);
}

#endif
