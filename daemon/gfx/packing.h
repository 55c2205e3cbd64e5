/* Bitmaps as the protocol carries them. */
#ifndef GFX_PACKING_H
#define GFX_PACKING_H

#include "daemon/gfx/bitmap.h"

/* In the order of the format= option. */
enum packing { PACKING_PAGES, PACKING_ROWS };

struct packed {
    const uint8_t *bytes;
    size_t size;
    enum packing packing;
    int width, depth;
};

/* The bytes in one band of a page-order picture, or in one row of a row-order one. */
size_t packed_stride(const struct packed *packed);
int packed_height(const struct packed *packed);

/* Fills a white bitmap of the same depth from `packed`, starting at `left`, `top`. */
void packed_read(const struct packed *packed, int left, int top, struct bitmap *bitmap);

/* Four rows, from row 4 * `band` on, as one byte for each column with two bits for each pixel. */
void bitmap_pack_grey_band(const struct bitmap *bitmap, int band, uint8_t *out);

/* In page order. Returns the size, which is at most bitmap_size(). */
size_t bitmap_pack(const struct bitmap *bitmap, uint8_t *out);

/* Between two of the same size and depth: copies the pages that `area` touches, which is inside. */
void bitmap_copy_pages(struct bitmap *to, const struct bitmap *from, struct rect area);

#endif
