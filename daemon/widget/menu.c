#include "daemon/widget/menu.h"

#include <stdio.h>
#include <stdlib.h>

enum { MARGIN = 1, GAP = 4, SCROLLBAR_WIDTH = 4, MS_PER_PIXEL = 33, REST_MS = 1000 };

void menu_item_release(struct menu_item *item)
{
    if (item && --item->refs == 0)
        free(item);
}

bool menu_set_item(struct menu *menu, const struct menu_item *item, struct fault *fault)
{
    int index = 0;
    while (index < menu->count && strcmp(menu->items[index]->id, item->id) != 0)
        index++;
    if (index == MENU_ITEMS_MAX)
        return fail(fault, FAULT_LIMIT, "a menu has at most %d items", MENU_ITEMS_MAX);
    struct menu_item *copy = malloc(sizeof *copy);
    if (!copy)
        return fail_no_memory(fault);
    *copy = *item;
    copy->refs = 1;
    menu_item_release(menu->items[index]);
    menu->items[index] = copy;
    menu->count = MAX(menu->count, index + 1);
    return true;
}

static int next_selection(const struct menu *menu, const struct key *key)
{
    /* A number pad has these two in place of arrows. */
    bool is_sign = key->character == '+' || key->character == '-';
    int step = key->role == ROLE_UP || key->role == ROLE_LEFT || key->character == '-' ? -1 : 1;
    if (key->role == ROLE_CHARACTER && !is_sign) {
        int place = key->character == '0' ? 9 : key->character - '1';
        return key->character >= '0' && key->character <= '9' && place < menu->count
                   ? place
                   : menu->selected;
    }
    if (key->role == ROLE_LEFT || key->role == ROLE_RIGHT)
        step *= MAX(menu->rows, 1);
    else if (!key->is_repeat) /* a key that is held stops at the end */
        return (menu->selected + menu->count + step) % menu->count;
    return MAX(MIN(menu->selected + step, menu->count - 1), 0);
}

enum answer menu_press(struct menu *menu, const struct key *key, struct moment now)
{
    if (key->role == ROLE_BACK)
        return ANSWER_CANCEL;
    if (menu->count == 0)
        return ANSWER_NONE;
    if (key->role == ROLE_ENTER)
        return ANSWER_MENU;
    int selected = next_selection(menu, key);
    if (selected != menu->selected)
        menu->selected_at = now.uptime;
    menu->selected = selected;
    return ANSWER_NONE;
}

int menu_offset(const struct menu *menu, struct moment now, int64_t *next)
{
    *next = NEVER;
    if (menu->overhang <= 0)
        return 0;
    /* It rests at the start, moves to its end, rests again and jumps back. */
    int64_t period = (int64_t)menu->overhang * MS_PER_PIXEL + 2 * (int64_t)REST_MS;
    int64_t into = MAX(now.uptime - menu->selected_at, 0) % period;
    int offset = (int)MIN(MAX(into - REST_MS, 0) / MS_PER_PIXEL, menu->overhang);
    *next = now.uptime - into +
            (offset == menu->overhang ? period : REST_MS + (int64_t)(offset + 1) * MS_PER_PIXEL);
    return offset;
}

/* The title with a rule after it, and then the position, if there is room for that. */
static void paint_title(const struct menu *menu, const struct pen *pen)
{
    struct pen small = pen_for(pen->picture, pen->typesetter, "5x7");
    struct label position = {0};
    char digits[32];
    snprintf(digits, sizeof digits, "%d/%d", menu->selected + 1, menu->count);
    label_append(&position, digits);
    int right = pen->picture->width - MARGIN;
    int end = MARGIN + pen_width(pen, &menu->title) + GAP;
    int width = pen_width(&small, &position);
    pen_write(pen, &menu->title, MARGIN, 0, right - MARGIN);
    if (menu->count > menu->rows && end + width <= right && small.height <= pen->height) {
        pen_write(&small, &position, right - width, (pen->height - small.height + 1) / 2, width);
        right -= width + GAP / 2;
    }
    bitmap_fill(pen->picture, (struct rect){end, pen->height / 2 - 1, right - end, 1}, INK_BLACK);
}

static void paint_scrollbar(const struct menu *menu, struct bitmap *picture, struct rect track)
{
    int length = MAX(track.height * menu->rows / menu->count, 3);
    int start = (track.height - length) * menu->selected / (menu->count - 1);
    for (int y = 0; y < track.height; y += 2)
        bitmap_set(picture, track.x + 1, track.y + y, LEVEL_BLACK);
    bitmap_fill(picture, (struct rect){track.x, track.y + start, track.width, length}, INK_BLACK);
}

static void paint_item(struct menu *menu, const struct pen *pen, int index, struct rect row,
                       struct moment now)
{
    const struct menu_item *item = menu->items[index];
    struct label text = item->text;
    int room = row.width - 2 * MARGIN;
    int value_width = pen_width(pen, &item->value);
    if (value_width + GAP + 2 * pen->height <= room) {
        pen_write(pen, &item->value, MARGIN + room - value_width, row.y, value_width);
        room -= value_width > 0 ? value_width + GAP : 0;
    } else if (item->value.length > 0) {
        /* The value is often a price. With no room of its own, it scrolls into view with the text.
         */
        text.length = MIN(text.length, LABEL_MAX - 1 - item->value.length);
        label_append(&text, " ");
        for (int i = 0; i < item->value.length; i++)
            text.characters[text.length++] = item->value.characters[i];
    }
    if (index == menu->selected) {
        menu->overhang = room > 0 ? pen_width(pen, &text) - room : 0;
        menu->offset = menu_offset(menu, now, &(int64_t){0});
    }
    if (index == menu->selected && menu->offset > 0)
        pen_write_scrolled(pen, &text, MARGIN, row.y, room, menu->offset);
    else
        pen_write(pen, &text, MARGIN, row.y, room);
    if (index == menu->selected)
        bitmap_fill(pen->picture, row, INK_XOR);
}

void menu_paint(struct menu *menu, const struct pen *pen, struct moment now)
{
    struct bitmap *picture = pen->picture;
    int lines = MAX(picture->height / pen->height, 1);
    bool has_title = menu->title.length > 0 && lines > 1;
    menu->rows = lines - has_title;
    menu->top = MAX(MIN(MIN(menu->top, menu->selected), menu->count - menu->rows),
                    MAX(menu->selected - menu->rows + 1, 0));
    if (has_title)
        paint_title(menu, pen);
    /* Spare rows of pixels go under the title. */
    struct rect row = {0, has_title ? picture->height - menu->rows * pen->height : 0,
                       picture->width, pen->height};
    if (menu->count > menu->rows) {
        row.width -= SCROLLBAR_WIDTH;
        paint_scrollbar(
            menu, picture,
            (struct rect){row.width + 1, row.y, SCROLLBAR_WIDTH - 1, picture->height - row.y});
    }
    for (int i = menu->top; i < MIN(menu->top + menu->rows, menu->count); i++, row.y += row.height)
        paint_item(menu, pen, i, row, now);
}
