/* Every kind of key, as named presses on the event loop: buttons, a keypad and input devices. */
#ifndef INPUT_INPUT_H
#define INPUT_INPUT_H

#include "daemon/bus/traffic.h"
#include "daemon/bus/wiring.h"
#include "protocol/util/words.h"

struct event_base;
struct input;

enum { INPUT_DEVICES_MAX = 8, INPUT_DEVICE_NAME_SIZE = 128 };

/* Strings belong to the ini that it was read from. */
struct input_config {
    const struct wiring *wiring; /* has the lines; on the simulator there are none */
    int debounce_ms;
    int repeat_delay_ms, repeat_ms, hold_ms; /* 0 turns either of the last two off */

    const char *buttons[KEYS_MAX]; /* in the order of their lines */
    int button_count;
    bool are_buttons_active_high;

    /* By row, then column. A name is empty where there is no key. */
    char keypad[KEYPAD_SIDE_MAX][KEYPAD_SIDE_MAX][NAME_MAX_BYTES + 1];
    int row_count, column_count;

    const char *devices[INPUT_DEVICES_MAX];
    int device_count;
};

/* Logs a name such as `ok` that stands where menus look for `enter`. */
void input_config_warn(const struct input_config *config);

/*
 * Between DOWN and UP, a key that stays down gives REPEAT again and again, and HOLD once. LOST has
 * an empty name: the kernel has dropped some presses.
 */
enum key_state { KEY_STATE_DOWN, KEY_STATE_REPEAT, KEY_STATE_HOLD, KEY_STATE_UP, KEY_STATE_LOST };

/* `name` lasts until the handler returns. It is never called from input_open() or input_close(). */
typedef void input_handler(void *context, const char *name, enum key_state state);

/*
 * Lines and devices that cannot be had are logged once and tried again. While no key is down, a
 * timer runs only for those, and for lines with no interrupt. NULL when out of memory. `config`
 * must outlive the result.
 */
struct input *input_open(struct event_base *base, const struct input_config *config,
                         input_handler *handler, void *context);

/* Accepts NULL. */
void input_close(struct input *input);

/* Acts as a real key does, and calls the handler before it returns. Any valid name will do. */
void input_press(struct input *input, const char *name, bool is_down);

/* For the handler: what the key that it is told of types, as keyboard_press() gives it. */
char input_character(const struct input *input);

/*
 * The names of the configured keys, and of the keys of every device that has been seen, each once.
 * NULL past the last.
 */
const char *input_key_name(const struct input *input, int index);

/* Asks a device for its name, without grabbing it. `name` holds INPUT_DEVICE_NAME_SIZE. */
bool input_identify_device(const char *path, char *name, struct traffic *traffic);

#endif
