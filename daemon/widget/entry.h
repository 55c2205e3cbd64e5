/* A field that keys fill in. An encoder, a pad of twelve keys or a keyboard can work every kind. */
#ifndef WIDGET_ENTRY_H
#define WIDGET_ENTRY_H

#include "daemon/widget/decimal.h"
#include "daemon/widget/key.h"
#include "daemon/widget/moment.h"
#include "daemon/widget/pen.h"

/* In the order of the kind= option. */
enum entry_kind { ENTRY_DIGITS, ENTRY_NUMBER, ENTRY_IP, ENTRY_TEXT, ENTRY_AMOUNT };

enum { ENTRY_LENGTH_MAX = 64, IP_PARTS = 4 };

/* What the field shows to be wrong. */
enum refusal {
    REFUSAL_NONE,
    REFUSAL_KEY,   /* a character; those after it are refused too, lest they close the gap */
    REFUSAL_VALUE, /* enter came after that, so the next character starts a new value */
    REFUSAL_RANGE,
    REFUSAL_SHORT,
};

struct secret {
    bool is_begun;
    int64_t typed_at;  /* uptime */
    struct rect shown; /* as last drawn: what gives part of it away */
};

struct entry {
    struct lettering lettering;
    struct phrase prompt;
    enum entry_kind kind;
    int length_min, length_max;
    bool is_secret, sends_when_full;
    struct decimal_range range;

    struct phrase value; /* an amount's has only the point that was typed, if any */
    enum refusal refusal;
    bool starts_afresh;   /* the next character replaces the value */
    bool has_sent_itself; /* as it was full, so an enter that follows has nothing to send */
    char undoable;        /* the character of the last key, which holding that key takes back */
    char waking_character;
    int64_t woken_at; /* uptime */
    int repeats;
    struct secret secret;

    /* For digits and text: a wheel of characters, of which enter takes the one that is shown. */
    int wheel; /* 0 is the position that sends the value */
    int last_taken;
    char wheel_key; /* the digit that was held for its letters, and now turns through them */

    struct address {
        int parts[IP_PARTS], part, part_digits;
        bool is_changed;
        bool has_spilt; /* this part was begun by a fourth digit, and not by a point */
    } address;
};

static inline bool entry_is_numeric(const struct entry *entry)
{
    return entry->kind == ENTRY_NUMBER || entry->kind == ENTRY_AMOUNT;
}

enum { WHEEL_SEND = 0, WHEEL_DELETE = 0x2190, WHEEL_CANCEL = 0x00D7 };

/* What the wheel shows at its present position: a character, or one of the three above. */
uint32_t entry_wheel_shows(const struct entry *entry);

/* For a numeric field. The first is false if what is typed is not a number yet. */
bool entry_get_number(const struct entry *entry, int64_t *number);
void entry_set_number(struct entry *entry, int64_t number);

/* As it is shown, and as it would be sent. */
struct phrase entry_value(const struct entry *entry);

enum answer entry_press(struct entry *entry, const struct key *key, struct moment now);

/* The parts of entry_press() for kind=ip. The second is false if it refuses the character. */
enum answer address_press(struct address *address, enum key_role role);
bool address_type(struct address *address, char character);

/* The width that entry_paint_line() needs to show the whole value. */
int entry_line_width(const struct entry *entry, const struct pen *pen);

/* The value with its cursor. */
void entry_paint_line(const struct entry *entry, struct pen pen, struct rect line);

/* Why enter did not send the value, in figures; or empty. */
struct phrase entry_complaint(const struct entry *entry);

/* Returns where the value is. */
struct rect entry_paint(const struct entry *entry, struct pen pen);

#endif
