#include "daemon/widget/decimal.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/param.h>

bool decimal_parse(const struct phrase *phrase, int decimals, int64_t *number)
{
    bool is_negative = phrase->length > 0 && phrase->characters[0] == '-';
    bool has_point = false;
    bool has_digit = false;
    *number = 0;
    for (int i = is_negative; i < phrase->length; i++) {
        uint32_t character = phrase->characters[i];
        if (character == '.' && !has_point) {
            has_point = true;
            continue;
        }
        decimals -= has_point;
        if (character < '0' || character > '9' || decimals < 0 || *number > DECIMAL_MAX)
            return false;
        *number = *number * 10 + (character - '0');
        has_digit = true;
    }
    for (; decimals > 0 && *number <= DECIMAL_MAX; decimals--)
        *number *= 10;
    bool is_sound = has_digit && *number <= DECIMAL_MAX;
    *number *= is_negative ? -1 : 1;
    return is_sound;
}

void decimal_append(struct phrase *phrase, int64_t number, int decimals)
{
    char digits[32];
    int length = snprintf(digits, sizeof digits, "%0*" PRId64,
                          MIN(decimals, DECIMAL_PLACES_MAX) + 1, number < 0 ? -number : number);
    phrase_append(phrase, number < 0 ? "-" : "");
    for (int i = 0; i < length; i++) {
        phrase_append(phrase, i == length - decimals ? "." : "");
        phrase_add(phrase, (uint32_t)digits[i]);
    }
}

struct phrase decimal_range_phrase(const struct decimal_range *range)
{
    struct phrase phrase = {0};
    bool has_min = range->min > -DECIMAL_MAX;
    bool has_max = range->max < DECIMAL_MAX;
    if (has_min) {
        phrase_append(&phrase, has_max ? "" : ">= ");
        decimal_append(&phrase, range->min, range->decimals);
    }
    if (has_max) {
        phrase_append(&phrase, has_min ? " .. " : "<= ");
        decimal_append(&phrase, range->max, range->decimals);
    }
    return phrase;
}

int64_t decimal_clamp(const struct decimal_range *range, int64_t number)
{
    return MAX(MIN(number, range->max), range->min);
}

/* It grows as 1, 2, 5, 10 steps, but the whole range always takes a dozen repeats or more. */
int64_t decimal_stride(const struct decimal_range *range, int repeats)
{
    enum { SLOW_REPEATS = 7, REPEATS_EACH = 2, STRIDES_MIN = 12, ENDLESS_STEPS_MAX = 1000 };
    bool is_endless = range->min == -DECIMAL_MAX || range->max == DECIMAL_MAX;
    int64_t most = (is_endless ? MIN(DECIMAL_MAX / range->step, ENDLESS_STEPS_MAX)
                               : (range->max - range->min) / range->step / STRIDES_MIN);
    int64_t steps = 1;
    for (int level = 0; level < (repeats - SLOW_REPEATS) / REPEATS_EACH; level++) {
        int64_t next = level % 3 == 1 ? steps * 5 / 2 : steps * 2;
        if (next > most)
            break;
        steps = next;
    }
    return steps * range->step;
}
