#include "client/jlxctl/cells.h"

#include <sys/param.h>

#include "protocol/util/utf8.h"

enum { BLACK = 3 };

/* Paper is level 0, as on the glass. */
struct cell {
    uint32_t character;
    int ink, paper;
};

int cells_columns(const struct image *image, enum cell_kind kind)
{
    return kind == CELLS_BRAILLE ? (image->width + 1) / 2 : image->width;
}

int cells_rows(const struct image *image, enum cell_kind kind)
{
    return kind == CELLS_BRAILLE ? (image->height + 3) / 4 : (image->height + 1) / 2;
}

static int level_at(const struct image *image, int x, int y)
{
    if (x >= image->width || y >= image->height)
        return 0;
    return (uint8_t)~image->pixels[y * image->width + x] >> 6;
}

static struct cell braille_cell(const struct image *image, int column, int row)
{
    static const uint8_t dots[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    struct cell cell = {.character = 0x2800};
    for (int i = 0; i < 8; i++) {
        int level = level_at(image, 2 * column + i % 2, 4 * row + i / 2);
        cell.character |= level > 0 ? dots[i / 2][i % 2] : 0U;
        cell.ink = MAX(cell.ink, level);
    }
    return cell;
}

static struct cell half_cell(const struct image *image, struct cell_style style, int x, int row)
{
    enum { BLANK, UPPER, LOWER, FULL, LIGHT, MEDIUM, DARK };
    static const uint32_t blocks[] = {' ', U'▀', U'▄', U'█', U'░', U'▒', U'▓'};
    static const char letters[] = " \",#.:+";
    static const int shade_of_sum[] = {BLANK, LIGHT, LIGHT, MEDIUM, DARK, DARK, FULL};
    int top = level_at(image, x, 2 * row);
    int bottom = level_at(image, x, 2 * row + 1);
    int shape = top > bottom ? UPPER : top < bottom ? LOWER : top > 0 ? FULL : BLANK;
    if (!style.has_colour && (top % BLACK != 0 || bottom % BLACK != 0))
        shape = shade_of_sum[top + bottom];
    uint32_t character = style.kind == CELLS_ASCII ? (uint32_t)letters[shape] : blocks[shape];
    return (struct cell){character, MAX(top, bottom), MIN(top, bottom)};
}

void cells_write_row(FILE *out, const struct image *image, struct cell_style style, int row,
                     int columns)
{
    /* In the 256-colour palette. */
    static const int palettes[2][4] = {{254, 248, 242, 233}, {233, 242, 248, 254}};
    const int *greys = palettes[style.is_emissive];
    struct cell pen = {0};
    for (int column = 0; column < columns; column++) {
        struct cell cell = style.kind == CELLS_BRAILLE ? braille_cell(image, column, row)
                                                       : half_cell(image, style, column, row);
        bool is_new = cell.paper != pen.paper || (cell.ink != pen.ink && cell.ink > 0);
        if (style.has_colour && (is_new || column == 0)) {
            fprintf(out, "\033[38;5;%d;48;5;%dm", greys[cell.ink], greys[cell.paper]);
            pen = cell;
        }
        char bytes[4];
        fwrite(bytes, 1, jlx_utf8_encode(cell.character, bytes), out);
    }
    if (style.has_colour)
        fputs("\033[m", out);
}

/* The nearest in the 256-colour palette, which has a cube of six steps and then 24 greys. */
static int palette_index(uint32_t rgb)
{
    enum { CUBE = 16, GREYS = 232 };
    int red = (int)(rgb >> 16), index = 0;
    if (rgb == (uint32_t)red * 0x010101 && red >= 8 && red <= 238)
        return GREYS + (red - 3) / 10;
    for (int shift = 16; shift >= 0; shift -= 8) {
        int value = (int)(rgb >> shift & 0xFF);
        index = 6 * index + (value < 48 ? 0 : MAX((value - 35) / 40, 1));
    }
    return CUBE + index;
}

static struct screenshot_pixel pixel_at(const struct screenshot *shot, int x, int y)
{
    return shot->pixels[MIN(y, shot->height - 1) * shot->width + MIN(x, shot->width - 1)];
}

/* Its ink and paper are indexes of the palette. */
static struct cell coloured_cell(const struct image *image, const struct screenshot *shot,
                                 enum cell_kind kind, int column, int row)
{
    if (kind != CELLS_BRAILLE)
        return (struct cell){U'▀', palette_index(pixel_at(shot, column, 2 * row).rgb),
                             palette_index(pixel_at(shot, column, 2 * row + 1).rgb)};
    struct screenshot_pixel ink = pixel_at(shot, 2 * column, 4 * row), paper = ink;
    for (int i = 1; i < 8; i++) {
        struct screenshot_pixel dot = pixel_at(shot, 2 * column + i % 2, 4 * row + i / 2);
        ink = dot.level > ink.level ? dot : ink;
        paper = dot.level < paper.level ? dot : paper;
    }
    return (struct cell){braille_cell(image, column, row).character, palette_index(ink.rgb),
                         palette_index(paper.rgb)};
}

void cells_write_coloured_row(FILE *out, const struct image *image, const struct screenshot *shot,
                              enum cell_kind kind, int row, int columns)
{
    struct cell pen = {0};
    for (int column = 0; column < columns; column++) {
        struct cell cell = coloured_cell(image, shot, kind, column, row);
        if (cell.ink != pen.ink || cell.paper != pen.paper)
            fprintf(out, "\033[38;5;%d;48;5;%dm", cell.ink, cell.paper);
        pen = cell;
        char bytes[4];
        fwrite(bytes, 1, jlx_utf8_encode(cell.character, bytes), out);
    }
    fputs("\033[m", out);
}
