/* Paints one cell, with the code that its kind's own verb uses. */
#ifndef TEMPLATE_PAINT_H
#define TEMPLATE_PAINT_H

#include "daemon/template/content.h"
#include "daemon/widget/widget.h"

struct painter {
    const struct contents *contents;
    struct typesetter *typesetter;
    struct surroundings around;
    bool ink_is_light;
};

/* What a cell comes to. */
struct painting {
    struct bitmap picture; /* given white, in the size of the tile */
    /* These two go over it, if they are there. The caller releases them. */
    struct widget *widget;
    struct bitmap code;
    struct rect code_area; /* in the layer */
};

/* FAULT_RANGE if its value cannot be shown. The picture is then still white. */
bool cell_paint(const struct painter *painter, int cell, const struct placement *placement,
                struct painting *painting, struct fault *fault);

#endif
