/* The values and the scale of a graph. */
#ifndef GFX_GRAPH_H
#define GFX_GRAPH_H

#include "daemon/gfx/shapes.h"
#include "protocol/command.h"

/* From numbers that are joined by commas. */
bool graph_parse(const char *list, size_t length, struct graph *graph, struct fault *fault);

/* Each end follows the values if it is NAN. If both are given, `min` is the lower. */
void graph_choose_scale(struct graph *graph, double min, double max);

#endif
