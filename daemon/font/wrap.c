#include "daemon/font/wrap.h"

#include "daemon/font/numeral.h"
#include "daemon/font/unicode.h"

enum {
    ZERO_WIDTH_SPACE = 0x200B,
    WORD_JOINER = 0x2060,
    PHONE_DIGITS_MIN = 7,
    PHONE_DIGITS_MAX = 15
};

static bool is_closing(uint32_t character)
{
    return unicode_is_closing_bracket(character) ||
           unicode_is_among(character,
                            u"!%),.:;?]}°·’”…‰℃、。々〉》」』】〕〗・！％），．：；？］｝～");
}

static bool is_opening(uint32_t character)
{
    return unicode_is_opening_bracket(character) ||
           unicode_is_among(character, u"$([{£¥‘“〈《「『【〔〖＄（［｛￥");
}

static bool is_space(uint32_t character)
{
    return character == ' ' || character == '\t' || character == 0x3000;
}

static int skip_spaces(const uint32_t *characters, int length, int at)
{
    while (at < length && is_space(characters[at]))
        at++;
    return at;
}

static bool may_start_line(const uint32_t *characters, int length, int at)
{
    at = skip_spaces(characters, length, at);
    return at == length || !(is_closing(characters[at]) || unicode_is_mark(characters[at]));
}

static bool is_boundary(uint32_t before, uint32_t after)
{
    if (is_opening(before))
        return false;
    return is_space(before) || is_space(after) || before == ZERO_WIDTH_SPACE ||
           unicode_is_wide(before) || unicode_is_wide(after) || (before == '-' && after >= 'A');
}

/* Counts the digits on one side of `at`, up to what no telephone number holds. */
static int phone_digits(const struct text *text, int at, int direction)
{
    int digits = 0;
    for (int far = at + 2 * PHONE_DIGITS_MAX * direction;
         at != far && at >= 0 && at < text->length &&
         unicode_is_among(text->characters[at], u"0123456789 -()");
         at += direction)
        digits += unicode_is_digit(text->characters[at]);
    return digits;
}

/* As in 12 345, which is how much of Europe writes a number. */
static bool separates_thousands(const struct text *text, int space)
{
    int end = space + 1;
    while (end < text->length && end <= space + 4 && unicode_is_digit(text->characters[end]))
        end++;
    return space > 0 && unicode_is_digit(text->characters[space - 1]) && end == space + 4;
}

static bool joins_words(const struct text *text, int at)
{
    uint32_t before = text->characters[at - 1];
    uint32_t after = text->characters[at];
    if (is_space(before) || is_space(after)) {
        if (separates_thousands(text, is_space(before) ? at - 1 : at))
            return true;
        int left = phone_digits(text, at - 1, -1);
        int right = left > 0 ? phone_digits(text, at, 1) : 0;
        return right > 0 && left + right >= PHONE_DIGITS_MIN && left + right <= PHONE_DIGITS_MAX;
    }
    /* A hanzi after a figure is its unit. */
    return before == '-' || before == WORD_JOINER || after == WORD_JOINER ||
           (unicode_is_digit(before) && unicode_is_hanzi(after)) ||
           text_cut_is_in_number(text, at, at);
}

/* Thai, Lao, Burmese and Khmer leave no space between words, so any place must do. */
static bool has_no_spaces(uint32_t character)
{
    return (character >= 0x0E00 && character <= 0x0EFF) ||
           (character >= 0x1000 && character <= 0x109F) ||
           (character >= 0x1780 && character <= 0x17FF);
}

static bool may_break(const struct text *text, int at, enum wrapping how)
{
    return is_boundary(text->characters[at - 1], text->characters[at]) &&
           may_start_line(text->characters, text->length, at) &&
           (how == WRAP_PLAIN || !joins_words(text, at));
}

/* 0 if there is none. */
static int boundary_before(const struct text *text, int start, int overflow, enum wrapping how)
{
    for (int at = overflow, first = skip_spaces(text->characters, overflow, start); at > first;
         at--)
        if (may_break(text, at, how))
            return at;
    return 0;
}

/* In an address or a path. 0 if there is none. */
static int separator_before(const struct text *text, int start, int overflow)
{
    for (int at = overflow; at > start + 1; at--)
        if (unicode_is_among(text->characters[at - 1], u":./-_") &&
            may_start_line(text->characters, text->length, at))
            return at;
    return 0;
}

static int boundary_after(const struct text *text, int at)
{
    while (++at < text->length && text->characters[at] != '\n')
        if (may_break(text, at, WRAP_NEVER_SPLITTING))
            break;
    return at;
}

static int split_word(const uint32_t *characters, int length, int start, int overflow)
{
    for (int at = overflow; at > start; at--)
        if (may_start_line(characters, length, at))
            return at;
    /* With no room even for that, the punctuation hangs over the edge. */
    int at = start + 1;
    while (!may_start_line(characters, length, at))
        at++;
    return at;
}

struct line_break wrap_line(const struct text *text, int start, int overflow, enum wrapping how)
{
    const uint32_t *characters = text->characters;
    const int length = text->length;
    int end = boundary_before(text, start, overflow, how);
    bool splits_word = end == 0 && !has_no_spaces(characters[overflow]);
    if (splits_word && how != WRAP_PLAIN) {
        end = boundary_before(text, start, overflow, WRAP_PLAIN);
        bool is_at_space = end > 0 && (is_space(characters[end - 1]) || is_space(characters[end]));
        if (how == WRAP_NEVER_SPLITTING && !is_at_space)
            end = boundary_after(text, overflow);
        else if (end == 0)
            end = separator_before(text, start, overflow);
    }
    if (end == 0)
        end = split_word(characters, length, start, overflow);
    int next = skip_spaces(characters, length, end);
    /* A line feed just here would otherwise add an empty line. */
    next += next < length && characters[next] == '\r';
    next += next < length && characters[next] == '\n';
    while (end > start && is_space(characters[end - 1]))
        end--;
    return (struct line_break){end, next, splits_word};
}
