/*
 * Pixels in page order: a byte is 8 rows of one column, bit 0 on top. A grey bitmap is two such
 * planes, the level's high bit first, so that mono drawing is the same work done twice.
 */
#ifndef GFX_BITMAP_H
#define GFX_BITMAP_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "daemon/gfx/limits.h"
#include "protocol/image/rect.h"

enum { LEVEL_WHITE = 0, LEVEL_BLACK = 3 };

struct bitmap {
    int width, height;
    int depth; /* planes: 1 or 2 */
    uint8_t *bits;
};

/* In the order of the ink= option. On a mono bitmap, light and dark are patterns. */
enum ink { INK_BLACK, INK_WHITE, INK_XOR, INK_LIGHT, INK_DARK };

/* The first three are in the order of the mode= option. The rest come from blend_with_ink(). */
enum blend {
    BLEND_COPY,
    BLEND_OR,
    BLEND_XOR,
    BLEND_FIRST_INK,
    BLEND_LAST_INK = BLEND_FIRST_INK + INK_DARK
};

/* The source is then a stencil: its black lets the ink through, and its greys a part of it. */
static inline enum blend blend_with_ink(enum ink ink)
{
    return (enum blend)(BLEND_FIRST_INK + (int)ink);
}

static inline int bitmap_pages(const struct bitmap *bitmap)
{
    return (bitmap->height + 7) / 8;
}

static inline size_t bitmap_size(const struct bitmap *bitmap)
{
    return (size_t)bitmap->width * (size_t)(bitmap_pages(bitmap) * bitmap->depth);
}

static inline struct rect bitmap_bounds(const struct bitmap *bitmap)
{
    return (struct rect){0, 0, bitmap->width, bitmap->height};
}

/* The `width` bytes of one page of one plane. */
static inline uint8_t *bitmap_page(const struct bitmap *bitmap, int plane, int page)
{
    return bitmap->bits + (plane * bitmap_pages(bitmap) + page) * bitmap->width;
}

/* These allocate `bits`, which bitmap_release() frees. False when out of memory. */
bool bitmap_init(struct bitmap *bitmap, int width, int height, int depth);
bool bitmap_clone(struct bitmap *copy, const struct bitmap *original);
void bitmap_release(struct bitmap *bitmap);

/* A white bitmap in the caller's storage. */
struct bitmap bitmap_over(uint8_t *storage, int width, int height, int depth);

bool bitmap_equal(const struct bitmap *a, const struct bitmap *b);

/* Levels run from 0 to 3 at either depth; mono keeps the high bit. Outside is white. */
int bitmap_get(const struct bitmap *bitmap, int x, int y);
void bitmap_set(struct bitmap *bitmap, int x, int y, int level);

/* Eight rows of column x in one plane, as the ink leaves them on white. */
static inline unsigned ink_byte(enum ink ink, int depth, int plane, int x)
{
    if (ink == INK_WHITE)
        return 0;
    if (ink != INK_LIGHT && ink != INK_DARK)
        return 0xFF;
    if (depth == 2)
        return (ink == INK_DARK) == (plane == 0) ? 0xFF : 0;
    unsigned light = x % 2 == 0 ? 0x11 : 0x44;
    return ink == INK_LIGHT ? light : light ^ 0xFF;
}

void bitmap_fill(struct bitmap *bitmap, struct rect area, enum ink ink);

/* bitmap_draw() with no short cut. */
void bitmap_draw_anywhere(struct bitmap *target, struct rect clip, const struct bitmap *source,
                          int x, int y, enum blend blend);

/* Eight columns, by BLEND_COPY or BLEND_OR. */
static inline void blend_word(uint8_t *to, const uint8_t *from, enum blend blend)
{
    uint64_t word = 0;
    uint64_t under = 0;
    memcpy(&word, from, sizeof word);
    if (blend == BLEND_OR)
        memcpy(&under, to, sizeof under);
    memcpy(to, &(uint64_t){word | under}, sizeof word);
}

/* Draws `source` with its corner at x, y, touching nothing outside `clip`. */
static inline void bitmap_draw(struct bitmap *target, struct rect clip, const struct bitmap *source,
                               int x, int y, enum blend blend)
{
    enum { WORD = sizeof(uint64_t) };
    const int width = source->width;
    const int height = source->height;
    const int stride = target->width;
    /* Most text is whole mono pages that land on pages. Without this, PRINT takes twice as long. */
    if (blend > BLEND_OR || width < WORD || (target->depth | source->depth) != 1 ||
        (y | height) % 8 != 0 || x < MAX(clip.x, 0) ||
        x + width > MIN(clip.x + clip.width, stride) || y < MAX(clip.y, 0) ||
        y + height > MIN(clip.y + clip.height, target->height)) {
        bitmap_draw_anywhere(target, clip, source, x, y, blend);
        return;
    }
    const uint8_t *from = source->bits;
    const uint8_t *end = from + (size_t)width * ((size_t)height / 8);
    for (size_t row = (size_t)y / 8 * (size_t)stride + (size_t)x; from < end;
         from += width, row += (size_t)stride) {
        uint8_t *to = target->bits + row;
        /* The last word may overlap the one before. */
        for (int at = 0; at < width - WORD; at += WORD)
            blend_word(to + at, from + at, blend);
        blend_word(to + width - WORD, from + width - WORD, blend);
    }
}

/* Whether any pixel of the area is white, in a mono bitmap. */
bool bitmap_has_white(const struct bitmap *mono, struct rect area);

/* Moves the content up, or down if `rows` is negative. White comes in. */
void bitmap_scroll(struct bitmap *bitmap, int rows);

#endif
