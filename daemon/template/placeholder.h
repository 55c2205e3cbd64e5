/* The text of a cell: plain pieces, {name} and {name:.1f}. */
#ifndef TEMPLATE_PLACEHOLDER_H
#define TEMPLATE_PLACEHOLDER_H

#include "daemon/template/template.h"

#define MISSING_VALUE "--"

enum { AS_GIVEN = -1 };

struct piece {
    const char *text; /* NULL for a placeholder */
    size_t length;
    char name[LONG_NAME_MAX_BYTES + 1];
    int decimals; /* or AS_GIVEN */
};

bool placeholders_check(const char *text, struct fault *fault);

/* Takes the next placeholder from a text that has been checked. False at its end. */
bool placeholder_next(const char **text, struct piece *piece);

bool placeholders_name(const char *text, const char *name);

/* Whether the text is one placeholder and nothing else. */
bool placeholder_is_alone(const char *text, struct piece *piece);

/* NAN for NULL, and for a text that is no number. Spaces around it do no harm. */
double text_to_number(const char *text);

/*
 * Appends the cell's text with its values filled in, and a terminator, up to about `limit` bytes.
 * False if a value is missing, or is no number where one is needed.
 */
bool placeholders_fill(const struct template *template, const struct cell *cell, size_t limit,
                       struct buffer *out);

#endif
