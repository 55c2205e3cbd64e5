/* Opens the sources, and adds repeat and hold to their presses. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/input/keyboard.h"
#include "daemon/input/source.h"
#include "protocol/util/timer.h"

enum { HELD_MAX = 10, NAME_SIZE = NAME_MAX_BYTES + 1 };

struct held_key {
    struct input *input;
    char name[NAME_SIZE]; /* empty while the slot is free */
    char character;
    struct event *repeat, *hold;
};

struct input {
    struct source_host host;
    input_handler *handler;
    void *context;
    struct buttons *buttons;
    struct keypad *keypad;
    struct evdev *devices[INPUT_DEVICES_MAX];
    struct held_key held[HELD_MAX];
    struct keyboard keyboard; /* of the buttons, the keypad and the simulator */
    char character;
    char (*names)[NAME_SIZE];
    int name_count;
};

static void report_held(const struct held_key *key, enum key_state state)
{
    char name[NAME_SIZE]; /* the handler may release the key */
    memcpy(name, key->name, sizeof name);
    key->input->character = key->character;
    key->input->handler(key->input->context, name, state);
}

static void on_repeat(evutil_socket_t unused, short what, void *context)
{
    (void)unused, (void)what;
    struct held_key *key = context;
    timer_start(key->repeat, key->input->host.config->repeat_ms);
    report_held(key, KEY_STATE_REPEAT);
}

static void on_hold(evutil_socket_t unused, short what, void *context)
{
    (void)unused, (void)what;
    report_held(context, KEY_STATE_HOLD);
}

static struct held_key *find_held(struct input *input, const char *name)
{
    for (struct held_key *key = input->held; key < input->held + HELD_MAX; key++)
        if (strcmp(key->name, name) == 0)
            return key;
    return NULL;
}

void input_type(struct input *input, const char *name, char character, bool is_down)
{
    const struct input_config *config = input->host.config;
    struct held_key *key = find_held(input, name);
    if (key) {
        key->name[0] = '\0';
        event_del(key->repeat);
        event_del(key->hold);
    }
    key = is_down ? find_held(input, "") : NULL;
    if (key) {
        snprintf(key->name, sizeof key->name, "%s", name);
        key->character = character;
        if (config->repeat_ms)
            timer_start(key->repeat, config->repeat_delay_ms);
        if (config->hold_ms)
            timer_start(key->hold, config->hold_ms);
    }
    input->character = character;
    input->handler(input->context, name, is_down ? KEY_STATE_DOWN : KEY_STATE_UP);
}

void input_press(struct input *input, const char *name, bool is_down)
{
    input_type(input, name, keyboard_press(&input->keyboard, name, is_down), is_down);
}

void input_report_loss(struct input *input)
{
    input->character = CHARACTER_UNKNOWN;
    input->handler(input->context, "", KEY_STATE_LOST);
}

char input_character(const struct input *input)
{
    return input->character;
}

void input_list_key(struct input *input, const char *name)
{
    for (int i = 0; i < input->name_count; i++)
        if (strcmp(input->names[i], name) == 0)
            return;
    char(*names)[NAME_SIZE] = realloc(input->names, (size_t)(input->name_count + 1) * NAME_SIZE);
    if (!names)
        return;
    input->names = names;
    snprintf(names[input->name_count++], NAME_SIZE, "%s", name);
}

const char *input_key_name(const struct input *input, int index)
{
    return index >= 0 && index < input->name_count ? input->names[index] : NULL;
}

static bool open_sources(struct input *input)
{
    const struct input_config *config = input->host.config;
    for (int i = 0; i < config->button_count; i++)
        input_list_key(input, config->buttons[i]);
    for (int row = 0; row < config->row_count; row++)
        for (int column = 0; column < config->column_count; column++)
            if (config->keypad[row][column][0])
                input_list_key(input, config->keypad[row][column]);

    if (config->wiring->lines[LINE_KEYS].name && !(input->buttons = buttons_open(&input->host)))
        return false;
    if (config->wiring->lines[LINE_ROWS].name && !(input->keypad = keypad_open(&input->host)))
        return false;
    for (int i = 0; i < config->device_count; i++)
        if (!(input->devices[i] = evdev_open(&input->host, config->devices[i])))
            return false;
    return true;
}

struct input *input_open(struct event_base *base, const struct input_config *config,
                         input_handler *handler, void *context)
{
    struct input *input = malloc(sizeof *input);
    if (!input)
        return NULL;
    *input = (struct input){.host = {.input = input, .base = base, .config = config},
                            .handler = handler,
                            .context = context};
    bool has_timers = true;
    for (struct held_key *key = input->held; key < input->held + HELD_MAX; key++) {
        key->input = input;
        key->repeat = evtimer_new(base, on_repeat, key);
        key->hold = evtimer_new(base, on_hold, key);
        has_timers = has_timers && key->repeat && key->hold;
    }
    if (has_timers && open_sources(input))
        return input;
    input_close(input);
    return NULL;
}

void input_close(struct input *input)
{
    if (!input)
        return;
    buttons_close(input->buttons);
    keypad_close(input->keypad);
    for (int i = 0; i < INPUT_DEVICES_MAX; i++)
        evdev_close(input->devices[i]);
    for (int i = 0; i < HELD_MAX; i++) {
        event_discard(input->held[i].repeat);
        event_discard(input->held[i].hold);
    }
    free(input->names);
    free(input);
}
