#include "daemon/font/reshape.h"

#include <string.h>

static struct bitmap set_aside(const struct glyph *glyph, uint8_t *storage)
{
    struct bitmap copy = glyph->bitmap;
    copy.bits = memcpy(storage, copy.bits, bitmap_size(&copy));
    return copy;
}

struct rect ink_bounds(const struct bitmap *bitmap)
{
    struct rect ink = {0};
    for (int y = 0; y < bitmap->height; y++)
        for (int x = 0; x < bitmap->width; x++)
            if (bitmap_get(bitmap, x, y))
                ink = rect_union(ink, (struct rect){x, y, 1, 1});
    return ink;
}

static void move_into(struct glyph *glyph, int width, int height, int x, int y)
{
    uint8_t storage[GLYPH_BYTES_MAX];
    struct bitmap old = set_aside(glyph, storage);
    glyph->bitmap = bitmap_over(glyph->bitmap.bits, width, height, 1);
    glyph->left_overhang = glyph->right_overhang = 0;
    bitmap_draw(&glyph->bitmap, bitmap_bounds(&glyph->bitmap), &old, x, y, BLEND_COPY);
}

void glyph_fit(struct glyph *glyph, int width, int height, int ascent)
{
    if (glyph->bitmap.width == width && glyph_advance(glyph) == width &&
        glyph->bitmap.height == height && glyph->ascent == ascent)
        return;
    struct rect ink = ink_bounds(&glyph->bitmap);
    int centred = (width - glyph_advance(glyph)) / 2 - glyph->left_overhang;
    int x = MAX(MIN(centred, width - ink.x - ink.width), -ink.x);
    int y = MAX(MIN(ascent - glyph->ascent, height - ink.y - ink.height), -ink.y);
    move_into(glyph, width, height, x, y);
    glyph->ascent = ascent;
}

void glyph_embolden(struct glyph *glyph, bool keeps_gaps)
{
    for (int page = 0; page < bitmap_pages(&glyph->bitmap); page++) {
        uint8_t *columns = bitmap_page(&glyph->bitmap, 0, page);
        uint8_t before = 0;
        for (int x = 0; x + 1 < glyph->bitmap.width; x++) {
            uint8_t added = (uint8_t)(columns[x + 1] & ~before);
            before = keeps_gaps ? columns[x] : 0;
            columns[x] |= added;
        }
    }
}

void glyph_tighten(struct glyph *glyph)
{
    struct rect ink = ink_bounds(&glyph->bitmap);
    int width = rect_is_empty(ink) ? glyph->bitmap.width / 2 : ink.width + 1;
    move_into(glyph, width, glyph->bitmap.height, -ink.x, 0);
}

void glyph_reach_sides(struct glyph *glyph, int old_width)
{
    int left = (glyph->bitmap.width - old_width) / 2;
    for (int page = 0; page < bitmap_pages(&glyph->bitmap); page++) {
        uint8_t *columns = bitmap_page(&glyph->bitmap, 0, page);
        for (int x = 0; x < glyph->bitmap.width; x++)
            columns[x] = columns[MAX(MIN(x, left + old_width - 1), left)];
    }
}

void glyph_shrink(struct glyph *glyph, enum shrunk_cell cell)
{
    /* Where each old column and row goes. */
    static const struct {
        int old_width, width, height, ascent;
        uint8_t column[16], row[STANDARD_HEIGHT];
    } cells[] = {
        /* clang-format off */
        [SHRUNK_6X8] = {8, 6, 8, 7, {0, 0, 1, 2, 2, 3, 4, 4},
                        {0, 0, 0, 0, 0, 1, 2, 2, 3, 3, 4, 5, 5, 6, 7, 7}},
        [SHRUNK_6X12] = {8, 6, 12, 10, {0, 0, 1, 2, 2, 3, 4, 5},
                         {0, 0, 1, 1, 2, 3, 4, 4, 5, 6, 7, 7, 8, 9, 10, 11}},
        [SHRUNK_12X12] = {16, 12, 12, 10, {0, 1, 1, 2, 3, 4, 4, 5, 6, 6, 7, 8, 9, 9, 10, 11},
                          {0, 1, 1, 2, 3, 4, 4, 5, 6, 6, 7, 8, 9, 9, 10, 11}},
        /* clang-format on */
    };
    glyph_fit(glyph, cells[cell].old_width, STANDARD_HEIGHT, STANDARD_ASCENT);
    uint8_t storage[16 * STANDARD_HEIGHT / 8];
    struct bitmap old = set_aside(glyph, storage);
    glyph->bitmap = bitmap_over(glyph->bitmap.bits, cells[cell].width, cells[cell].height, 1);
    glyph->ascent = cells[cell].ascent;
    glyph->is_rough = true;
    for (int y = 0; y < old.height; y++)
        for (int x = 0; x < old.width; x++)
            if (bitmap_get(&old, x, y))
                bitmap_set(&glyph->bitmap, cells[cell].column[x], cells[cell].row[y], LEVEL_BLACK);
}

/* How much of old pixel `old` lies in new pixel `new`, in units of which a new one has `from`. */
static int share(int old, int new, int from, int to)
{
    return MIN((old + 1) * to, (new + 1) * from) - MAX(old * to, new *from);
}

void glyph_resample(struct bitmap *cell, int top, int height, const struct bitmap *original)
{
    const int width = cell->width;
    const int whole = original->width * original->height;
    /* When it shrinks, a thin stroke covers less than half of any pixel. */
    const int enough = height < original->height ? whole * 2 / 5 : whole / 2;
    for (int y = 0; y < height && whole > 0; y++) {
        for (int x = 0; x < width; x++) {
            int covered = 0;
            for (int row = y * original->height / height; row * height < (y + 1) * original->height;
                 row++)
                for (int column = x * original->width / width;
                     column * width < (x + 1) * original->width; column++)
                    if (bitmap_get(original, column, row))
                        covered += share(row, y, original->height, height) *
                                   share(column, x, original->width, width);
            if (cell->depth == 2 ? covered > 0 : covered >= MAX(enough, 1))
                bitmap_set(cell, x, top + y,
                           cell->depth == 2 ? (covered * LEVEL_BLACK + whole / 2) / whole
                                            : LEVEL_BLACK);
        }
    }
}

struct glyph glyph_box(uint8_t *storage, int width, int height, int ascent)
{
    struct glyph glyph = {.bitmap = bitmap_over(storage, width, height, 1), .ascent = ascent};
    bitmap_fill(&glyph.bitmap, (struct rect){1, 1, width - 2, height - 2}, INK_BLACK);
    bitmap_fill(&glyph.bitmap, (struct rect){2, 2, width - 4, height - 4}, INK_WHITE);
    return glyph;
}
