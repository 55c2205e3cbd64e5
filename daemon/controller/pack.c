/* The layouts of RAM that several controllers have. */
#include "daemon/controller/controller.h"
#include "daemon/gfx/packing.h"

uint64_t pack_page(const struct bitmap *glass, int page, uint8_t *ram)
{
    memcpy(ram + page * glass->width, bitmap_page(glass, 0, page), (size_t)glass->width);
    return BIT(page);
}

uint64_t pack_grey(const struct bitmap *glass, int page, uint8_t *ram)
{
    for (int band = 2 * page; band < 2 * page + 2; band++)
        bitmap_pack_grey_band(glass, band, ram + band * glass->width);
    return UINT64_C(3) << 2 * page;
}
