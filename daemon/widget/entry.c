/* What keys do to an entry field. */
#include "daemon/widget/widget.h"

#define SIGNS ".-_@,:;!?'\"#$%&*+/=\\^`|~()<>[]{}"

static const char alphabet[] =
    "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ " SIGNS;

/* By digit, as on a telephone. */
static const char *const letters_of_keys[] = {" ",      SIGNS,    "abcABC",   "defDEF", "ghiGHI",
                                              "jklJKL", "mnoMNO", "pqrsPQRS", "tuvTUV", "wxyzWXYZ"};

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

/* An amount's digits enter from the right, until a point is typed. */
static bool parse_typed(const struct entry *entry, const struct phrase *typed, int64_t *number)
{
    bool is_from_right = entry->kind == ENTRY_AMOUNT && phrase_find(typed, '.') < 0;
    return decimal_parse(typed, is_from_right ? 0 : entry->range.decimals, number);
}

bool entry_get_number(const struct entry *entry, int64_t *number)
{
    return parse_typed(entry, &entry->value, number) || entry->kind == ENTRY_AMOUNT;
}

void entry_set_number(struct entry *entry, int64_t number)
{
    struct phrase written = {0};
    if (entry->kind != ENTRY_AMOUNT || number != 0)
        decimal_append(&written, number, entry->kind == ENTRY_AMOUNT ? 0 : entry->range.decimals);
    if (written.length <= entry->length_max)
        entry->value = written;
    entry->starts_afresh = true;
}

struct phrase entry_value(const struct entry *entry)
{
    struct phrase value = {0};
    if (entry->kind == ENTRY_AMOUNT) {
        int64_t number = 0;
        entry_get_number(entry, &number);
        phrase_append(&value, number == 0 && phrase_find(&entry->value, '-') == 0 ? "-" : "");
        decimal_append(&value, number, entry->range.decimals);
    } else if (entry->kind == ENTRY_IP) {
        for (int i = 0; i < IP_PARTS; i++) {
            phrase_append(&value, i ? "." : "");
            decimal_append(&value, entry->address.parts[i], 0);
        }
    } else {
        value = entry->value;
    }
    return value;
}

static enum answer send(struct entry *entry)
{
    int64_t number = 0;
    if (entry->value.length < entry->length_min) {
        entry->refusal = REFUSAL_SHORT;
        return ANSWER_NONE;
    }
    entry->starts_afresh = true;
    if (!entry_is_numeric(entry))
        return ANSWER_ENTRY;
    if (!entry_get_number(entry, &number) || number != decimal_clamp(&entry->range, number)) {
        entry->refusal = REFUSAL_RANGE;
        return ANSWER_NONE;
    }
    entry_set_number(entry, number);
    return ANSWER_ENTRY;
}

/* Then the minus need not be typed. */
static bool is_always_negative(const struct entry *entry)
{
    return entry_is_numeric(entry) && entry->range.min < 0 && entry->range.max <= 0;
}

static bool extend_number(const struct entry *entry, struct phrase *typed, char character)
{
    if (typed->length == 0 && (character == '-' || is_always_negative(entry)))
        phrase_add(typed, '-');
    bool is_negative = phrase_find(typed, '-') == 0;
    bool is_at_start = typed->length == is_negative;
    if (character == '-' || character == '+')
        return is_at_start && (character == '-' ? entry->range.min < 0 : !is_negative);
    bool is_point = character == '.' || character == ',';
    if (is_point && entry->range.decimals == 0)
        return false;
    /* As on a till, a zero in front changes nothing. */
    if (entry->kind == ENTRY_AMOUNT && !is_point && typed->length == is_negative + 1 &&
        typed->characters[is_negative] == '0')
        typed->length--;
    phrase_append(typed, is_point && is_at_start ? "0" : "");
    phrase_add(typed, is_point ? '.' : (uint32_t)character);
    return parse_typed(entry, typed, &(int64_t){0});
}

/* False if the field cannot take it, and then the value is as it was. */
static bool take(struct entry *entry, char character)
{
    if (entry->kind == ENTRY_IP)
        return address_type(&entry->address, character);
    struct phrase typed = entry->starts_afresh ? (struct phrase){0} : entry->value;
    bool is_taken = entry->kind == ENTRY_TEXT ? character >= ' ' && character <= '~'
                                              : is_digit((uint32_t)character);
    if (entry_is_numeric(entry))
        is_taken = extend_number(entry, &typed, character);
    else
        phrase_add(&typed, (uint32_t)character);
    if (!is_taken || typed.length > entry->length_max)
        return false;
    entry->value = typed;
    entry->starts_afresh = false;
    return true;
}

static enum answer type(struct entry *entry, char character)
{
    entry->undoable = 0;
    if (entry->refusal == REFUSAL_KEY)
        return ANSWER_NONE;
    if (entry->refusal == REFUSAL_VALUE) {
        entry->starts_afresh = true;
        entry->address.part = entry->address.part_digits = 0;
        entry->address.has_spilt = false;
    }
    entry->refusal = take(entry, character) ? REFUSAL_NONE : REFUSAL_KEY;
    if (entry->refusal == REFUSAL_NONE && entry->sends_when_full &&
        entry->value.length == entry->length_max) {
        entry->has_sent_itself = true;
        return send(entry);
    }
    entry->undoable = character;
    return ANSWER_NONE;
}

/* With nothing left to delete, back cancels. */
static enum answer delete_last(struct entry *entry, enum key_role role)
{
    struct phrase *value = &entry->value;
    entry->starts_afresh = false;
    if (value->length == 0)
        return role == ROLE_BACK ? ANSWER_CANCEL : ANSWER_NONE;
    value->characters[--value->length] = 0;
    if (value->length == 1 && is_always_negative(entry))
        value->length = 0;
    return ANSWER_NONE;
}

static void change_sign(struct entry *entry)
{
    struct phrase changed = {0};
    bool is_negative = phrase_find(&entry->value, '-') == 0;
    phrase_append(&changed, is_negative ? "" : "-");
    for (int i = is_negative; i < entry->value.length; i++)
        phrase_add(&changed, entry->value.characters[i]);
    if (changed.length > entry->length_max)
        entry->refusal = REFUSAL_KEY;
    else
        entry->value = changed;
}

static void show_next_letter(struct entry *entry)
{
    const char *letters = letters_of_keys[entry->wheel_key - '0'];
    const char *shown = entry->wheel ? strchr(letters, (int)entry_wheel_shows(entry)) : NULL;
    entry->wheel = 1 + (int)(strchr(alphabet, shown && shown[1] ? shown[1] : *letters) - alphabet);
}

/* A digit that is held gives way to what a pad of twelve keys lacks, if the field can use that. */
static void hold_digit(struct entry *entry, char digit)
{
    bool is_point = entry_is_numeric(entry) && digit == '0' && entry->range.decimals > 0 &&
                    phrase_find(&entry->value, '.') < 0;
    bool is_sign =
        entry_is_numeric(entry) && digit == '1' && entry->range.min < 0 && entry->range.max > 0;
    if (digit != entry->undoable || !(is_point || is_sign || entry->kind == ENTRY_TEXT))
        return;
    if (entry->refusal == REFUSAL_NONE)
        entry->value.characters[--entry->value.length] = 0;
    entry->refusal = REFUSAL_NONE;
    entry->undoable = 0;
    if (is_point) {
        entry->refusal = take(entry, '.') ? REFUSAL_NONE : REFUSAL_KEY;
    } else if (is_sign) {
        change_sign(entry);
    } else {
        entry->wheel_key = digit;
        show_next_letter(entry);
    }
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
    entry->starts_afresh = false;
}

static enum answer press_wheel(struct entry *entry, const struct key *key)
{
    if (key->role == ROLE_UP || key->role == ROLE_DOWN) {
        turn_wheel(entry, key);
        return ANSWER_NONE;
    }
    uint32_t shown = entry_wheel_shows(entry);
    int position = entry->wheel;
    entry->wheel = 0;
    if (key->role == ROLE_BACK || key->role == ROLE_LEFT)
        return shown == WHEEL_SEND ? delete_last(entry, key->role) : ANSWER_NONE;
    if (shown == WHEEL_SEND)
        return key->role == ROLE_ENTER ? send(entry) : ANSWER_NONE;
    if (shown == WHEEL_CANCEL)
        return key->role == ROLE_ENTER ? ANSWER_CANCEL : ANSWER_NONE;
    if (shown == WHEEL_DELETE)
        return delete_last(entry, key->role);
    entry->last_taken = entry->kind == ENTRY_TEXT && !entry->is_secret ? position : 0;
    return type(entry, (char)shown);
}

static enum answer press_number(struct entry *entry, const struct key *key)
{
    if (key->role == ROLE_ENTER)
        return send(entry);
    if (key->role == ROLE_LEFT || key->role == ROLE_BACK)
        return delete_last(entry, key->role);
    int64_t number = 0;
    entry->repeats = key->is_repeat ? MIN(entry->repeats + 1, INT16_MAX) : 0;
    int64_t stride =
        decimal_stride(&entry->range, entry->repeats) * (key->role == ROLE_UP ? 1 : -1);
    number = entry_get_number(entry, &number) ? number + stride : 0;
    entry_set_number(entry, decimal_clamp(&entry->range, number));
    return ANSWER_NONE;
}

static enum answer press_character(struct entry *entry, char character)
{
    if (entry->wheel_key && entry->wheel_key == character) {
        show_next_letter(entry);
        return ANSWER_NONE;
    }
    /* Another key takes the letter that a digit was held for, and then types as usual. */
    char letter = (char)(entry->wheel_key ? entry_wheel_shows(entry) : 0);
    entry->wheel = 0;
    entry->wheel_key = 0;
    if (letter && type(entry, letter) == ANSWER_ENTRY)
        return ANSWER_ENTRY;
    return type(entry, character);
}

/* For the keys that type nothing. */
static enum answer press_command(struct entry *entry, const struct key *key)
{
    entry->undoable = entry->wheel_key = 0;
    bool lacks_key = entry->refusal == REFUSAL_KEY || entry->refusal == REFUSAL_VALUE;
    if (lacks_key && key->role == ROLE_RIGHT)
        return ANSWER_NONE;
    entry->refusal = lacks_key && key->role == ROLE_ENTER ? REFUSAL_VALUE : REFUSAL_NONE;
    /* Deleting takes the refused key away, and leaves the value. */
    if (lacks_key && key->role != ROLE_UP && key->role != ROLE_DOWN)
        return ANSWER_NONE;
    if (entry->kind == ENTRY_IP)
        return address_press(&entry->address, key->role);
    return entry_is_numeric(entry) ? press_number(entry, key) : press_wheel(entry, key);
}

enum answer entry_press(struct entry *entry, const struct key *key, struct moment now)
{
    enum { BURST_MS = 100 }; /* no finger is so quick, and no scanner so slow */
    char waking = (char)(now.uptime - entry->woken_at <= BURST_MS ? entry->waking_character : 0);
    entry->waking_character = 0;
    if (key->role == ROLE_WAKING_CHARACTER) {
        entry->waking_character = key->character;
        entry->woken_at = now.uptime;
        entry->undoable = 0;
        return ANSWER_NONE;
    }
    if (key->role == ROLE_ENTER && entry->has_sent_itself)
        return ANSWER_NONE;
    if (key->role == ROLE_HELD_DIGIT) {
        hold_digit(entry, key->character);
        return ANSWER_NONE;
    }
    entry->has_sent_itself = false;
    if (key->role == ROLE_RIGHT && entry_is_numeric(entry))
        return key->is_repeat ? ANSWER_NONE : type(entry, '.');
    if (key->role != ROLE_CHARACTER)
        return press_command(entry, key);
    if (waking && press_character(entry, waking) == ANSWER_ENTRY)
        return ANSWER_ENTRY;
    return press_character(entry, key->character);
}

static void forget_secret(struct widget *widget)
{
    struct entry *entry = &widget->entry;
    entry->value = (struct phrase){0};
    entry->wheel = 0;
    entry->wheel_key = entry->undoable = entry->waking_character = 0;
    entry->refusal = REFUSAL_NONE;
    entry->secret.is_begun = false;
}

static enum answer press(struct widget *widget, const struct key *key, struct moment now,
                         struct answer_details *details)
{
    struct entry *entry = &widget->entry;
    enum answer answer = entry_press(entry, key, now);
    struct phrase value = entry_value(entry);
    details->has_value = answer == ANSWER_ENTRY;
    if (details->has_value)
        phrase_to_utf8(&value, details->value);
    entry->secret.is_begun = entry->value.length > 0 || entry->wheel != 0;
    entry->secret.typed_at = now.uptime;
    /* The next person must not be able to send it again. */
    if (answer != ANSWER_NONE && entry->is_secret)
        forget_secret(widget);
    return answer;
}

static bool update(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around)
{
    struct entry *entry = &widget->entry;
    struct bitmap picture;
    if (!widget->is_outdated)
        return false;
    struct pen pen = pen_for(typesetter, &entry->lettering);
    if (!pen_start_picture(&pen, &picture, &entry->lettering, around->seen, around->depth))
        return false;
    struct rect line = rect_moved(entry_paint(entry, pen), around->seen.x, around->seen.y);
    if (!widget_take_picture(widget, &picture, around->seen, typesetter))
        return false;
    entry->secret.shown = entry->wheel != 0 ? line : (struct rect){0};
    return true;
}

static struct secret *secret(struct widget *widget)
{
    return widget->entry.is_secret ? &widget->entry.secret : NULL;
}

const struct widget_type entry_type = {
    .update = update, .press = press, .secret = secret, .abandon_input = forget_secret};
