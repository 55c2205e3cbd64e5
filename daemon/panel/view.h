/* From the frame to what the glass is to show: shifted, turned, and inverted or tested. */
#ifndef PANEL_VIEW_H
#define PANEL_VIEW_H

#include "daemon/panel/orientation.h"
#include "daemon/panel/shift.h"
#include "daemon/panel/submission.h"

struct view {
    const struct orientation *orientation;
    struct bitmap picture; /* the result, as the glass is built; its bits are one of these two */
    struct bitmap turned, scratch;
    struct shift shift;
    bool was_testing, was_inverted;
};

/* For frames of that shape. Release it even after a failure. */
bool view_init(struct view *view, const struct orientation *orientation, struct screen_shape shape);
void view_release(struct view *view);

/* Returns the part of `picture` that may have changed, which with `is_afresh` is all of it. */
struct rect view_update(struct view *view, const struct submission *submission, bool inverts,
                        bool is_afresh);

/* Where an area of the frame is in the picture. One at an edge stays at that edge in a shift. */
struct rect view_place(const struct view *view, const struct bitmap *frame, struct rect area);

#endif
