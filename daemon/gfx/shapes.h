/* Lines, frames, bars and graphs. No pixel is touched twice, so that XOR ink works. */
#ifndef GFX_SHAPES_H
#define GFX_SHAPES_H

#include "daemon/gfx/bitmap.h"

enum { GRAPH_VALUES_MAX = 1024 };

struct graph {
    double values[GRAPH_VALUES_MAX]; /* NAN is a gap */
    int count;
    double low, high; /* the values at the bottom and the top of the box; they differ */
    bool is_filled;
};

/* From any point, `dx` across and `dy` down, both ends included. */
void shape_line(struct bitmap *bitmap, int x, int y, int dx, int dy, enum ink ink);

void shape_outline(struct bitmap *bitmap, struct rect box, enum ink ink);

/* Fills from the left, or from the bottom if the box is taller than it is wide. */
void shape_bar(struct bitmap *bitmap, struct rect box, double percent, enum ink ink);

/* Hatched, so that it is taken neither for an empty one nor for a full one. */
void shape_unknown_bar(struct bitmap *bitmap, struct rect box);

void shape_graph(struct bitmap *bitmap, struct rect box, const struct graph *graph, enum ink ink);

#endif
