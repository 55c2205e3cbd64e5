#include "protocol/util/words.h"

#include <string.h>
#include <sys/param.h>

#include "protocol/util/utf8.h"

static const int64_t SATURATED = INT64_C(1) << 40;

/* Not tolower(): the protocol must not depend on the locale. */
static int folded(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter;
}

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static bool same_letters(const char *a, const char *b, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (b[i] == '\0' || folded(a[i]) != folded(b[i]))
            return false;
    return true;
}

bool jlx_word_is(const char *word, size_t length, const char *name)
{
    return same_letters(word, name, length) && name[length] == '\0';
}

bool jlx_word_to_integer(const char *word, size_t length, int64_t *value)
{
    size_t at = length > 0 && (word[0] == '-' || word[0] == '+') ? 1 : 0;
    if (at == length)
        return false;
    int64_t magnitude = 0;
    for (; at < length; at++) {
        if (!is_digit(word[at]))
            return false;
        magnitude = MIN(magnitude * 10 + (word[at] - '0'), SATURATED);
    }
    *value = word[0] == '-' ? -magnitude : magnitude;
    return true;
}

bool jlx_word_to_milliseconds(const char *word, size_t length, int64_t *value)
{
    const char *point = memchr(word, '.', length);
    size_t whole = point ? (size_t)(point - word) : length;
    int64_t seconds = 0;
    if (whole > 0 ? !jlx_word_to_integer(word, whole, &seconds) : length < 2)
        return false;
    int64_t fraction = 0;
    int64_t weight = 100;
    bool has_remainder = false;
    for (size_t at = whole + 1; at < length; at++, weight /= 10) {
        if (!is_digit(word[at]))
            return false;
        fraction += (word[at] - '0') * weight;
        has_remainder |= weight == 0 && word[at] != '0';
    }
    fraction += has_remainder;
    *value = seconds * 1000 + (word[0] == '-' ? -fraction : fraction);
    return true;
}

bool jlx_word_to_switch(const char *word, size_t length, bool *value)
{
    int choice = jlx_word_to_choice(word, length, "no|yes|off|on|false|true|0|1");
    if (choice >= 0)
        *value = choice % 2 == 1;
    return choice >= 0;
}

int jlx_word_to_choice(const char *word, size_t length, const char *choices)
{
    for (int position = 0;; position++) {
        size_t size = strcspn(choices, "|");
        if (size == length && same_letters(word, choices, length))
            return position;
        if (choices[size] == '\0')
            return -1;
        choices += size + 1;
    }
}

bool jlx_word_is_value_name(const char *word, size_t length)
{
    for (size_t at = 0; at < length;) {
        uint32_t character = 0;
        size_t size = jlx_utf8_decode(word + at, length - at, &character);
        int letter = folded(word[at]);
        bool plain = (letter >= 'a' && letter <= 'z') || is_digit(word[at]) || letter == '_' ||
                     letter == '-' || letter == '.';
        /* U+2000 to U+3000 holds Unicode's spaces, line breaks and direction marks. */
        bool foreign = character >= 0xC0 && (character < 0x2000 || character > 0x3000);
        if (size == 0 || !(plain || foreign))
            return false;
        at += size;
    }
    return length > 0 && length <= LONG_NAME_MAX_BYTES;
}

bool jlx_word_is_name(const char *word, size_t length)
{
    return length <= NAME_MAX_BYTES && jlx_word_is_value_name(word, length);
}

/* Edits from one word to the other, where swapping two neighbours is a single edit. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[NAME_MAX_BYTES + 1][NAME_MAX_BYTES + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN(best, cost[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
            if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
                folded(a[i - 2]) == folded(b[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

void jlx_suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
    size_t length = strlen(candidate);
    if (length > NAME_MAX_BYTES || suggestion->length > NAME_MAX_BYTES)
        return;
    size_t distance = edit_distance(suggestion->word, suggestion->length, candidate, length);
    bool is_stem =
        suggestion->length >= 3 && same_letters(suggestion->word, candidate, suggestion->length);
    if (distance > (length + 2) / 3 && !is_stem)
        return;
    if (!suggestion->best || distance < suggestion->distance) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
