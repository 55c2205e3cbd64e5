/* Finished glyphs in a fixed amount of memory. When that is full, it starts afresh. */
#ifndef FONT_CACHE_H
#define FONT_CACHE_H

#include "daemon/font/glyph.h"

struct packed_glyph {
    uint64_t key;
    uint16_t advance; /* the step to the next character, or 0 for a mark */
    uint16_t width;
    uint8_t height, ascent;
    uint8_t overhang; /* the columns to the left of the pen */
    bool has_greys : 1, is_rough : 1;
    uint8_t bits[];
};

enum {
    CACHE_SLOT_BITS = 14,
    CACHE_SLOTS = 1 << CACHE_SLOT_BITS,
    CACHE_UNIT = 8,
    PACKED_HANZI_BYTES = sizeof(struct packed_glyph) + 16 * STANDARD_HEIGHT / 8,
    /* Four of the longest marquees fit with no hanzi in common, and leave room for 256 more. */
    CACHE_BYTES = (4 * 2048 + 256) * PACKED_HANZI_BYTES,
};

/* Ready for use when zeroed. */
struct glyph_cache {
    uint32_t used, count;
    uint16_t slots[CACHE_SLOTS]; /* 0 if free, or 1 + an offset in units */
    _Alignas(struct packed_glyph) uint8_t bytes[CACHE_BYTES];
};

static inline struct bitmap packed_glyph_bitmap(const struct packed_glyph *glyph)
{
    return (struct bitmap){glyph->width, glyph->height, 1 + glyph->has_greys,
                           (uint8_t *)glyph->bits};
}

/* The first glyph of a line moves in, to make room for its overhang. */
static inline int packed_glyph_step(const struct packed_glyph *glyph, bool is_first)
{
    return glyph->advance + (is_first && glyph->advance ? glyph->overhang : 0);
}

static inline size_t packed_glyph_size(const struct packed_glyph *glyph)
{
    struct bitmap bitmap = packed_glyph_bitmap(glyph);
    return sizeof *glyph + bitmap_size(&bitmap);
}

/* `packed` has room for the bits after it, and they may be there already. */
void glyph_pack(struct packed_glyph *packed, uint64_t key, const struct glyph *glyph);

static inline uint64_t glyph_cache_key(int font, uint32_t character)
{
    return (uint32_t)font << 24 | character;
}

static inline uint64_t glyph_cache_sized_key(int font, uint32_t character, int size, int depth)
{
    return (uint64_t)(depth << 8 | size) << 32 | glyph_cache_key(font, character);
}

static inline uint32_t glyph_cache_first_slot(uint64_t key)
{
    return (uint32_t)(key ^ key >> 21) * UINT32_C(2654435761) >> (32 - CACHE_SLOT_BITS);
}

/* The results of this and the next are good until the next glyph_cache_add(). */
static inline const struct packed_glyph *glyph_cache_find(const struct glyph_cache *cache,
                                                          uint64_t key)
{
    for (uint32_t slot = glyph_cache_first_slot(key); cache->slots[slot];
         slot = (slot + 1) % CACHE_SLOTS) {
        const struct packed_glyph *glyph =
            (const void *)(cache->bytes + ((size_t)cache->slots[slot] - 1) * CACHE_UNIT);
        if (glyph->key == key)
            return glyph;
    }
    return NULL;
}

/* Copies a glyph whose key is not in it. */
const struct packed_glyph *glyph_cache_add(struct glyph_cache *cache,
                                           const struct packed_glyph *glyph);

void glyph_cache_clear(struct glyph_cache *cache);

#endif
