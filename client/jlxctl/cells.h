/* A picture as characters on a terminal. */
#ifndef JLXCTL_CELLS_H
#define JLXCTL_CELLS_H

#include <stdio.h>

#include "protocol/image/screenshot.h"

#define CELL_CHOICES "auto|half|braille|ascii"
enum cell_kind { CELLS_AUTO, CELLS_HALF, CELLS_BRAILLE, CELLS_ASCII };

struct cell_style {
    enum cell_kind kind; /* not CELLS_AUTO */
    bool has_colour;
    bool is_emissive; /* light ink on dark paper */
};

int cells_columns(const struct image *image, enum cell_kind kind);
int cells_rows(const struct image *image, enum cell_kind kind);

/* The first `columns` cells of one row, with no line ending. */
void cells_write_row(FILE *out, const struct image *image, struct cell_style style, int row,
                     int columns);

/* The same for a terminal with colour, and a picture that `shot` has the colours of. */
void cells_write_coloured_row(FILE *out, const struct image *image, const struct screenshot *shot,
                              enum cell_kind kind, int row, int columns);

#endif
