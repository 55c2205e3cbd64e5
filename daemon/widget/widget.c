#include "daemon/widget/widget.h"

#include <stdlib.h>

static const struct widget_type *type_of(const struct widget *widget)
{
    static const struct widget_type *const types[WIDGET_KIND_COUNT] = {
        [WIDGET_MARQUEE] = &marquee_type,
        [WIDGET_CLOCK] = &clock_type,
        [WIDGET_MENU] = &menu_type,
        [WIDGET_ENTRY] = &entry_type,
    };
    return types[widget->kind];
}

bool widget_is_control(const struct widget *widget)
{
    return type_of(widget)->press != NULL;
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
    if (type_of(widget)->release)
        type_of(widget)->release(widget);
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
    if (type_of(copy)->share)
        type_of(copy)->share(copy);
    original->refs--;
    *place = copy;
    return true;
}

void widget_start(struct widget *widget, const struct arrival *arrival)
{
    if (type_of(widget)->start)
        type_of(widget)->start(widget, arrival);
    if (widget_is_control(widget)) {
        widget->area = arrival->around.bounds;
        widget->is_outdated = true;
    }
}

void widget_outdate(struct widget *widget)
{
    widget->is_outdated = !type_of(widget)->is_prerendered;
}

bool widget_update(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around)
{
    if (!type_of(widget)->is_prerendered) {
        typesetter->is_provisional = false;
        typesetter->failure = NULL;
    }
    return type_of(widget)->update(widget, typesetter, around);
}

bool widget_take_picture(struct widget *widget, struct bitmap *picture, struct rect area,
                         const struct typesetter *typesetter)
{
    widget->is_outdated = typesetter->is_provisional;
    bitmap_release(widget->is_outdated ? picture : &widget->picture);
    if (widget->is_outdated)
        return false;
    widget->picture = *picture;
    widget->area = area;
    return true;
}

int64_t widget_next_change(const struct widget *widget, struct moment now)
{
    return type_of(widget)->next_change ? type_of(widget)->next_change(widget, now) : NEVER;
}

void widget_carry_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    if (type_of(widget)->carry_over)
        type_of(widget)->carry_over(widget, now, is_new_boot);
}

void widget_draw(const struct widget *widget, struct bitmap *target, struct rect clip, int x, int y)
{
    struct rect area = rect_moved(widget->area, x, y);
    enum blend blend =
        widget->blend == BLEND_COPY && widget->is_overdrawn ? BLEND_OR : widget->blend;
    clip = rect_intersection(clip, area);
    if (rect_is_empty(clip) || widget->picture.width == 0)
        return;
    if (type_of(widget)->draw)
        type_of(widget)->draw(widget, target, clip, area.x, area.y, blend);
    else
        bitmap_draw(target, clip, &widget->picture, area.x, area.y, blend);
}

enum answer widget_press(struct widget *control, const struct key *key, struct moment now,
                         struct answer_details *details)
{
    control->is_outdated = true;
    return type_of(control)->press(control, key, now, details);
}

void widget_abandon_input(struct widget *control)
{
    control->is_outdated = true;
    type_of(control)->abandon_input(control);
}

const struct cells *widget_cells(const struct widget *widget)
{
    return type_of(widget)->cells ? type_of(widget)->cells(widget) : NULL;
}

struct countdown *widget_countdown(struct widget *widget)
{
    return type_of(widget)->countdown ? type_of(widget)->countdown(widget) : NULL;
}

struct secret *widget_secret(struct widget *widget)
{
    return type_of(widget)->secret ? type_of(widget)->secret(widget) : NULL;
}

int widget_item_count(const struct widget *widget)
{
    return type_of(widget)->item_count ? type_of(widget)->item_count(widget) : 0;
}

bool widget_is_editing(const struct widget *widget)
{
    return type_of(widget)->is_editing && type_of(widget)->is_editing(widget);
}

bool widget_set_item(struct widget **control, const struct menu_item *item, struct fault *fault)
{
    if (!control || !type_of(*control)->set_item)
        return fail(fault, FAULT_STATE, "ITEM needs a MENU in the layer first");
    if (!widget_make_own(control, fault))
        return false;
    (*control)->is_outdated = true;
    return type_of(*control)->set_item(*control, item, fault);
}
