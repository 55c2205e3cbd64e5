#include "daemon/scene/layer.h"

#include <stdlib.h>

#include "protocol/util/checksum.h"

struct layer_name layer_name(const char *text, size_t length)
{
    struct layer_name name = {.hash = checksum(text, length)};
    memcpy(name.text, text, length);
    return name;
}

void layer_options_change(struct layer_options *options, const struct layer_options *wanted,
                          unsigned changes)
{
    if (changes & CHANGES_Z)
        options->z = wanted->z;
    if (changes & CHANGES_TTL)
        options->ttl = wanted->ttl;
    if (changes & CHANGES_DWELL)
        options->dwell = wanted->dwell;
    if (changes & CHANGES_STALE)
        options->marks_stale = wanted->marks_stale;
    if (changes & CHANGES_OWNER)
        options->owner = wanted->owner;
    if (changes & CHANGES_MODAL)
        options->is_modal = wanted->is_modal;
    if (changes & CHANGES_UNTIL) {
        options->has_until = wanted->has_until;
        options->until = wanted->until;
    }
    if (changes & CHANGES_FOCUS) {
        options->takes_focus = wanted->takes_focus;
        options->listener = wanted->listener;
    }
    if (changes & CHANGES_FG) {
        options->has_fg = wanted->has_fg;
        options->fg = wanted->fg;
    }
    if (changes & CHANGES_BG) {
        options->has_bg = wanted->has_bg;
        options->bg = wanted->bg;
    }
}

struct layer *layer_new(const struct layer_name *name, struct rect area, int depth)
{
    struct bitmap pixels = {area.width, area.height, depth, NULL};
    struct layer *layer = calloc(1, sizeof *layer + bitmap_size(&pixels));
    if (!layer)
        return NULL;
    layer->refs = 1;
    layer->name = *name;
    layer->area = area;
    layer->pixels = pixels;
    layer->pixels.bits = (uint8_t *)(layer + 1);
    return layer;
}

struct layer *layer_copy(const struct layer *original, struct rect area)
{
    struct layer *layer = layer_new(&original->name, area, original->pixels.depth);
    if (!layer)
        return NULL;
    struct bitmap pixels = layer->pixels;
    struct rect bounds = bitmap_bounds(&pixels);
    bitmap_draw(&pixels, bounds, &original->pixels, 0, 0, BLEND_COPY);
    *layer = *original;
    layer->refs = 1;
    layer->area = area;
    layer->pixels = pixels;
    layer->widget_count = 0;
    bool is_resized = !rect_equal(bounds, bitmap_bounds(&original->pixels));
    bool is_moved = !rect_equal(area, original->area);
    template_share(layer->template);
    if (is_moved)
        template_outdate(layer->template);
    for (int i = 0; i < original->widget_count; i++) {
        struct widget *widget = original->widgets[i];
        if (is_resized && !rect_overlaps(widget->area, bounds))
            continue;
        widget->refs++;
        if (is_moved)
            widget_outdate(widget);
        layer->widgets[layer->widget_count++] = widget;
    }
    if (is_resized) {
        picture_areas_scroll(&layer->pictures, bounds, 0);
        layer->cells = (struct cells){0};
        cells_draw(&layer->cells, bounds, &original->cells, 0, 0);
    }
    return layer;
}

void layer_release(struct layer *layer)
{
    if (!layer || --layer->refs > 0)
        return;
    for (int i = 0; i < layer->widget_count; i++)
        widget_release(layer->widgets[i]);
    template_release(layer->template);
    free(layer);
}

struct countdown *layer_next_countdown(struct layer *layer, int *at)
{
    while (*at < layer->widget_count + (layer->template ? layer->template->slot_count : 0)) {
        int index = (*at)++;
        struct countdown *countdown =
            index < layer->widget_count
                ? widget_countdown(layer->widgets[index])
                : &layer->template->slots[index - layer->widget_count].countdown;
        if (countdown && countdown->is_set)
            return countdown;
    }
    return NULL;
}

void layer_pass_countdowns(struct layer *layer, uint64_t from, uint64_t to)
{
    int at = 0;
    for (struct countdown *countdown; (countdown = layer_next_countdown(layer, &at));)
        if (countdown->sender == from)
            countdown->sender = to;
}

bool layer_own_widgets(struct layer *layer, struct fault *fault)
{
    for (int i = 0; i < layer->widget_count; i++)
        if (!widget_make_own(&layer->widgets[i], fault))
            return false;
    return !layer->template || template_make_own(&layer->template, fault);
}

struct rect layer_remove_widgets(struct layer *layer, struct rect area, int64_t batch)
{
    struct rect changed = area;
    int kept = 0;
    bool is_whole = layer->widget_count > 0 && rect_covers(area, bitmap_bounds(&layer->pixels));
    for (int i = 0; i < layer->widget_count; i++) {
        struct widget *widget = layer->widgets[i];
        bool is_hit = is_whole || rect_overlaps(widget->area, area);
        bool is_spared = is_hit && !is_whole && batch != 0 && widget->batch == batch &&
                         !rect_covers(area, widget->area);
        widget->is_overdrawn |= is_spared;
        if (is_hit && !is_spared) {
            changed = rect_union(changed, widget->area);
            widget_release(widget);
        } else {
            layer->widgets[kept++] = widget;
        }
    }
    layer->widget_count = kept;
    picture_areas_cover(&layer->pictures, area);
    if (layer->has_cells)
        cells_erase(&layer->cells, area);
    return changed;
}

/* Hatching shows on any content and in any part left uncovered; the badge says that it is meant. */
static void draw_stale_mark(const struct layer *layer, struct bitmap *screen, struct rect clip)
{
    enum { SPACING = 24 }; /* any closer, and hanzi can no longer be read */
    int first = MIN(layer->area.width, SPACING / 2) - 1;
    for (int x = clip.x; x < clip.x + clip.width; x++)
        for (int y = layer->area.y + (first + SPACING - (x - layer->area.x) % SPACING) % SPACING;
             y < clip.y + clip.height; y += SPACING)
            bitmap_fill(screen, rect_intersection((struct rect){x, y, 1, 1}, clip), INK_XOR);

    static const uint8_t columns[] = {0x00, 0xFF, 0xFF, 0xFF, 0x41, 0x41, 0xFF, 0xFF, 0xFF,
                                      0x00, 0x07, 0x07, 0x07, 0x04, 0x04, 0x07, 0x07, 0x07};
    const struct bitmap badge = {9, 12, 1, (uint8_t *)columns};
    struct rect shown = rect_intersection(layer->area, bitmap_bounds(screen));
    if (shown.width >= 4 * badge.width && shown.height >= badge.height)
        bitmap_draw(screen, clip, &badge, shown.x + shown.width - badge.width, shown.y, BLEND_COPY);
}

void layer_draw(const struct layer *layer, struct bitmap *screen, struct rect clip)
{
    clip = rect_intersection(clip, layer->area);
    if (rect_is_empty(clip))
        return;
    bitmap_draw(screen, clip, &layer->pixels, layer->area.x, layer->area.y, BLEND_COPY);
    for (int i = 0; i < layer->widget_count; i++)
        widget_draw(layer->widgets[i], screen, clip, layer->area.x, layer->area.y);
    if (layer->is_stale)
        draw_stale_mark(layer, screen, clip);
}

void layer_draw_cells(const struct layer *layer, struct cells *screen)
{
    struct rect area = layer->area;
    cells_erase(screen, area);
    if (layer->has_cells)
        cells_draw(screen, area, &layer->cells, area.x, area.y);
    for (int i = 0; i < layer->widget_count; i++) {
        const struct widget *widget = layer->widgets[i];
        cells_erase(screen, rect_intersection(rect_moved(widget->area, area.x, area.y), area));
        if (widget_cells(widget))
            cells_draw(screen, area, widget_cells(widget), area.x, area.y);
    }
}
