/* The one way to read numbers, switches and choices, in commands and in configuration. */
#ifndef UTIL_WORDS_H
#define UTIL_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { NAME_MAX_BYTES = 32, LONG_NAME_MAX_BYTES = 64 };

/* Compares with a terminated string, ignoring ASCII case. */
bool jlx_word_is(const char *word, size_t length, const char *name);

/* A decimal integer with an optional sign; 010 is ten. Huge values saturate. */
bool jlx_word_to_integer(const char *word, size_t length, int64_t *value);

/* Seconds with an optional fraction, rounded up to whole milliseconds. */
bool jlx_word_to_milliseconds(const char *word, size_t length, int64_t *value);

/* yes, on, true or 1; no, off, false or 0. */
bool jlx_word_to_switch(const char *word, size_t length, bool *value);

/* The word's position in a list such as "left|center|right", or -1. */
int jlx_word_to_choice(const char *word, size_t length, const char *choices);

/* Fit to name a layer, font or key: letters of any script, digits, and "_-.". */
bool jlx_word_is_name(const char *word, size_t length);

/* The same for a template's value, which may be longer. */
bool jlx_word_is_value_name(const char *word, size_t length);

/* Finds what a misspelt word meant: offer every candidate, then read `best`, which may be NULL. */
struct suggestion {
    const char *word;
    size_t length;
    const char *best;
    size_t distance;
};
void jlx_suggestion_offer(struct suggestion *suggestion, const char *candidate);

#endif
