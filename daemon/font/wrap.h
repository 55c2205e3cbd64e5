/* Where a line of mixed Chinese and Western text may end. */
#ifndef FONT_WRAP_H
#define FONT_WRAP_H

#include "daemon/font/charset.h"

struct line_break {
    int end;          /* past the last character that is shown */
    int next;         /* where the following line starts */
    bool splits_word; /* as it is longer than the line */
};

/*
 * Ends the line from `start`, given that the character at `overflow` is the first not to fit. With
 * `keeps_words`, a hyphenated word or a number with hanzi in it also counts as one word.
 */
struct line_break wrap_line(const struct text *text, int start, int overflow, bool keeps_words);

#endif
