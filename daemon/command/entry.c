/* ENTRY. No error quotes the value, which may be a secret. */
#include <arpa/inet.h>

#include "daemon/command/widgets.h"

static bool set_up_number(struct request *request, struct entry *entry)
{
    int64_t number = 0;
    bool is_amount = entry->kind == ENTRY_AMOUNT;
    if (!request_read_range(request, &entry->value, is_amount, &entry->range, &number))
        return false;
    if (is_amount)
        entry_set_number(entry, number);
    entry->starts_afresh = true;
    return true;
}

static bool set_up_address(struct request *request, struct entry *entry)
{
    char text[PHRASE_UTF8_SIZE];
    uint8_t parts[IP_PARTS] = {0};
    phrase_to_utf8(&entry->value, text);
    if (text[0] && inet_pton(AF_INET, text, parts) != 1)
        return fail(&request->fault, FAULT_SYNTAX, "value must be an address such as 192.168.1.20");
    for (int i = 0; i < IP_PARTS; i++)
        entry->address.parts[i] = parts[i];
    entry->value = (struct phrase){0};
    return true;
}

static bool read_options(struct request *request, struct entry *entry)
{
    static const enum option_id of_numbers[] = {OPTION_MIN, OPTION_MAX, OPTION_STEP, OPTION_COUNT};
    const struct command *command = &request->command;
    struct fault *fault = &request->fault;
    enum entry_kind likely = ENTRY_TEXT;
    for (const enum option_id *option = of_numbers; *option != OPTION_COUNT; option++)
        likely = command_has(command, *option) ? ENTRY_NUMBER : likely;
    entry->kind = (enum entry_kind)command_option(command, OPTION_KIND, (int)likely);
    entry->length_max = command_option(command, OPTION_LENGTH, ENTRY_LENGTH_MAX);
    entry->length_min = command_option(command, OPTION_MIN_LENGTH, 0);
    entry->sends_when_full = command_option(command, OPTION_SUBMIT, 0) == 1;
    entry->is_secret = command_option(command, OPTION_SECRET, false);
    bool has_length = command_has(command, OPTION_LENGTH);
    if (!entry_is_numeric(entry) && !request_forbid(request, of_numbers, "kind=number or amount"))
        return false;
    if (entry->kind == ENTRY_IP &&
        (entry->is_secret || has_length || entry->length_min > 0 || entry->sends_when_full))
        return fail(fault, FAULT_SYNTAX,
                    "kind=ip takes none of secret=, length=, min_length= and submit=full");
    if (entry->sends_when_full && !has_length)
        return fail(fault, FAULT_SYNTAX, "submit=full needs length=");
    return entry->length_min <= entry->length_max ||
           fail(fault, FAULT_RANGE, "min_length must not be above length");
}

static bool set_up_entry(struct request *request, struct widget *widget,
                         const struct lettering *lettering)
{
    struct entry *entry = &widget->entry;
    const struct value *prompt = &request->command.arguments[0];
    entry->lettering = *lettering;
    if (!request_read_phrase(request, "a prompt", &entry->prompt))
        return false;
    if (memmem(prompt->text, prompt->length, " secret=", strlen(" secret=")))
        return fail(&request->fault, FAULT_SYNTAX,
                    "options go right after the verb: move secret= there");
    if (!read_options(request, entry) ||
        !request_option_phrase(request, OPTION_VALUE, "value=", entry->length_max, &entry->value))
        return false;
    for (int i = 0; entry->kind == ENTRY_DIGITS && i < entry->value.length; i++)
        if (entry->value.characters[i] < '0' || entry->value.characters[i] > '9')
            return fail(&request->fault, FAULT_SYNTAX, "value must be digits");
    if (entry_is_numeric(entry))
        return set_up_number(request, entry);
    return entry->kind != ENTRY_IP || set_up_address(request, entry);
}

bool handle_entry(struct request *request)
{
    return request_submit_control(request, WIDGET_ENTRY, set_up_entry);
}
