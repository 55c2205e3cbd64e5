#include "daemon/widget/label.h"

#include "daemon/font/prepare.h"

void label_append(struct label *label, const char *ascii)
{
    while (*ascii && label->length < LABEL_MAX)
        label->characters[label->length++] = (unsigned char)*ascii++;
}

static void to_text(const struct label *label, struct text *text)
{
    text->length = label->length;
    text->is_cut = false;
    for (int i = 0; i < label->length; i++)
        text->characters[i] = label->characters[i] == '\n' ? ' ' : label->characters[i];
    text_prepare(text);
}

static struct text_extent measure(const struct pen *pen, const struct label *label)
{
    struct text text;
    to_text(label, &text);
    struct text_style style = {.font = pen->font, .scale = 1};
    return layout_measure(pen->typesetter, &text, &style, (struct rect){0, 0, SCREEN_SIDE_MAX, 0});
}

struct pen pen_for(struct bitmap *picture, struct typesetter *typesetter, const char *font)
{
    struct pen pen = {picture, typesetter, MAX(fonts_find(typesetter->fonts, font), DEFAULT_FONT),
                      0};
    pen.height = MAX(measure(&pen, &(struct label){1, {'0'}}).height, 1);
    return pen;
}

int pen_width(const struct pen *pen, const struct label *label)
{
    return measure(pen, label).width;
}

/* Through a picture of its own, so that a tall glyph cannot reach into the next line. */
static void write_field(const struct pen *pen, const struct label *label, struct rect field,
                        const struct text_style *style)
{
    uint8_t storage[SCREEN_BYTES_MAX];
    struct text text;
    field = rect_intersection(field, bitmap_bounds(pen->picture));
    if (rect_is_empty(field))
        return;
    struct bitmap line = bitmap_over(storage, field.width, field.height, 1);
    to_text(label, &text);
    layout_paint(&line, pen->typesetter, &text, style);
    bitmap_draw(pen->picture, field, &line, field.x, field.y, BLEND_COPY);
}

void pen_write(const struct pen *pen, const struct label *label, int x, int y, int width)
{
    struct text_style style = {
        .font = pen->font, .scale = 1, .field = width, .overflow = OVERFLOW_ELLIPSIS};
    write_field(pen, label, (struct rect){x, y, width, pen->height}, &style);
}

void pen_write_scrolled(const struct pen *pen, const struct label *label, int x, int y, int width,
                        int offset)
{
    struct text_style style = {.font = pen->font,
                               .scale = 1,
                               .dx = -offset,
                               .field = width + offset,
                               .overflow = OVERFLOW_CLIP};
    write_field(pen, label, (struct rect){x, y, width, pen->height}, &style);
}
