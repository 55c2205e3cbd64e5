/* Makes host glyphs stand in for the ROM's. Each result is in the storage of the glyph given. */
#ifndef FONT_RESHAPE_H
#define FONT_RESHAPE_H

#include "daemon/font/glyph.h"

/* The smallest rectangle around the black pixels. */
struct rect ink_bounds(const struct bitmap *bitmap);

/* Moves it into a cell of this size: on the baseline, unless that would cut ink off. */
void glyph_fit(struct glyph *glyph, int width, int height, int ascent);

/* Thickens each stroke to the left. Small glyphs can be read only if their gaps stay open. */
void glyph_embolden(struct glyph *glyph, bool keeps_gaps);

/* Leaves one blank column after the ink. */
void glyph_tighten(struct glyph *glyph);

/* For a piece of a frame that glyph_fit() has centred in a wider cell: its lines must still meet.
 */
void glyph_reach_sides(struct glyph *glyph, int old_width);

/* Rough, and only for what the small fonts lack. */
enum shrunk_cell { SHRUNK_6X8, SHRUNK_6X12, SHRUNK_12X12 };
void glyph_shrink(struct glyph *glyph, enum shrunk_cell cell);

/* Stretches a picture over the whole width of a blank cell, and over `height` rows from `top`. */
void glyph_resample(struct bitmap *cell, int top, int height, const struct bitmap *original);

/* The sign of a missing character. */
struct glyph glyph_box(uint8_t *storage, int width, int height, int ascent);

#endif
