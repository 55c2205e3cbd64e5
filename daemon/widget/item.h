/* One line of a menu: something to choose, or a setting that is changed in place. */
#ifndef WIDGET_ITEM_H
#define WIDGET_ITEM_H

#include "daemon/widget/decimal.h"
#include "protocol/util/words.h"

/* In the order of the kind= option. */
enum item_kind { ITEM_PLAIN, ITEM_TOGGLE, ITEM_CHOICE, ITEM_NUMBER };

enum { ITEM_VALUE_MAX = 32, ITEM_UNIT_MAX = 8, ITEM_CHOICES_BYTES_MAX = 500 };

/* Never changed once it is in a menu, so that copies of the menu can share it. */
struct menu_item {
    int refs;
    enum item_kind kind;
    char id[NAME_MAX_BYTES + 1];
    struct phrase text;
    int64_t setting; /* 0 or 1, the place of a choice, or a number */
    union {
        struct phrase value;
        struct {
            int choice_count;
            char choices[ITEM_CHOICES_BYTES_MAX + 1]; /* in UTF-8, each with a terminator */
        };
        struct {
            struct decimal_range range;
            char unit[4 * ITEM_UNIT_MAX + 1];
        };
    };
};

/* With one reference. NULL when out of memory. */
struct menu_item *item_copy(const struct menu_item *item);

/* Both accept NULL. The first returns the item. */
struct menu_item *item_share(struct menu_item *item);
void item_release(struct menu_item *item);

/* False if there is no room for it. */
bool item_add_choice(struct menu_item *item, const struct phrase *choice);

/* Its place, or -1. */
int item_find_choice(const struct menu_item *item, const struct phrase *choice);

/* A number's, of at most ITEM_UNIT_MAX characters. */
struct phrase item_unit(const struct menu_item *item);
void item_set_unit(struct menu_item *item, const struct phrase *unit);

/* The value that it would have with that setting, as an event gives it. */
struct phrase item_value(const struct menu_item *item, int64_t setting);

/* The same as it is shown: with its unit, and empty for a toggle. */
struct phrase item_shown_value(const struct menu_item *item, int64_t setting);

#endif
