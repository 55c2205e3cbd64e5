/* Text laid out in lines, then drawn. */
#ifndef FONT_LAYOUT_H
#define FONT_LAYOUT_H

#include "daemon/font/charset.h"
#include "daemon/font/sized.h"

/* In the order of the align= option. */
enum align { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

/* In the order of the valign= option. */
enum valign { VALIGN_TOP, VALIGN_MIDDLE, VALIGN_BOTTOM };

/* The default marks only a cut through a number. The rest are in the order of overflow=. */
enum { OVERFLOW_AUTOMATIC, OVERFLOW_CLIP, OVERFLOW_ELLIPSIS };

enum { LINES_MAX = 64 };

struct text_style {
    int font; /* from fonts_find(), or CGROM_FONT */
    int size; /* the height of a line, or 0 for that of the font */
    enum align align;
    int scale;
    int x, y;
    int dx;      /* apart from x, as it also moves text that is aligned to the right edge */
    int field;   /* the width= option, or 0 */
    int spacing; /* added between lines */
    int overflow;
    enum ink ink; /* with `invert`, black gives white */
    bool invert, wrap, is_transparent;
    /* For box.h, which sets the last itself. */
    enum valign valign;
    bool fits, is_boxed;
};

/* The depth of picture that text in this style can make use of. */
static inline int text_depth(const struct text_style *style, int screen_depth)
{
    bool has_greys =
        style->size || style->fits || style->font == SANS_FONT || style->ink >= INK_LIGHT;
    return has_greys ? screen_depth : 1;
}

static inline enum ink text_ink(const struct text_style *style)
{
    return style->invert && style->ink == INK_BLACK ? INK_WHITE : style->ink;
}

/* How the picture from layout_draw() goes on to a layer. */
static inline enum blend text_blend(const struct text_style *style)
{
    return style->is_transparent ? blend_with_ink(text_ink(style)) : BLEND_COPY;
}

struct text_line {
    int start, end;
    int ascent;
    struct rect box;
    bool has_ellipsis, is_rough;
};

struct layout {
    const struct text *text;
    const struct text_style *style;
    struct rect area; /* all that the text overwrites, within the target */
    bool is_bidirectional;
    int line_count;
    struct text_line lines[LINES_MAX];
};

/* `text` and `style` must outlive the layout. */
void layout_text(struct layout *layout, struct typesetter *typesetter, const struct text *text,
                 const struct text_style *style, struct rect target);

/*
 * The target to lay text out in, for a layer of which only `seen` is on the screen. That is the
 * whole layer, unless the screen's edge would then cut a number.
 */
struct rect layout_target(struct typesetter *typesetter, const struct text *text,
                          const struct text_style *style, struct rect bounds, struct rect seen);

struct text_extent {
    int width, height, lines;
    int beyond;       /* where the text starts that is left for another box of this height */
    bool is_rough;    /* some glyph is too small to be read well */
    bool splits_word; /* or a number */
};

/* The room that all of the text needs. Of the target, only the width matters. */
struct text_extent layout_measure(struct typesetter *typesetter, const struct text *text,
                                  const struct text_style *style, struct rect target);

/* The same with no ellipsis, but it stops at the first line that ends below `height`. */
struct text_extent layout_measure_within(struct typesetter *typesetter, const struct text *text,
                                         const struct text_style *style, int width, int height);

/* A line's characters from left to right, with its ellipsis. They may be in `storage`. */
struct shown_line {
    const uint32_t *characters;
    int length;
    uint32_t storage[TEXT_MAX_CHARACTERS + 1];
};
void layout_show_line(const struct layout *layout, const struct text_line *line,
                      struct typesetter *typesetter, struct shown_line *shown);

/*
 * Draws on a white picture, which has its corner at the corner of layout->area. Transparent text is
 * drawn in black, and gets its ink from text_blend().
 */
void layout_draw(const struct layout *layout, struct typesetter *typesetter,
                 struct bitmap *picture);

/* Draws in place, with the target's corner at x, y. Opaque text first blanks all of `clip`. */
void layout_draw_at(const struct layout *layout, struct typesetter *typesetter,
                    struct bitmap *picture, struct rect clip, int x, int y);

/* Lays out and draws in place. Returns what it overwrote. */
struct rect layout_paint(struct bitmap *picture, struct typesetter *typesetter,
                         const struct text *text, const struct text_style *style);

#endif
