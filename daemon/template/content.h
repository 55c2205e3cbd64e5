/* What each cell of a template has to show, once its values are filled in. */
#ifndef TEMPLATE_CONTENT_H
#define TEMPLATE_CONTENT_H

#include "daemon/font/charset.h"
#include "daemon/font/typesetter.h"
#include "daemon/template/template.h"

/* A range of a buffer of `contents`. */
struct text_range {
    size_t start, length;
};

struct cell_content {
    enum cell_kind kind; /* a countdown with no value is a text */
    bool has_values;     /* none is missing */
    bool is_inverted;
    bool is_cut; /* `shown` ends in an ellipsis already */
    int font;
    struct text_range filled; /* bytes: its text, with a terminator */
    struct text_range
        shown; /* characters; for a clock or a countdown, the widest that it will show */
    struct text_range like; /* characters */
};

struct contents {
    const struct template *template;
    struct cell_content cells[TEMPLATE_CELLS_MAX];
    struct buffer bytes, characters;
};

/* `contents` must be released whatever the outcome. */
bool contents_fill(struct contents *contents, const struct template *template,
                   const struct fonts *fonts, struct fault *fault);
void contents_release(struct contents *contents);

static inline const char *contents_filled(const struct contents *contents, int cell)
{
    return contents->bytes.bytes + contents->cells[cell].filled.start;
}

void contents_read(const struct contents *contents, struct text_range characters,
                   struct text *text);

/* For a cell of kind=clock, from its text with the values filled in. */
bool clock_format_of(const char *filled, struct clock_format *format, struct fault *fault);

#endif
