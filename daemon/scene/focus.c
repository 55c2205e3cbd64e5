#include "daemon/scene/focus.h"

struct widget **focus_control(struct layer *layer)
{
    for (int i = 0; i < layer->widget_count; i++)
        if (widget_is_control(layer->widgets[i]))
            return &layer->widgets[i];
    return NULL;
}

static struct secret *secret_of(struct layer *layer)
{
    struct widget **control = focus_control(layer);
    return control ? widget_secret(*control) : NULL;
}

bool focus_holds_secret(struct layer *layer)
{
    return layer && secret_of(layer);
}

struct layer *focus_find(const struct scene *scene)
{
    struct bitmap covered = scene_coverage(scene);
    struct layer *orphan = NULL;
    for (int i = scene->content.layer_count - 1; i >= 0; i--) {
        struct layer *layer = scene->content.layers[i];
        const struct layer_options *options = &layer->options;
        if (layer_is_waiting(layer))
            continue;
        if ((options->takes_focus || options->is_modal) &&
            bitmap_has_white(&covered, layer->area)) {
            /* One whose program has gone gives way to any that can be seen, but not with a PIN. */
            if (options->takes_focus && (options->listener != 0 || secret_of(layer)))
                return layer;
            orphan = !orphan && options->takes_focus ? layer : orphan;
            if (options->is_modal)
                break;
        }
        bitmap_fill(&covered, layer->area, INK_BLACK);
    }
    return orphan;
}

bool focus_may_be_secret(const struct scene *scene)
{
    /* Someone may start on a field that a notice leaves in view, or go on though it is covered. */
    for (int i = 0; i < scene->content.layer_count; i++) {
        struct layer *layer = scene->content.layers[i];
        const struct secret *secret = secret_of(layer);
        if (secret && (secret->is_begun ||
                       (layer->options.takes_focus && (*focus_control(layer))->is_visible)))
            return true;
    }
    return false;
}

bool focus_withholds_character(struct scene *scene, struct layer *layer)
{
    enum { TYPING_PAUSE_MS = 5000 };
    const struct secret *own = layer ? secret_of(layer) : NULL;
    bool withholds = false;
    for (int i = 0; i < scene->content.layer_count && !(own && own->is_begun); i++) {
        struct secret *secret = secret_of(scene->content.layers[i]);
        if (secret && secret->is_begun && scene->now.uptime - secret->typed_at < TYPING_PAUSE_MS) {
            secret->typed_at = scene->now.uptime;
            withholds = true;
        }
    }
    return withholds;
}

enum answer focus_press(struct scene *scene, struct layer *layer, const struct key *key,
                        struct answer_details *details)
{
    struct widget **control = focus_control(layer);
    /* A key that is held down must not choose, cancel or type again and again. */
    bool may_repeat = key->role >= ROLE_UP && key->role <= ROLE_RIGHT;
    if (!control || layer->is_stale || scene->content.settings.display != DISPLAY_ON ||
        key->role == ROLE_NONE || (key->is_repeat && !may_repeat))
        return ANSWER_NONE;
    if (!secret_of(layer))
        layer->revision = scene_revise(scene);
    return widget_press(*control, key, scene->now, details);
}

void focus_settle(struct scene *scene)
{
    for (int i = 0; i < scene->content.layer_count; i++) {
        struct layer *layer = scene->content.layers[i];
        struct widget **control = focus_control(layer);
        if (control && widget_is_editing(*control) &&
            (layer->is_stale || layer != focus_find(scene)))
            widget_abandon_input(*control);
    }
}

bool focus_set_listener(struct layer *layer, uint64_t session)
{
    struct widget **control = focus_control(layer);
    const struct secret *secret = secret_of(layer);
    bool is_private = secret && (layer->options.listener != 0 || secret->is_begun);
    bool must_forget = session != layer->options.listener && control &&
                       (is_private || widget_is_editing(*control));
    if (must_forget)
        widget_abandon_input(*control);
    layer->options.listener = session;
    return must_forget;
}

void focus_hide_secrets(const struct scene *scene, struct bitmap *picture)
{
    struct layer *const *layers = scene->content.layers;
    for (int i = 0; i < scene->content.layer_count; i++) {
        const struct secret *secret = layer_is_waiting(layers[i]) ? NULL : secret_of(layers[i]);
        if (!secret)
            continue;
        struct rect hidden =
            rect_intersection(rect_moved(secret->shown, layers[i]->area.x, layers[i]->area.y),
                              bitmap_bounds(picture));
        bitmap_fill(picture, hidden, INK_LIGHT);
        for (int front = i + 1; front < scene->content.layer_count; front++)
            if (!layer_is_waiting(layers[front]))
                layer_draw(layers[front], picture, hidden);
    }
}
