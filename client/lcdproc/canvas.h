/* One frame. A cell holds a character, which jlxd draws, or pixels. The last to come wins. */
#ifndef LCDPROC_CANVAS_H
#define LCDPROC_CANVAS_H

#include <stdint.h>

#include "protocol/image/rect.h"

enum { CANVAS_SIDE_MAX = 480, COLUMNS_MAX = CANVAS_SIDE_MAX / 6, ROWS_MAX = CANVAS_SIDE_MAX / 8 };

struct font {
    const char *name;
    int width, height;
};

struct grid {
    const struct font *font;
    int width, height; /* of the panel */
    int columns, rows;
    int cell_width, cell_height;
};

struct cell {
    uint32_t character; /* 0 for none */
    uint32_t is_inverted;
};

/* It has no padding, so memcmp() tells whether two are the same. */
struct canvas {
    struct cell cells[ROWS_MAX][COLUMNS_MAX];
    uint8_t pages[CANVAS_SIDE_MAX / 8][CANVAS_SIDE_MAX];
    struct rect cursor; /* pixels to invert after all the rest */
};

/* Where a widget draws. Areas in cells count from 0. */
struct region {
    struct canvas *canvas;
    const struct grid *grid;
    struct rect clip; /* cells, within the grid */
};

/* NULL unless it is one of jlxd's fonts with cells of one width. */
const struct font *font_find(const char *name);

/* Spreads `rows`, or as many as fit, over the height. 0 is a row for each 16 pixels. */
struct grid grid_fit(const struct font *font, int width, int height, int rows);

struct rect grid_pixels(const struct grid *grid, struct rect cells);

void region_blank(const struct region *region, struct rect cells);

/* Inks pixels in cells that were blanked. */
void region_fill(const struct region *region, struct rect pixels);

/* Half of a wide character is drawn as a space. */
void region_text(const struct region *region, int column, int row, const uint32_t *cells, int count,
                 bool is_inverted);

#endif
