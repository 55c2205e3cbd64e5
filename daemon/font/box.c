#include "daemon/font/box.h"

#include "protocol/verbs.h"

/* Hanzi that were shrunk to this size are rough, but can still be read. */
enum { ROUGH_SIZE_MIN = 12 };

struct text_extent box_measure_line(struct typesetter *typesetter, const struct text *text,
                                    int font, int size)
{
    struct text_style style = {.font = font, .size = size, .scale = 1};
    return layout_measure(typesetter, text, &style, (struct rect){0, 0, COORDINATE_MAX, 0});
}

static struct text_style in_box(const struct text_style *given, int width)
{
    struct text_style style = *given;
    style.x = style.y = style.dx = 0;
    style.scale = MAX(style.scale, 1);
    style.field = MAX(width, 1);
    style.is_boxed = true;
    style.overflow = style.overflow == OVERFLOW_CLIP ? OVERFLOW_CLIP : OVERFLOW_ELLIPSIS;
    return style;
}

static struct text_extent measure_at(struct typesetter *typesetter, const struct text *text,
                                     struct text_style style, int size, int height)
{
    style.size = size;
    return layout_measure_within(typesetter, text, &style, style.field, height);
}

static bool is_within(struct text_extent extent, int width, int height)
{
    return extent.width <= width && extent.height <= height && extent.lines <= LINES_MAX;
}

static bool holds(struct typesetter *typesetter, const struct text *text,
                  const struct text_style *style, int size, int height)
{
    struct text_extent extent = measure_at(typesetter, text, *style, size, height);
    return is_within(extent, style->field, height) && !extent.is_rough && !extent.splits_word;
}

static int largest_size(struct typesetter *typesetter, const struct text_style *style, int height)
{
    int limit = height / style->scale;
    return text_size_at_most(typesetter, style->font,
                             style->size ? MIN(style->size, limit) : limit);
}

int box_fit(struct typesetter *typesetter, const struct text *text, const struct text_style *style,
            int width, int height)
{
    const struct text_style boxed = in_box(style, width);
    int largest = largest_size(typesetter, &boxed, height);
    int best = 0;
    /* A figure is most often held back by the height alone, so the largest is tried first. */
    for (int low = STANDARD_HEIGHT + 1, high = largest, limit = high; low <= high;
         limit = (low + high) / 2) {
        int size = text_size_at_most(typesetter, boxed.font, limit);
        if (size >= low && !holds(typesetter, text, &boxed, size, height)) {
            high = size - 1;
        } else {
            best = size >= low ? size : best;
            low = limit + 1;
        }
    }
    /* The small sizes are different fonts, so each must be tried. */
    for (int limit = MIN(largest, STANDARD_HEIGHT); !best && limit > 0;) {
        int size = text_size_at_most(typesetter, boxed.font, limit);
        best = size > 0 && holds(typesetter, text, &boxed, size, height) ? size : 0;
        limit = size - 1;
    }
    return best;
}

/* For text that fits at no size: the one that shows most of it and can be read; or 0. */
static int smallest_size(struct typesetter *typesetter, const struct text *text,
                         const struct text_style *style, int height)
{
    int largest = largest_size(typesetter, style, height);
    int smallest = 0;
    for (int limit = TEXT_SIZE_MIN; limit <= largest; limit++) {
        if (text_size_at_most(typesetter, style->font, limit) != limit)
            continue;
        if (!measure_at(typesetter, text, *style, limit, height).is_rough)
            return limit;
        smallest = limit;
        if (limit >= 2 * STANDARD_HEIGHT)
            break;
    }
    return smallest >= ROUGH_SIZE_MIN ? smallest : 0;
}

/* False if no line can be drawn whole. */
static bool choose_size(struct typesetter *typesetter, const struct text *text,
                        struct text_style *style, int height)
{
    if (!style->fits) {
        if (measure_at(typesetter, text, *style, style->size, 0).height <= height)
            return true;
        if (style->size || style->overflow == OVERFLOW_CLIP)
            return style->overflow == OVERFLOW_CLIP;
    }
    int size = box_fit(typesetter, text, style, style->field, height);
    style->size = size ? size : smallest_size(typesetter, text, style, height);
    return style->size > 0;
}

bool box_try_whole(struct typesetter *typesetter, const struct text *text, struct text_style *style,
                   int width, int height)
{
    struct text_style boxed = in_box(style, width);
    int limit = MIN(largest_size(typesetter, &boxed, height), STANDARD_HEIGHT);
    if (choose_size(typesetter, text, &boxed, height) &&
        is_within(measure_at(typesetter, text, boxed, boxed.size, height), width, height))
        return true;
    boxed.fits = false;
    for (int size = 0; style->fits && (size = text_size_at_most(typesetter, style->font, limit));
         limit = size - 1) {
        struct text_extent extent = measure_at(typesetter, text, boxed, size, height);
        if (is_within(extent, width, height) && !extent.is_rough) {
            style->fits = false;
            style->size = size;
            return true;
        }
    }
    return false;
}

int box_scrolling_size(struct typesetter *typesetter, const struct text *text,
                       const struct text_style *style, int height)
{
    int limit = height / style->scale;
    if (style->size && !style->fits)
        return style->size <= limit ? style->size : 0;
    int size = largest_size(typesetter, style, MIN(limit, STANDARD_HEIGHT) * style->scale);
    if (size == 0)
        return smallest_size(typesetter, text, style, height);
    return size >= ROUGH_SIZE_MIN || !box_measure_line(typesetter, text, style->font, size).is_rough
               ? size
               : 0;
}

int box_keep_part(struct typesetter *typesetter, struct text *text, const struct text_style *style,
                  int width, int height, int part)
{
    const struct text_style boxed = in_box(style, width);
    struct text rest = *text;
    int count = 0;
    text->length = 0;
    do {
        int length = measure_at(typesetter, &rest, boxed, boxed.size, height).beyond;
        if (++count == part) {
            text->length = length;
            memcpy(text->characters, rest.characters, (size_t)length * sizeof *rest.characters);
        }
        rest.length -= length;
        memmove(rest.characters, rest.characters + length,
                (size_t)rest.length * sizeof *rest.characters);
    } while (rest.length > 0);
    return count;
}

bool box_paint(struct bitmap *picture, struct rect box, struct typesetter *typesetter,
               const struct text *text, const struct text_style *style)
{
    struct text_style boxed = in_box(style, box.width);
    struct layout layout = {.text = text, .style = &boxed};
    bool has_room = choose_size(typesetter, text, &boxed, box.height);
    if (has_room)
        layout_text(&layout, typesetter, text, &boxed, (struct rect){0, 0, box.width, box.height});
    int top = box_top(style, box.height - layout.area.height);
    layout_draw_at(&layout, typesetter, picture, box, box.x, box.y + top);
    return has_room;
}
