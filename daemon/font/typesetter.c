#include "daemon/font/typesetter.h"

#include "daemon/bus/delay.h"
#include "daemon/font/charset.h"
#include "daemon/font/gb2312.h"
#include "daemon/font/unicode.h"

/* For the glyphs that are not in the cache. */
static union {
    struct packed_glyph glyph;
    uint8_t room[sizeof(struct packed_glyph) + CUSTOM_WIDTH_MAX * STANDARD_HEIGHT / 8];
} spare;

int typesetter_cells(const struct typesetter *typesetter, uint32_t character)
{
    if (custom_glyphs_get(typesetter->custom, character))
        return 2;
    if (unicode_is_invisible(character))
        return 0;
    return unicode_is_wide(character) || gb2312_encode(charset_plain(character)) ? 2 : 1;
}

static const struct packed_glyph *blank_cells(int count)
{
    memset(&spare, 0, sizeof spare);
    spare.glyph.advance = spare.glyph.width = (uint16_t)(count * CELL_WIDTH);
    spare.glyph.height = STANDARD_HEIGHT;
    spare.glyph.ascent = STANDARD_ASCENT;
    return &spare.glyph;
}

/* By time and not by count: a glyph from a compressed file takes a hundred times the usual. */
bool typesetter_begin_glyph(struct typesetter *typesetter)
{
    bool has_budget = typesetter->budget_us > 0;
    if (typesetter->failure || (has_budget && typesetter->spent_us >= typesetter->budget_us)) {
        typesetter->is_provisional = true;
        return false;
    }
    typesetter->began_us = has_budget ? delay_now() / NS_PER_US : 0;
    return true;
}

void typesetter_end_glyph(struct typesetter *typesetter, const struct packed_glyph *glyph)
{
    if (typesetter->budget_us > 0) {
        int64_t spent = delay_now() / NS_PER_US - typesetter->began_us;
        typesetter->spent_us += (int)MIN(spent, typesetter->budget_us);
    }
    if (glyph)
        typesetter->made += (int)MAX(packed_glyph_size(glyph) / PACKED_HANZI_BYTES, 1);
    else
        typesetter->is_provisional = true;
}

const struct packed_glyph *typesetter_seek(struct typesetter *typesetter, int font,
                                           uint32_t character)
{
    struct glyph custom;
    if (font == CGROM_FONT)
        return blank_cells(typesetter_cells(typesetter, character));
    if (typesetter->custom && custom_glyphs_find(typesetter->custom, character, &custom)) {
        glyph_pack(&spare.glyph, 0, &custom);
        return &spare.glyph;
    }
    const struct packed_glyph *glyph =
        glyph_cache_find(fonts_cache(typesetter->fonts), glyph_cache_key(font, character));
    if (!glyph && typesetter_begin_glyph(typesetter)) {
        glyph = fonts_make_glyph(typesetter->fonts, font, character, &typesetter->failure);
        typesetter_end_glyph(typesetter, glyph);
    }
    return glyph ? glyph : blank_cells(unicode_is_wide(character) ? 2 : 1);
}
