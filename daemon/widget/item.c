#include "daemon/widget/item.h"

#include <stdlib.h>
#include <string.h>

struct menu_item *item_copy(const struct menu_item *item)
{
    struct menu_item *copy = malloc(sizeof *copy);
    if (copy) {
        *copy = *item;
        copy->refs = 1;
    }
    return copy;
}

struct menu_item *item_share(struct menu_item *item)
{
    if (item)
        item->refs++;
    return item;
}

void item_release(struct menu_item *item)
{
    if (item && --item->refs == 0)
        free(item);
}

static size_t start_of_choice(const struct menu_item *item, int64_t place)
{
    size_t start = 0;
    for (; place > 0; place--)
        start += strlen(item->choices + start) + 1;
    return start;
}

bool item_add_choice(struct menu_item *item, const struct phrase *choice)
{
    char utf8[PHRASE_UTF8_SIZE];
    phrase_to_utf8(choice, utf8);
    size_t start = start_of_choice(item, item->choice_count);
    size_t size = strlen(utf8) + 1;
    if (start + size > sizeof item->choices)
        return false;
    memcpy(item->choices + start, utf8, size);
    item->choice_count++;
    return true;
}

int item_find_choice(const struct menu_item *item, const struct phrase *choice)
{
    char utf8[PHRASE_UTF8_SIZE];
    phrase_to_utf8(choice, utf8);
    const char *each = item->choices;
    for (int place = 0; place < item->choice_count; place++, each += strlen(each) + 1)
        if (strcmp(each, utf8) == 0)
            return place;
    return -1;
}

struct phrase item_unit(const struct menu_item *item)
{
    struct phrase unit = {0};
    phrase_append(&unit, item->unit);
    return unit;
}

void item_set_unit(struct menu_item *item, const struct phrase *unit)
{
    char utf8[PHRASE_UTF8_SIZE];
    phrase_to_utf8(unit, utf8);
    memcpy(item->unit, utf8, strlen(utf8) + 1);
}

struct phrase item_value(const struct menu_item *item, int64_t setting)
{
    struct phrase value = {0};
    if (item->kind == ITEM_PLAIN)
        value = item->value;
    else if (item->kind == ITEM_TOGGLE)
        phrase_append(&value, setting ? "on" : "off");
    else if (item->kind == ITEM_CHOICE)
        phrase_append(&value, item->choices + start_of_choice(item, setting));
    else
        decimal_append(&value, setting, item->range.decimals);
    return value;
}

struct phrase item_shown_value(const struct menu_item *item, int64_t setting)
{
    struct phrase value =
        item->kind == ITEM_TOGGLE ? (struct phrase){0} : item_value(item, setting);
    phrase_append(&value, item->kind == ITEM_NUMBER ? item->unit : "");
    return value;
}
