/* Any text in any style stays inside its picture. The first bytes are the style. */
#include "daemon/font/box.h"
#include "daemon/font/prepare.h"
#include "tests/fuzz/fuzz.h"

enum { STYLE_BYTES = 8 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct fonts *fonts;
    static struct text text;
    struct fault fault;
    if (!fonts)
        fonts = fonts_open(&(struct fonts_config){.uses_system_fonts = true},
                           rom_open(NULL, NULL, &fault), &fault);
    if (size < STYLE_BYTES ||
        !charset_decode((enum encoding)(data[0] >> 7), (const char *)data + STYLE_BYTES,
                        size - STYLE_BYTES, &text, &fault))
        return 0;
    int length = text.length;
    text_prepare(&text);
    INSIST(text.length <= length);
    struct text_style style = {.font = data[0] % (SANS_FONT + 2) - 1,
                               .size = data[2] / 4 < 8 ? 0 : data[2] / 4,
                               .align = (enum align)(data[1] % 3),
                               .overflow = data[1] / 3 % 3,
                               .wrap = data[1] / 9 % 2,
                               .scale = 1 + data[2] % 4,
                               .x = data[3] % 128,
                               .y = (int8_t)data[4],
                               .dx = (int8_t)data[5],
                               .field = data[6],
                               .spacing = (int8_t)data[7] / 4};
    struct typesetter typesetter = {.fonts = fonts};
    struct bitmap picture;
    INSIST(bitmap_init(&picture, 128, 64, 1));
    struct rect area = layout_paint(&picture, &typesetter, &text, &style);
    struct text_extent extent = layout_measure(&typesetter, &text, &style, bitmap_bounds(&picture));
    INSIST(!typesetter.is_provisional && extent.lines >= 1 && extent.lines <= text.length + 1);
    INSIST(rect_is_empty(area) || rect_covers(bitmap_bounds(&picture), area));
    INSIST(rect_is_empty(area) || !style.field || area.width <= style.field);
    /* A box is painted and nothing else, whatever is asked of it. */
    struct rect box = {8, 8, 1 + data[6] % 112, 1 + data[3] % 48};
    style.font = MAX(style.font, DEFAULT_FONT);
    style.fits = data[1] / 18 % 2;
    style.valign = (enum valign)(data[1] / 36 % 3);
    bitmap_fill(&picture, bitmap_bounds(&picture), INK_BLACK);
    box_paint(&picture, box, &typesetter, &text, &style);
    bitmap_fill(&picture, box, INK_BLACK);
    INSIST(!bitmap_has_white(&picture, bitmap_bounds(&picture)));
    bitmap_release(&picture);
    return 0;
}
