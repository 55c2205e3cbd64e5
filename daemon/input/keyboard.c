#include "daemon/input/keyboard.h"

#include <string.h>

#include "protocol/util/words.h"

/* The first three are KEYBOARD_SHIFTS. A plain `shift` is what a keypad or a test calls it. */
static const char *const modifiers[] = {"shift",    "leftshift", "rightshift",
                                        "leftctrl", "rightctrl", "leftalt",
                                        "rightalt", "leftmeta",  "rightmeta"};

/* Each types the first of its characters, or with Shift the last. */
static const struct {
    const char *name, *characters;
} signs[] = {
    {"space", " "},        {"grave", "`~"},       {"minus", "-_"},      {"equal", "=+"},
    {"leftbrace", "[{"},   {"rightbrace", "]}"},  {"backslash", "\\|"}, {"semicolon", ";:"},
    {"apostrophe", "'\""}, {"comma", ",<"},       {"dot", ".>"},        {"slash", "/?"},
    {"kpdot", "."},        {"kpcomma", ","},      {"kpjpcomma", ","},   {"kpminus", "-"},
    {"kpplus", "+"},       {"kpasterisk", "*"},   {"kpslash", "/"},     {"kpequal", "="},
    {"kpleftparen", "("},  {"kprightparen", ")"},
};

static const char *const unknown_signs[] = {"tab", "102nd", "yen", "ro", "kpplusminus"};

static char character_of(const struct keyboard *keyboard, const char *name)
{
    bool is_shifted = keyboard->modifiers & KEYBOARD_SHIFTS;
    if (strlen(name) == 1) {
        if (*name >= 'a' && *name <= 'z' && is_shifted != keyboard->has_caps_lock)
            return (char)(*name - 'a' + 'A');
        if (*name >= '0' && *name <= '9' && is_shifted)
            return ")!@#$%^&*("[*name - '0'];
        return *name;
    }
    if (strlen(name) == 3 && jlx_word_is(name, 2, "kp") && name[2] >= '0' && name[2] <= '9')
        return name[2];
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (jlx_word_is(name, strlen(name), signs[i].name))
            return signs[i].characters[is_shifted ? strlen(signs[i].characters) - 1 : 0];
    for (size_t i = 0; i < COUNT_OF(unknown_signs); i++)
        if (jlx_word_is(name, strlen(name), unknown_signs[i]))
            return CHARACTER_UNKNOWN;
    return 0;
}

char keyboard_press(struct keyboard *keyboard, const char *name, bool is_down)
{
    for (unsigned i = 0; i < COUNT_OF(modifiers); i++)
        if (jlx_word_is(name, strlen(name), modifiers[i]))
            keyboard->modifiers = (keyboard->modifiers & ~(1U << i)) | (unsigned)is_down << i;
    if (!is_down)
        return 0;
    if (jlx_word_is(name, strlen(name), "capslock"))
        keyboard->has_caps_lock = !keyboard->has_caps_lock;
    char character = character_of(keyboard, name);
    if (character && keyboard->modifiers & ~(unsigned)KEYBOARD_SHIFTS)
        return CHARACTER_UNKNOWN;
    return character;
}
