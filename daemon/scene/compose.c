/* From layers to the frame. */
#include "daemon/scene/scene.h"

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

static uint32_t compose_pixels(struct scene *scene, struct rect dirty)
{
    struct bitmap *frame = &scene->frame;
    struct bitmap before = scene->scratch;
    memcpy(before.bits, frame->bits, bitmap_size(frame));

    /* Layers are opaque, so nothing behind one that covers the whole change matters. */
    struct layer *const *layers = scene->content.layers;
    int first = scene->content.layer_count - 1;
    while (first > 0 &&
           (layer_is_waiting(layers[first]) || !rect_covers(layers[first]->area, dirty)))
        first--;
    for (int i = first; i < scene->content.layer_count; i++)
        if (!layer_is_waiting(layers[i]))
            layer_draw(layers[i], frame, dirty);
    if (scene->greeting)
        layer_draw(scene->greeting, frame, dirty);

    uint32_t pages = 0;
    for (int plane = 0; plane < frame->depth; plane++)
        for (int page = dirty.y / 8; page * 8 < dirty.y + dirty.height; page++)
            if (memcmp(bitmap_page(frame, plane, page), bitmap_page(&before, plane, page),
                       (size_t)frame->width) != 0)
                pages |= UINT32_C(1) << page;
    return pages;
}

bool scene_compose(struct scene *scene, uint32_t *dirty_pages)
{
    struct rect dirty = rect_intersection(scene->dirty, bitmap_bounds(&scene->frame));
    scene->dirty = (struct rect){0};
    *dirty_pages = 0;
    if (rect_is_empty(dirty))
        return false;
    *dirty_pages = compose_pixels(scene, dirty);
    bool text_changed = scene->has_text && compose_text(scene);
    return *dirty_pages != 0 || text_changed;
}
