#include <inttypes.h>
#include <stdio.h>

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

static void write_time(const struct clock *clock, struct moment now, struct text *text)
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

bool clock_update(struct widget *widget, struct typesetter *typesetter, struct rect target,
                  struct moment now)
{
    struct clock *clock = &widget->clock;
    if (!widget->is_outdated && clock->shown == tick_of(clock, now))
        return false;
    if (clock->style.font != CGROM_FONT)
        clock->style.font = MAX(fonts_find(typesetter->fonts, clock->font), DEFAULT_FONT);
    struct text text;
    struct layout layout;
    struct bitmap picture;
    write_time(clock, now, &text);
    typesetter->is_provisional = false;
    typesetter->failure = NULL;
    layout_text(&layout, typesetter, &text, &clock->style, target);
    widget->is_outdated = typesetter->is_provisional ||
                          !bitmap_init(&picture, layout.area.width, layout.area.height, 1);
    if (widget->is_outdated)
        return false;
    layout_draw(&layout, typesetter, &picture);
    if (clock->style.font == CGROM_FONT)
        cells_from_layout(&clock->cells, &layout, typesetter);
    widget->is_outdated = typesetter->is_provisional;
    if (widget->is_outdated) {
        bitmap_release(&picture);
        return false;
    }
    bitmap_release(&widget->picture);
    widget->picture = picture;
    widget->area = layout.area;
    clock->shown = tick_of(clock, now);
    return true;
}

int64_t clock_next_change(const struct clock *clock, struct moment now)
{
    int64_t left = tick_of(clock, now);
    if (clock->countdown.is_set)
        return left > 0 ? clock->countdown.ends - (left - 1) * 1000 : NEVER;
    return now.uptime + period_of(clock) - now.wall % period_of(clock);
}
