/* A list to choose from, or of settings. */
#ifndef WIDGET_MENU_H
#define WIDGET_MENU_H

#include "daemon/widget/entry.h"
#include "daemon/widget/item.h"

enum { MENU_ITEMS_MAX = 256, ALL_ITEMS_MAX = 1024 };

struct menu {
    struct lettering lettering;
    struct phrase title;
    int count, selected;
    struct menu_item *items[MENU_ITEMS_MAX];
    int64_t selected_at; /* uptime */
    int selected_before; /* the last digit, which may yet be held */

    /* Items come after their menu, so these wait to select one. The first that comes true wins. */
    bool keeps_selection; /* of the menu that it replaces */
    struct wishes {
        char kept_id[NAME_MAX_BYTES + 1], given_id[NAME_MAX_BYTES + 1];
        int place, row; /* of the old selection, in its list and on the screen */
    } wishes;

    struct menu_item *edited; /* the number in `editor`, with a reference of its own; or NULL */
    struct entry editor;

    int fitted_height; /* 0 until it has been worked out for these items, and for `fitted_to` */
    struct rect fitted_to;

    /* As last drawn. */
    int top, rows;
    int overhang, offset; /* by how much the selected text is too wide, and how far it has moved */
};

static inline bool menu_is_editing(const struct menu *menu)
{
    return menu->edited && menu->edited == menu->items[menu->selected];
}

/* With the widest value that it can take, so that a change of value is no change of size. */
int item_width(const struct menu_item *item, const struct pen *pen);

void menu_paint(struct menu *menu, struct pen pen, struct moment now);

/* How far the selected text should have moved by now. *next is the uptime when that changes. */
int menu_offset(const struct menu *menu, struct moment now, int64_t *next);

#endif
