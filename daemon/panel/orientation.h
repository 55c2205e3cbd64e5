/* From the picture that clients draw to the glass as it is built. */
#ifndef PANEL_ORIENTATION_H
#define PANEL_ORIENTATION_H

#include "daemon/gfx/bitmap.h"

/* Applied in this order. */
struct orientation {
    bool mirrors_x, mirrors_y;
    int quarter_turns;  /* clockwise */
    int roll_x, roll_y; /* right and down, coming back in at the other edge; not negative */
};

/* Copies at least `area` of the frame, which holds all of it, to its place on the glass. */
void orient_pixels(const struct orientation *how, const struct bitmap *frame, struct rect area,
                   struct bitmap *glass);

/* That place. If the area rolls over an edge, it is taken to reach from edge to edge. */
struct rect orient_area(const struct orientation *how, const struct bitmap *frame,
                        struct rect area);

#endif
