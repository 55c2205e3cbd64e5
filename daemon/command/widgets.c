/* MENU, ITEM and ENTRY. */
#include <arpa/inet.h>
#include <stdio.h>

#include "daemon/command/text.h"
#include "protocol/util/percent.h"

static bool to_label(struct request *request, const struct text *text, const char *what,
                     int length_max, struct label *label)
{
    if (text->length > length_max)
        return fail(&request->fault, FAULT_LIMIT, "%s has at most %d characters", what, length_max);
    label->length = text->length;
    memcpy(label->characters, text->characters, (size_t)text->length * sizeof *text->characters);
    return true;
}

static bool read_label(struct request *request, const char *what, struct label *label)
{
    struct text text;
    return request_read_text(request, &text) && to_label(request, &text, what, LABEL_MAX, label);
}

static bool read_value(struct request *request, int length_max, struct label *label)
{
    const struct value *word = &request->command.options[OPTION_VALUE];
    if (!command_has(&request->command, OPTION_VALUE))
        return true;
    char *room = jlx_buffer_reserve(&request->display->scratch, word->length + 1);
    if (!room)
        return fail_no_memory(&request->fault);
    struct bytes bytes = {(const uint8_t *)room,
                          jlx_percent_decode(word->text, word->length, room)};
    struct text text;
    if (memchr(room, '\0', bytes.size))
        return fail(&request->fault, FAULT_ENCODING, "value= cannot hold a zero byte");
    return request_decode_text(request, bytes, &text) &&
           to_label(request, &text, "value=", length_max, label);
}

static bool read_font(struct request *request, const struct target *target,
                      char name[NAME_MAX_BYTES + 1])
{
    struct text_style style;
    if (!request_read_pixel_style(request, target, &style))
        return false;
    snprintf(name, NAME_MAX_BYTES + 1, "%s", fonts_name(request->display->scene.fonts, style.font));
    return true;
}

/* Draws it once, so that its glyphs are at hand for the frame that shows it. Lets go of it. */
static bool submit(struct request *request, const struct target *target, struct widget *widget,
                   bool is_sound)
{
    struct typesetter typesetter = request_typesetter(request);
    struct surroundings around = scene_surroundings(&request->display->scene, target->area);
    if (is_sound)
        widget_update(widget, &typesetter, &around);
    bool is_done = is_sound && (typesetter.is_provisional
                                    ? request_await_glyphs(request, &typesetter)
                                    : request_submit(request, &(struct op){.kind = OP_WIDGET,
                                                                           .layer = target->layer,
                                                                           .widget = widget}));
    widget_release(widget);
    return is_done;
}

bool handle_menu(struct request *request)
{
    struct target target;
    struct widget *widget = request_target(request, ORIGIN_NONE, &target)
                                ? widget_new(WIDGET_MENU, &request->fault)
                                : NULL;
    if (!widget)
        return false;
    struct menu *menu = &widget->menu;
    bool is_sound =
        read_font(request, &target, menu->font) && read_label(request, "a title", &menu->title);
    memcpy(request->session->menu_font, menu->font, sizeof menu->font);
    return submit(request, &target, widget, is_sound);
}

bool handle_item(struct request *request)
{
    const struct value *id = &request->command.arguments[0];
    struct target target;
    struct menu_item item = {0};
    memcpy(item.id, id->text, id->length);
    if (!request_target(request, ORIGIN_NONE, &target) ||
        !read_label(request, "an item's text", &item.text) ||
        !read_value(request, ITEM_VALUE_MAX, &item.value))
        return false;
    struct typesetter typesetter = request_typesetter(request);
    struct pen pen = pen_for(NULL, &typesetter, request->session->menu_font);
    pen_width(&pen, &item.text);
    pen_width(&pen, &item.value);
    if (typesetter.is_provisional)
        return request_await_glyphs(request, &typesetter);
    return request_submit(request,
                          &(struct op){.kind = OP_ITEM, .layer = target.layer, .item = &item});
}

static int decimals_of(const struct label *number)
{
    for (int i = 0; i < number->length; i++)
        if (number->characters[i] == '.')
            return MIN(number->length - 1 - i, ENTRY_DECIMALS_MAX);
    return 0;
}

static struct label option_label(const struct command *command, enum option_id option)
{
    struct label label = {0};
    const struct value *word = &command->options[option];
    if (!command_has(command, option))
        return label;
    /* An exponent's decimals are those that it needs. Otherwise they are those that are written. */
    struct label written = {0};
    for (size_t i = 0; i < MIN(word->length, LABEL_MAX); i++)
        written.characters[written.length++] = (unsigned char)word->text[i];
    if (entry_parse_number(&written, decimals_of(&written), &(int64_t){0}))
        return written;
    char digits[64];
    snprintf(digits, sizeof digits, "%.15g", value_real(word));
    label_append(&label, digits);
    return label;
}

/* The field has as many decimals as the most exact of min=, max= and value=. */
static bool set_up_number(struct request *request, struct entry *entry)
{
    const struct label given[] = {option_label(&request->command, OPTION_MIN),
                                  option_label(&request->command, OPTION_MAX), entry->value};
    int64_t value = 0;
    int64_t *numbers[] = {&entry->min, &entry->max, &value};
    entry->min = -ENTRY_NUMBER_MAX;
    entry->max = ENTRY_NUMBER_MAX;
    for (size_t i = 0; i < COUNT_OF(given); i++)
        entry->decimals = MAX(entry->decimals, decimals_of(&given[i]));
    for (size_t i = 0; i < COUNT_OF(given); i++)
        if (given[i].length > 0 && !entry_parse_number(&given[i], entry->decimals, numbers[i]))
            return fail(
                &request->fault, FAULT_SYNTAX,
                "min=, max= and value= must be like -12.5, with at most %d digits and %d decimals",
                ENTRY_NUMBER_DIGITS, ENTRY_DECIMALS_MAX);
    if (entry->min > entry->max)
        return fail(&request->fault, FAULT_RANGE, "min must not be above max");
    return entry->value.length == 0 || (value >= entry->min && value <= entry->max) ||
           fail(&request->fault, FAULT_RANGE, "value must be between min and max");
}

static bool set_up_ip(struct request *request, struct entry *entry)
{
    char text[LABEL_MAX + 1] = "";
    uint8_t parts[IP_PARTS] = {0};
    for (int i = 0; i < entry->value.length; i++)
        text[i] = (char)MIN(entry->value.characters[i], '~');
    if (text[0] && inet_pton(AF_INET, text, parts) != 1)
        return fail(&request->fault, FAULT_SYNTAX, "value must be an address such as 192.168.1.20");
    for (int i = 0; i < IP_PARTS; i++)
        entry->parts[i] = parts[i];
    entry_show_ip(entry);
    return true;
}

/* No error quotes the value, which may be a secret. */
static bool set_up_entry(struct request *request, struct entry *entry)
{
    const struct command *command = &request->command;
    bool has_range = command_has(command, OPTION_MIN) || command_has(command, OPTION_MAX);
    entry->kind = (enum entry_kind)command_option(command, OPTION_KIND,
                                                  has_range ? ENTRY_NUMBER : ENTRY_TEXT);
    entry->length_max = command_option(command, OPTION_LENGTH, ENTRY_LENGTH_MAX);
    entry->is_secret = command_option(command, OPTION_SECRET, false);
    const struct value *prompt = &command->arguments[0];
    if (memmem(prompt->text, prompt->length, " secret=", strlen(" secret=")))
        return fail(&request->fault, FAULT_SYNTAX,
                    "options go right after the verb: move secret= there");
    if (has_range && entry->kind != ENTRY_NUMBER)
        return fail(&request->fault, FAULT_SYNTAX, "min= and max= are for kind=number");
    if (entry->kind == ENTRY_IP && (entry->is_secret || command_has(command, OPTION_LENGTH)))
        return fail(&request->fault, FAULT_SYNTAX, "kind=ip takes neither secret= nor length=");
    if (!read_value(request, entry->length_max, &entry->value))
        return false;
    for (int i = 0; entry->kind == ENTRY_DIGITS && i < entry->value.length; i++)
        if (entry->value.characters[i] < '0' || entry->value.characters[i] > '9')
            return fail(&request->fault, FAULT_SYNTAX, "value must be digits");
    if (entry->kind == ENTRY_NUMBER)
        return set_up_number(request, entry);
    return entry->kind != ENTRY_IP || set_up_ip(request, entry);
}

bool handle_entry(struct request *request)
{
    struct target target;
    struct widget *widget = request_target(request, ORIGIN_NONE, &target)
                                ? widget_new(WIDGET_ENTRY, &request->fault)
                                : NULL;
    if (!widget)
        return false;
    struct entry *entry = &widget->entry;
    return submit(request, &target, widget,
                  read_font(request, &target, entry->font) &&
                      read_label(request, "a prompt", &entry->prompt) &&
                      set_up_entry(request, entry));
}
