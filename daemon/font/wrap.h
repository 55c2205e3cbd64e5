/* Where a line of mixed Chinese and Western text may end. */
#ifndef FONT_WRAP_H
#define FONT_WRAP_H

#include "daemon/font/charset.h"

struct line_break {
    int end;          /* past the last character that is shown */
    int next;         /* where the following line starts */
    bool splits_word; /* as it is longer than the line */
};

enum wrapping {
    WRAP_PLAIN,
    WRAP_KEEPING_WORDS,   /* Wi-Fi, 3万5千, 20元 and 138 0013 8000 each count as one word */
    WRAP_NEVER_SPLITTING, /* the same, and a word that is longer than the line runs over its end */
};

/* Ends the line from `start`, given that the character at `overflow` is the first not to fit. */
struct line_break wrap_line(const struct text *text, int start, int overflow, enum wrapping how);

#endif
