/* What keys do to an entry field. */
#include "daemon/widget/entry.h"

#include <inttypes.h>
#include <stdio.h>

static const char alphabet[] = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                               " .-_@,:;!?'\"#$%&*+/=\\^`|~()<>[]{}";

static bool is_digit(uint32_t character)
{
    return character >= '0' && character <= '9';
}

static int alphabet_size(const struct entry *entry)
{
    return entry->kind == ENTRY_DIGITS ? 10 : (int)sizeof alphabet - 1;
}

uint32_t entry_wheel_shows(const struct entry *entry)
{
    int size = alphabet_size(entry);
    if (entry->wheel == 0)
        return WHEEL_SEND;
    if (entry->wheel > size)
        return entry->wheel == size + 1 ? WHEEL_CANCEL : WHEEL_DELETE;
    return (uint32_t)alphabet[entry->wheel - 1];
}

static void add_character(struct entry *entry, uint32_t character)
{
    if (entry->value.length < entry->length_max)
        entry->value.characters[entry->value.length++] = character;
}

/* With nothing left to delete, back cancels. */
static enum answer delete_last(struct entry *entry, const struct key *key)
{
    if (entry->value.length == 0)
        return key->role == ROLE_BACK ? ANSWER_CANCEL : ANSWER_NONE;
    entry->value.characters[--entry->value.length] = 0;
    return ANSWER_NONE;
}

static void turn_wheel(struct entry *entry, const struct key *key)
{
    int size = alphabet_size(entry);
    int positions = size + 3;
    bool is_up = key->role == ROLE_UP;
    /* Others can count the frames, so a secret's wheel starts where they cannot know. */
    if (entry->wheel == 0 && entry->is_secret)
        entry->wheel = 1 + (int)(key->chance % (uint32_t)size);
    else if (entry->wheel == 0 && is_up && entry->last_taken > 0)
        entry->wheel = entry->last_taken;
    else
        entry->wheel = (entry->wheel + (is_up ? 1 : positions - 1)) % positions;
    entry->last_taken = 0;
}

static enum answer press_characters(struct entry *entry, const struct key *key)
{
    entry->is_touched = true;
    if (key->role == ROLE_UP || key->role == ROLE_DOWN) {
        turn_wheel(entry, key);
        return ANSWER_NONE;
    }
    uint32_t shown = entry_wheel_shows(entry);
    int position = entry->wheel;
    entry->wheel = 0;
    if (key->role == ROLE_BACK || key->role == ROLE_LEFT)
        return shown == WHEEL_SEND ? delete_last(entry, key) : ANSWER_NONE;
    if (key->role == ROLE_CHARACTER) {
        if (entry->kind == ENTRY_TEXT || is_digit((uint32_t)key->character))
            add_character(entry, (uint32_t)key->character);
        return ANSWER_NONE;
    }
    if (shown == WHEEL_SEND || shown == WHEEL_CANCEL)
        return key->role != ROLE_ENTER ? ANSWER_NONE
               : shown == WHEEL_SEND   ? ANSWER_ENTRY
                                       : ANSWER_CANCEL;
    if (shown == WHEEL_DELETE)
        return delete_last(entry, key);
    add_character(entry, shown);
    entry->last_taken = entry->kind == ENTRY_TEXT && !entry->is_secret ? position : 0;
    return ANSWER_NONE;
}

bool entry_parse_number(const struct label *label, int decimals, int64_t *number)
{
    bool is_negative = label->length > 0 && label->characters[0] == '-';
    bool has_point = false;
    bool has_digit = false;
    *number = 0;
    for (int i = is_negative; i < label->length; i++) {
        uint32_t character = label->characters[i];
        if (character == '.' && !has_point) {
            has_point = true;
            continue;
        }
        decimals -= has_point;
        if (!is_digit(character) || decimals < 0 || *number > ENTRY_NUMBER_MAX)
            return false;
        *number = *number * 10 + (character - '0');
        has_digit = true;
    }
    for (; decimals > 0 && *number <= ENTRY_NUMBER_MAX; decimals--)
        *number *= 10;
    bool is_sound = has_digit && *number <= ENTRY_NUMBER_MAX;
    *number *= is_negative ? -1 : 1;
    return is_sound;
}

void entry_append_number(struct label *label, int64_t number, int decimals)
{
    char digits[32];
    int length = snprintf(digits, sizeof digits, "%0*" PRId64,
                          MIN(decimals, ENTRY_DECIMALS_MAX) + 1, number < 0 ? -number : number);
    label_append(label, number < 0 ? "-" : "");
    for (int i = 0; i < length; i++)
        label_append(label,
                     i == length - decimals ? (char[]){'.', digits[i], 0} : (char[]){digits[i], 0});
}

static void set_number(struct entry *entry, int64_t number)
{
    struct label written = {0};
    entry_append_number(&written, MAX(MIN(number, entry->max), entry->min), entry->decimals);
    if (written.length <= entry->length_max)
        entry->value = written;
    entry->is_touched = false;
}

static void type_in_number(struct entry *entry, char character)
{
    entry->is_past_point |= character == '.' && entry->decimals == 0;
    if (entry->is_past_point)
        return;
    struct label typed = entry->is_touched ? entry->value : (struct label){0};
    if (character == '.' && (typed.length == 0 || !is_digit(typed.characters[typed.length - 1])))
        label_append(&typed, "0");
    label_append(&typed, (char[]){character, 0});
    bool is_sign = character == '-' && typed.length == 1 && entry->min < 0;
    bool is_sound = is_sign || entry_parse_number(&typed, entry->decimals, &(int64_t){0});
    if (is_sound && typed.length <= entry->length_max) {
        entry->value = typed;
        entry->is_touched = true;
    }
}

static enum answer press_number(struct entry *entry, const struct key *key)
{
    int64_t number = 0;
    bool is_number = entry_parse_number(&entry->value, entry->decimals, &number);
    entry->shows_range =
        key->role == ROLE_ENTER && (!is_number || number < entry->min || number > entry->max);
    entry->is_past_point &= key->role == ROLE_CHARACTER;
    switch (key->role) {
    case ROLE_UP:
    case ROLE_DOWN:
        set_number(entry, !is_number ? 0 : key->role == ROLE_UP ? number + 1 : number - 1);
        return ANSWER_NONE;
    case ROLE_ENTER:
        entry->is_touched = false;
        if (entry->shows_range)
            return ANSWER_NONE;
        set_number(entry, number);
        return ANSWER_ENTRY;
    case ROLE_LEFT:
    case ROLE_BACK:
        entry->is_touched = true;
        return delete_last(entry, key);
    default:
        type_in_number(entry, (char)(key->role == ROLE_RIGHT ? '.' : key->character));
        return ANSWER_NONE;
    }
}

void entry_show_ip(struct entry *entry)
{
    entry->value.length = 0;
    for (int i = 0; i < IP_PARTS; i++) {
        label_append(&entry->value, i ? "." : "");
        entry_append_number(&entry->value, entry->parts[i], 0);
    }
}

static void move_in_ip(struct entry *entry, int step)
{
    entry->part = MAX(MIN(entry->part + step, IP_PARTS - 1), 0);
    entry->part_digits = 0;
}

static void type_in_ip(struct entry *entry, int digit)
{
    bool is_full = entry->part_digits == 3 ||
                   (entry->part_digits > 0 && entry->parts[entry->part] * 10 + digit > UINT8_MAX);
    if (is_full && entry->part == IP_PARTS - 1)
        return;
    if (is_full)
        move_in_ip(entry, 1);
    int *part = &entry->parts[entry->part];
    *part = (entry->part_digits++ > 0 ? *part * 10 : 0) + digit;
}

static enum answer press_ip(struct entry *entry, const struct key *key)
{
    int *part = &entry->parts[entry->part];
    if (key->role == ROLE_ENTER && (!entry->is_touched || entry->part == IP_PARTS - 1)) {
        entry->is_touched = false;
        move_in_ip(entry, -IP_PARTS);
        return ANSWER_ENTRY;
    }
    if (key->role == ROLE_BACK && entry->part == 0 && entry->part_digits == 0)
        return ANSWER_CANCEL;
    entry->is_touched = true;
    if (key->role == ROLE_UP || key->role == ROLE_DOWN) {
        *part = (*part + (key->role == ROLE_UP ? 1 : UINT8_MAX)) % (UINT8_MAX + 1);
        entry->part_digits = 0;
    } else if (key->role == ROLE_BACK || key->role == ROLE_LEFT) {
        if (key->role == ROLE_LEFT || entry->part_digits == 0) {
            move_in_ip(entry, -1);
        } else {
            *part /= 10;
            entry->part_digits--;
        }
    } else if (key->role != ROLE_CHARACTER || key->character == '.') {
        move_in_ip(entry, 1);
    } else if (is_digit((uint32_t)key->character)) {
        type_in_ip(entry, key->character - '0');
    }
    entry_show_ip(entry);
    return ANSWER_NONE;
}

void entry_empty(struct entry *entry)
{
    entry->value = (struct label){0};
    entry->wheel = 0;
    entry->is_touched = entry->is_past_point = false;
}

enum answer entry_press(struct entry *entry, const struct key *key)
{
    if (entry->kind == ENTRY_NUMBER)
        return press_number(entry, key);
    return entry->kind == ENTRY_IP ? press_ip(entry, key) : press_characters(entry, key);
}
