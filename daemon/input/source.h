/* What input.c and the sources of presses know of each other. A source calls input_press(). */
#ifndef INPUT_SOURCE_H
#define INPUT_SOURCE_H

#include "daemon/input/input.h"

enum {
    INPUT_POLL_MS = 20, /* well within the shortest press */
    INPUT_RETRY_MS = 1000,
};

struct source_host {
    struct input *input;
    struct event_base *base;
    const struct input_config *config;
    bool has_warned_of_pull, has_told_of_polling;
};

/* input_press() for a source that has a Shift of its own, and so knows what the key types. */
void input_type(struct input *input, const char *name, char character, bool is_down);

void input_report_loss(struct input *input);

/* Adds a copy of the name to those of input_key_name(). */
void input_list_key(struct input *input, const char *name);

/* Each open gives NULL only when out of memory, and each close accepts NULL. */
struct buttons *buttons_open(struct source_host *host);
void buttons_close(struct buttons *buttons);

struct keypad *keypad_open(struct source_host *host);
void keypad_close(struct keypad *keypad);

struct evdev *evdev_open(struct source_host *host, const char *path);
void evdev_close(struct evdev *evdev);

#endif
