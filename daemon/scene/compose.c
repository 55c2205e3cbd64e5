/* From layers to the frame. */
#include "daemon/gfx/packing.h"
#include "daemon/scene/frame.h"

static bool compose_text(struct scene *scene)
{
    struct cells cells = {0};
    for (int i = 0; i < scene->content.layer_count; i++)
        if (!layer_is_waiting(scene->content.layers[i]))
            layer_draw_cells(scene->content.layers[i], &cells);
    struct panel_text before = scene->text;
    cells_to_panel(&cells, scene->content.glyphs, &scene->text);
    return memcmp(&before, &scene->text, sizeof before) != 0;
}

/* Layers are opaque, so nothing behind one that covers the whole area matters. */
static int first_that_matters(const struct scene *scene, struct rect area)
{
    struct layer *const *layers = scene->content.layers;
    int first = scene->content.layer_count - 1;
    while (first > 0 &&
           (layer_is_waiting(layers[first]) || !rect_covers(layers[first]->area, area)))
        first--;
    return first;
}

/* In whole pages. */
static struct rect find_change(const struct bitmap *before, const struct bitmap *after,
                               struct rect dirty)
{
    struct rect changed = {0};
    for (int plane = 0; plane < after->depth; plane++) {
        for (int page = dirty.y / 8; page * 8 < dirty.y + dirty.height; page++) {
            const uint8_t *old = bitmap_page(before, plane, page);
            const uint8_t *new = bitmap_page(after, plane, page);
            int left = dirty.x, right = dirty.x + dirty.width - 1;
            if (memcmp(old + left, new + left, (size_t)dirty.width) == 0)
                continue;
            while (old[left] == new[left])
                left++;
            while (old[right] == new[right])
                right--;
            changed = rect_union(changed, (struct rect){left, 8 * page, right - left + 1, 8});
        }
    }
    return rect_intersection(changed, dirty);
}

static struct rect compose_pixels(struct scene *scene, struct rect dirty)
{
    struct bitmap *frame = &scene->frame;
    struct bitmap before = scene->scratch;
    bitmap_copy_pages(&before, frame, dirty);
    for (int i = first_that_matters(scene, dirty); i < scene->content.layer_count; i++)
        if (!layer_is_waiting(scene->content.layers[i]))
            layer_draw(scene->content.layers[i], frame, dirty);
    if (scene->greeting)
        layer_draw(scene->greeting, frame, dirty);
    return find_change(&before, frame, dirty);
}

_Static_assert(1 + LAYERS_MAX * (1 + PICTURE_AREAS_MAX) <= COLOUR_AREAS_MAX, "room for all");

/* Writes a list over the one before, and notes where they differ. */
struct colourist {
    struct colouring *list;
    int old_count;
    struct rect changed;
};

static bool colours_equal(struct colours a, struct colours b)
{
    return a.fg == b.fg && a.bg == b.bg;
}

static void add_area(struct colourist *colourist, struct rect area, struct colours colours)
{
    struct colouring *list = colourist->list;
    bool is_needed = list->count == 0 || !colours_equal(colours, list->at[0].colours);
    for (int i = 1; i < list->count && !is_needed; i++)
        is_needed = rect_overlaps(area, list->at[i].area);
    if (!is_needed || rect_is_empty(area))
        return;
    struct colour_area *slot = &list->at[list->count++];
    bool has_old = list->count <= colourist->old_count;
    if (has_old && rect_equal(slot->area, area) && colours_equal(slot->colours, colours))
        return;
    colourist->changed =
        rect_union(colourist->changed, has_old ? rect_union(slot->area, area) : area);
    *slot = (struct colour_area){area, colours};
}

/* A camera sees tones, and many a till's scanner sees only red. Half the range is enough for both.
 */
static bool suit_a_code(struct colours colours)
{
    enum { CONTRAST_MIN = 128 };
    int tones = colour_tone(colours.fg) - colour_tone(colours.bg);
    int reds = (int)(colours.fg >> 16) - (int)(colours.bg >> 16);
    return MIN(tones, reds) >= CONTRAST_MIN || MAX(tones, reds) <= -CONTRAST_MIN;
}

static void add_layer(struct colourist *colourist, const struct scene *scene,
                      const struct layer *layer)
{
    struct rect seen = rect_intersection(layer->area, bitmap_bounds(&scene->frame));
    struct colours colours = scene_layer_colours(scene, layer);
    add_area(colourist, seen, colours);
    for (int i = 0; i < layer->pictures.count && !suit_a_code(colours); i++) {
        struct rect area = rect_moved(layer->pictures.at[i].area, layer->area.x, layer->area.y);
        if (layer->pictures.at[i].is_code)
            add_area(colourist, rect_intersection(area, seen),
                     colours_black_and_white(layer->pictures.ink_is_light));
    }
}

static struct rect compose_colours(const struct scene *scene, struct colouring *list)
{
    struct rect screen = bitmap_bounds(&scene->frame);
    struct colourist colourist = {list, list->count, {0}};
    list->count = 0;
    add_area(&colourist, screen, scene->colours);
    for (int i = first_that_matters(scene, screen); i < scene->content.layer_count; i++)
        if (!layer_is_waiting(scene->content.layers[i]))
            add_layer(&colourist, scene, scene->content.layers[i]);
    for (int i = list->count; i < colourist.old_count; i++)
        colourist.changed = rect_union(colourist.changed, list->at[i].area);
    return colourist.changed;
}

bool scene_compose_frame(struct scene *scene, struct colouring *colouring, struct rect *changed)
{
    struct rect dirty = rect_intersection(scene->dirty, bitmap_bounds(&scene->frame));
    scene->dirty = (struct rect){0};
    if (rect_is_empty(dirty))
        return false;
    struct rect found = compose_pixels(scene, dirty);
    if (scene->has_colour)
        found = rect_union(found, compose_colours(scene, colouring));
    *changed = rect_union(*changed, found);
    bool text_changed = scene->has_text && compose_text(scene);
    return !rect_is_empty(found) || text_changed;
}
