/* For outline.c, which shares the faces that freetype.c opens. */
#ifndef FONT_FREETYPE_H
#define FONT_FREETYPE_H

#include <ft2build.h>
#include FT_FREETYPE_H

#include "daemon/font/host.h"

/* FreeType's lengths are in 64ths of a pixel. */
static inline int whole_pixels(FT_Pos length)
{
    const FT_Pos far = 1 << 20;
    return (int)((MAX(MIN(length, far), -far) + 32) >> 6);
}

/* Calls `work`, but abandons it, with `fault` set, if memory runs out or a read fails. */
bool freetype_run(struct host_font *font, bool (*work)(struct host_font *, FT_Face, void *),
                  void *context, struct fault *fault);

/* These are for `work`. The first gives 0 for a character that the font lacks. */
FT_UInt freetype_glyph_index(const struct host_font *font, uint32_t character);
bool freetype_set_em(FT_Face face, int pixels);

#endif
