/* The [panel], [gpio], [rom] and [backlight] sections: what is wired where. */
#ifndef PANEL_HARDWARE_H
#define PANEL_HARDWARE_H

#include "daemon/bus/wiring.h"
#include "daemon/controller/modules.h"
#include "daemon/panel/orientation.h"
#include "daemon/panel/submission.h"

/* Strings belong to the ini that it was read from. */
struct hardware_config {
    const struct module *module;
    struct tuning tuning;
    struct orientation orientation;
    struct wiring wiring; /* with bus = sim it names no line and no ROM bus */
    int refresh_ms;
    int dim_ms, blank_ms, shift_ms; /* 0 is never */
    bool may_scroll;

    /* Of a framebuffer. Its size, until the device tells, is that of tuning.glass. */
    int zoom; /* 0 is the least that will do */
    struct colours colours;

    const char *rom_file; /* set only with [rom] bus = file */

    const char *backlight_folder;
    bool is_backlight_active_high;
};

static inline bool hardware_is_framebuffer(const struct hardware_config *config)
{
    return config->module == &framebuffer_module;
}

/* For a glass of this size, without colour. */
static inline struct screen_shape hardware_screen_shape(const struct hardware_config *config,
                                                        int width, int height)
{
    bool swaps = config->orientation.quarter_turns % 2;
    return (struct screen_shape){swaps ? height : width, swaps ? width : height,
                                 config->tuning.is_grey ? 2 : 1, false};
}

#endif
