/* Keys as menus and entry fields see them, and what they answer. */
#ifndef WIDGET_KEY_H
#define WIDGET_KEY_H

#include "daemon/widget/phrase.h"

enum key_role {
    ROLE_NONE,
    ROLE_UP,
    ROLE_DOWN,
    ROLE_LEFT,
    ROLE_RIGHT,
    ROLE_ENTER,
    ROLE_BACK,
    ROLE_CHARACTER,
    ROLE_HELD_DIGIT,       /* after its press; on a pad of twelve keys it has a second meaning */
    ROLE_WAKING_CHARACTER, /* it woke the screen, and counts only as the start of a burst */
};

struct key {
    enum key_role role;
    char character; /* ASCII; one that cannot be printed stands for an unknown or a lost one */
    bool is_repeat;
    uint32_t chance; /* a random number, as the scene has no source of its own */
};

enum answer {
    ANSWER_NONE,
    ANSWER_MENU,
    ANSWER_CHANGED,
    ANSWER_ENTRY,
    ANSWER_CANCEL,
    ANSWER_COUNTDOWN
};

/* What comes with an answer. */
struct answer_details {
    const char *item; /* for MENU and CHANGED; good until the menu changes */
    bool has_value;
    char value[PHRASE_UTF8_SIZE];
};

#endif
