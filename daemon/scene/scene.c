/* The stack of layers. */
#include "daemon/scene/scene.h"

#include "daemon/scene/focus.h"

bool scene_init(struct scene *scene, int width, int height, int depth, bool has_text)
{
    *scene = (struct scene){.has_text = has_text, .is_upright = true};
    if (!bitmap_init(&scene->frame, width, height, depth) ||
        !bitmap_init(&scene->scratch, width, height, depth))
        return false;
    cells_to_panel(&(struct cells){0}, NULL, &scene->text);
    struct layer_name name = layer_name(MAIN_LAYER, strlen(MAIN_LAYER));
    struct layer *layer = layer_new(&name, bitmap_bounds(&scene->frame), depth);
    struct fault ignored;
    if (layer)
        layer->serial = MAIN_SERIAL;
    return layer && scene_insert(scene, layer, &ignored);
}

void content_release(struct content *content)
{
    while (content->layer_count > 0)
        layer_release(content->layers[--content->layer_count]);
    custom_glyphs_release(content->glyphs);
    content->glyphs = NULL;
}

static void content_share(struct content *copy, const struct content *original)
{
    copy->settings = original->settings;
    memcpy(copy->setting_revisions, original->setting_revisions, sizeof copy->setting_revisions);
    copy->unglyph_revision = original->unglyph_revision;
    copy->glyphs = custom_glyphs_share(original->glyphs);
    copy->layer_count = original->layer_count;
    for (int i = 0; i < original->layer_count; i++) {
        copy->layers[i] = original->layers[i];
        copy->layers[i]->refs++;
    }
}

void scene_release(struct scene *scene)
{
    content_release(&scene->content);
    bitmap_release(&scene->frame);
    bitmap_release(&scene->scratch);
    layer_release(scene->greeting);
    scene->greeting = NULL;
}

void scene_start_serving(struct scene *scene)
{
    scene->revision = revision_first(scene->boot, scene->now.uptime);
    scene->is_serving = true;
}

bool scene_make_greeting(struct scene *scene)
{
    struct layer *drawn = scene->content.layers[0];
    struct layer *blank = layer_new(&drawn->name, drawn->area, drawn->pixels.depth);
    if (!blank)
        return false;
    blank->serial = drawn->serial;
    scene->content.layers[0] = blank;
    scene->greeting = drawn;
    return true;
}

bool scene_is_untouched(const struct scene *scene)
{
    return scene->content.layer_count == 1 && scene->content.layers[0]->revision == 0;
}

int content_find(const struct content *content, const struct layer_name *name)
{
    for (int i = 0; i < content->layer_count; i++)
        if (layer_name_equal(&content->layers[i]->name, name))
            return i;
    return -1;
}

struct rect scene_layer_area(const struct scene *scene, const struct layer_name *name)
{
    const struct layer *layer = scene_layer(scene, name);
    if (layer)
        return layer->area;
    const struct gone_layer *gone = history_find(&scene->history, name);
    /* Long enough for the rest of a late script, but not for good. */
    enum { LATE_DRAWING_MS = 60 * 1000 };
    return gone && scene->now.uptime - gone->went < LATE_DRAWING_MS ? gone->too_late
                                                                    : (struct rect){0};
}

bool scene_fail_no_layer(const struct layer_name *name, struct fault *fault)
{
    return fail(fault, FAULT_STATE, "there is no layer %s; it may have expired or been dropped",
                jlx_quote(name->text, strlen(name->text)).text);
}

bool scene_fail_widget_limit(struct fault *fault)
{
    return fail(fault, FAULT_LIMIT, "there can be at most %d marquees, clocks and other widgets",
                WIDGETS_MAX);
}

bool scene_fail_has_template(struct fault *fault)
{
    return fail(
        fault, FAULT_STATE,
        "this layer has a template; SET its values, draw in another layer, or CLEAR it first");
}

bool scene_check_limits(const struct scene *scene, struct fault *fault)
{
    struct custom_set set = {0};
    int widgets = 0;
    int items = 0;
    int controls = 0;
    int templates = 0;
    for (int i = 0; i < scene->content.layer_count; i++) {
        const struct layer *layer = scene->content.layers[i];
        widgets += layer->widget_count;
        templates += layer->template != NULL;
        if (layer->has_cells)
            cells_count_custom(&layer->cells, &set);
        for (int w = 0; w < layer->widget_count; w++) {
            const struct widget *widget = layer->widgets[w];
            controls += widget_is_control(widget);
            items += widget_item_count(widget);
            if (scene->has_text && widget_cells(widget))
                cells_count_custom(widget_cells(widget), &set);
        }
    }
    if (widgets > WIDGETS_MAX)
        return scene_fail_widget_limit(fault);
    if (templates > TEMPLATES_MAX)
        return fail(fault, FAULT_LIMIT, "there can be at most %d templates", TEMPLATES_MAX);
    if (controls > CONTROLS_MAX)
        return fail(fault, FAULT_LIMIT, "there can be at most %d menus and entry fields",
                    CONTROLS_MAX);
    if (items > ALL_ITEMS_MAX)
        return fail(fault, FAULT_LIMIT, "all menus together have at most %d items", ALL_ITEMS_MAX);
    return set.count <= TEXT_CUSTOM_GLYPHS ||
           fail(fault, FAULT_LIMIT, "font=cgrom can show at most %d different GLYPH characters",
                TEXT_CUSTOM_GLYPHS);
}

void scene_begin(struct scene *scene)
{
    content_share(&scene->before, &scene->content);
    scene->batches++;
}

void scene_end(struct scene *scene, bool keeps)
{
    if (!keeps) {
        content_release(&scene->content);
        content_share(&scene->content, &scene->before);
    }
    content_release(&scene->before);
}

void scene_touch(struct scene *scene, const struct layer *layer, struct rect area)
{
    area = rect_intersection(rect_moved(area, layer->area.x, layer->area.y), layer->area);
    scene->dirty = rect_union(scene->dirty, area);
}

void scene_touch_layer(struct scene *scene, const struct layer *layer)
{
    scene->dirty = rect_union(scene->dirty, layer->area);
    scene->is_rearranged = true;
}

static bool is_behind(const struct layer *a, const struct layer *b)
{
    return a->options.z != b->options.z ? a->options.z < b->options.z : a->serial < b->serial;
}

bool scene_insert(struct scene *scene, struct layer *layer, struct fault *fault)
{
    struct content *content = &scene->content;
    if (content->layer_count == LAYERS_MAX) {
        layer_release(layer);
        return fail(fault, FAULT_LIMIT, "there can be at most %d layers", LAYERS_MAX);
    }
    scene->revision++;
    if (layer->serial == 0)
        layer->serial = scene->revision;
    scene_suit_pictures(scene, layer);
    int index = content->layer_count++;
    for (; index > 0 && is_behind(layer, content->layers[index - 1]); index--)
        content->layers[index] = content->layers[index - 1];
    content->layers[index] = layer;
    scene_touch_layer(scene, layer);
    return true;
}

void scene_remove(struct scene *scene, int index)
{
    struct content *content = &scene->content;
    scene_touch_layer(scene, content->layers[index]);
    layer_release(content->layers[index]);
    for (content->layer_count--; index < content->layer_count; index++)
        content->layers[index] = content->layers[index + 1];
    scene->revision++;
}

void scene_retire(struct scene *scene, int index)
{
    const struct layer *layer = scene->content.layers[index];
    history_note(&scene->history,
                 &(struct gone_layer){layer->name, layer->revision, layer->options.owner != 0,
                                      layer->is_too_late ? layer->area : (struct rect){0},
                                      scene->now.uptime});
    scene_remove(scene, index);
}

void scene_note_dropped(struct scene *scene, const struct layer_name *name)
{
    history_note(&scene->history,
                 &(struct gone_layer){.name = *name, .revision = scene_revise(scene)});
}

void scene_end_listening(struct scene *scene, uint64_t session)
{
    for (int i = 0; i < scene->content.layer_count; i++) {
        struct layer *layer = scene->content.layers[i];
        if (layer->options.listener == session)
            scene->revision += focus_set_listener(layer, 0);
        layer_pass_countdowns(layer, session, 0);
    }
}

void scene_forget_session(struct scene *scene, uint64_t session)
{
    scene_end_listening(scene, session);
    for (int i = scene->content.layer_count - 1; i >= 0; i--)
        if (scene->content.layers[i]->options.owner == session)
            scene_retire(scene, i);
}
