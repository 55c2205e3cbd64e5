/* The scene's move to a screen of another size or depth. */
#include "daemon/scene/frame.h"

static bool has_ink_beyond(const struct bitmap *pixels, struct rect kept)
{
    for (int y = 0; y < pixels->height; y++)
        for (int x = y < kept.height ? kept.width : 0; x < pixels->width; x++)
            if (bitmap_get(pixels, x, y) != LEVEL_WHITE)
                return true;
    return false;
}

/* What is left of a price or a code could be taken for the whole. A template is laid out anew. */
static bool would_be_cut(const struct scene *scene, const struct layer *layer, struct rect area)
{
    struct rect kept = scene_surroundings(scene, area).seen;
    if (rect_is_empty(kept) || layer->template)
        return rect_is_empty(kept);
    if (has_ink_beyond(&layer->pixels, kept))
        return true;
    for (int i = 0; i < layer->widget_count; i++)
        if (!widget_is_control(layer->widgets[i]) && !rect_covers(kept, layer->widgets[i]->area))
            return true;
    return false;
}

static bool change_depth(struct layer **place, int depth)
{
    struct layer changed = **place;
    if (changed.pixels.depth == depth)
        return true;
    if (!bitmap_init(&changed.pixels, changed.area.width, changed.area.height, depth))
        return false;
    bitmap_draw(&changed.pixels, bitmap_bounds(&changed.pixels), &(*place)->pixels, 0, 0,
                BLEND_COPY);
    struct layer *copy = layer_copy(&changed, changed.area);
    bitmap_release(&changed.pixels);
    if (!copy)
        return false;
    layer_release(*place);
    *place = copy;
    return true;
}

/* It keeps its place in the stack. */
static bool move_layer(struct scene *scene, int index, struct rect old_screen)
{
    struct layer **place = &scene->content.layers[index];
    struct rect screen = bitmap_bounds(&scene->frame), area = (*place)->area;
    area.width = area.width == old_screen.width && area.x == 0 ? screen.width
                                                               : MIN(area.width, screen.width);
    area.height = area.height == old_screen.height && area.y == 0 ? screen.height
                                                                  : MIN(area.height, screen.height);
    struct op op = {
        .kind = OP_LAYER, .layer = (*place)->name, .area = area, .arrange.changes = CHANGES_AREA};
    struct fault ignored;
    return !would_be_cut(scene, *place, area) && change_depth(place, scene->frame.depth) &&
           scene_apply(scene, &op, &ignored);
}

/* `blank_main` is taken if main cannot move. */
static void move_layers(struct scene *scene, struct rect old_screen, struct layer **blank_main)
{
    for (int i = scene->content.layer_count - 1; i >= 0; i--) {
        if (move_layer(scene, i, old_screen))
            continue;
        struct layer *layer = scene->content.layers[i];
        struct layer_name name = layer->name;
        if (layer_name_is_main(&name)) {
            (*blank_main)->options = layer->options;
            (*blank_main)->revision = scene_revise(scene);
            scene->content.layers[i] = *blank_main;
            *blank_main = layer;
        } else {
            scene_remove(scene, i);
            scene_note_dropped(scene, &name);
        }
    }
}

bool scene_reshape(struct scene *scene, const struct bitmap *like, bool has_colour)
{
    struct layer_name name = layer_name(MAIN_LAYER, strlen(MAIN_LAYER));
    struct layer *blank_main = layer_new(&name, bitmap_bounds(like), like->depth);
    struct bitmap frame = {0}, scratch = {0};
    bool has_memory = blank_main && bitmap_clone(&frame, like) && bitmap_clone(&scratch, like);
    if (has_memory) {
        struct bitmap old_frame = scene->frame, old_scratch = scene->scratch;
        scene->frame = frame;
        scene->scratch = scratch;
        frame = old_frame;
        scratch = old_scratch;
        scene->has_colour = has_colour;
        blank_main->serial = MAIN_SERIAL;
        layer_release(scene->greeting);
        scene->greeting = NULL;
        move_layers(scene, bitmap_bounds(&old_frame), &blank_main);
        scene_outdate_widgets(scene);
        scene->dirty = bitmap_bounds(like);
        scene->is_rearranged = true;
    }
    layer_release(blank_main);
    bitmap_release(&frame);
    bitmap_release(&scratch);
    return has_memory;
}
