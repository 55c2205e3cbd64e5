#include "daemon/font/bidi.h"
#include "daemon/widget/widget.h"

/* The liquid crystal is slower than this anyway. */
enum { SHORTEST_STEP_MS = 20, GAP_PIXELS = 24 };

struct widget *widget_new_marquee(struct typesetter *typesetter, const struct text *text,
                                  const struct text_style *style, struct rect box, int speed,
                                  struct fault *fault)
{
    struct text_style whole = {.font = style->font,
                               .scale = style->scale,
                               .y = MIN(style->y, 0),
                               .overflow = OVERFLOW_CLIP,
                               .invert = style->invert};
    struct layout layout;
    layout_text(&layout, typesetter, text, &whole,
                (struct rect){0, 0, 2 * MARQUEE_BYTES_MAX, SCREEN_SIDE_MAX - box.y});
    int gap = MIN(GAP_PIXELS * style->scale, box.width);
    struct bitmap strip = {layout.area.width + gap, layout.area.height, 1, NULL};
    if (text->is_cut || bitmap_size(&strip) > MARQUEE_BYTES_MAX) {
        jlx_fault_set(fault, FAULT_LIMIT, "a marquee holds at most %d characters and %d pixels",
                      TEXT_MAX_CHARACTERS, MARQUEE_BYTES_MAX * 8);
        return NULL;
    }
    struct widget *widget = widget_new(WIDGET_MARQUEE, fault);
    if (!widget || !bitmap_init(&widget->picture, strip.width, strip.height, 1)) {
        widget_release(widget);
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    /* The gap follows the end of the text, which may be on the left. */
    widget->marquee.moves_right = layout.is_bidirectional && bidi_starts_at_right(text, 0);
    layout.area.x -= widget->marquee.moves_right ? gap : 0;
    layout_draw(&layout, typesetter, &widget->picture);
    widget->area = (struct rect){box.x, box.y, box.width, strip.height};
    widget->marquee.speed = speed;
    return widget;
}

/* In thousandths of a pixel, within the present round. */
static int64_t distance_gone(const struct widget *widget, struct moment now)
{
    const struct marquee *marquee = &widget->marquee;
    return MAX(now.uptime - marquee->started, 0) * marquee->speed %
           (widget->picture.width * INT64_C(1000));
}

int64_t marquee_start_time(const struct widget *fresh, struct widget *const *old, int count,
                           struct moment now)
{
    const struct widget *replaced = NULL;
    for (int i = 0; i < count; i++) {
        if (old[i]->kind != WIDGET_MARQUEE || !rect_overlaps(old[i]->area, fresh->area))
            continue;
        if (rect_equal(old[i]->area, fresh->area) &&
            old[i]->marquee.speed == fresh->marquee.speed &&
            bitmap_equal(&old[i]->picture, &fresh->picture))
            return old[i]->marquee.started;
        replaced = replaced ? replaced : old[i];
    }
    int64_t gone = replaced && fresh->marquee.keeps_position ? distance_gone(replaced, now) : 0;
    /* A text that does not reach so far starts from its beginning. */
    if (gone / 1000 >= fresh->picture.width)
        return now.uptime;
    return now.uptime - howmany(gone, fresh->marquee.speed);
}

static int64_t steps_taken(const struct marquee *marquee, struct moment now)
{
    return MAX(now.uptime - marquee->started, 0) * marquee->speed / 1000;
}

bool marquee_update(struct widget *widget, struct moment now)
{
    int before = widget->marquee.offset;
    int width = widget->picture.width;
    int gone = (int)(distance_gone(widget, now) / 1000);
    widget->marquee.offset =
        widget->marquee.moves_right ? width - 1 - (gone + widget->area.width - 1) % width : gone;
    return widget->marquee.offset != before;
}

int64_t marquee_next_change(const struct marquee *marquee, struct moment now)
{
    int64_t stride = howmany(marquee->speed * SHORTEST_STEP_MS, 1000);
    int64_t step = (steps_taken(marquee, now) / stride + 1) * stride;
    return marquee->started + howmany(step * 1000, marquee->speed);
}
