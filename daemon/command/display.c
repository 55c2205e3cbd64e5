#include "daemon/command/display.h"

#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#include "daemon/command/worker.h"
#include "daemon/scene/frame.h"
#include "protocol/util/boot_id.h"
#include "protocol/util/clock.h"
#include "protocol/util/log.h"
#include "protocol/util/timer.h"

static struct moment stopped_at; /* its uptime is 0 while time passes */

void moment_stop(int64_t wall_ms)
{
    enum { ANY_UPTIME_MS = 1000 * 1000 };
    stopped_at = (struct moment){ANY_UPTIME_MS, wall_ms};
}

struct moment moment_now(void)
{
    if (stopped_at.uptime)
        return stopped_at;
    return (struct moment){clock_read_ms(CLOCK_BOOTTIME), clock_read_ms(CLOCK_REALTIME)};
}

void display_watch(struct display *display, struct watcher *watcher)
{
    if (!watcher->is_linked)
        LIST_INSERT_HEAD(&display->watchers, watcher, link);
    watcher->is_linked = true;
}

void display_unwatch(struct watcher *watcher)
{
    if (watcher->is_linked)
        LIST_REMOVE(watcher, link);
    watcher->is_linked = false;
}

static void announce_frame(struct display *display)
{
    jlx_buffer_clear(&display->encoded_frame);
    for (struct watcher *each = LIST_FIRST(&display->watchers); each; each = LIST_NEXT(each, link))
        each->on_frame(each->context);
}

static void announce_revision(struct display *display)
{
    display->flushed_revision = display->scene.revision;
    if (display->state.context)
        display->state.on_revision(display->state.context);
    for (struct watcher *each = LIST_FIRST(&display->watchers); each; each = LIST_NEXT(each, link))
        each->on_revision(each->context);
}

void display_notify(struct display *display)
{
    for (struct watcher *each = LIST_FIRST(&display->watchers); each; each = LIST_NEXT(each, link))
        each->on_notice(each->context);
}

static bool settings_equal(const struct panel_settings *a, const struct panel_settings *b)
{
    return a->contrast == b->contrast && a->backlight == b->backlight && a->invert == b->invert &&
           a->display == b->display && a->cursor == b->cursor && a->cursor_row == b->cursor_row &&
           a->cursor_cell == b->cursor_cell && a->is_dimmed == b->is_dimmed && a->shift == b->shift;
}

static void set_timer(struct display *display, int64_t due)
{
    if (due == display->timer_due)
        return;
    display->timer_due = due;
    if (due == NEVER)
        event_del(display->timer);
    else
        timer_start(display->timer, due - display->scene.now.uptime);
}

void display_flush(struct display *display)
{
    struct scene *scene = &display->scene;
    struct rect dirty = {0};
    bool has_new_content = false;
    /* What clients did is composed as of their turn, apart from whatever has ticked since. */
    if (idle_watches_content(&display->traits) && display->flushed_revision != scene->revision) {
        scene_advance(scene);
        has_new_content = scene_compose_frame(scene, &display->colouring, &dirty);
    }
    scene->now = moment_now();
    int64_t scene_due = scene_advance(scene);
    bool has_changed = scene_compose_frame(scene, &display->colouring, &dirty) || has_new_content;
    struct panel_settings settings = scene->content.settings;
    int64_t idle_due =
        idle_apply(&display->idle, scene, &display->traits, has_new_content, &settings);
    if (scene->is_blanked != display->idle.is_blank) {
        /* Whether widgets move has changed, so the time of their next move is asked again. */
        scene->is_blanked = display->idle.is_blank;
        scene_due = scene->now.uptime;
    }
    if (has_changed || display->ticket == 0 || !settings_equal(&settings, &display->submitted))
        display->ticket =
            panel_submit(display->panel, &(struct submission){scene->frame, display->colouring,
                                                              dirty, scene->text, settings});
    display->submitted = settings;
    set_timer(display, MIN(scene_due, idle_due));
    if (has_changed)
        announce_frame(display);
    if (display->flushed_revision != scene->revision)
        announce_revision(display);
}

void display_start_turn(struct display *display)
{
    display->scene.now = moment_now();
    /* A widget that catches up must not pass for new content. */
    if (idle_watches_content(&display->traits) &&
        display->flushed_revision == display->scene.revision)
        display_flush(display);
}

static void on_timer(evutil_socket_t unused, short what, void *context)
{
    (void)unused, (void)what;
    struct display *display = context;
    display->timer_due = NEVER;
    display_flush(display);
}

static void warn_if_fontless(const struct display *display)
{
    if (rom_is_there(display->rom) == ROM_LACKS)
        fonts_warn_without_hanzi(display->scene.fonts);
}

static void forget_glyphs(struct display *display)
{
    fonts_forget(display->scene.fonts);
    scene_outdate_widgets(&display->scene);
    warn_if_fontless(display);
    if (display->scene.has_text)
        announce_frame(display);
}

/* A framebuffer that comes late, or changes its mode, need not be as was thought. */
static void follow_screen(struct display *display)
{
    struct panel_traits now = panel_traits(display->panel), *before = &display->traits;
    struct bitmap picture;
    if ((now.width == before->width && now.height == before->height && now.depth == before->depth &&
         now.has_colour == before->has_colour) ||
        !bitmap_init(&picture, now.width, now.height, now.depth))
        return;
    int layers = display->scene.content.layer_count;
    if (!scene_reshape(&display->scene, &picture, now.has_colour)) {
        bitmap_release(&picture);
        return;
    }
    log_warning("the screen is %dx%d and not %dx%d; %d layers did not fit, and were dropped",
                now.width, now.height, before->width, before->height,
                layers - display->scene.content.layer_count);
    bitmap_release(&display->picture);
    display->picture = picture;
    display->traits = now;
    display->colouring.count = 0;
    display->ticket = 0;
    display_flush(display);
    announce_frame(display);
}

static void on_device_changed(evutil_socket_t unused, short what, void *panel)
{
    (void)unused, (void)what;
    panel_check_device(panel);
}

static bool watch_device(struct display *display, struct event_base *base)
{
    int fd = panel_device_fd(display->panel);
    if (fd < 0)
        return true;
    display->device_changed =
        event_new(base, fd, EV_READ | EV_PERSIST, on_device_changed, display->panel);
    return display->device_changed && event_add(display->device_changed, NULL) == 0;
}

static void on_notice(evutil_socket_t notice, short what, void *context)
{
    (void)what;
    struct display *display = context;
    eventfd_t count = 0;
    eventfd_read(notice, &count);
    follow_screen(display);
    if (rom_collect(display->rom))
        forget_glyphs(display);
    display_flush(display);
    display_notify(display);
}

/* A board with no battery learns the time only after it has started. */
static void on_clock_step(evutil_socket_t steps, short what, void *context)
{
    (void)what;
    uint64_t ignored = 0;
    if (read(steps, &ignored, sizeof ignored) < 0)
        display_flush(context);
}

/* The timer is never armed: only its cancellation by a step is of interest. */
static bool watch_clock(struct display *display, struct event_base *base)
{
    display->clock_steps = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
    if (display->clock_steps < 0 ||
        timerfd_settime(display->clock_steps, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET,
                        &(struct itimerspec){0}, NULL) != 0) {
        log_warning("cannot watch for changes of the time, so a clock may lag after one: %s",
                    strerror(errno));
        return true;
    }
    display->clock_stepped =
        event_new(base, display->clock_steps, EV_READ | EV_PERSIST, on_clock_step, display);
    return display->clock_stepped && event_add(display->clock_stepped, NULL) == 0;
}

void display_replace_fonts(struct display *display, struct fonts *fonts)
{
    fonts_close(display->scene.fonts);
    display->scene.fonts = fonts;
    forget_glyphs(display);
    display_flush(display);
}

void display_shut_down(struct display *display, enum exit_action action)
{
    struct content *content = &display->scene.content;
    struct fault ignored;
    /* Nothing will expire these later, and they must not go on looking current. */
    for (int i = 0; i < content->layer_count; i++) {
        content->layers[i]->drawn_at = display->scene.now.uptime - content->layers[i]->options.ttl;
        content->layers[i]->options.until = 0;
    }
    if (action == EXIT_CLEAR) {
        struct op blank = {.kind = OP_FILL,
                           .layer = layer_name(MAIN_LAYER, strlen(MAIN_LAYER)),
                           .area = bitmap_bounds(&display->scene.frame),
                           .ink = INK_WHITE};
        for (int i = content->layer_count - 1; i >= 0; i--)
            if (!layer_name_equal(&content->layers[i]->name, &blank.layer))
                scene_remove(&display->scene, i);
        scene_apply(&display->scene, &blank, &ignored);
        struct op plain = {
            .kind = OP_LAYER, .layer = blank.layer, .arrange.changes = CHANGES_FG | CHANGES_BG};
        scene_apply(&display->scene, &plain, &ignored);
        content->settings.cursor = CURSOR_OFF;
        content->settings.invert = false;
        if (content->settings.display == DISPLAY_TEST)
            content->settings.display = DISPLAY_ON;
    } else if (action == EXIT_SLEEP) {
        content->settings.display = DISPLAY_SLEEP;
        content->settings.backlight = 0;
    }
    display_flush(display);
}

static bool open_parts(struct display *display, struct event_base *base,
                       const struct display_config *config, struct fault *fault)
{
    if (!(display->panel = panel_open(&config->hardware, fault)))
        return false;
    display->traits = panel_traits(display->panel);
    const struct panel_traits *traits = &display->traits;
    if (hardware_is_framebuffer(&config->hardware) &&
        !(display->colouring.at = malloc(COLOUR_AREAS_MAX * sizeof *display->colouring.at)))
        return fail_no_memory(fault);
    if (!scene_init(&display->scene, traits->width, traits->height, traits->depth,
                    traits->has_text) ||
        !bitmap_init(&display->picture, traits->width, traits->height, traits->depth))
        return fail_no_memory(fault);
    display->scene.content.settings =
        (struct panel_settings){.contrast = traits->default_contrast, .backlight = 100};
    display->scene.is_emissive = traits->is_emissive;
    display->scene.has_colour = traits->has_colour;
    display->scene.colours = traits->colours;
    display->scene.is_upright = traits->is_upright;
    display->scene.boot = boot_id_read();
    display->scene.now = moment_now();
    display->started = display->idle.started = display->scene.now.uptime;
    idle_wake(&display->idle, display->scene.now);
    display->scene.on_countdown = display_on_countdown;
    display->scene.countdown_context = display;

    display->rom = rom_open(config->hardware.rom_file, display->panel, fault);
    if (display->rom)
        display->scene.fonts = fonts_open(&config->fonts, display->rom, fault);
    if (!display->scene.fonts)
        return false;
    warn_if_fontless(display);

    display->image_worker = worker_open(base);
    display->qr_worker = worker_open(base);
    display->timer = evtimer_new(base, on_timer, display);
    display->notice =
        event_new(base, panel_notice_fd(display->panel), EV_READ | EV_PERSIST, on_notice, display);
    display->input = input_open(base, &config->input, display_on_key, display);
    return (display->image_worker && display->qr_worker && display->timer && display->input &&
            display->notice && event_add(display->notice, NULL) == 0 &&
            watch_clock(display, base) && watch_device(display, base)) ||
           fail_no_memory(fault);
}

struct display *display_open(struct event_base *base, const struct display_config *config,
                             struct fault *fault)
{
    struct display *display = calloc(1, sizeof *display);
    if (!display) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    display->timer_due = NEVER;
    display->clock_steps = -1;
    display->idle.backlight_ms = config->backlight_timeout_ms;
    if (open_parts(display, base, config, fault))
        return display;
    display_close(display);
    return NULL;
}

void display_close(struct display *display)
{
    if (!display)
        return;
    input_close(display->input);
    event_discard(display->notice);
    event_discard(display->device_changed);
    event_discard(display->timer);
    event_discard(display->clock_stepped);
    if (display->clock_steps >= 0)
        close(display->clock_steps);
    worker_close(display->image_worker);
    worker_close(display->qr_worker);
    fonts_close(display->scene.fonts);
    rom_close(display->rom);
    panel_close(display->panel);
    scene_release(&display->scene);
    jlx_buffer_release(&display->scratch);
    bitmap_release(&display->picture);
    jlx_buffer_release(&display->encoded_frame);
    free(display->colouring.at);
    free(display);
}
