#include "daemon/font/unifont.h"

#include <stdlib.h>

#include "protocol/util/words.h"

#ifdef HAVE_BUILTIN_FONT

/* Each table is sorted by character. A row has its high bit leftmost. */
struct narrow_glyph {
    uint16_t character;
    uint8_t rows[STANDARD_HEIGHT];
};

struct wide_glyph {
    uint16_t character;
    uint8_t rows[2 * STANDARD_HEIGHT];
};

#include "daemon/font/unifont_table.inc"

static int compare(const void *character, const void *entry)
{
    return (int)*(const uint32_t *)character - *(const uint16_t *)entry;
}

static const uint8_t *find_rows(uint32_t character, int *width)
{
    const struct wide_glyph *wide =
        bsearch(&character, wide_glyphs, COUNT_OF(wide_glyphs), sizeof *wide, compare);
    const struct narrow_glyph *narrow =
        bsearch(&character, narrow_glyphs, COUNT_OF(narrow_glyphs), sizeof *narrow, compare);
    *width = wide ? 16 : 8;
    return wide ? wide->rows : narrow ? narrow->rows : NULL;
}

#else

static const uint8_t *find_rows(uint32_t character, int *width)
{
    (void)character;
    *width = 0;
    return NULL;
}

#endif

bool unifont_glyph(uint32_t character, uint8_t *storage, struct glyph *glyph)
{
    int width = 0;
    const uint8_t *rows = find_rows(character, &width);
    if (!rows)
        return false;
    *glyph = (struct glyph){.bitmap = bitmap_over(storage, width, STANDARD_HEIGHT, 1),
                            .ascent = STANDARD_ASCENT};
    for (int bit = 0; bit < width * STANDARD_HEIGHT; bit++)
        if (rows[bit / 8] << (bit % 8) & 0x80)
            bitmap_set(&glyph->bitmap, bit % width, bit / width, LEVEL_BLACK);
    return true;
}
