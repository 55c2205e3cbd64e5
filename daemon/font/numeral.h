/* Which characters of a text belong to a number, so that a cut through one can be marked. */
#ifndef FONT_NUMERAL_H
#define FONT_NUMERAL_H

#include "daemon/font/charset.h"

/* True for each character of -¥1,200.50, 12:30, 1e-3, 47% and 3万5千. */
bool text_has_numeral_at(const struct text *text, int at);

/* Whether a line that stops before `end`, with the next one starting at `next`, parts a number. */
bool text_cut_is_in_number(const struct text *text, int end, int next);

#endif
