#include "daemon/scene/focus.h"

#include "protocol/util/utf8.h"

static const struct entry *secret_of(struct layer *layer)
{
    struct widget **place = layer_find_widget(layer, WIDGET_ENTRY);
    return place && (*place)->entry.is_secret ? &(*place)->entry : NULL;
}

struct layer *focus_find(const struct scene *scene)
{
    struct bitmap covered = scene_coverage(scene);
    struct layer *orphan = NULL;
    for (int i = scene->content.layer_count - 1; i >= 0; i--) {
        struct layer *layer = scene->content.layers[i];
        if (layer_is_waiting(layer))
            continue;
        if (layer->options.takes_focus && bitmap_has_white(&covered, layer->area)) {
            /* One whose program has gone gives way to any that can be seen, but not with a PIN. */
            if (layer->options.listener != 0 || secret_of(layer))
                return layer;
            orphan = orphan ? orphan : layer;
        }
        bitmap_fill(&covered, layer->area, INK_BLACK);
    }
    return orphan;
}

bool focus_is_secret(const struct scene *scene, struct layer *layer)
{
    /* Someone may go on typing while a notice covers the field. */
    for (int i = 0; !layer && i < scene->content.layer_count; i++) {
        const struct entry *entry = secret_of(scene->content.layers[i]);
        if (entry && entry->is_touched)
            return true;
    }
    return layer && secret_of(layer);
}

static void press_entry(struct scene *scene, struct layer *layer, struct entry *entry,
                        const struct key *key)
{
    enum answer answer = entry_press(entry, key);
    char value[4 * LABEL_MAX + 1];
    size_t size = 0;
    for (int i = 0; i < entry->value.length; i++)
        size += jlx_utf8_encode(charset_plain(entry->value.characters[i]), value + size);
    value[size] = '\0';
    if (answer != ANSWER_NONE)
        scene->on_answer(scene->answer_context, layer->options.listener, layer, answer,
                         answer == ANSWER_ENTRY ? value : NULL);
    /* The next person must not be able to send it again. */
    if (answer != ANSWER_NONE && entry->is_secret)
        entry_empty(entry);
}

static void press_menu(struct scene *scene, struct layer *layer, struct menu *menu,
                       const struct key *key)
{
    enum answer answer = menu_press(menu, key, scene->now);
    if (answer != ANSWER_NONE)
        scene->on_answer(scene->answer_context, layer->options.listener, layer, answer,
                         answer == ANSWER_MENU ? menu->items[menu->selected]->id : NULL);
}

void focus_press(struct scene *scene, struct layer *layer, const struct key *key)
{
    struct widget **menu = layer_find_widget(layer, WIDGET_MENU);
    struct widget **place = menu ? menu : layer_find_widget(layer, WIDGET_ENTRY);
    /* A key that is held down must not choose, cancel or type again and again. */
    bool may_repeat = key->role >= ROLE_UP && key->role <= ROLE_RIGHT;
    if (!place || layer->is_stale || key->role == ROLE_NONE || (key->is_repeat && !may_repeat))
        return;
    (*place)->is_outdated = true;
    if (!secret_of(layer))
        layer->revision = scene_revise(scene);
    if (menu)
        press_menu(scene, layer, &(*place)->menu, key);
    else
        press_entry(scene, layer, &(*place)->entry, key);
}

bool focus_set_listener(struct layer *layer, uint64_t session)
{
    const struct entry *entry = secret_of(layer);
    bool must_forget = entry && session != layer->options.listener &&
                       (layer->options.listener != 0 || entry->is_touched);
    if (must_forget) {
        struct widget *widget = *layer_find_widget(layer, WIDGET_ENTRY);
        entry_empty(&widget->entry);
        widget->is_outdated = true;
    }
    layer->options.listener = session;
    return must_forget;
}

void focus_hide_secrets(const struct scene *scene, struct bitmap *picture)
{
    struct layer *const *layers = scene->content.layers;
    for (int i = 0; i < scene->content.layer_count; i++) {
        const struct entry *entry = layer_is_waiting(layers[i]) ? NULL : secret_of(layers[i]);
        if (!entry)
            continue;
        struct rect hidden =
            rect_intersection(rect_moved(entry->hidden, layers[i]->area.x, layers[i]->area.y),
                              bitmap_bounds(picture));
        bitmap_fill(picture, hidden, INK_LIGHT);
        for (int front = i + 1; front < scene->content.layer_count; front++)
            if (!layer_is_waiting(layers[front]))
                layer_draw(layers[front], picture, hidden);
    }
}
