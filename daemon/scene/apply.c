/* Carries out ops. */
#include "daemon/gfx/shapes.h"
#include "daemon/scene/focus.h"
#include "daemon/scene/templates.h"

static void apply_setting(struct scene *scene, const struct op *op)
{
    struct panel_settings *settings = &scene->content.settings;
    scene->content.setting_revisions[op->setting.which] = scene_revise(scene);
    switch (op->setting.which) {
    case SET_CONTRAST:
        settings->contrast = op->setting.value;
        break;
    case SET_BACKLIGHT:
        settings->backlight = op->setting.value;
        break;
    case SET_INVERT:
        settings->invert = op->setting.value;
        break;
    case SET_DISPLAY:
        settings->display = (enum display_mode)op->setting.value;
        break;
    default:
        settings->cursor = (enum cursor_style)op->setting.value;
        if (op->setting.row >= 0) {
            settings->cursor_row = op->setting.row;
            settings->cursor_cell = op->setting.cell;
        }
        break;
    }
}

static void change_options(struct layer *layer, const struct op *op, const struct scene *scene)
{
    const struct layer_options *wanted = &op->arrange.options;
    unsigned changes = op->arrange.changes;
    /* Neither repeating a limit nor changing it after it has run out makes old content current. */
    if (changes & CHANGES_TTL && layer->options.ttl != wanted->ttl)
        layer->drawn_at = scene->now.uptime - (layer->is_stale ? wanted->ttl : scene->age);
    if (changes & CHANGES_UNTIL)
        layer->is_too_late = wanted->has_until && wanted->until <= scene->now.wall;
    if (changes & CHANGES_FOCUS && layer->options.listener != wanted->listener) {
        layer_pass_countdowns(layer, 0, wanted->listener);
        focus_set_listener(layer, wanted->listener);
    }
    layer_options_change(&layer->options, wanted, changes);
}

static bool arrange(struct scene *scene, int index, const struct op *op, struct fault *fault)
{
    const struct layer *old = index < 0 ? NULL : scene->content.layers[index];
    if (old && op->arrange.changes == 0)
        return true;
    struct rect area = old && !(op->arrange.changes & CHANGES_AREA) ? old->area : op->area;
    struct layer *layer =
        old ? layer_copy(old, area) : layer_new(&op->layer, area, scene->frame.depth);
    if (!layer)
        return fail_no_memory(fault);
    bool is_new_listener = op->arrange.changes & CHANGES_FOCUS &&
                           op->arrange.options.listener != layer->options.listener;
    bool moves_template = old && layer->template && !rect_equal(area, old->area);
    if ((is_new_listener || moves_template) && !layer_own_widgets(layer, fault)) {
        layer_release(layer);
        return false;
    }
    if (moves_template)
        layer->template->is_edited = true;
    if (old) {
        scene_remove(scene, index);
    } else {
        layer->options = op->arrange.options;
        layer->drawn_at = scene->now.uptime - scene->age;
    }
    change_options(layer, op, scene);
    layer->revision = scene_revise(scene);
    return scene_insert(scene, layer, fault);
}

static void remove_widgets(struct scene *scene, struct layer *layer, struct rect area)
{
    int64_t batch = scene->before.layer_count > 0 ? scene->batches : 0;
    scene_touch(scene, layer, layer_remove_widgets(layer, area, batch));
}

static void blit(struct scene *scene, struct layer *layer, const struct op *op)
{
    if (op->shows != PICTURE_NONE)
        scene_suit_pictures(scene, layer);
    if (op->blit.blend == BLEND_COPY)
        remove_widgets(scene, layer, op->area);
    else
        scene_touch(scene, layer, op->area);
    bitmap_draw(&layer->pixels, op->area, &op->blit.picture, op->area.x, op->area.y,
                op->blit.blend);
    picture_areas_add(&layer->pictures, &layer->pixels, op->area, op->shows, scene->is_emissive);
    if (!op->blit.cells)
        return;
    layer->has_cells = true;
    cells_draw(&layer->cells, bitmap_bounds(&layer->pixels), op->blit.cells, 0, 0);
}

static bool add_widget(struct scene *scene, struct layer *layer, const struct op *op,
                       struct fault *fault)
{
    struct widget *widget = op->widget;
    /* It looks at the scene before the batch, so that a CLEAR in between does not restart it. */
    int index = content_find(&scene->before, &op->layer);
    const struct layer *old = index < 0 ? NULL : scene->before.layers[index];
    widget_start(widget, &(struct arrival){scene_surroundings(scene, layer->area), scene->age,
                                           old ? old->widgets : NULL, old ? old->widget_count : 0});
    widget->batch = scene->batches;
    remove_widgets(scene, layer, widget->area);
    if (layer->widget_count == WIDGETS_MAX)
        return scene_fail_widget_limit(fault);
    if (widget->blend == BLEND_COPY)
        bitmap_fill(&layer->pixels, widget->area, INK_WHITE);
    widget->refs++;
    layer->widgets[layer->widget_count++] = widget;
    scene->is_rearranged = true;
    return true;
}

static void scroll(struct layer *layer, int rows)
{
    bitmap_scroll(&layer->pixels, rows);
    picture_areas_scroll(&layer->pictures, bitmap_bounds(&layer->pixels), rows);
    if (!layer->has_cells || rows % STANDARD_HEIGHT != 0)
        return;
    struct cells before = layer->cells;
    layer->cells = (struct cells){0};
    cells_draw(&layer->cells, bitmap_bounds(&layer->pixels), &before, 0, -rows);
}

bool scene_draw(struct scene *scene, struct layer *layer, const struct op *op, struct fault *fault)
{
    struct rect area = op->area;
    switch (op->kind) {
    case OP_BLIT:
        blit(scene, layer, op);
        return true;
    case OP_WIDGET:
        return add_widget(scene, layer, op, fault);
    case OP_ITEM:
        return widget_set_item(focus_control(layer), op->item, fault);
    case OP_FILL:
        if (op->ink != INK_XOR)
            remove_widgets(scene, layer, area);
        bitmap_fill(&layer->pixels, area, op->ink);
        break;
    case OP_OUTLINE:
        shape_outline(&layer->pixels, area, op->ink);
        break;
    case OP_LINE:
        shape_line(&layer->pixels, area.x, area.y, area.width, area.height, op->ink);
        area = rect_union((struct rect){area.x, area.y, 1, 1},
                          (struct rect){area.x + area.width, area.y + area.height, 1, 1});
        break;
    default:
        scroll(layer, op->rows);
        area = bitmap_bounds(&layer->pixels);
        break;
    }
    scene_touch(scene, layer, area);
    return true;
}

/* Whether the layer's saved form stays as it is, since neither the new value nor the old is kept.
 */
static bool is_transient(const struct layer *layer, const struct op *op)
{
    if (op->kind != OP_TEMPLATE || !op->edit.value || !op->edit.value->is_transient)
        return false;
    const struct named_value *old = template_value(layer->template, op->edit.value->name);
    return (!old || old->is_transient) && layer->revision != 0;
}

static bool draw_in_layer(struct scene *scene, struct layer *layer, const struct op *op,
                          struct fault *fault)
{
    if (layer->template && op->kind != OP_TEMPLATE) {
        if (!op_ends_template(op, bitmap_bounds(&layer->pixels)))
            return scene_fail_has_template(fault);
        template_release(layer->template);
        layer->template = NULL;
    }
    /* Taking a value away does not make the others current. */
    if (op->kind != OP_TEMPLATE || !op->edit.value || op->edit.value->is_present) {
        if (layer->is_stale)
            scene_touch_layer(scene, layer);
        layer->is_stale = false;
        /* A reading that has waited for its template must not make the new layer expire. */
        bool is_reading = op->kind == OP_TEMPLATE && op->edit.value && op->edit.value->is_transient;
        layer->drawn_at =
            MAX(scene->now.uptime - scene->age, is_reading ? layer->drawn_at : INT64_MIN);
    }
    int64_t revision = scene_revise(scene);
    layer->revision = is_transient(layer, op) ? layer->revision : revision;
    if (op->kind == OP_TEMPLATE)
        return template_edit(&layer->template, &op->edit, scene->now.uptime - scene->age, fault);
    return scene_draw(scene, layer, op, fault);
}

static bool apply_to_layer(struct scene *scene, const struct op *op, struct fault *fault)
{
    int index = content_find(&scene->content, &op->layer);
    if (op->kind == OP_LAYER)
        return arrange(scene, index, op, fault);
    if (op->kind == OP_DROP) {
        /* One that expired while the batch was open is gone as wanted. */
        if (index >= 0)
            scene_remove(scene, index);
        return true;
    }
    if (index < 0)
        return !rect_is_empty(scene_layer_area(scene, &op->layer)) ||
               scene_fail_no_layer(&op->layer, fault);
    struct layer *layer = scene->content.layers[index];
    if (layer->refs > 1) {
        struct layer *copy = layer_copy(layer, layer->area);
        if (!copy)
            return fail_no_memory(fault);
        layer_release(layer);
        layer = scene->content.layers[index] = copy;
    }
    return draw_in_layer(scene, layer, op, fault);
}

static bool change_glyphs(struct scene *scene, struct op op, struct fault *fault)
{
    /* The ST7920 shows a new definition at once. */
    if (scene->has_text)
        scene->dirty = bitmap_bounds(&scene->frame);
    int64_t revision = scene_revise(scene);
    struct custom_glyph glyph;
    if (op.kind == OP_GLYPH) {
        glyph = *op.glyph;
        glyph.revision = revision;
        op.glyph = &glyph;
    }
    if (!op_change_glyphs(&op, &scene->content.glyphs, fault))
        return false;
    if (op.kind == OP_UNGLYPH)
        scene->content.unglyph_revision = revision;
    for (int i = 0; i < scene->content.layer_count; i++)
        template_outdate(scene->content.layers[i]->template);
    return true;
}

bool scene_finish(struct scene *scene, struct fault *fault)
{
    return templates_paint_edited(scene, fault) && scene_check_limits(scene, fault);
}

bool scene_apply(struct scene *scene, const struct op *op, struct fault *fault)
{
    if (op->kind == OP_SETTING) {
        apply_setting(scene, op);
        return true;
    }
    if (op->kind == OP_GLYPH || op->kind == OP_UNGLYPH)
        return change_glyphs(scene, *op, fault);
    if (scene->before.layer_count > 0)
        return apply_to_layer(scene, op, fault);
    /* These learn that they are over a limit only after replacing what was there. */
    bool can_fail_late = op->kind == OP_WIDGET || op->kind == OP_ITEM || op->kind == OP_TEMPLATE ||
                         (op->kind == OP_BLIT && op->blit.cells) ||
                         (op->kind == OP_LAYER && op->arrange.changes & CHANGES_AREA);
    if (can_fail_late)
        scene_begin(scene);
    bool is_done =
        apply_to_layer(scene, op, fault) && (!can_fail_late || scene_finish(scene, fault));
    if (can_fail_late)
        scene_end(scene, is_done);
    if (op->kind == OP_DROP)
        scene_note_dropped(scene, &op->layer);
    else if (op->kind == OP_LAYER && op->arrange.changes & CHANGES_UNTIL)
        scene_expire(scene);
    return is_done;
}
