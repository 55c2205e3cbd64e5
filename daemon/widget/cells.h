/* Text for the ST7920's built-in font: a grid of cells, each 8 by 16 pixels. */
#ifndef WIDGET_CELLS_H
#define WIDGET_CELLS_H

#include "daemon/controller/state.h"
#include "daemon/font/layout.h"

/* A cell is 0 if empty. Otherwise it is a character, with these flags. */
enum {
    CELL_CHARACTER = 0x1FFFFF,
    CELL_CUSTOM = 1 << 24,
    CELL_LEFT = 1 << 25,
    CELL_RIGHT = 1 << 26
};

struct cells {
    uint32_t at[TEXT_ROWS][TEXT_CELLS];
};

/* The distinct GLYPH characters in use, counted to one past what the chip holds. */
struct custom_set {
    uint32_t characters[TEXT_CUSTOM_GLYPHS + 1];
    int count;
};

void cells_from_layout(struct cells *cells, const struct layout *layout,
                       struct typesetter *typesetter);

/* Empties every character that `area` touches. */
void cells_erase(struct cells *cells, struct rect area);

/* Copies the characters that lie wholly inside `clip` once they are moved by x, y pixels. */
void cells_draw(struct cells *target, struct rect clip, const struct cells *source, int x, int y);

void cells_count_custom(const struct cells *cells, struct custom_set *set);

void cells_to_panel(const struct cells *cells, const struct custom_glyphs *glyphs,
                    struct panel_text *text);

/* XORs the text onto a picture as the chip does, in the nearest font at hand. */
void panel_text_draw(const struct panel_text *text, struct typesetter *typesetter,
                     struct bitmap *picture);

#endif
