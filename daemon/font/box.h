/* Text in a box of pixels, for LABEL and for the cells of a template. */
#ifndef FONT_BOX_H
#define FONT_BOX_H

#include "daemon/font/layout.h"

/* The room that a text takes at a size, with no wrapping. It draws no outline glyph. */
struct text_extent box_measure_line(struct typesetter *typesetter, const struct text *text,
                                    int font, int size);

/*
 * The largest legible size, up to style->size if that is set, at which the whole text fits with no
 * word or number split. It is 0 if there is none. Lines wrap only if the style says so.
 */
int box_fit(struct typesetter *typesetter, const struct text *text, const struct text_style *style,
            int width, int height);

/*
 * Whether box_paint() would show all of the text. Where fitting fails for a long word alone, this
 * changes the style to one that splits the word at a small size.
 */
bool box_try_whole(struct typesetter *typesetter, const struct text *text, struct text_style *style,
                   int width, int height);

/* Keeps of the text only its boxful of whole lines number `part`, from 1. Returns how many there
 * were. */
int box_keep_part(struct typesetter *typesetter, struct text *text, const struct text_style *style,
                  int width, int height, int part);

/* The size for a text that scrolls through a box on one line, or 0 if the box is too low. */
int box_scrolling_size(struct typesetter *typesetter, const struct text *text,
                       const struct text_style *style, int height);

/* How many of a box's spare rows go above its text. */
static inline int box_top(const struct text_style *style, int spare)
{
    return style->valign == VALIGN_TOP ? 0 : style->valign == VALIGN_BOTTOM ? spare : spare / 2;
}

/*
 * Paints the box and nothing else. What does not fit gets an ellipsis, unless the style says to
 * clip it. The style's x, y and field are not used. False if the box is too low for a line.
 */
bool box_paint(struct bitmap *picture, struct rect box, struct typesetter *typesetter,
               const struct text *text, const struct text_style *style);

#endif
