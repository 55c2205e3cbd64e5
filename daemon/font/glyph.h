/* One character's whole cell. Its width is the step to the next character. */
#ifndef FONT_GLYPH_H
#define FONT_GLYPH_H

#include "daemon/gfx/bitmap.h"

enum {
    GLYPH_SIDE_MAX = 192,
    GLYPH_BYTES_MAX = GLYPH_SIDE_MAX * GLYPH_SIDE_MAX / 8,
    /* The cell of the ROM's fonts, and of Unifont. */
    STANDARD_HEIGHT = 16,
    STANDARD_ASCENT = 14,
};

struct glyph {
    struct bitmap bitmap;
    int ascent;    /* rows above the baseline */
    bool is_mark;  /* it takes no room: its cell lies over the right end of the one before */
    bool is_rough; /* it was shrunk, and is hard to read */
};

#endif
