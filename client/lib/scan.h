/* Walks over the words of a terminated line. */
#ifndef LIB_SCAN_H
#define LIB_SCAN_H

#include <string.h>

#include "protocol/util/words.h"

struct word {
    const char *text;
    size_t length; /* 0 at the end of the line */
};

/* In bytes, or 0. As in the daemon, U+3000 and U+00A0 separate words too. */
static inline size_t blank_size(const char *at)
{
    if (!(*at & 0x80))
        return *at == ' ' || *at == '\t';
    return strncmp(at, "\xE3\x80\x80", 3) == 0 ? 3 : strncmp(at, "\xC2\xA0", 2) == 0 ? 2 : 0;
}

static inline struct word first_word(const char *line)
{
    while (blank_size(line) > 0)
        line += blank_size(line);
    size_t length = 0;
    while (line[length] && blank_size(line + length) == 0)
        length++;
    return (struct word){line, length};
}

static inline struct word next_word(struct word word)
{
    return first_word(word.text + word.length);
}

static inline bool word_is(struct word word, const char *name)
{
    return jlx_word_is(word.text, word.length, name);
}

static inline bool is_refusal(const char *reply)
{
    return word_is(first_word(reply), "ERR");
}

static inline bool has_code(const char *reply, const char *code)
{
    return is_refusal(reply) && word_is(next_word(first_word(reply)), code);
}

#endif
