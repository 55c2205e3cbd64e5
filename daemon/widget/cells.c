#include "daemon/widget/cells.h"

#include <string.h>

#include "daemon/font/gb2312.h"
#include "daemon/gfx/packing.h"

enum { GB2312_BOX = 0xA1F5 };

static const struct rect grid = {0, 0, (TEXT_CELLS * CELL_WIDTH), (TEXT_ROWS * STANDARD_HEIGHT)};

/* Of the whole character, from either of its cells. */
static struct rect character_box(uint32_t cell, int row, int column)
{
    return (struct rect){(column - !!(cell & CELL_RIGHT)) * CELL_WIDTH, row * STANDARD_HEIGHT,
                         (cell & (CELL_LEFT | CELL_RIGHT) ? 2 : 1) * CELL_WIDTH, STANDARD_HEIGHT};
}

void cells_from_layout(struct cells *cells, const struct layout *layout,
                       struct typesetter *typesetter)
{
    *cells = (struct cells){0};
    struct rect clip = rect_intersection(layout->area, grid);
    for (const struct text_line *line = layout->lines; line < layout->lines + layout->line_count;
         line++) {
        int row = line->box.y / STANDARD_HEIGHT;
        int column = line->box.x / CELL_WIDTH;
        struct shown_line shown;
        layout_show_line(layout, line, typesetter, &shown);
        for (int at = 0; at < shown.length; at++) {
            uint32_t character = shown.characters[at];
            int count = typesetter_cells(typesetter, character);
            uint32_t cell = custom_glyphs_get(typesetter->custom, character)
                                ? character | CELL_CUSTOM
                                : charset_plain(character);
            column += count == 2 && column % 2 != 0;
            for (int half = 0; half < count; half++, column++) {
                uint32_t flagged = count == 1 ? cell : cell | (half ? CELL_RIGHT : CELL_LEFT);
                if (rect_covers(clip, character_box(flagged, row, column)))
                    cells->at[row][column] = flagged;
            }
        }
    }
}

void cells_erase(struct cells *cells, struct rect area)
{
    for (int row = 0; row < TEXT_ROWS; row++)
        for (int column = 0; column < TEXT_CELLS; column++)
            if (rect_overlaps(character_box(cells->at[row][column], row, column), area))
                cells->at[row][column] = 0;
}

void cells_draw(struct cells *target, struct rect clip, const struct cells *source, int x, int y)
{
    /* A layer that was moved off the grid cannot show its text. */
    if (x % (2 * CELL_WIDTH) != 0 || y % STANDARD_HEIGHT != 0)
        return;
    clip = rect_intersection(clip, grid);
    for (int row = 0; row < TEXT_ROWS; row++) {
        for (int column = 0; column < TEXT_CELLS; column++) {
            uint32_t cell = source->at[row][column];
            if (cell && rect_covers(clip, rect_moved(character_box(cell, row, column), x, y)))
                target->at[row + y / STANDARD_HEIGHT][column + x / CELL_WIDTH] = cell;
        }
    }
}

static int custom_index(const struct custom_set *set, uint32_t cell)
{
    int index = 0;
    while (index < set->count && set->characters[index] != (cell & CELL_CHARACTER))
        index++;
    return index;
}

void cells_count_custom(const struct cells *cells, struct custom_set *set)
{
    for (int row = 0; row < TEXT_ROWS; row++) {
        for (int column = 0; column < TEXT_CELLS; column++) {
            uint32_t cell = cells->at[row][column];
            if (cell & CELL_CUSTOM && set->count <= TEXT_CUSTOM_GLYPHS &&
                custom_index(set, cell) == set->count)
                set->characters[set->count++] = cell & CELL_CHARACTER;
        }
    }
}

static unsigned pair_code(uint32_t cell, const struct custom_set *set)
{
    if (cell & CELL_CUSTOM) {
        unsigned index = (unsigned)custom_index(set, cell);
        return index < TEXT_CUSTOM_GLYPHS ? 2 * index : GB2312_BOX;
    }
    unsigned code = gb2312_encode(cell & CELL_CHARACTER);
    return code ? code : GB2312_BOX;
}

static uint8_t single_code(uint32_t cell)
{
    if (cell == 0 || cell == '\t')
        return ' ';
    return cell >= ' ' && cell <= '~' ? (uint8_t)cell : '?';
}

void cells_to_panel(const struct cells *cells, const struct custom_glyphs *glyphs,
                    struct panel_text *text)
{
    struct custom_set set = {0};
    cells_count_custom(cells, &set);
    memset(text, 0, sizeof *text);
    for (int i = 0; i < MIN(set.count, TEXT_CUSTOM_GLYPHS); i++) {
        struct glyph glyph = {0};
        custom_glyphs_find(glyphs, set.characters[i], &glyph);
        for (int bit = 0; bit < 16 * 16; bit++)
            if (bitmap_get(&glyph.bitmap, bit % 16, bit / 16))
                text->custom[i][bit / 8] |= (uint8_t)(0x80 >> bit % 8);
    }
    for (int row = 0; row < TEXT_ROWS; row++) {
        for (int column = 0; column < TEXT_CELLS; column += 2) {
            const uint32_t *pair = &cells->at[row][column];
            unsigned code = pair[0] & CELL_LEFT
                                ? pair_code(pair[0], &set)
                                : (unsigned)(single_code(pair[0]) << 8 | single_code(pair[1]));
            text->cells[row][column] = (uint8_t)(code >> 8);
            text->cells[row][column + 1] = (uint8_t)code;
        }
    }
}

static void draw_pair(const struct panel_text *text, int row, int column,
                      struct typesetter *typesetter, struct bitmap *picture)
{
    const uint8_t *pair = &text->cells[row][column];
    struct rect box = character_box(CELL_LEFT, row, column);
    if (pair[0] == 0) {
        uint8_t storage[sizeof text->custom[0]];
        struct bitmap glyph = bitmap_over(storage, box.width, box.height, 1);
        const uint8_t *rows = text->custom[pair[1] / 2 % TEXT_CUSTOM_GLYPHS];
        packed_read(&(struct packed){rows, sizeof storage, PACKING_ROWS, box.width, 1}, 0, 0,
                    &glyph);
        bitmap_draw(picture, box, &glyph, box.x, box.y, BLEND_XOR);
        return;
    }
    struct text decoded;
    struct fault ignored;
    charset_decode(ENCODING_GBK, (const char *)pair, 2, &decoded, &ignored);
    for (int i = 0; i < decoded.length; i++) {
        if (decoded.characters[i] == ' ')
            continue;
        struct bitmap glyph =
            packed_glyph_bitmap(typesetter_seek(typesetter, DEFAULT_FONT, decoded.characters[i]));
        bitmap_draw(picture, box, &glyph, box.x + i * CELL_WIDTH, box.y, BLEND_XOR);
    }
}

void panel_text_draw(const struct panel_text *text, struct typesetter *typesetter,
                     struct bitmap *picture)
{
    for (int row = 0; row < TEXT_ROWS; row++)
        for (int column = 0; column < TEXT_CELLS; column += 2)
            draw_pair(text, row, column, typesetter, picture);
}
