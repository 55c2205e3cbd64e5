#include "daemon/widget/pen.h"

#include "daemon/font/box.h"
#include "daemon/font/prepare.h"
#include "daemon/gfx/shapes.h"

static void to_text(const struct phrase *phrase, struct text *text)
{
    text->length = phrase->length;
    text->is_cut = false;
    for (int i = 0; i < phrase->length; i++)
        text->characters[i] = phrase->characters[i] == '\n' ? ' ' : phrase->characters[i];
    text_prepare(text);
}

static struct text_extent measure(const struct pen *pen, const struct phrase *phrase)
{
    struct text text;
    to_text(phrase, &text);
    return box_measure_line(pen->typesetter, &text, pen->font, pen->size);
}

static struct pen resized(struct pen pen, int size)
{
    pen.size = size;
    pen.height = MAX(measure(&pen, &(struct phrase){1, {'0'}}).height, 1);
    pen.stroke = MAX(pen.height / STANDARD_HEIGHT, 1);
    return pen;
}

struct pen pen_for(struct typesetter *typesetter, const struct lettering *lettering)
{
    int font = MAX(fonts_find(typesetter->fonts, lettering->font), DEFAULT_FONT);
    return resized((struct pen){.typesetter = typesetter, .font = font}, lettering->size);
}

struct pen pen_for_remarks(const struct pen *pen)
{
    bool is_large = pen->height >= 2 * STANDARD_HEIGHT;
    struct pen small =
        is_large ? resized(*pen, text_size_at_most(pen->typesetter, pen->font, pen->height / 2))
                 : pen_for(pen->typesetter, &(struct lettering){.font = "5x7"});
    small.picture = pen->picture;
    return small;
}

struct pen pen_for_complaint(const struct pen *pen, const struct phrase *complaint, int room)
{
    return pen_width(pen, complaint) > room ? pen_for_remarks(pen) : *pen;
}

bool pen_start_picture(struct pen *pen, struct bitmap *picture, const struct lettering *lettering,
                       struct rect area, int screen_depth)
{
    struct text_style style = {.font = pen->font, .size = pen->size, .fits = lettering->fits};
    pen->picture = picture;
    return bitmap_init(picture, area.width, area.height, text_depth(&style, screen_depth));
}

struct pen pen_fitted(const struct pen *pen, const struct lettering *lettering, int height)
{
    struct pen own = resized(*pen, 0);
    int limit = MIN(MAX(height, own.height), pen->picture->height);
    limit = lettering->size ? MIN(limit, lettering->size) : limit;
    int size = text_size_at_most(pen->typesetter, pen->font, limit);
    bool is_own = size == 0 || (size <= own.height && own.height <= limit);
    return is_own ? own : resized(*pen, size);
}

bool pen_shrink(struct pen *pen, const struct lettering *lettering, int needed, int room)
{
    if (needed <= room)
        return false;
    int wanted = MIN(pen->height * MAX(room, 0) / MAX(needed, 1) + 1, pen->height - 1);
    struct pen smaller =
        pen_fitted(pen, lettering, MAX(wanted, pen->picture->height / PEN_LINES_MOST));
    if (smaller.height >= pen->height)
        return false;
    *pen = smaller;
    return true;
}

int pen_width(const struct pen *pen, const struct phrase *phrase)
{
    return measure(pen, phrase).width;
}

/* Clipped to its line, so that a tall glyph cannot reach into the next. */
static void write_line(const struct pen *pen, const struct phrase *phrase, struct rect line,
                       int offset, int overflow)
{
    struct text_style style = {.font = pen->font,
                               .size = pen->size,
                               .scale = 1,
                               .dx = -offset,
                               .field = line.width + offset,
                               .overflow = overflow};
    struct text text;
    struct layout layout;
    if (rect_is_empty(line))
        return;
    to_text(phrase, &text);
    layout_text(&layout, pen->typesetter, &text, &style, rect_moved(line, -line.x, -line.y));
    layout_draw_at(&layout, pen->typesetter, pen->picture, line, line.x, line.y);
}

void pen_write(const struct pen *pen, const struct phrase *phrase, int x, int y, int width)
{
    write_line(pen, phrase, (struct rect){x, y, width, pen->height}, 0, OVERFLOW_ELLIPSIS);
}

void pen_write_scrolled(const struct pen *pen, const struct phrase *phrase, int x, int y, int width,
                        int offset)
{
    write_line(pen, phrase, (struct rect){x, y, width, pen->height}, offset, OVERFLOW_CLIP);
}

void pen_outline(const struct pen *pen, struct rect box)
{
    for (int i = 0; i < pen->stroke && 2 * i < MIN(box.width, box.height); i++)
        shape_outline(pen->picture,
                      (struct rect){box.x + i, box.y + i, box.width - 2 * i, box.height - 2 * i},
                      INK_BLACK);
}
