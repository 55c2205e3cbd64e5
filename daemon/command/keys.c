/* From a key to the subscribers, and to the layer that has the focus. */
#include <event2/util.h>
#include <stdio.h>

#include "daemon/command/session.h"
#include "daemon/scene/focus.h"
#include "protocol/util/percent.h"

static struct key key_for(const char *name, char character, enum key_state state)
{
    static const char *const roles[] = {
        [ROLE_UP] = "up",       [ROLE_DOWN] = "down",   [ROLE_LEFT] = "left",
        [ROLE_RIGHT] = "right", [ROLE_ENTER] = "enter", [ROLE_BACK] = "back"};
    struct key key = {.character = character, .is_repeat = state == KEY_STATE_REPEAT};
    if (state == KEY_STATE_HOLD && character >= '0' && character <= '9')
        key.role = ROLE_HELD_DIGIT;
    if (state == KEY_STATE_HOLD || state == KEY_STATE_UP)
        return key;
    key.role = character ? ROLE_CHARACTER : ROLE_NONE;
    for (int role = ROLE_UP; role <= ROLE_BACK; role++)
        if (jlx_word_is(name, strlen(name), roles[role]))
            key.role = (enum key_role)role;
    return key;
}

/* One that does not read misses events, rather than use up the memory. A frame can be 140 kB. */
static bool can_hear(const struct session *session)
{
    return jlx_buffer_size(&session->output) < 4 * (size_t)REPLIES_MAX_BYTES;
}

static struct session *input_subscriber(struct display *display, uint64_t number)
{
    for (struct watcher *each = LIST_FIRST(&display->watchers); each;
         each = LIST_NEXT(each, link)) {
        struct session *session = each->context;
        if (session->number == number && session->wants_input && can_hear(session)) {
            session->wake(session->owner);
            return session;
        }
    }
    return NULL;
}

static void tell_answer(struct display *display, uint64_t recipient, const struct layer *layer,
                        enum answer answer, const struct answer_details *details)
{
    static const char *const events[] = {[ANSWER_MENU] = "menu",
                                         [ANSWER_CHANGED] = "changed",
                                         [ANSWER_ENTRY] = "entry",
                                         [ANSWER_CANCEL] = "cancel",
                                         [ANSWER_COUNTDOWN] = "countdown"};
    struct session *session = answer == ANSWER_NONE ? NULL : input_subscriber(display, recipient);
    char value[3 * PHRASE_UTF8_SIZE];
    if (!session)
        return;
    jlx_percent_encode(details->value, strlen(details->value), value);
    session_print(session, "EVENT %s layer=%s%s%s%s%s\n", events[answer], layer->name.text,
                  details->item ? " item=" : "", details->item ? details->item : "",
                  details->has_value ? " value=" : "", value);
}

void display_on_countdown(void *context, uint64_t recipient, const struct layer *layer)
{
    tell_answer(context, recipient, layer, ANSWER_COUNTDOWN, &(struct answer_details){0});
}

static void press(struct display *display, struct layer *layer, struct key key)
{
    struct answer_details details = {0};
    if (focus_holds_secret(layer))
        evutil_secure_rng_get_bytes(&key.chance, sizeof key.chance);
    enum answer answer = focus_press(&display->scene, layer, &key, &details);
    tell_answer(display, layer->options.listener, layer, answer, &details);
}

static void tell_key_subscribers(struct display *display, const char *name, const char *state)
{
    for (struct watcher *each = LIST_FIRST(&display->watchers); each;
         each = LIST_NEXT(each, link)) {
        struct session *session = each->context;
        if (session->wants_keys && can_hear(session)) {
            session_print(session, "EVENT key name=%s state=%s\n", name, state);
            session->wake(session->owner);
        }
    }
}

/* The record of a key that is down, or else a free one, or else the last. */
static struct held_key *find_held(struct display *display, const char *name)
{
    struct held_key *last = &display->held[COUNT_OF(display->held) - 1];
    for (struct held_key *held = display->held; held <= last; held++)
        if (strcmp(held->name, name) == 0)
            return held;
    struct held_key *held = display->held;
    while (held < last && held->name[0])
        held++;
    return held;
}

/* Decides whom the whole of a press is for. */
static struct held_key begin_press(struct display *display, struct layer *layer, const char *name,
                                   const struct key *key)
{
    bool only_wakes = display->idle.is_blank ||
                      (display->idle.is_backlight_off && display->traits.has_backlight &&
                       display->scene.content.settings.backlight > 0);
    bool is_character = key->role == ROLE_CHARACTER;
    bool is_withheld = is_character && focus_withholds_character(&display->scene, layer);
    if (layer && only_wakes && is_character && !is_withheld)
        press(display, layer,
              (struct key){.role = ROLE_WAKING_CHARACTER, .character = key->character});
    struct held_key held = {.layer = layer && !only_wakes && !is_withheld ? layer->serial : 0,
                            .began_in_secret = focus_holds_secret(layer)};
    held.is_secret = held.began_in_secret || focus_may_be_secret(&display->scene);
    snprintf(held.name, sizeof held.name, "%s", name);
    return held;
}

static void pass_key(struct display *display, struct layer *layer, const char *name,
                     enum key_state state, struct key key)
{
    static const char *const states[] = {"down", "repeat", "hold", "up"};
    struct held_key *place = find_held(display, name);
    if (state == KEY_STATE_DOWN)
        *place = begin_press(display, layer, name, &key);
    struct held_key held = strcmp(place->name, name) == 0 ? *place : (struct held_key){0};
    if (state == KEY_STATE_UP && held.name[0])
        place->name[0] = '\0';
    bool is_secret = held.name[0] ? held.is_secret : focus_may_be_secret(&display->scene);
    if (!is_secret && (state == KEY_STATE_DOWN || state == KEY_STATE_UP))
        tell_key_subscribers(display, name, states[state]);

    /* The rest of a press is for the layer that got its start, or for none. */
    if (!layer || layer->serial != held.layer)
        return;
    struct session *session =
        held.began_in_secret ? NULL : input_subscriber(display, layer->options.listener);
    if (session)
        session_print(session, "EVENT input layer=%s name=%s state=%s\n", layer->name.text, name,
                      states[state]);
    press(display, layer, key);
}

void display_on_key(void *context, const char *name, enum key_state state)
{
    struct display *display = context;
    /* A layer whose time is up must not get the key. */
    display_flush(display);
    struct layer *layer = focus_find(&display->scene);
    struct key key = key_for(name, input_character(display->input), state);
    if (state != KEY_STATE_LOST)
        pass_key(display, layer, name, state, key);
    else if (layer)
        press(display, layer, key);
    /* A key that is stuck must not keep the panel awake for good. */
    if (state == KEY_STATE_DOWN || state == KEY_STATE_UP)
        idle_wake(&display->idle, display->scene.now);
    display_flush(display);
}
