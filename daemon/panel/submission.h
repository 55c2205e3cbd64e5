/* Everything there is to show. */
#ifndef PANEL_SUBMISSION_H
#define PANEL_SUBMISSION_H

#include "daemon/controller/state.h"
#include "daemon/gfx/bitmap.h"
#include "protocol/image/colouring.h"

/* The screen as clients see it, after rotation. */
struct screen_shape {
    int width, height, depth;
    bool has_colour;
};

static inline bool screen_shape_equal(struct screen_shape a, struct screen_shape b)
{
    return a.width == b.width && a.height == b.height && a.depth == b.depth &&
           a.has_colour == b.has_colour;
}

struct submission {
    struct bitmap frame;
    struct colouring colouring;
    struct rect dirty; /* where those two may differ from the submission before */
    struct panel_text text;
    struct panel_settings settings;
};

static inline struct screen_shape submission_shape(const struct submission *submission)
{
    const struct bitmap *frame = &submission->frame;
    return (struct screen_shape){frame->width, frame->height, frame->depth,
                                 submission->colouring.count > 0};
}

/* Makes room in a zeroed one for any frame within `largest`. Release it even after a failure. */
bool submission_init(struct submission *submission, struct screen_shape largest);
void submission_release(struct submission *submission);

/* `to` has the submission before, unless its shape differs. What was dirty in it stays so. */
void submission_copy(struct submission *to, const struct submission *from);

#endif
