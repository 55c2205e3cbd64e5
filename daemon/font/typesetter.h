/* Where the glyphs of one command come from, and how long it may take to make them. */
#ifndef FONT_TYPESETTER_H
#define FONT_TYPESETTER_H

#include "daemon/font/custom.h"
#include "daemon/font/fonts.h"

enum { CGROM_FONT = -1, CELL_WIDTH = 8 };

struct typesetter {
    struct fonts *fonts;
    const struct custom_glyphs *custom;
    int budget_us; /* the time for making new glyphs, but it always makes one; 0 for no limit */
    int spent_us;
    int made; /* a large glyph counts as the small ones that would take its room */
    int64_t began_us;
    /* Set if a glyph was past the budget, on its way from the ROM, or failed to load. */
    bool is_provisional;
    const struct fault *failure; /* in the last case; good until another typesetter is used */
};

/* Always gives a glyph, good until the next call. Those of CGROM_FONT have a size and no bits. */
const struct packed_glyph *typesetter_seek(struct typesetter *typesetter, int font,
                                           uint32_t character);

/* Around the making of a glyph. If the first is false, it must wait. NULL is one that failed. */
bool typesetter_begin_glyph(struct typesetter *typesetter);
void typesetter_end_glyph(struct typesetter *typesetter, const struct packed_glyph *glyph);

/* How many cells of the ST7920's text layer a character takes: 0, 1 or 2. */
int typesetter_cells(const struct typesetter *typesetter, uint32_t character);

#endif
