/* Glyphs of our own for the fonts of eight rows, where borrowed ones are hard to read. */
#ifndef FONT_SIGNS_H
#define FONT_SIGNS_H

#include "daemon/font/glyph.h"

/* False if there is none. The glyph is in `storage`, and may be narrower than the cell. */
bool small_sign(uint32_t character, int cell_width, uint8_t *storage, struct glyph *glyph);

/* The same, for a system with no small font, as a 3 that is shrunk looks like a 9. */
bool small_digit(uint32_t character, uint8_t *storage, struct glyph *glyph);

#endif
