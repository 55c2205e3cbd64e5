/* Keys as menus and entry fields see them, and what they answer. */
#ifndef WIDGET_KEY_H
#define WIDGET_KEY_H

#include <stdbool.h>
#include <stdint.h>

enum key_role {
    ROLE_NONE,
    ROLE_UP,
    ROLE_DOWN,
    ROLE_LEFT,
    ROLE_RIGHT,
    ROLE_ENTER,
    ROLE_BACK,
    ROLE_CHARACTER
};

struct key {
    enum key_role role;
    char character;
    bool is_repeat;
    uint32_t chance; /* a random number, as the scene has no source of its own */
};

enum answer { ANSWER_NONE, ANSWER_MENU, ANSWER_ENTRY, ANSWER_CANCEL, ANSWER_COUNTDOWN };

#endif
