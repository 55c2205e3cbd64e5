#include "daemon/font/wrap.h"

#include "daemon/font/numeral.h"
#include "daemon/font/unicode.h"

enum { ZERO_WIDTH_SPACE = 0x200B };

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

static bool joins_words(const struct text *text, int at)
{
    return (text->characters[at - 1] == '-' && !is_space(text->characters[at])) ||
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
    if (splits_word && how == WRAP_NEVER_SPLITTING)
        end = boundary_after(text, overflow);
    else if (splits_word && how == WRAP_KEEPING_WORDS)
        end = boundary_before(text, start, overflow, WRAP_PLAIN);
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
