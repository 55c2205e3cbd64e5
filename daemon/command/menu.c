/* MENU and ITEM. */
#include "daemon/command/widgets.h"

static bool set_up_menu(struct request *request, struct widget *widget,
                        const struct lettering *lettering)
{
    const struct command *command = &request->command;
    struct menu *menu = &widget->menu;
    menu->lettering = *lettering;
    menu->keeps_selection = command_option(command, OPTION_KEEP, false);
    if (command_has(command, OPTION_SELECTED))
        memcpy(menu->wishes.given_id, command->options[OPTION_SELECTED].text,
               command->options[OPTION_SELECTED].length);
    request->session->menu_lettering = *lettering;
    return request_read_phrase(request, "a title", &menu->title);
}

bool handle_menu(struct request *request)
{
    return request_submit_control(request, WIDGET_MENU, set_up_menu);
}

static bool set_up_toggle(struct request *request, struct menu_item *item,
                          const struct phrase *value)
{
    char word[PHRASE_UTF8_SIZE];
    bool is_on = false;
    phrase_to_utf8(value, word);
    if (command_has(&request->command, OPTION_VALUE) &&
        !jlx_word_to_switch(word, strlen(word), &is_on))
        return fail(&request->fault, FAULT_SYNTAX, "a toggle's value must be on or off");
    item->setting = is_on;
    return true;
}

static bool add_choice(struct request *request, struct menu_item *item, struct value word)
{
    struct phrase choice;
    /* The option is narrowed to one choice at a time. */
    request->command.options[OPTION_CHOICES] = word;
    if (!request_option_phrase(request, OPTION_CHOICES, "a choice", ITEM_VALUE_MAX, &choice))
        return false;
    if (choice.length == 0 || item_find_choice(item, &choice) >= 0)
        return fail(&request->fault, FAULT_SYNTAX,
                    "choice %d is empty or repeats another; write a comma in a choice as %%2C",
                    item->choice_count + 1);
    return item_add_choice(item, &choice) ||
           fail(&request->fault, FAULT_LIMIT, "choices= has at most %d bytes of UTF-8",
                ITEM_CHOICES_BYTES_MAX);
}

static bool set_up_choice(struct request *request, struct menu_item *item,
                          const struct phrase *value)
{
    if (!command_has(&request->command, OPTION_CHOICES))
        return fail(&request->fault, FAULT_SYNTAX, "kind=choice needs choices=A,B,C");
    struct value word = request->command.options[OPTION_CHOICES];
    for (size_t start = 0, end = 0; end <= word.length; end++) {
        if (end < word.length && word.text[end] != ',')
            continue;
        if (!add_choice(request, item, (struct value){word.text + start, end - start, 0}))
            return false;
        start = end + 1;
    }
    if (command_has(&request->command, OPTION_VALUE))
        item->setting = item_find_choice(item, value);
    return item->setting >= 0 || fail(&request->fault, FAULT_RANGE, "value must be one of choices");
}

static bool set_up_number(struct request *request, struct menu_item *item,
                          const struct phrase *value)
{
    struct phrase unit = {0};
    if (!request_option_phrase(request, OPTION_UNIT, "unit=", ITEM_UNIT_MAX, &unit) ||
        !request_read_range(request, value, false, &item->range, &item->setting))
        return false;
    item->setting = decimal_clamp(&item->range, item->setting);
    item_set_unit(item, &unit);
    return true;
}

static bool set_up_item(struct request *request, struct menu_item *item)
{
    static const enum option_id of_choice[] = {OPTION_CHOICES, OPTION_COUNT};
    static const enum option_id of_number[] = {OPTION_MIN, OPTION_MAX, OPTION_STEP, OPTION_UNIT,
                                               OPTION_COUNT};
    const struct command *command = &request->command;
    enum item_kind likely = command_has(command, OPTION_CHOICES) ? ITEM_CHOICE : ITEM_PLAIN;
    for (const enum option_id *option = of_number; *option != OPTION_COUNT; option++)
        likely = command_has(command, *option) ? ITEM_NUMBER : likely;
    item->kind = (enum item_kind)command_option(command, OPTION_ITEM_KIND, (int)likely);
    struct phrase value = {0};
    if ((item->kind != ITEM_CHOICE && !request_forbid(request, of_choice, "kind=choice")) ||
        (item->kind != ITEM_NUMBER && !request_forbid(request, of_number, "kind=number")) ||
        !request_read_phrase(request, "an item's text", &item->text) ||
        !request_option_phrase(request, OPTION_VALUE, "value=", ITEM_VALUE_MAX, &value))
        return false;
    switch (item->kind) {
    case ITEM_TOGGLE:
        return set_up_toggle(request, item, &value);
    case ITEM_CHOICE:
        return set_up_choice(request, item, &value);
    case ITEM_NUMBER:
        return set_up_number(request, item, &value);
    default:
        item->value = value;
        return true;
    }
}

/*
 * So that neither a key nor another client has to wait while a screenful of glyphs is made. Large
 * ones are left until they are shown, as few fill the screen and many would overflow the cache.
 */
static void prepare_glyphs(struct typesetter *typesetter, struct lettering lettering,
                           const struct menu_item *item, const struct surroundings *around)
{
    enum { PREPARED_SIZE_MAX = 2 * STANDARD_HEIGHT };
    int size = lettering.size;
    lettering.size = 0;
    struct pen own = pen_for(typesetter, &lettering);
    item_width(item, &own);
    if (size == 0 || size > PREPARED_SIZE_MAX)
        return;
    lettering.size = size;
    struct pen pen = pen_for(typesetter, &lettering);
    struct rect line = {0, 0, around->seen.width, pen.height};
    struct bitmap picture;
    if (pen_start_picture(&pen, &picture, &lettering, line, around->depth)) {
        struct phrase value = item_shown_value(item, item->setting);
        pen_write(&pen, &item->text, 0, 0, line.width);
        pen_write(&pen, &value, 0, 0, line.width);
        bitmap_release(&picture);
    }
}

bool handle_item(struct request *request)
{
    const struct value *id = &request->command.arguments[0];
    struct target target;
    struct menu_item item = {0};
    memcpy(item.id, id->text, id->length);
    if (!request_target(request, ORIGIN_NONE, &target) || !set_up_item(request, &item))
        return false;
    struct typesetter typesetter = request_typesetter(request);
    struct surroundings around = scene_surroundings(&request->display->scene, target.area);
    prepare_glyphs(&typesetter, request->session->menu_lettering, &item, &around);
    if (typesetter.is_provisional)
        return request_await_glyphs(request, &typesetter);
    return request_submit(request,
                          &(struct op){.kind = OP_ITEM, .layer = target.layer, .item = &item});
}
