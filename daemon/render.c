#include "daemon/render.h"

#include <event2/event.h>

#include "daemon/splash.h"
#include "protocol/image/screenshot.h"

static void stop(void *base)
{
    event_base_loopbreak(base);
}

/* By way of SNAPSHOT's words, so that it is the picture that jlxctl snapshot would save. */
static uint8_t *encode(struct display *display, size_t *size, struct fault *fault)
{
    struct buffer reply = {0};
    struct screenshot shot = {0};
    uint8_t *png = NULL;
    display_flush(display);
    const struct fault *failure = &display->scene.widget_failure;
    if (failure->code != FAULT_NONE)
        jlx_fault_set(fault, failure->code, "a widget cannot be drawn: %s", failure->message);
    else if (display_snapshot_frame(display, &reply) != SNAPSHOT_DONE ||
             !jlx_buffer_append(&reply, "", 1))
        (void)fail_no_memory(fault);
    else if (screenshot_read(&shot, reply.bytes,
                             (struct glass_look){.is_emissive = display->traits.is_emissive},
                             fault))
        png = screenshot_encode_png(&shot, 1, size, fault);
    screenshot_release(&shot);
    jlx_buffer_release(&reply);
    return png;
}

uint8_t *render_script(const struct config *config, int64_t wall_ms, size_t *size,
                       bool *is_faultless, struct fault *fault)
{
    struct display_config simulated = config->display;
    hardware_config_simulate(&simulated.hardware);
    simulated.input.wiring = &simulated.hardware.wiring;
    simulated.input.device_count = 0;
    moment_stop(wall_ms);
    struct splash *script = splash_read(stdin, "stdin", fault);
    if (!script)
        return NULL;
    struct event_base *base = event_base_new();
    struct display *display = base ? display_open(base, &simulated, fault) : NULL;
    uint8_t *png = NULL;
    if (display)
        scene_start_serving(&display->scene);
    if (display && splash_start(script, base, display, stop, base) &&
        event_base_dispatch(base) == 0)
        png = encode(display, size, fault);
    else if (display || !base)
        (void)fail_no_memory(fault);
    *is_faultless = png && display->errors == 0;
    splash_close(script);
    display_close(display);
    if (base)
        event_base_free(base);
    return png;
}
