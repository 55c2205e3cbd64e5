/* What the panel thread shows its frames on. All but open() may block on the hardware. */
#ifndef PANEL_OUTPUT_H
#define PANEL_OUTPUT_H

#include "daemon/panel/hardware.h"
#include "daemon/panel/submission.h"

/* An output's own structure starts with this one. */
struct output {
    const struct output_type *type;
    const struct hardware_config *config;
    struct screen_shape shape; /* of the frames that it takes; show() may change it, and fail */
    struct traffic traffic;
    struct bus *bus; /* while it has one open, which a font ROM may share */
    int watch_fd;    /* -1, or an inotify descriptor that tells when the device may have gone */
    void (*between_spans)(void *context); /* may be set by the caller */
    void *context;
};

struct output_type {
    /* Leaves the picture as it is. NULL only when out of memory. */
    struct output *(*open)(const struct hardware_config *config);
    /*
     * Starts the device if need be. With `refreshes`, trusts nothing that it should hold. On
     * failure the device is closed and traffic.fault says why.
     */
    bool (*show)(struct output *output, const struct submission *submission, bool refreshes);
    /* With bus = sim: fills a zeroed `glass` as panel_read_glass() says. */
    bool (*look)(const struct output *output, struct submission *glass);
    void (*close)(struct output *output);
};

extern const struct output_type controller_output, framebuffer_output;

#endif
