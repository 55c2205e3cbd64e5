#include "daemon/font/cache.h"

#include <string.h>

_Static_assert(CACHE_BYTES / CACHE_UNIT < UINT16_MAX, "a slot must hold any offset");
_Static_assert(GLYPH_SIDE_MAX <= UINT8_MAX, "a packed glyph's height is a byte");

void glyph_pack(struct packed_glyph *packed, uint64_t key, const struct glyph *glyph)
{
    *packed = (struct packed_glyph){
        .key = key,
        .advance = (uint16_t)(glyph->is_mark ? 0 : glyph_advance(glyph)),
        .width = (uint16_t)glyph->bitmap.width,
        .height = (uint8_t)glyph->bitmap.height,
        .ascent = (uint8_t)glyph->ascent,
        .overhang = (uint8_t)glyph->left_overhang,
        .is_rough = glyph->is_rough,
    };
    memmove(packed->bits, glyph->bitmap.bits, bitmap_size(&glyph->bitmap));
}

const struct packed_glyph *glyph_cache_add(struct glyph_cache *cache,
                                           const struct packed_glyph *glyph)
{
    size_t size = packed_glyph_size(glyph);
    uint32_t needed = (uint32_t)roundup(size, (size_t)CACHE_UNIT);
    if (cache->used + needed > CACHE_BYTES || cache->count == CACHE_SLOTS * 3 / 4)
        glyph_cache_clear(cache);
    uint32_t slot = glyph_cache_first_slot(glyph->key);
    while (cache->slots[slot])
        slot = (slot + 1) % CACHE_SLOTS;
    cache->slots[slot] = (uint16_t)(1 + cache->used / CACHE_UNIT);
    const struct packed_glyph *kept = memcpy(cache->bytes + cache->used, glyph, size);
    cache->used += needed;
    cache->count++;
    return kept;
}

void glyph_cache_clear(struct glyph_cache *cache)
{
    if (cache->count > 0)
        memset(cache->slots, 0, sizeof cache->slots);
    cache->used = cache->count = 0;
}
