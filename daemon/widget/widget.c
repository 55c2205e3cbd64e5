#include "daemon/widget/widget.h"

#include <stdlib.h>

struct widget *widget_new(enum widget_kind kind, struct fault *fault)
{
    struct widget *widget = calloc(1, sizeof *widget);
    if (!widget) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    widget->refs = 1;
    widget->kind = kind;
    widget->is_outdated = kind != WIDGET_MARQUEE;
    return widget;
}

void widget_release(struct widget *widget)
{
    if (!widget || --widget->refs > 0)
        return;
    for (int i = 0; widget->kind == WIDGET_MENU && i < widget->menu.count; i++)
        menu_item_release(widget->menu.items[i]);
    bitmap_release(&widget->picture);
    free(widget);
}

struct widget *widget_copy_menu(const struct widget *original, struct fault *fault)
{
    struct widget *widget = widget_new(WIDGET_MENU, fault);
    if (!widget)
        return NULL;
    widget->area = original->area;
    widget->is_visible = original->is_visible;
    widget->menu = original->menu;
    for (int i = 0; i < widget->menu.count; i++)
        widget->menu.items[i]->refs++;
    return widget;
}

/* Menus and entry fields fill their layer. The old picture stays until the new one is whole. */
static bool repaint(struct widget *widget, struct typesetter *typesetter, struct rect target,
                    struct moment now)
{
    uint8_t storage[SCREEN_BYTES_MAX];
    struct bitmap fresh = bitmap_over(storage, target.width, target.height, 1);
    bool is_menu = widget->kind == WIDGET_MENU;
    typesetter->is_provisional = false;
    typesetter->failure = NULL;
    struct pen pen = pen_for(&fresh, typesetter, is_menu ? widget->menu.font : widget->entry.font);
    struct rect hidden = is_menu ? (struct rect){0} : widget->entry.hidden;
    if (is_menu)
        menu_paint(&widget->menu, &pen, now);
    else
        entry_paint(&widget->entry, &pen);
    struct bitmap picture = widget->picture;
    widget->is_outdated =
        typesetter->is_provisional || (!rect_equal(bitmap_bounds(&picture), target) &&
                                       !bitmap_init(&picture, target.width, target.height, 1));
    if (widget->is_outdated && !is_menu)
        widget->entry.hidden = hidden;
    if (widget->is_outdated)
        return false;
    if (picture.bits != widget->picture.bits)
        bitmap_release(&widget->picture);
    memcpy(picture.bits, storage, bitmap_size(&fresh));
    widget->picture = picture;
    widget->area = target;
    return true;
}

bool widget_update(struct widget *widget, struct typesetter *typesetter, struct rect target,
                   struct moment now)
{
    if (widget->kind == WIDGET_MARQUEE)
        return marquee_update(widget, now);
    if (widget->kind == WIDGET_CLOCK)
        return clock_update(widget, typesetter, target, now);
    bool has_moved = widget->kind == WIDGET_MENU &&
                     menu_offset(&widget->menu, now, &(int64_t){0}) != widget->menu.offset;
    return (widget->is_outdated || has_moved) && repaint(widget, typesetter, target, now);
}

int64_t widget_next_change(const struct widget *widget, struct moment now)
{
    if (widget->kind == WIDGET_MARQUEE)
        return marquee_next_change(&widget->marquee, now);
    if (widget->kind == WIDGET_CLOCK)
        return clock_next_change(&widget->clock, now);
    int64_t next = NEVER;
    if (widget->kind == WIDGET_MENU)
        menu_offset(&widget->menu, now, &next);
    return next;
}

void widget_carry_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    if (widget->kind == WIDGET_MARQUEE)
        widget->marquee.started =
            is_new_boot ? now.uptime : MIN(widget->marquee.started, now.uptime);
    else if (widget->kind == WIDGET_CLOCK && is_new_boot)
        widget->clock.countdown.ends = now.uptime;
    else if (widget->kind == WIDGET_MENU)
        widget->menu.selected_at = now.uptime;
}

void widget_draw(const struct widget *widget, struct bitmap *target, struct rect clip, int x, int y)
{
    struct rect area = rect_moved(widget->area, x, y);
    clip = rect_intersection(clip, area);
    if (rect_is_empty(clip) || widget->picture.width == 0)
        return;
    int left = area.x - (widget->kind == WIDGET_MARQUEE ? widget->marquee.offset : 0);
    for (; left < clip.x + clip.width; left += widget->picture.width)
        bitmap_draw(target, clip, &widget->picture, left, area.y, BLEND_COPY);
}
