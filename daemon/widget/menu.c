/* What keys and new items do to a menu. */
#include "daemon/widget/widget.h"

static void end_edit(struct menu *menu)
{
    item_release(menu->edited);
    menu->edited = NULL;
}

static bool is_same_number(const struct menu_item *a, const struct menu_item *b)
{
    return a->kind == b->kind && a->setting == b->setting &&
           a->range.decimals == b->range.decimals && a->range.min == b->range.min &&
           a->range.max == b->range.max && a->range.step == b->range.step &&
           strcmp(a->unit, b->unit) == 0;
}

static void grant_wishes(struct menu *menu, int index)
{
    struct wishes *wishes = &menu->wishes;
    const char *id = menu->items[index]->id;
    if (strcmp(id, wishes->kept_id) == 0) {
        menu->selected = index;
        menu->top = MAX(index - wishes->row, 0);
        *wishes = (struct wishes){0};
    } else if (strcmp(id, wishes->given_id) == 0) {
        menu->selected = index;
        wishes->place = 0;
    } else if (index <= wishes->place) {
        menu->selected = index;
    }
}

static bool set_item(struct widget *widget, const struct menu_item *item, struct fault *fault)
{
    struct menu *menu = &widget->menu;
    int index = 0;
    while (index < menu->count && strcmp(menu->items[index]->id, item->id) != 0)
        index++;
    if (index == MENU_ITEMS_MAX)
        return fail(fault, FAULT_LIMIT, "a menu has at most %d items", MENU_ITEMS_MAX);
    struct menu_item *copy = item_copy(item);
    if (!copy)
        return fail_no_memory(fault);
    /* A program that sends its settings again and again must not undo what is being edited. */
    if (menu->edited && strcmp(menu->edited->id, item->id) == 0) {
        bool goes_on = is_same_number(menu->edited, item);
        end_edit(menu);
        menu->edited = goes_on ? item_share(copy) : NULL;
    }
    item_release(menu->items[index]);
    menu->items[index] = copy;
    menu->fitted_height = 0;
    if (index == menu->count)
        grant_wishes(menu, menu->count++);
    return true;
}

static void keep_selection(struct menu *menu, const struct menu *old)
{
    bool is_waiting = old->wishes.kept_id[0] || old->count == 0;
    memcpy(menu->wishes.kept_id, is_waiting ? old->wishes.kept_id : old->items[old->selected]->id,
           sizeof menu->wishes.kept_id);
    menu->wishes.place = is_waiting ? old->wishes.place : old->selected;
    menu->wishes.row = is_waiting ? old->wishes.row : MAX(old->selected - old->top, 0);
    menu->selected_at = old->selected_at;
    menu->edited = item_share(old->edited);
    menu->editor = old->editor;
}

static void start(struct widget *widget, const struct arrival *arrival)
{
    widget->menu.selected_at = arrival->around.now.uptime;
    for (int i = 0; i < arrival->old_count && widget->menu.keeps_selection; i++)
        if (arrival->old[i]->kind == widget->kind && !widget->menu.edited)
            keep_selection(&widget->menu, &arrival->old[i]->menu);
}

/* 1 to 9 and 0 are the first ten items. Each time one is held, it goes ten further. */
static int place_of_digit(const struct menu *menu, const struct key *key)
{
    int place = (key->character - '0' + 9) % 10;
    if (key->role == ROLE_HELD_DIGIT) {
        bool goes_on = menu->selected_before % 10 == place;
        place = (goes_on ? menu->selected_before : place) + 10;
    }
    return place < menu->count ? place : menu->selected;
}

static int next_selection(const struct menu *menu, const struct key *key)
{
    if (key->character >= '0' && key->character <= '9')
        return place_of_digit(menu, key);
    /* A number pad has these two in place of arrows. */
    if (key->role == ROLE_CHARACTER && key->character != '+' && key->character != '-')
        return menu->selected;
    int step = key->role == ROLE_UP || key->role == ROLE_LEFT || key->character == '-' ? -1 : 1;
    if (key->role == ROLE_LEFT || key->role == ROLE_RIGHT)
        step *= MAX(menu->rows, 1);
    else if (!key->is_repeat) /* a key that is held stops at the end */
        return (menu->selected + menu->count + step) % menu->count;
    return MAX(MIN(menu->selected + step, menu->count - 1), 0);
}

/* When out of memory the item stays as it was, and shows so. */
static enum answer change_setting(struct menu *menu, int64_t setting,
                                  struct answer_details *details)
{
    struct menu_item **place = &menu->items[menu->selected];
    struct menu_item *changed = setting == (*place)->setting ? NULL : item_copy(*place);
    if (!changed)
        return ANSWER_NONE;
    changed->setting = setting;
    item_release(*place);
    *place = changed;
    struct phrase value = item_value(changed, setting);
    phrase_to_utf8(&value, details->value);
    details->item = changed->id;
    details->has_value = true;
    return ANSWER_CHANGED;
}

static enum answer press_enter(struct menu *menu, struct answer_details *details)
{
    struct menu_item *item = menu->items[menu->selected];
    if (item->kind == ITEM_PLAIN) {
        details->item = item->id;
        return ANSWER_MENU;
    }
    if (item->kind != ITEM_NUMBER) {
        int count = item->kind == ITEM_TOGGLE ? 2 : item->choice_count;
        return change_setting(menu, (item->setting + 1) % count, details);
    }
    menu->edited = item_share(item);
    menu->editor =
        (struct entry){.kind = ENTRY_NUMBER, .length_max = ENTRY_LENGTH_MAX, .range = item->range};
    entry_set_number(&menu->editor, item->setting);
    return ANSWER_NONE;
}

static enum answer press_editor(struct menu *menu, const struct key *key, struct moment now,
                                struct answer_details *details)
{
    int64_t number = 0;
    if (key->role != ROLE_BACK && entry_press(&menu->editor, key, now) != ANSWER_ENTRY)
        return ANSWER_NONE;
    end_edit(menu);
    return key->role != ROLE_BACK && entry_get_number(&menu->editor, &number)
               ? change_setting(menu, number, details)
               : ANSWER_NONE;
}

static enum answer press(struct widget *widget, const struct key *key, struct moment now,
                         struct answer_details *details)
{
    struct menu *menu = &widget->menu;
    if (key->role == ROLE_WAKING_CHARACTER)
        return ANSWER_NONE;
    menu->wishes = (struct wishes){0};
    if (menu_is_editing(menu))
        return press_editor(menu, key, now, details);
    /* The key was meant for a number that is no longer there, and must not choose another item. */
    if (menu->edited) {
        end_edit(menu);
        return ANSWER_NONE;
    }
    if (key->role == ROLE_BACK)
        return ANSWER_CANCEL;
    if (menu->count == 0)
        return ANSWER_NONE;
    if (key->role == ROLE_ENTER)
        return press_enter(menu, details);
    int selected = next_selection(menu, key);
    if (selected != menu->selected)
        menu->selected_at = now.uptime;
    menu->selected_before = menu->selected;
    menu->selected = selected;
    return ANSWER_NONE;
}

static bool update(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around)
{
    struct menu *menu = &widget->menu;
    struct bitmap picture;
    widget->is_outdated |= menu_offset(menu, around->now, &(int64_t){0}) != menu->offset;
    if (!widget->is_outdated)
        return false;
    struct pen pen = pen_for(typesetter, &menu->lettering);
    if (!pen_start_picture(&pen, &picture, &menu->lettering, around->seen, around->depth))
        return false;
    menu_paint(menu, pen, around->now);
    return widget_take_picture(widget, &picture, around->seen, typesetter);
}

static int64_t next_change(const struct widget *widget, struct moment now)
{
    int64_t next = NEVER;
    menu_offset(&widget->menu, now, &next);
    return next;
}

static void carry_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    (void)is_new_boot;
    widget->menu.selected_at = now.uptime;
}

static void share(struct widget *copy)
{
    for (int i = 0; i < copy->menu.count; i++)
        item_share(copy->menu.items[i]);
    item_share(copy->menu.edited);
}

static void release(struct widget *widget)
{
    for (int i = 0; i < widget->menu.count; i++)
        item_release(widget->menu.items[i]);
    end_edit(&widget->menu);
}

static int item_count(const struct widget *widget)
{
    return widget->menu.count;
}

static bool is_editing(const struct widget *widget)
{
    return widget->menu.edited != NULL;
}

static void abandon_input(struct widget *widget)
{
    end_edit(&widget->menu);
}

const struct widget_type menu_type = {.start = start,
                                      .update = update,
                                      .next_change = next_change,
                                      .carry_over = carry_over,
                                      .share = share,
                                      .release = release,
                                      .press = press,
                                      .abandon_input = abandon_input,
                                      .is_editing = is_editing,
                                      .set_item = set_item,
                                      .item_count = item_count};
