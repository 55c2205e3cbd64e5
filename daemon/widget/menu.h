/* A list to choose from. */
#ifndef WIDGET_MENU_H
#define WIDGET_MENU_H

#include "daemon/widget/key.h"
#include "daemon/widget/label.h"
#include "daemon/widget/moment.h"
#include "protocol/util/words.h"

enum { MENU_ITEMS_MAX = 256, ALL_ITEMS_MAX = 1024, ITEM_VALUE_MAX = 32 };

/* Never changed once it is in a menu, so that copies of the menu can share it. */
struct menu_item {
    int refs;
    char id[NAME_MAX_BYTES + 1];
    struct label text, value;
};

struct menu {
    char font[NAME_MAX_BYTES + 1];
    struct label title;
    int count, selected;
    struct menu_item *items[MENU_ITEMS_MAX];
    int64_t selected_at; /* uptime */

    /* As last drawn. */
    int top, rows;
    int overhang, offset; /* by how much the selected text is too wide, and how far it has moved */
};

void menu_item_release(struct menu_item *item);

/* Adds a copy of the item, or puts it in the place of the one with its id. */
bool menu_set_item(struct menu *menu, const struct menu_item *item, struct fault *fault);

enum answer menu_press(struct menu *menu, const struct key *key, struct moment now);

void menu_paint(struct menu *menu, const struct pen *pen, struct moment now);

/* How far the selected text should have moved by now. *next is the uptime when that changes. */
int menu_offset(const struct menu *menu, struct moment now, int64_t *next);

#endif
