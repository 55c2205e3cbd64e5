/* The output that keeps a controller showing a picture, with as little traffic as it can. */
#ifndef PANEL_DRIVER_H
#define PANEL_DRIVER_H

#include "daemon/panel/output.h"
#include "daemon/panel/planner.h"
#include "daemon/panel/ring.h"
#include "daemon/panel/view.h"
#include "daemon/sim/model.h"

/* What controller_output opens. */
struct driver {
    struct output output;
    struct model *model; /* with bus = sim */
    struct lcd lcd;      /* its bus is NULL until the first update and after a failure */
    struct view view;
    bool was_asleep;
    int updates_since_scroll;
    uint8_t *ring, *ram, *shadow;
    uint8_t *trial_ring, *trial_ram; /* for pricing a scroll */
    struct panel_text text_shadow;
};

#endif
