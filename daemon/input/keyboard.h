/* What the keys of a US keyboard type. */
#ifndef INPUT_KEYBOARD_H
#define INPUT_KEYBOARD_H

#include <stdbool.h>

/* Stands for a key that was meant as a character, but is none that jlxd knows: Tab, or Ctrl-J. */
enum { CHARACTER_UNKNOWN = 0x7F };

enum { KEYBOARD_SHIFTS = 1 << 0 | 1 << 1 | 1 << 2 };

struct keyboard {
    unsigned modifiers; /* a bit for each that is down */
    bool has_caps_lock;
};

/* Follows a key by its name. Returns the ASCII character that it types, or 0. */
char keyboard_press(struct keyboard *keyboard, const char *name, bool is_down);

#endif
