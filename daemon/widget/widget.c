#include "daemon/widget/widget.h"

#include <stdlib.h>

static void start_marquee(struct widget *widget, const struct arrival *arrival)
{
    widget->marquee.started =
        marquee_start_time(widget, arrival->old, arrival->old_count, arrival->around.now);
}

static bool update_marquee(struct widget *widget, struct typesetter *typesetter,
                           const struct surroundings *around)
{
    (void)typesetter;
    return marquee_update(widget, around->now);
}

static int64_t next_marquee_change(const struct widget *widget, struct moment now)
{
    return marquee_next_change(&widget->marquee, now);
}

static void carry_marquee_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    widget->marquee.started = is_new_boot ? now.uptime : MIN(widget->marquee.started, now.uptime);
}

static int marquee_offset(const struct widget *widget)
{
    return widget->marquee.offset;
}

static void start_clock(struct widget *widget, const struct arrival *arrival)
{
    struct countdown *countdown = &widget->clock.countdown;
    if (countdown->is_set)
        countdown->ends = arrival->around.now.uptime - arrival->age + countdown->length;
}

static bool update_clock(struct widget *widget, struct typesetter *typesetter,
                         const struct surroundings *around)
{
    return clock_update(widget, typesetter, around->bounds, around->now);
}

static int64_t next_clock_change(const struct widget *widget, struct moment now)
{
    return clock_next_change(&widget->clock, now);
}

static void carry_clock_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    if (is_new_boot)
        widget->clock.countdown.ends = now.uptime;
}

/* Menus and entry fields fill their layer. The old picture stays until the new one is whole. */
static bool repaint(struct widget *widget, struct typesetter *typesetter,
                    const struct surroundings *around)
{
    struct bitmap fresh;
    widget->is_outdated = !bitmap_init(&fresh, around->seen.width, around->seen.height, 1);
    if (widget->is_outdated)
        return false;
    bool is_menu = widget->kind == WIDGET_MENU;
    typesetter->is_provisional = false;
    typesetter->failure = NULL;
    struct pen pen = pen_for(&fresh, typesetter, is_menu ? widget->menu.font : widget->entry.font);
    struct rect hidden = is_menu ? (struct rect){0} : widget->entry.hidden;
    if (is_menu)
        menu_paint(&widget->menu, &pen, around->now);
    else
        entry_paint(&widget->entry, &pen);
    widget->is_outdated = typesetter->is_provisional;
    if (widget->is_outdated && !is_menu)
        widget->entry.hidden = hidden;
    bitmap_release(widget->is_outdated ? &fresh : &widget->picture);
    if (widget->is_outdated)
        return false;
    widget->picture = fresh;
    widget->area = around->seen;
    return true;
}

static void start_menu(struct widget *widget, const struct arrival *arrival)
{
    widget->menu.selected_at = arrival->around.now.uptime;
}

static bool update_menu(struct widget *widget, struct typesetter *typesetter,
                        const struct surroundings *around)
{
    bool has_moved = menu_offset(&widget->menu, around->now, &(int64_t){0}) != widget->menu.offset;
    return (widget->is_outdated || has_moved) && repaint(widget, typesetter, around);
}

static int64_t next_menu_change(const struct widget *widget, struct moment now)
{
    int64_t next = NEVER;
    menu_offset(&widget->menu, now, &next);
    return next;
}

static void carry_menu_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    (void)is_new_boot;
    widget->menu.selected_at = now.uptime;
}

static void share_menu(struct widget *copy)
{
    for (int i = 0; i < copy->menu.count; i++)
        copy->menu.items[i]->refs++;
}

static void release_menu(struct widget *widget)
{
    for (int i = 0; i < widget->menu.count; i++)
        menu_item_release(widget->menu.items[i]);
}

static bool update_entry(struct widget *widget, struct typesetter *typesetter,
                         const struct surroundings *around)
{
    return widget->is_outdated && repaint(widget, typesetter, around);
}

static const struct widget_type types[] = {
    [WIDGET_MARQUEE] = {.is_prerendered = true,
                        .start = start_marquee,
                        .update = update_marquee,
                        .next_change = next_marquee_change,
                        .carry_over = carry_marquee_over,
                        .offset = marquee_offset},
    [WIDGET_CLOCK] = {.start = start_clock,
                      .update = update_clock,
                      .next_change = next_clock_change,
                      .carry_over = carry_clock_over},
    [WIDGET_MENU] = {.is_control = true,
                     .start = start_menu,
                     .update = update_menu,
                     .next_change = next_menu_change,
                     .carry_over = carry_menu_over,
                     .share = share_menu,
                     .release = release_menu},
    [WIDGET_ENTRY] = {.is_control = true, .update = update_entry},
};

bool widget_is_control(const struct widget *widget)
{
    return types[widget->kind].is_control;
}

struct widget *widget_new(enum widget_kind kind, struct fault *fault)
{
    struct widget *widget = calloc(1, sizeof *widget);
    if (!widget) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    widget->refs = 1;
    widget->kind = kind;
    widget_outdate(widget);
    return widget;
}

void widget_release(struct widget *widget)
{
    if (!widget || --widget->refs > 0)
        return;
    if (types[widget->kind].release)
        types[widget->kind].release(widget);
    bitmap_release(&widget->picture);
    free(widget);
}

bool widget_make_own(struct widget **place, struct fault *fault)
{
    struct widget *original = *place;
    if (original->refs == 1)
        return true;
    struct widget *copy = malloc(sizeof *copy);
    if (copy)
        *copy = *original;
    if (!copy || (original->picture.bits && !bitmap_clone(&copy->picture, &original->picture))) {
        free(copy);
        return fail_no_memory(fault);
    }
    copy->refs = 1;
    if (types[copy->kind].share)
        types[copy->kind].share(copy);
    original->refs--;
    *place = copy;
    return true;
}

void widget_start(struct widget *widget, const struct arrival *arrival)
{
    if (types[widget->kind].start)
        types[widget->kind].start(widget, arrival);
    if (widget_is_control(widget)) {
        widget->area = arrival->around.bounds;
        widget->is_outdated = true;
    }
}

void widget_outdate(struct widget *widget)
{
    widget->is_outdated = !types[widget->kind].is_prerendered;
}

bool widget_update(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around)
{
    return types[widget->kind].update(widget, typesetter, around);
}

int64_t widget_next_change(const struct widget *widget, struct moment now)
{
    return types[widget->kind].next_change ? types[widget->kind].next_change(widget, now) : NEVER;
}

void widget_carry_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    if (types[widget->kind].carry_over)
        types[widget->kind].carry_over(widget, now, is_new_boot);
}

void widget_draw(const struct widget *widget, struct bitmap *target, struct rect clip, int x, int y)
{
    struct rect area = rect_moved(widget->area, x, y);
    clip = rect_intersection(clip, area);
    if (rect_is_empty(clip) || widget->picture.width == 0)
        return;
    int left = area.x - (types[widget->kind].offset ? types[widget->kind].offset(widget) : 0);
    for (; left < clip.x + clip.width; left += widget->picture.width)
        bitmap_draw(target, clip, &widget->picture, left, area.y,
                    widget->is_overdrawn ? BLEND_OR : BLEND_COPY);
}

const struct cells *widget_cells(const struct widget *widget)
{
    return widget->kind == WIDGET_CLOCK ? &widget->clock.cells : NULL;
}

struct countdown *widget_countdown(struct widget *widget)
{
    bool has_one = widget->kind == WIDGET_CLOCK && widget->clock.countdown.is_set;
    return has_one ? &widget->clock.countdown : NULL;
}

int widget_item_count(const struct widget *widget)
{
    return widget->kind == WIDGET_MENU ? widget->menu.count : 0;
}
