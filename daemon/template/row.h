/* How the cells of one row share its box, with texts of a given size. */
#ifndef TEMPLATE_ROW_H
#define TEMPLATE_ROW_H

#include "daemon/template/content.h"

/* What all rows are laid out with. */
struct layout_input {
    const struct contents *contents;
    struct typesetter *typesetter;
    int height;                            /* that no row can exceed */
    int left, width;                       /* of the rows */
    int margin;                            /* beside them, which an inverted cell fills */
    bool accepts_rough;                    /* hanzi that were shrunk to a size that no font has */
    bool must_scroll[TEMPLATE_CELLS_MAX];  /* it takes what room there is, and asks for little */
    int column_widths[TEMPLATE_CELLS_MAX]; /* what a text asks for so that rows line up, or 0 */
};

struct row_box {
    int first, end; /* its cells */
    int top, height;
    enum valign valign; /* of a row that is much lower than that */
};

/* From the best to the worst. */
enum row_fit {
    ROW_FITS,      /* on one line */
    ROW_WRAPS,     /* whole, on several lines */
    ROW_SPLITS,    /* whole, but with a word split */
    ROW_OVERFLOWS, /* some text must get an ellipsis or scroll */
    ROW_IMPOSSIBLE
};

/* Fills in the row's part of `placements`, unless it is impossible. No text is over `size`. */
enum row_fit row_arrange(const struct layout_input *input, struct row_box box, int size,
                         struct placement *placements);

/* The least size at which all its texts can be read, or 0 if it has none. */
int row_least_size(const struct layout_input *input, struct row_box box);

/* The width that a cell's own text asks for, or 0 if it has none. */
int cell_text_width(const struct layout_input *input, int cell, int size);

/* The least height at which it is possible, and that at which it shows all the text that it can. */
struct row_heights {
    int least, whole;
    bool is_split; /* even then, a word is too wide for it */
};
struct row_heights row_heights(const struct layout_input *input, struct row_box box, int size);

#endif
