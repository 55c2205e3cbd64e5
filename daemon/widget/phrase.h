/* A short line of text that a menu or an entry field keeps, and draws again as keys are pressed. */
#ifndef WIDGET_PHRASE_H
#define WIDGET_PHRASE_H

#include <stdbool.h>
#include <stdint.h>

enum { PHRASE_MAX = 128, PHRASE_UTF8_SIZE = 4 * PHRASE_MAX + 1 };

struct phrase {
    int length;
    uint32_t characters[PHRASE_MAX];
};

/* These three append as much as fits. */
void phrase_add(struct phrase *phrase, uint32_t character);
void phrase_append(struct phrase *phrase, const char *utf8);
void phrase_join(struct phrase *phrase, const struct phrase *more);

/* The place of the first such character, or -1. */
int phrase_find(const struct phrase *phrase, uint32_t character);

void phrase_to_utf8(const struct phrase *phrase, char utf8[PHRASE_UTF8_SIZE]);

#endif
