#include "daemon/gfx/packing.h"

size_t packed_stride(const struct packed *packed)
{
    return (size_t)(packed->packing == PACKING_ROWS ? (packed->width * packed->depth + 7) / 8
                                                    : packed->width);
}

int packed_height(const struct packed *packed)
{
    int strides = (int)(packed->size / packed_stride(packed));
    return packed->packing == PACKING_ROWS ? strides : strides * 8 / packed->depth;
}

static int level_at(const struct packed *packed, int x, int y)
{
    int per_byte = 8 / packed->depth;
    int stride = (int)packed_stride(packed);
    int bits = packed->packing == PACKING_ROWS
                   ? packed->bytes[y * stride + x / per_byte] >>
                         (per_byte - 1 - x % per_byte) * packed->depth
                   : packed->bytes[y / per_byte * stride + x] >> y % per_byte * packed->depth;
    return packed->depth == 1 ? (bits & 1) * LEVEL_BLACK : bits & 3;
}

void packed_read(const struct packed *packed, int left, int top, struct bitmap *bitmap)
{
    if (packed->packing == PACKING_PAGES && packed->depth == 1) {
        struct bitmap source = {packed->width, packed_height(packed), 1, (uint8_t *)packed->bytes};
        bitmap_draw(bitmap, bitmap_bounds(bitmap), &source, -left, -top, BLEND_COPY);
        return;
    }
    for (int y = 0; y < bitmap->height; y++)
        for (int x = 0; x < bitmap->width; x++)
            bitmap_set(bitmap, x, y, level_at(packed, left + x, top + y));
}

/* Moves bit n of a nibble to bit 2n. */
static unsigned spread(unsigned nibble)
{
    return (nibble & 1) | (nibble & 2) << 1 | (nibble & 4) << 2 | (nibble & 8) << 3;
}

void bitmap_pack_grey_band(const struct bitmap *bitmap, int band, uint8_t *out)
{
    const uint8_t *high = bitmap_page(bitmap, 0, band / 2);
    const uint8_t *low = bitmap_page(bitmap, bitmap->depth - 1, band / 2);
    int shift = band % 2 * 4;
    for (int x = 0, width = bitmap->width; x < width; x++)
        out[x] =
            (uint8_t)(spread((unsigned)high[x] >> shift) << 1 | spread((unsigned)low[x] >> shift));
}

size_t bitmap_pack(const struct bitmap *bitmap, uint8_t *out)
{
    int bands = (bitmap->height * bitmap->depth + 7) / 8;
    if (bitmap->depth == 1)
        memcpy(out, bitmap->bits, bitmap_size(bitmap));
    for (int band = 0; bitmap->depth == 2 && band < bands; band++)
        bitmap_pack_grey_band(bitmap, band, out + band * bitmap->width);
    return (size_t)(bands * bitmap->width);
}

void bitmap_copy_pages(struct bitmap *to, const struct bitmap *from, struct rect area)
{
    int first = area.y / 8, pages = howmany(area.y + area.height, 8) - first;
    for (int plane = 0; plane < from->depth && !rect_is_empty(area); plane++)
        memcpy(bitmap_page(to, plane, first), bitmap_page(from, plane, first),
               (size_t)(pages * from->width));
}
