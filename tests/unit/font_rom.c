#include <string.h>

#include "daemon/font/cache.h"
#include "daemon/font/charset.h"
#include "daemon/font/gb2312.h"
#include "daemon/font/rom_layout.h"
#include "tests/unit/unit.h"

static uint32_t from_gb2312(unsigned high, unsigned low)
{
    static struct text text;
    struct fault fault;
    const char bytes[] = {(char)high, (char)low};
    return charset_decode(ENCODING_GBK, bytes, 2, &text, &fault) ? text.characters[0] : 0;
}

static uint32_t address_of(enum rom_set set, uint32_t character)
{
    struct rom_place place = rom_locate(set, character);
    return place.length ? place.address : UINT32_MAX;
}

TEST(published_addresses)
{
    CU_ASSERT_EQUAL(address_of(ROM_8X16, 'A'), 0x3B9D0);
    CU_ASSERT_EQUAL(address_of(ROM_8X16, U'啊'), 0x69C0);
    CU_ASSERT_EQUAL(address_of(ROM_8X16, 0x3000), 0);
    CU_ASSERT_EQUAL(address_of(ROM_5X7, '!'), 0x3BFC0 + 8);
    CU_ASSERT_EQUAL(address_of(ROM_7X8, '!'), 0x66C0 + 8);
    CU_ASSERT_EQUAL(address_of(ROM_BOLD, '!'), 0x3CF80 + 16);
    CU_ASSERT_EQUAL(address_of(ROM_ARIAL, '!'), 0x3C2C0 + 34);
    CU_ASSERT_EQUAL(address_of(ROM_TIMES, 0x7F) + 34, ROM_DATA_END);
    CU_ASSERT_EQUAL(address_of(ROM_8X16, from_gb2312(0xA9, 0xA4)), (282 + 3) * 32);
    CU_ASSERT_EQUAL(address_of(ROM_8X16, from_gb2312(0xAA, 0xA1)), 0x3B7D0);
    CU_ASSERT_EQUAL(address_of(ROM_8X16, from_gb2312(0xAB, 0xC0)), 0x3B7D0 + (95 + 31) * 16);
}

TEST(all_hanzi_lie_in_order)
{
    int count = 0;
    for (unsigned index = 0; index < 72 * 94; index++) {
        uint32_t character = from_gb2312(0xB0 + index / 94, 0xA1 + index % 94);
        if (character < 0x4E00 || character > 0x9FFF)
            continue;
        REQUIRE(address_of(ROM_BOLD, character) == 0x69C0 + 32 * index);
        count++;
    }
    CU_ASSERT_EQUAL(count, 6763);
}

TEST(what_the_rom_lacks_has_no_address)
{
    static const uint32_t lacking[] = {U'あ', U'Ω', U'Ж', U'镕', 0x20000, '\n'};
    for (size_t i = 0; i < sizeof lacking / sizeof *lacking; i++)
        CU_ASSERT_EQUAL(address_of(ROM_8X16, lacking[i]), UINT32_MAX);
}

TEST(both_spellings_of_the_dot_and_the_dash)
{
    CU_ASSERT(gb2312_encode(0x00B7) == 0xA1A4 && gb2312_encode(0x30FB) == 0xA1A4);
    CU_ASSERT(gb2312_encode(0x2014) == 0xA1AA && gb2312_encode(0x2015) == 0xA1AA);
}

TEST(a_proportional_glyph_starts_with_its_width)
{
    static uint8_t storage[GLYPH_BYTES_MAX];
    uint8_t bytes[34] = {0, 5, 0x01, [2 + 16 + 4] = 0x80};
    struct glyph glyph = rom_unpack(rom_locate(ROM_ARIAL, 'i'), bytes, storage);
    CU_ASSERT_EQUAL(glyph.bitmap.width, 5);
    CU_ASSERT(bitmap_get(&glyph.bitmap, 0, 0) && bitmap_get(&glyph.bitmap, 4, 15));
    bytes[0] = 0xFF;
    CU_ASSERT_EQUAL(rom_unpack(rom_locate(ROM_ARIAL, 'i'), bytes, storage).bitmap.width, 16);
}

static void add_hanzi(struct glyph_cache *cache, uint32_t key)
{
    uint8_t bits[32] = {0};
    union {
        struct packed_glyph glyph;
        uint8_t room[PACKED_HANZI_BYTES];
    } packed;
    glyph_pack(&packed.glyph, key, &(struct glyph){.bitmap = {16, 16, 1, memcpy(bits, &key, 4)}});
    glyph_cache_add(cache, &packed.glyph);
}

TEST(a_full_cache_forgets_but_never_confuses)
{
    static struct glyph_cache cache;
    int hits = 0;
    for (uint32_t key = 1; key < 50000; key++) {
        add_hanzi(&cache, key);
        uint32_t earlier = (uint32_t)unit_random(1, (int)key);
        const struct packed_glyph *found = glyph_cache_find(&cache, earlier);
        REQUIRE(!found || memcmp(found->bits, &earlier, 4) == 0);
        hits += found != NULL;
    }
    CU_ASSERT(hits > 1000 && hits < 25000);
}

TEST(the_cache_holds_four_of_the_longest_texts)
{
    static struct glyph_cache cache;
    const uint32_t first = 0x4E00, end = first + 4 * TEXT_MAX_CHARACTERS;
    for (uint32_t key = first; key < end; key++)
        add_hanzi(&cache, key);
    for (uint32_t key = first; key < end; key++)
        REQUIRE(glyph_cache_find(&cache, key));
}
