/* The output to a screen that the kernel drives. */
#ifndef PANEL_FRAMEBUFFER_H
#define PANEL_FRAMEBUFFER_H

#include "daemon/panel/fbdev.h"
#include "daemon/panel/hardware.h"

/* For a device of this size. 0 if the configured zoom does not suit it. */
int framebuffer_zoom(const struct hardware_config *config, int width, int height,
                     struct fault *fault);

#endif
