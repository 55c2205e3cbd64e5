#include <inttypes.h>
#include <stdio.h>

#include "daemon/font/box.h"
#include "daemon/font/prepare.h"
#include "daemon/widget/widget.h"

static int64_t period_of(const struct clock *clock)
{
    return clock->format.shows_seconds ? 1000 : 60 * 1000;
}

/* A countdown shows 0:00 only once it has run out. */
static int64_t tick_of(const struct clock *clock, struct moment now)
{
    return clock->countdown.is_set ? howmany(MAX(clock->countdown.ends - now.uptime, 0), 1000)
                                   : now.wall / period_of(clock);
}

void clock_write(const struct clock *clock, struct moment now, struct text *text)
{
    if (!clock->countdown.is_set) {
        clock_format_expand(&clock->format, now.wall / 1000, text);
        text_prepare(text);
        return;
    }
    char digits[32];
    int64_t left = tick_of(clock, now);
    text->length = snprintf(digits, sizeof digits, "%" PRId64 ":%02d", left / 60, (int)(left % 60));
    text->is_cut = false;
    for (int i = 0; i < text->length; i++)
        text->characters[i] = (uint32_t)digits[i];
}

struct widget *widget_new_clock(const struct fonts *fonts, const struct clock *clock,
                                struct fault *fault)
{
    struct widget *widget = widget_new(WIDGET_CLOCK, fault);
    if (!widget)
        return NULL;
    widget->clock = *clock;
    snprintf(widget->clock.font, sizeof clock->font, "%s",
             clock->style.font == CGROM_FONT ? "cgrom" : fonts_name(fonts, clock->style.font));
    widget->area = clock->box;
    widget->blend = text_blend(&clock->style);
    return widget;
}

static bool paint_in_box(struct widget *widget, struct typesetter *typesetter,
                         const struct text *text, const struct surroundings *around)
{
    struct text_style style = widget->clock.style;
    struct rect box = rect_intersection(widget->clock.box, around->seen);
    struct bitmap picture;
    if (!bitmap_init(&picture, box.width, box.height, text_depth(&style, around->depth)))
        return false;
    /* The picture is then a stencil, which gets its ink from the widget's blend. */
    if (style.is_transparent) {
        style.ink = INK_BLACK;
        style.invert = false;
    }
    if (!rect_is_empty(box))
        box_paint(&picture, bitmap_bounds(&picture), typesetter, text, &style);
    return widget_take_picture(widget, &picture, box, typesetter);
}

static bool paint_as_text(struct widget *widget, struct typesetter *typesetter,
                          const struct text *text, const struct surroundings *around)
{
    const struct text_style *style = &widget->clock.style;
    struct layout layout;
    struct bitmap picture;
    layout_text(&layout, typesetter, text, style,
                layout_target(typesetter, text, style, around->bounds, around->seen));
    if (!bitmap_init(&picture, layout.area.width, layout.area.height,
                     text_depth(style, around->depth)))
        return false;
    layout_draw(&layout, typesetter, &picture);
    if (style->font == CGROM_FONT)
        cells_from_layout(&widget->clock.cells, &layout, typesetter);
    return widget_take_picture(widget, &picture, layout.area, typesetter);
}

static bool update(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around)
{
    struct clock *clock = &widget->clock;
    widget->is_outdated |= clock->shown != tick_of(clock, around->now);
    if (!widget->is_outdated)
        return false;
    if (clock->style.font != CGROM_FONT)
        clock->style.font = MAX(fonts_find(typesetter->fonts, clock->font), DEFAULT_FONT);
    struct text text;
    clock->shown = tick_of(clock, around->now);
    clock_write(clock, around->now, &text);
    return rect_is_empty(clock->box) ? paint_as_text(widget, typesetter, &text, around)
                                     : paint_in_box(widget, typesetter, &text, around);
}

static int64_t next_change(const struct widget *widget, struct moment now)
{
    const struct clock *clock = &widget->clock;
    int64_t left = tick_of(clock, now);
    if (clock->countdown.is_set)
        return left > 0 ? clock->countdown.ends - (left - 1) * 1000 : NEVER;
    return now.uptime + period_of(clock) - now.wall % period_of(clock);
}

static void start(struct widget *widget, const struct arrival *arrival)
{
    struct countdown *countdown = &widget->clock.countdown;
    if (countdown->length > 0)
        countdown->ends = arrival->around.now.uptime - arrival->age + countdown->length;
}

static void carry_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    if (is_new_boot)
        widget->clock.countdown.ends = now.uptime;
}

static const struct cells *cells(const struct widget *widget)
{
    return widget->clock.style.font == CGROM_FONT ? &widget->clock.cells : NULL;
}

static struct countdown *countdown(struct widget *widget)
{
    return widget->clock.countdown.is_set ? &widget->clock.countdown : NULL;
}

const struct widget_type clock_type = {.start = start,
                                       .update = update,
                                       .next_change = next_change,
                                       .carry_over = carry_over,
                                       .cells = cells,
                                       .countdown = countdown};
