#include "daemon/gfx/bitmap.h"

#include <stdlib.h>
#include <string.h>

bool bitmap_init(struct bitmap *bitmap, int width, int height, int depth)
{
    *bitmap = (struct bitmap){width, height, depth, NULL};
    bitmap->bits = calloc(MAX(bitmap_size(bitmap), 1), 1);
    return bitmap->bits != NULL;
}

bool bitmap_clone(struct bitmap *copy, const struct bitmap *original)
{
    if (!bitmap_init(copy, original->width, original->height, original->depth))
        return false;
    memcpy(copy->bits, original->bits, bitmap_size(copy));
    return true;
}

void bitmap_release(struct bitmap *bitmap)
{
    free(bitmap->bits);
    *bitmap = (struct bitmap){0};
}

struct bitmap bitmap_over(uint8_t *storage, int width, int height, int depth)
{
    struct bitmap bitmap = {width, height, depth, storage};
    memset(storage, 0, bitmap_size(&bitmap));
    return bitmap;
}

bool bitmap_equal(const struct bitmap *a, const struct bitmap *b)
{
    return a->width == b->width && a->height == b->height && a->depth == b->depth &&
           memcmp(a->bits, b->bits, bitmap_size(a)) == 0;
}

static bool holds(const struct bitmap *bitmap, int x, int y)
{
    return x >= 0 && y >= 0 && x < bitmap->width && y < bitmap->height;
}

int bitmap_get(const struct bitmap *bitmap, int x, int y)
{
    if (!holds(bitmap, x, y))
        return LEVEL_WHITE;
    int high = bitmap_page(bitmap, 0, y / 8)[x] >> (y % 8) & 1;
    int low = bitmap_page(bitmap, bitmap->depth - 1, y / 8)[x] >> (y % 8) & 1;
    return high << 1 | low;
}

void bitmap_set(struct bitmap *bitmap, int x, int y, int level)
{
    if (!holds(bitmap, x, y))
        return;
    for (int plane = 0; plane < bitmap->depth; plane++) {
        uint8_t *byte = &bitmap_page(bitmap, plane, y / 8)[x];
        int bit = (plane == 0 ? level >> 1 : level) & 1;
        *byte = (uint8_t)((*byte & ~(1 << (y % 8))) | bit << (y % 8));
    }
}

/* The rows of a page that lie inside `area`. */
static unsigned rows_within(struct rect area, int page)
{
    int first = MAX(area.y - page * 8, 0);
    int end = MIN(area.y + area.height - page * 8, 8);
    return (1U << end) - (1U << first);
}

/* Eight columns at a time: a batch can hold thousands of whole-screen changes. */
enum { WORD = sizeof(uint64_t) };
static const uint64_t EACH_BYTE = UINT64_MAX / 0xFF;

static uint64_t load(const uint8_t *bytes)
{
    uint64_t word = 0;
    memcpy(&word, bytes, WORD);
    return word;
}

void bitmap_fill(struct bitmap *bitmap, struct rect area, enum ink ink)
{
    area = rect_intersection(area, bitmap_bounds(bitmap));
    if (rect_is_empty(area))
        return;
    for (int plane = 0; plane < bitmap->depth; plane++) {
        for (int page = area.y / 8; page * 8 < area.y + area.height; page++) {
            uint8_t *row = bitmap_page(bitmap, plane, page);
            unsigned mask = rows_within(area, page);
            unsigned kept = ink == INK_XOR ? 0xFF : ~mask & 0xFF;
            unsigned bytes[] = {ink_byte(ink, bitmap->depth, plane, 0) & mask,
                                ink_byte(ink, bitmap->depth, plane, 1) & mask};
            uint8_t pattern[WORD];
            for (int i = 0; i < WORD; i++)
                pattern[i] = (uint8_t)bytes[(area.x + i) & 1];
            uint64_t flipped = load(pattern);
            int x = area.x;
            for (; x + WORD <= area.x + area.width; x += WORD)
                memcpy(row + x, &(uint64_t){(load(row + x) & kept * EACH_BYTE) ^ flipped}, WORD);
            for (; x < area.x + area.width; x++)
                row[x] = (uint8_t)((row[x] & kept) ^ bytes[x & 1]);
        }
    }
}

/* One page of the target takes its rows from up to two pages of the source. */
static void blend_page(uint8_t *out, const uint8_t *upper, const uint8_t *lower, int shift,
                       unsigned mask, int width, enum blend blend)
{
    if (shift == 0 && mask == 0xFF && blend == BLEND_COPY) {
        memcpy(out, upper, (size_t)width);
        return;
    }
    uint64_t from_upper = (mask & 0xFFU >> shift) * EACH_BYTE;
    uint64_t from_lower = (mask & ~(0xFFU >> shift)) * EACH_BYTE;
    int x = 0;
    for (; x + WORD <= width; x += WORD) {
        uint64_t bits =
            (load(upper + x) >> shift & from_upper) | (load(lower + x) << (8 - shift) & from_lower);
        uint64_t cleared = blend == BLEND_COPY ? mask * EACH_BYTE : blend == BLEND_OR ? bits : 0;
        memcpy(out + x, &(uint64_t){(load(out + x) & ~cleared) ^ bits}, WORD);
    }
    for (; x < width; x++) {
        unsigned bits = (unsigned)(lower[x] << 8 | upper[x]) >> shift & mask;
        unsigned cleared = blend == BLEND_COPY ? mask : blend == BLEND_OR ? bits : 0;
        out[x] = (uint8_t)((out[x] & ~cleared) ^ bits);
    }
}

/* Up to eight columns of one page. */
static uint64_t load_some(const uint8_t *bytes, int count)
{
    uint64_t word = 0;
    if (count == WORD)
        return load(bytes);
    memcpy(&word, bytes, (size_t)count);
    return word;
}

/* The same from row `top` on, which is above -8. Rows outside the source may be anything. */
static uint64_t load_rows(const struct bitmap *source, int plane, int x, int count, int top)
{
    int page = (top + 8) / 8;
    int shift = (top + 8) % 8;
    uint64_t from_upper = (0xFFU >> shift) * EACH_BYTE;
    uint64_t upper = load_some(bitmap_page(source, plane, MAX(page - 1, 0)) + x, count);
    uint64_t lower =
        load_some(bitmap_page(source, plane, MIN(page, bitmap_pages(source) - 1)) + x, count);
    return (upper >> shift & from_upper) | (lower << (8 - shift) & ~from_upper);
}

/* Moves some grey pixels, given as two planes, `part` thirds of the way to the ink's level. */
static void tint(uint64_t planes[2], uint64_t pixels, int part, enum ink ink)
{
    static const int levels[] = {[INK_BLACK] = LEVEL_BLACK, [INK_LIGHT] = 1, [INK_DARK] = 2};
    const uint64_t high = planes[0];
    const uint64_t low = planes[1];
    for (int old = LEVEL_WHITE; pixels && old <= LEVEL_BLACK; old++) {
        uint64_t those = pixels & (old & 2 ? high : ~high) & (old & 1 ? low : ~low);
        int aim = ink == INK_XOR ? LEVEL_BLACK - old : levels[ink];
        int changed = old ^ (old * (LEVEL_BLACK - part) + aim * part + 1) / LEVEL_BLACK;
        planes[0] ^= changed & 2 ? those : 0;
        planes[1] ^= changed & 1 ? those : 0;
    }
}

static void paint_through(struct bitmap *target, struct rect area, const struct bitmap *stencil,
                          int left, int top, enum ink ink)
{
    const int depth = target->depth;
    uint8_t patterns[2][WORD];
    for (int i = 0; i < 2 * WORD; i++)
        patterns[i / WORD][i % WORD] = (uint8_t)ink_byte(ink, depth, i / WORD, area.x + i);
    for (int page = area.y / 8; page * 8 < area.y + area.height; page++) {
        uint64_t mask = rows_within(area, page) * EACH_BYTE;
        for (int x = area.x; x < area.x + area.width; x += WORD) {
            int count = MIN(area.x + area.width - x, WORD);
            uint64_t high = load_rows(stencil, 0, x - left, count, page * 8 - top) & mask;
            uint64_t low = MIN(stencil->depth, depth) == 2
                               ? load_rows(stencil, 1, x - left, count, page * 8 - top) & mask
                               : high;
            uint64_t planes[2] = {0};
            if ((high | low) == 0)
                continue;
            for (int plane = 0; plane < depth; plane++) {
                uint64_t old = load_some(bitmap_page(target, plane, page) + x, count);
                planes[plane] = (ink == INK_XOR ? old : old & ~(high & low)) ^
                                (load(patterns[plane]) & high & low);
            }
            tint(planes, high & ~low, 2, ink);
            tint(planes, low & ~high, 1, ink);
            for (int plane = 0; plane < depth; plane++)
                memcpy(bitmap_page(target, plane, page) + x, &planes[plane], (size_t)count);
        }
    }
}

void bitmap_draw_anywhere(struct bitmap *target, struct rect clip, const struct bitmap *source,
                          int x, int y, enum blend blend)
{
    struct rect whole = rect_moved(bitmap_bounds(source), x, y);
    struct rect area = rect_intersection(rect_intersection(clip, bitmap_bounds(target)), whole);
    if (rect_is_empty(area))
        return;
    if (blend >= BLEND_FIRST_INK) {
        paint_through(target, area, source, x, y, (enum ink)(blend - BLEND_FIRST_INK));
        return;
    }
    int last_page = bitmap_pages(source) - 1;
    for (int plane = 0; plane < target->depth; plane++) {
        int source_plane = MIN(plane, source->depth - 1);
        for (int page = area.y / 8; page * 8 < area.y + area.height; page++) {
            /* Pages off the source's ends are masked out, so any valid one can stand in. */
            int top = page * 8 - y + 8;
            const uint8_t *upper = bitmap_page(source, source_plane, MAX(top / 8 - 1, 0));
            const uint8_t *lower = bitmap_page(source, source_plane, MIN(top / 8, last_page));
            blend_page(bitmap_page(target, plane, page) + area.x, upper + (area.x - x),
                       lower + (area.x - x), top % 8, rows_within(area, page), area.width, blend);
        }
    }
}

void bitmap_scroll(struct bitmap *bitmap, int rows)
{
    int height = bitmap->height;
    int pages = bitmap_pages(bitmap);
    rows = MAX(MIN(rows, height), -height);
    /* A page at a time, in the order that overwrites nothing before it has been moved. */
    for (int i = 0; i < pages; i++) {
        struct rect band = {0, 8 * (rows > 0 ? i : pages - 1 - i), bitmap->width, 8};
        if (rows != 0)
            bitmap_draw(bitmap, band, bitmap, 0, -rows, BLEND_COPY);
    }
    bitmap_fill(bitmap, (struct rect){0, rows > 0 ? height - rows : 0, bitmap->width, abs(rows)},
                INK_WHITE);
}

bool bitmap_has_white(const struct bitmap *mono, struct rect area)
{
    area = rect_intersection(area, bitmap_bounds(mono));
    for (int page = area.y / 8; !rect_is_empty(area) && page * 8 < area.y + area.height; page++) {
        unsigned mask = rows_within(area, page);
        for (int x = area.x; x < area.x + area.width; x++)
            if (~bitmap_page(mono, 0, page)[x] & mask)
                return true;
    }
    return false;
}
