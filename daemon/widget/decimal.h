/* The numbers of entry fields and menus. They count in units of their last decimal, exactly. */
#ifndef WIDGET_DECIMAL_H
#define WIDGET_DECIMAL_H

#include "daemon/widget/phrase.h"

enum { DECIMAL_PLACES_MAX = 6, DECIMAL_DIGITS_MAX = 15 };

#define DECIMAL_MAX INT64_C(999999999999999)

struct decimal_range {
    int decimals;
    int64_t min, max; /* -DECIMAL_MAX and DECIMAL_MAX for no limit */
    int64_t step;
};

/* False if the phrase is not like -12.5, or has too many digits or decimals. */
bool decimal_parse(const struct phrase *phrase, int decimals, int64_t *number);
void decimal_append(struct phrase *phrase, int64_t number, int decimals);

/* As "1 .. 20" or ">= 1". Empty if there is no limit. */
struct phrase decimal_range_phrase(const struct decimal_range *range);

/* The nearest number in the range. */
int64_t decimal_clamp(const struct decimal_range *range, int64_t number);

/* How far a key moves the number, once it has repeated so often. */
int64_t decimal_stride(const struct decimal_range *range, int repeats);

#endif
