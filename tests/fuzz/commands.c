/* Two sessions on a simulated panel. The first byte picks the module, and 0x01 changes sides. */
#include <event2/event.h>
#include <stdio.h>

#include "daemon/command/session.h"
#include "daemon/config/config.h"
#include "daemon/scene/frame.h"
#include "protocol/util/utf8.h"
#include "tests/fuzz/fuzz.h"

static const char *const panels[] = {
    "model = jlx12864g-906",
    "model = st7920-12864",
    "model = jlx19296g-780\ngrey = yes\nrotate = 90",
    "model = framebuffer\nsize = 150x70",
};

static struct event_base *base;

static struct display *display_for(size_t index)
{
    static struct display *displays[COUNT_OF(panels)];
    static struct config *configs[COUNT_OF(panels)];
    struct fault fault;
    char text[128];
    if (!base)
        base = event_base_new();
    if (displays[index])
        return displays[index];
    snprintf(text, sizeof text, "[panel]\nbus = sim\nrefresh_s = 0\n%s\n", panels[index]);
    configs[index] = config_read(ini_parse("fuzz", text, strlen(text), &fault), NULL, &fault);
    INSIST(configs[index] &&
           (displays[index] = display_open(base, &configs[index]->display, &fault)));
    display_flush(displays[index]);
    return displays[index];
}

static void reset(struct display *display)
{
    struct scene *scene = &display->scene;
    struct fonts *fonts = scene->fonts;
    struct bitmap frame = scene->frame;
    scene_release(scene);
    INSIST(scene_init(scene, frame.width, frame.height, frame.depth, scene->has_text));
    scene->fonts = fonts;
    scene->on_countdown = display_on_countdown;
    scene->countdown_context = display;
    scene_start_serving(scene);
}

static void check_replies(struct buffer *output)
{
    for (size_t at = output->start; at < output->end;) {
        const char *line = output->bytes + at;
        const char *feed = memchr(line, '\n', output->end - at);
        INSIST(feed && jlx_utf8_valid(line, (size_t)(feed - line)));
        INSIST(!strncmp(line, "OK", 2) || !strncmp(line, "ERR ", 4) || !strncmp(line, "# ", 2) ||
               !strncmp(line, "EVENT ", 6));
        at += (size_t)(feed - line) + 1;
    }
    jlx_buffer_clear(output);
}

static void drain(struct session *session)
{
    enum session_state state = SESSION_RUNNABLE;
    while (state == SESSION_RUNNABLE || state == SESSION_OUTPUT_FULL || state == SESSION_WAITING) {
        if (state == SESSION_WAITING)
            event_base_loop(base, EVLOOP_ONCE);
        state = session_run(session);
        display_flush(session->display);
        check_replies(&session->output);
    }
}

/* Composing only what changed must give what composing everything gives. */
static void check_frame(struct display *display)
{
    display_flush(display);
    display->scene.dirty = bitmap_bounds(&display->scene.frame);
    INSIST(!scene_compose_frame(&display->scene, &display->colouring, &(struct rect){0}));
}

static void ignore(void *owner)
{
    (void)owner;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    struct display *display = display_for(data[0] % COUNT_OF(panels));
    struct session sessions[2];
    for (int side = 0; side < 2; side++)
        session_open(&sessions[side], display, ignore, NULL);
    for (size_t at = 1, side = 0; at < size; side = !side) {
        const uint8_t *change = memchr(data + at, 0x01, size - at);
        size_t length = change ? (size_t)(change - data) - at : size - at;
        INSIST(jlx_buffer_append(&sessions[side].input, data + at, length));
        drain(&sessions[side]);
        at += length + 1;
    }
    for (int side = 0; side < 2; side++) {
        sessions[side].input_has_ended = true;
        drain(&sessions[side]);
        check_frame(display);
        session_release(&sessions[side]);
    }
    INSIST(display->batch_pool_used == 0);
    reset(display);
    return 0;
}
