#include "daemon/font/rom_layout.h"

#include "daemon/font/charset.h"
#include "daemon/font/gb2312.h"

enum { WIDE_BYTES = 32, PROPORTIONAL_BYTES = 34, SMALL_BYTES = 8 };

static const struct rom_place ascii_sets[] = {
    [ROM_8X16] = {0x3B7C0, 16},
    [ROM_BOLD] = {0x3CF80, 16},
    [ROM_5X7] = {0x3BFC0, SMALL_BYTES},
    [ROM_7X8] = {0x066C0, SMALL_BYTES},
    [ROM_ARIAL] = {0x3C2C0, PROPORTIONAL_BYTES},
    [ROM_TIMES] = {0x3D580, PROPORTIONAL_BYTES},
};

static struct rom_place slot(struct rom_place first, uint32_t index)
{
    return (struct rom_place){first.address + index * first.length, first.length};
}

/* Row AA shares the slots of 8x16 ASCII from "!" on, and row AB starts 95 slots after it. */
static struct rom_place locate_extended(uint32_t index)
{
    return slot(ascii_sets[ROM_8X16], 1 + index + (index >= GB2312_CELLS));
}

struct rom_place rom_locate(enum rom_set set, uint32_t character)
{
    if (character < 0x80)
        return character < ' ' ? (struct rom_place){0} : slot(ascii_sets[set], character - ' ');
    if (character != charset_plain(character))
        return locate_extended(character - EXTENDED_FIRST);
    /* The ROM lacks row A8, but has its pinyin letters at half width. */
    for (uint32_t index = GB2312_CELLS; index < EXTENDED_COUNT; index++)
        if (charset_plain(EXTENDED_FIRST + index) == character)
            return locate_extended(index);

    const struct rom_place wide = {0, WIDE_BYTES};
    uint32_t code = gb2312_encode(character);
    uint32_t row = code >> 8;
    uint32_t cell = (code & 0xFF) - 0xA1;
    if (row >= 0xB0)
        return slot(wide, 846 + (row - 0xB0) * GB2312_CELLS + cell);
    if (row == 0xA9)
        return slot(wide, 282 + cell);
    if (row >= 0xA1 && row <= 0xA3)
        return slot(wide, (row - 0xA1) * GB2312_CELLS + cell);
    return (struct rom_place){0};
}

struct glyph rom_unpack(struct rom_place place, const uint8_t *bytes, uint8_t *storage)
{
    struct bitmap stored = {(int)place.length / 2, STANDARD_HEIGHT, 1, (uint8_t *)bytes};
    int width = stored.width;
    int ascent = STANDARD_ASCENT;
    if (place.length == SMALL_BYTES) {
        stored = (struct bitmap){8, 8, 1, stored.bits};
        width = place.address >= ascii_sets[ROM_5X7].address ? 6 : 8;
        ascent = 7;
    } else if (place.length == PROPORTIONAL_BYTES) {
        stored = (struct bitmap){16, STANDARD_HEIGHT, 1, stored.bits + 2};
        width = MAX(MIN(bytes[0] << 8 | bytes[1], 16), 1);
    }
    struct glyph glyph = {.bitmap = bitmap_over(storage, width, stored.height, 1),
                          .ascent = ascent};
    bitmap_draw(&glyph.bitmap, bitmap_bounds(&glyph.bitmap), &stored, 0, 0, BLEND_COPY);
    return glyph;
}

bool rom_is_wide(uint32_t character)
{
    return rom_locate(ROM_8X16, character).length == WIDE_BYTES;
}
