/* One character's whole cell. Its width, less the overhangs, is the step to the next. */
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
    int ascent;                        /* rows above the baseline */
    int left_overhang, right_overhang; /* columns that reach into its neighbours' cells */
    bool is_mark;  /* it takes no room: its cell lies over the right end of the one before */
    bool is_rough; /* it was shrunk, and is hard to read */
};

static inline int glyph_advance(const struct glyph *glyph)
{
    return glyph->bitmap.width - glyph->left_overhang - glyph->right_overhang;
}

#endif
