#include "protocol/command.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "protocol/util/colour.h"
#include "protocol/util/number.h"
#include "protocol/util/utf8.h"
#include "protocol/util/words.h"

struct cursor {
    const char *at, *end;
};

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

/* In bytes, or 0. A Chinese keyboard types U+3000, and text from a web page can have U+00A0. */
static inline size_t separator_size(const struct cursor *cursor)
{
    size_t left = (size_t)(cursor->end - cursor->at);
    if (left == 0 || !(*cursor->at & 0x80))
        return left > 0 && is_blank(*cursor->at);
    if (left >= 3 && memcmp(cursor->at, "\xE3\x80\x80", 3) == 0)
        return 3;
    return left >= 2 && memcmp(cursor->at, "\xC2\xA0", 2) == 0 ? 2 : 0;
}

static bool is_plain(char byte)
{
    return (signed char)byte > ' ';
}

static inline void skip_blanks(struct cursor *cursor)
{
    for (size_t size = 1; size > 0 && cursor->at < cursor->end && !is_plain(*cursor->at);
         cursor->at += size)
        size = *cursor->at == ' ' ? 1 : separator_size(cursor);
}

/* The word is empty at the end of the line. */
static struct value take_word(struct cursor *cursor)
{
    struct cursor rest = *cursor;
    skip_blanks(&rest);
    const char *start = rest.at;
    while (rest.at < rest.end &&
           (is_plain(*rest.at) || (*rest.at != ' ' && separator_size(&rest) == 0)))
        rest.at++;
    cursor->at = rest.at;
    return (struct value){start, (size_t)(rest.at - start), 0};
}

struct value value_trimmed(struct value value)
{
    if (value.length > 0 && is_plain(value.text[0]) && is_plain(value.text[value.length - 1]))
        return value;
    struct cursor cursor = {value.text, value.text + value.length};
    skip_blanks(&cursor);
    for (size_t size = 1; size <= MIN((size_t)(cursor.end - cursor.at), 3); size++)
        if (separator_size(&(struct cursor){cursor.end - size, cursor.end}) == size) {
            cursor.end -= size;
            size = 0;
        }
    return (struct value){cursor.at, (size_t)(cursor.end - cursor.at), 0};
}

static struct value take_rest(struct cursor *cursor, enum value_kind kind)
{
    const char *end = cursor->end;
    cursor->at += separator_size(cursor);
    struct value rest = {cursor->at, (size_t)(end - cursor->at), 0};
    cursor->at = cursor->end;
    return kind == VALUE_DATA ? value_trimmed(rest) : rest;
}

bool line_is_ignored(const char *line, size_t length)
{
    struct cursor cursor = {line, line + length};
    skip_blanks(&cursor);
    return cursor.at == cursor.end || *cursor.at == '#';
}

struct value line_first_word(const char *line, size_t length)
{
    return take_word(&(struct cursor){line, line + length - (length && line[length - 1] == '\r')});
}

bool value_explain_wide(struct value word, struct fault *fault)
{
    enum { FULL_WIDTH_FIRST = 0xFF01, FULL_WIDTH_LAST = 0xFF5E };
    for (size_t at = 0; at < word.length; at++) {
        uint32_t character = 0;
        size_t size = jlx_utf8_decode(word.text + at, word.length - at, &character);
        int plain = character >= FULL_WIDTH_FIRST && character <= FULL_WIDTH_LAST
                        ? (int)character - FULL_WIDTH_FIRST + '!'
                    : character == 0x3002                        ? '.'
                    : character == 0x2212 || character == 0x2014 ? '-'
                                                                 : 0;
        if (size > 0 && plain)
            return fail(fault, fault->code,
                        "%s has a full-width \"%.*s\"; type \"%c\" instead, with the keyboard in "
                        "English mode",
                        jlx_quote(word.text, word.length).text, (int)size, word.text + at, plain);
    }
    return false;
}

double value_real(const struct value *value)
{
    double real = 0;
    number_parse(value->text, value->length, &real);
    return real;
}

double command_real(const struct command *command, enum option_id option)
{
    return command_has(command, option) ? value_real(&command->options[option]) : NAN;
}

static bool expected(const struct parameter *parameter, const char *what, const struct value *value,
                     struct fault *fault)
{
    jlx_fault_set(fault, FAULT_SYNTAX, "%s must be %s, not %s", parameter->name, what,
                  jlx_quote(value->text, value->length).text);
    return value_explain_wide(*value, fault);
}

static bool convert(const struct parameter *parameter, struct value *value, struct fault *fault)
{
    int64_t unit = 1;
    bool is_on = false;
    switch (parameter->kind) {
    case VALUE_NUMBER:
        if (!jlx_word_to_integer(value->text, value->length, &value->number))
            return expected(parameter, "a whole number", value, fault);
        break;
    case VALUE_REAL:
        return number_parse(value->text, value->length, &(double){0}) ||
               expected(parameter, "a number", value, fault);
    case VALUE_SECONDS:
        if (!jlx_word_to_milliseconds(value->text, value->length, &value->number))
            return expected(parameter, "a number of seconds", value, fault);
        unit = 1000;
        break;
    case VALUE_TIME:
        value->number = TIME_NEVER;
        if (jlx_word_is(value->text, value->length, "never"))
            return true;
        /* The limit catches a time that is given in milliseconds. */
        if (!jlx_word_to_milliseconds(value->text, value->length, &value->number))
            return expected(parameter, "a Unix time, as from date +%s", value, fault);
        return (value->number >= 0 && value->number / 1000 < INT64_C(100000000000)) ||
               fail(fault, FAULT_RANGE, "%s must be in seconds since 1970", parameter->name);
    case VALUE_SWITCH:
        if (!jlx_word_to_switch(value->text, value->length, &is_on))
            return expected(parameter, parameter->choices, value, fault);
        value->number = is_on;
        return true;
    case VALUE_CHOICE:
        value->number = jlx_word_to_choice(value->text, value->length, parameter->choices);
        return value->number >= 0 || expected(parameter, parameter->choices, value, fault);
    case VALUE_COLOUR:
        value->number = COLOUR_DEFAULT;
        if (jlx_word_is(value->text, value->length, "default"))
            return true;
        value->number = colour_parse(value->text, value->length);
        return value->number >= 0 ||
               expected(parameter, "RRGGBB, default, or one of " COLOUR_NAMES, value, fault);
    case VALUE_NAME:
        return jlx_word_is_name(value->text, value->length) ||
               expected(parameter, "up to 32 bytes of letters, digits and _-.", value, fault);
    case VALUE_LONG_NAME:
        if (value->length > LONG_NAME_MAX_BYTES)
            return fail(fault, FAULT_LIMIT, "a value's name has at most %d bytes",
                        LONG_NAME_MAX_BYTES);
        return jlx_word_is_value_name(value->text, value->length) ||
               expected(parameter, "letters, digits and _-.", value, fault);
    default:
        return true;
    }
    if (value->number < parameter->min * unit || value->number > parameter->max * unit)
        return fail(fault, FAULT_RANGE, "%s must be %d..%d", parameter->name, parameter->min,
                    parameter->max);
    return true;
}

/* Whether a word with an equals sign after `length` bytes starts the text of a verb such as LOG. */
static bool starts_text(const struct verb *verb, struct value word, size_t length,
                        struct cursor rest)
{
    if (!verb->arguments[0] || verb->arguments[0]->kind != VALUE_TEXT)
        return false;
    enum option_id id = verb_find_option(verb, word.text, length);
    if (id == OPTION_COUNT && verb->required == 0) {
        /* A misspelt option is refused, but an address or T={value} is none. */
        for (size_t i = 0; i < length; i++)
            if (!isalpha((unsigned char)word.text[i]) && word.text[i] != '_')
                return true;
        return memchr(word.text, '{', word.length);
    }
    if (id == OPTION_COUNT || verb->required == 0)
        return id == OPTION_COUNT;
    struct value value = {word.text + length + 1, word.length - length - 1, 0};
    struct fault ignored;
    return verb_options[id].yields_to_text &&
           (!convert(&verb_options[id], &value, &ignored) || take_word(&rest).length == 0);
}

static bool parse_options(const struct verb *verb, struct cursor *cursor, struct command *command,
                          struct fault *fault)
{
    while (verb->options) {
        /* Most lines go on with a coordinate, and no option starts with a digit. */
        if (cursor->end - cursor->at > 2 && cursor->at[1] >= '0' && cursor->at[1] <= '9' &&
            cursor->at[2] == ' ')
            break;
        struct cursor ahead = *cursor;
        struct value word = take_word(&ahead);
        const char *equals = memchr(word.text, '=', word.length);
        const char *wide = equals || word.length <= strlen("＝")
                               ? NULL
                               : memmem(word.text, word.length, "＝", strlen("＝"));
        enum option_id meant =
            wide ? verb_find_option(verb, word.text, (size_t)(wide - word.text)) : OPTION_COUNT;
        if (meant != OPTION_COUNT && !(verb_options[meant].yields_to_text && verb->required == 1)) {
            fault->code = FAULT_SYNTAX;
            return value_explain_wide(word, fault);
        }
        if (!equals)
            break;
        size_t length = (size_t)(equals - word.text);
        if (!command_has(command, OPTION_HEX) && starts_text(verb, word, length, ahead))
            break;
        enum option_id id = verb_find_option(verb, word.text, length);
        if (id == OPTION_COUNT)
            return fail(fault, FAULT_SYNTAX, "%s has no option %s; it takes %s", verb->name,
                        jlx_quote(word.text, length).text, verb_option_usage(verb).text);
        if (command_has(command, id))
            return fail(fault, FAULT_SYNTAX, "%s= is given twice", verb_options[id].name);
        command->given[id] = true;
        command->option_count++;
        command->options[id] = (struct value){equals + 1, word.length - length - 1, 0};
        if (!convert(&verb_options[id], &command->options[id], fault))
            return false;
        *cursor = ahead;
    }
    return true;
}

/* Replaces the error about a word that is an option in the wrong place. Always false. */
static bool explain_late_option(const struct verb *verb, struct value word, struct fault *fault)
{
    if (verb->options && memchr(word.text, '=', word.length))
        jlx_fault_set(fault, FAULT_SYNTAX, "options go right after the verb: move %s there",
                      jlx_quote(word.text, word.length).text);
    return false;
}

static bool parse_arguments(const struct verb *verb, struct cursor *cursor, struct command *command,
                            struct fault *fault)
{
    for (; command->count < ARGUMENTS_MAX && verb->arguments[command->count]; command->count++) {
        const struct parameter *parameter = verb->arguments[command->count];
        bool is_rest = parameter->kind == VALUE_TEXT || parameter->kind == VALUE_DATA;
        struct value *value = &command->arguments[command->count];
        *value = is_rest ? take_rest(cursor, parameter->kind) : take_word(cursor);
        if (value->length == 0 && parameter->kind != VALUE_TEXT) {
            if (command->count == verb->required)
                return true;
            return fail(fault, FAULT_SYNTAX, "%s is missing; usage: %s", parameter->name,
                        verb_usage(verb).text);
        }
        if (!convert(parameter, value, fault))
            return explain_late_option(verb, *value, fault);
    }
    struct value extra = take_word(cursor);
    if (extra.length == 0)
        return true;
    jlx_fault_set(fault, FAULT_SYNTAX, "unexpected %s; usage: %s",
                  jlx_quote(extra.text, extra.length).text, verb_usage(verb).text);
    value_explain_wide(extra, fault);
    return explain_late_option(verb, extra, fault);
}

const struct verb *command_find_verb(const char *name, size_t length, struct fault *fault)
{
    const struct verb *verb = verb_find(name, length);
    if (verb)
        return verb;
    struct suggestion suggestion = {.word = name, .length = length};
    for (int id = 0; id < VERB_COUNT; id++)
        jlx_suggestion_offer(&suggestion, verbs[id].name);
    if (suggestion.best)
        jlx_fault_set(fault, FAULT_UNKNOWN, "no verb %s; did you mean %s?",
                      jlx_quote(name, length).text, suggestion.best);
    else
        jlx_fault_set(fault, FAULT_UNKNOWN, "no verb %s; HELP lists them",
                      jlx_quote(name, length).text);
    value_explain_wide((struct value){name, length, 0}, fault);
    return NULL;
}

bool command_parse(const char *line, size_t length, struct command *command, struct fault *fault)
{
    struct cursor cursor = {line, line + length};
    struct value name = take_word(&cursor);
    const struct verb *verb = command_find_verb(name.text, name.length, fault);
    if (!verb)
        return false;
    command->verb = (enum verb_id)(verb - verbs);
    command->count = command->option_count = 0;
    memset(command->given, 0, sizeof command->given);
    return parse_options(verb, &cursor, command, fault) &&
           parse_arguments(verb, &cursor, command, fault);
}
