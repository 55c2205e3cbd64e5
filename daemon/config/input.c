/* What the keys are called and how they behave. wiring.c reads their lines. */
#include <string.h>

#include "daemon/config/config.h"
#include "protocol/util/log.h"

enum { DURATION_MAX_MS = 60000, REPEAT_MIN_MS = 10 };

static void read_buttons(struct ini *ini, struct input_config *config)
{
    config->are_buttons_active_high = ini_choice(ini, "gpio", "keys_active", "low|high", false);
    for (int i = 0; i < KEYS_MAX && (config->buttons[i] = ini_key(ini, "keys", i)); i++)
        config->button_count++;
}

/* Reads the names up to the next slash, and returns where it stopped. */
static const char *read_keypad_row(struct ini *ini, const char *text, int row,
                                   struct input_config *config)
{
    int count = 0;
    for (size_t length; text += strspn(text, " \t,"), (length = strcspn(text, " \t,/")); count++) {
        if (!jlx_word_is_name(text, length))
            ini_reject(ini, "keypad", "keys",
                       "%s is not a name of letters, digits and _-. (up to %d bytes); "
                       "call the * and # keys by what they do, such as back and enter",
                       jlx_quote(text, length).text, NAME_MAX_BYTES);
        else if (row < KEYPAD_SIDE_MAX && count < KEYPAD_SIDE_MAX &&
                 !jlx_word_is(text, length, "none"))
            memcpy(config->keypad[row][count], text, length);
        text += length;
    }
    if (count != config->column_count)
        ini_reject(ini, "keypad", "keys",
                   "row %d has %d names, but the comma-separated list of columns has %d; put / "
                   "between rows, "
                   "and none where there is no key",
                   row + 1, count, config->column_count);
    return text;
}

static void read_keypad(struct ini *ini, struct input_config *config)
{
    const char *lines[KEYPAD_SIDE_MAX];
    config->row_count = ini_list(ini, "keypad", "rows", lines, KEYPAD_SIDE_MAX);
    config->column_count = ini_list(ini, "keypad", "columns", lines, KEYPAD_SIDE_MAX);
    const char *text = ini_text(ini, "keypad", "keys");
    if (!text && !config->row_count && !config->column_count)
        return;
    if (!config->row_count || !config->column_count)
        ini_reject(ini, "keypad", config->row_count ? "columns" : "rows",
                   "a keypad needs this; list the lines, comma-separated");
    if (!text) {
        ini_reject(ini, "keypad", "keys",
                   "a keypad needs this; name each row's keys, as 1 2 / 3 4");
        return;
    }
    int rows = 0;
    do
        text = read_keypad_row(ini, text, rows++, config);
    while (*text++);
    if (rows != config->row_count)
        ini_reject(ini, "keypad", "keys",
                   "has %d rows of names, but the comma-separated list of rows has %d", rows,
                   config->row_count);
}

static void read_devices(struct ini *ini, struct input_config *config)
{
    config->device_count = ini_list(ini, "input", "device", config->devices, INPUT_DEVICES_MAX);
    for (int i = 0; i < config->device_count; i++) {
        const char *path = config->devices[i] = ini_resolve(ini, config->devices[i]);
        if (!path)
            return;
        for (int other = 0; other < i; other++)
            if (strcmp(path, config->devices[other]) == 0)
                ini_reject(ini, "input", "device", "%s is listed twice", path);
    }
#ifndef HAVE_EVDEV
    if (config->device_count)
        ini_reject(ini, "input", "device", "needs a jlxd that was built with libevdev");
#endif
}

void input_config_read(struct ini *ini, const struct wiring *wiring, struct input_config *config)
{
    *config = (struct input_config){.wiring = wiring};
    config->debounce_ms = ini_number(ini, "gpio", "debounce_ms", 0, 1000, 20);
    read_buttons(ini, config);
    read_keypad(ini, config);
    read_devices(ini, config);
    config->repeat_delay_ms = ini_number(ini, "input", "repeat_delay_ms", 0, DURATION_MAX_MS, 500);
    config->repeat_ms = ini_number(ini, "input", "repeat_ms", 0, DURATION_MAX_MS, 100);
    config->hold_ms = ini_number(ini, "input", "hold_ms", 0, DURATION_MAX_MS, 1000);
    if (config->repeat_ms > 0 && config->repeat_ms < REPEAT_MIN_MS)
        ini_reject(ini, "input", "repeat_ms", "must be at least %d, or 0 for no repeat",
                   REPEAT_MIN_MS);
}

/* The section that has a key of this name, in either case, or NULL. */
static const char *section_with_key(const struct input_config *config, const char *name)
{
    for (int i = 0; i < config->button_count; i++)
        if (jlx_word_is(name, strlen(name), config->buttons[i]))
            return "keys";
    for (int row = 0; row < MIN(config->row_count, KEYPAD_SIDE_MAX); row++)
        for (int column = 0; column < MIN(config->column_count, KEYPAD_SIDE_MAX); column++)
            if (jlx_word_is(name, strlen(name), config->keypad[row][column]))
                return "keypad";
    return NULL;
}

void input_config_warn(const struct input_config *config)
{
    static const struct {
        const char *standard, *synonyms[12];
    } names[] = {
        {"enter",
         {"ok", "select", "confirm", "return", "accept", "push", "press", "click", "center",
          "centre", "hash"}},
        {"back",
         {"cancel", "esc", "escape", "exit", "backspace", "delete", "del", "clear", "star"}},
        {"up", {"prev", "previous", "ccw"}},
        {"down", {"next", "dn", "cw"}},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (section_with_key(config, names[i].standard))
            continue;
        for (const char *const *synonym = names[i].synonyms; *synonym; synonym++) {
            const char *section = section_with_key(config, *synonym);
            if (section)
                log_warning("[%s] has a key %s, which menus and entry fields ignore; call it %s "
                            "if it is meant for them",
                            section, *synonym, names[i].standard);
        }
    }
}
