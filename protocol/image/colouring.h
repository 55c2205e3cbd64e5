/* How the levels of a picture become colours: each runs from `bg`, at 0, to `fg`. */
#ifndef IMAGE_COLOURING_H
#define IMAGE_COLOURING_H

#include <stdint.h>

#include "protocol/image/image.h"

/* Colours are 0xRRGGBB. */
enum { RGB_BLACK = 0, RGB_WHITE = 0xFFFFFF, SHADES = 4 };

struct colours {
    uint32_t fg, bg;
};

struct colour_area {
    struct rect area;
    struct colours colours;
};

/* Back to front. The first is the whole picture, and a panel without colour has none. */
struct colouring {
    int count;
    struct colour_area *at;
};

static inline int colour_tone(uint32_t rgb)
{
    return image_tone(rgb >> 16, rgb >> 8 & 0xFF, rgb & 0xFF);
}

static inline bool colours_ink_is_light(struct colours colours)
{
    return colour_tone(colours.fg) > colour_tone(colours.bg);
}

static inline struct colours colours_black_and_white(bool ink_is_light)
{
    return ink_is_light ? (struct colours){RGB_WHITE, RGB_BLACK}
                        : (struct colours){RGB_BLACK, RGB_WHITE};
}

/* Of a level from 0 to 3. */
static inline uint32_t colours_shade(struct colours colours, unsigned level)
{
    uint32_t rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        unsigned sum = (colours.fg >> shift & 0xFF) * level +
                       (colours.bg >> shift & 0xFF) * (SHADES - 1 - level);
        rgb |= (sum + 1) / (SHADES - 1) << shift;
    }
    return rgb;
}

#endif
