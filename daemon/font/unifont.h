/* The font in the program: Unifont's GB2312, ASCII and Latin-1, unless the build left it out. */
#ifndef FONT_UNIFONT_H
#define FONT_UNIFONT_H

#include "daemon/font/glyph.h"

/* False if it lacks the character. The glyph is in `storage`. */
bool unifont_glyph(uint32_t character, uint8_t *storage, struct glyph *glyph);

#endif
