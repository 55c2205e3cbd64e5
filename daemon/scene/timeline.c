/* What changes in the scene as time passes. */
#include "daemon/scene/focus.h"
#include "daemon/scene/templates.h"

/* They run out whether or not they can be seen. Returns the uptime at which the next will. */
static int64_t report_countdowns(struct scene *scene, struct layer *layer)
{
    int64_t next = NEVER;
    int at = 0;
    for (struct countdown *countdown; (countdown = layer_next_countdown(layer, &at));) {
        if (countdown->is_reported)
            continue;
        if (scene->now.uptime < countdown->ends) {
            next = MIN(next, countdown->ends);
        } else if (countdown->sender != 0 && scene->on_countdown) {
            countdown->is_reported = true;
            layer->revision = scene_revise(scene);
            scene->on_countdown(scene->countdown_context, countdown->sender, layer);
        }
    }
    return next;
}

static int64_t expire_values(const struct scene *scene, struct template *template)
{
    if (template && template_next_expiry(template) <= scene->now.uptime)
        template_expire(template, scene->now.uptime);
    return template ? template_next_expiry(template) : NEVER;
}

int64_t scene_expire(struct scene *scene)
{
    int64_t next = NEVER;
    for (int i = scene->content.layer_count - 1; i >= 0; i--) {
        struct layer *layer = scene->content.layers[i];
        int64_t countdown_ends = report_countdowns(scene, layer);
        int64_t value_expires = expire_values(scene, layer->template);
        next = MIN(next, MIN(countdown_ends, value_expires));
        if (layer->options.has_until && scene->now.wall >= layer->options.until) {
            scene_retire(scene, i);
            continue;
        }
        if (layer->options.has_until)
            next = MIN(next, scene->now.uptime + layer->options.until - scene->now.wall);
        int64_t deadline = layer->drawn_at + layer->options.ttl;
        if (layer->options.ttl == 0)
            continue;
        if (scene->now.uptime < deadline) {
            next = MIN(next, deadline);
        } else if (!layer->options.marks_stale) {
            scene_retire(scene, i);
        } else if (!layer->is_stale) {
            layer->is_stale = true;
            scene_touch_layer(scene, layer);
        }
    }
    return next;
}

static void set_turn(struct scene *scene, struct layer *layer, bool has_turn)
{
    if (layer->has_turn != has_turn)
        scene_touch_layer(scene, layer);
    layer->has_turn = has_turn;
}

static int64_t rotate_group(struct scene *scene, struct layer **group, int count)
{
    int64_t now = scene->now.uptime;
    int holder = 0;
    while (holder < count && !group[holder]->has_turn)
        holder++;
    int64_t started = holder < count ? group[holder]->turn_started : now;
    holder %= count;
    int64_t ends = started + group[holder]->options.dwell;
    if (count > 1 && now >= ends) {
        holder = (holder + 1) % count;
        /* Keep the rhythm through a late timer, but give a full turn after a long wait. */
        started = now - ends < group[holder]->options.dwell / 2 ? ends : now;
    }
    for (int i = 0; i < count; i++)
        set_turn(scene, group[i], i == holder);
    group[holder]->turn_started = started;
    return count > 1 ? started + group[holder]->options.dwell : NEVER;
}

static int64_t rotate_layers(struct scene *scene)
{
    const struct content *content = &scene->content;
    struct layer *group[LAYERS_MAX];
    int count = 0;
    int64_t next = NEVER;
    for (int i = 0; i < content->layer_count; i++) {
        struct layer *layer = content->layers[i];
        if (layer->options.dwell > 0)
            group[count++] = layer;
        if (count > 0 && (i + 1 == content->layer_count ||
                          content->layers[i + 1]->options.z != layer->options.z)) {
            int64_t ends = rotate_group(scene, group, count);
            next = MIN(next, ends);
            count = 0;
        }
    }
    return next;
}

static void find_visible_widgets(struct scene *scene)
{
    const struct content *content = &scene->content;
    int rearmost = 0;
    while (rearmost < content->layer_count && content->layers[rearmost]->widget_count == 0)
        rearmost++;
    struct bitmap covered = scene_coverage(scene);
    for (int i = content->layer_count - 1; i >= rearmost; i--) {
        const struct layer *layer = content->layers[i];
        for (int w = 0; w < layer->widget_count; w++) {
            struct rect area = rect_moved(layer->widgets[w]->area, layer->area.x, layer->area.y);
            layer->widgets[w]->is_visible =
                !layer_is_waiting(layer) &&
                bitmap_has_white(&covered, rect_intersection(area, layer->area));
        }
        if (!layer_is_waiting(layer))
            bitmap_fill(&covered, layer->area, INK_BLACK);
    }
    scene->is_rearranged = false;
}

/* Returns when to try again. The ROM gives notice by itself. */
static int64_t note_undrawn(struct scene *scene, const struct typesetter *typesetter)
{
    enum { RETRY_MS = 1000 };
    if (typesetter->is_provisional && !typesetter->failure) {
        scene->awaits_glyphs = true;
        return NEVER;
    }
    if (typesetter->failure)
        scene->widget_failure = *typesetter->failure;
    else
        jlx_fault_set(&scene->widget_failure, FAULT_LIMIT, "out of memory");
    return scene->now.uptime + RETRY_MS;
}

static void end_greeting(struct scene *scene)
{
    scene_touch_layer(scene, scene->greeting);
    layer_release(scene->greeting);
    scene->greeting = NULL;
}

static int64_t move_widgets(struct scene *scene, const struct layer *layer)
{
    struct typesetter typesetter = {.fonts = scene->fonts, .custom = scene->content.glyphs};
    struct surroundings around = scene_surroundings(scene, layer->area);
    int64_t next = NEVER;
    for (int i = 0; i < layer->widget_count; i++) {
        struct widget *widget = layer->widgets[i];
        /* A stale layer stands still: a ticking clock would make it look alive. */
        bool moves = widget->is_visible && !layer->is_stale;
        struct rect before = widget->area;
        if ((moves || widget->is_outdated) && widget_update(widget, &typesetter, &around)) {
            scene_touch(scene, layer, rect_union(before, widget->area));
            scene->is_rearranged |= !rect_equal(before, widget->area);
        }
        if (widget->is_outdated && widget->is_visible) {
            int64_t retry = note_undrawn(scene, &typesetter);
            next = MIN(next, retry);
        }
        if (moves) {
            int64_t change = widget_next_change(widget, scene->now);
            next = MIN(next, change);
        }
    }
    return next;
}

/* Returns when to try again. */
static int64_t repaint_templates(struct scene *scene)
{
    int64_t retry = NEVER;
    for (int i = 0; i < scene->content.layer_count; i++) {
        struct layer *layer = scene->content.layers[i];
        if (!layer->template || !layer->template->is_outdated)
            continue;
        struct typesetter typesetter = {.fonts = scene->fonts, .custom = scene->content.glyphs};
        templates_repaint(scene, layer, &typesetter);
        if (layer->template->is_outdated)
            retry = note_undrawn(scene, &typesetter);
    }
    return retry;
}

int64_t scene_advance(struct scene *scene)
{
    int64_t next_expiry = scene_expire(scene);
    int64_t next_motion = NEVER;
    scene->awaits_glyphs = false;
    scene->widget_failure.code = FAULT_NONE;
    int64_t retry = repaint_templates(scene);
    next_expiry = MIN(next_expiry, retry);
    if (scene->greeting && !scene_is_untouched(scene))
        end_greeting(scene);
    /* A second round is for a clock that changed its size, and so perhaps what is visible. */
    for (int round = 0; round == 0 || (round == 1 && scene->is_rearranged); round++) {
        next_motion = rotate_layers(scene);
        if (scene->is_rearranged) {
            focus_settle(scene);
            find_visible_widgets(scene);
        }
        for (int i = 0; i < scene->content.layer_count; i++) {
            if (scene->content.layers[i]->widget_count == 0)
                continue;
            int64_t change = move_widgets(scene, scene->content.layers[i]);
            next_motion = MIN(next_motion, change);
        }
    }
    bool is_seen = scene->content.settings.display == DISPLAY_ON && !scene->is_blanked;
    return is_seen ? MIN(next_expiry, next_motion) : next_expiry;
}

void scene_end_deadlines(struct scene *scene)
{
    for (int i = 0; i < scene->content.layer_count; i++) {
        struct layer *layer = scene->content.layers[i];
        layer->drawn_at = scene->now.uptime - layer->options.ttl;
        layer->options.until = 0;
        if (layer->template)
            template_expire(layer->template, NEVER);
    }
}

void scene_outdate_widgets(struct scene *scene)
{
    for (int i = 0; i < scene->content.layer_count; i++) {
        const struct layer *layer = scene->content.layers[i];
        template_outdate(layer->template);
        for (int w = 0; w < layer->widget_count && !layer->is_stale; w++)
            widget_outdate(layer->widgets[w]);
    }
}
