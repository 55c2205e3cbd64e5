/* A field that keys fill in. Every kind can be worked with up, down and enter alone. */
#ifndef WIDGET_ENTRY_H
#define WIDGET_ENTRY_H

#include "daemon/widget/key.h"
#include "daemon/widget/label.h"
#include "protocol/util/words.h"

/* In the order of the kind= option. */
enum entry_kind { ENTRY_DIGITS, ENTRY_NUMBER, ENTRY_IP, ENTRY_TEXT };

enum { ENTRY_LENGTH_MAX = 64, ENTRY_DECIMALS_MAX = 6, ENTRY_NUMBER_DIGITS = 15, IP_PARTS = 4 };

#define ENTRY_NUMBER_MAX INT64_C(999999999999999)

struct entry {
    char font[NAME_MAX_BYTES + 1];
    struct label prompt, value;
    enum entry_kind kind;
    int length_max;
    bool is_secret;
    bool is_touched; /* by a key; until then, a digit replaces a number */

    /* For digits and text: up and down turn a wheel of characters, and enter takes the one shown.
     */
    int wheel; /* 0 is the position that sends the value */
    int last_taken;

    int decimals;
    int64_t min, max;   /* in units of the last decimal */
    bool is_past_point; /* of a whole number, so that 12.5 does not become 125 */
    bool shows_range;   /* after enter on a number outside it */

    int parts[IP_PARTS], part, part_digits;

    struct rect hidden; /* as last drawn: what shows part of a secret */
};

enum { WHEEL_SEND = 0, WHEEL_DELETE = 0x2190, WHEEL_CANCEL = 0x00D7 };

/* What the wheel shows at its present position: a character, or one of the three above. */
uint32_t entry_wheel_shows(const struct entry *entry);

/* In units of the last decimal. False if the label is no such number. */
bool entry_parse_number(const struct label *label, int decimals, int64_t *number);
void entry_append_number(struct label *label, int64_t number, int decimals);

/* Sets `value` from `parts`. */
void entry_show_ip(struct entry *entry);

void entry_empty(struct entry *entry);

enum answer entry_press(struct entry *entry, const struct key *key);

void entry_paint(struct entry *entry, const struct pen *pen);

#endif
