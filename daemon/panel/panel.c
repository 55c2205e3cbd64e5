#include "daemon/panel/panel.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "daemon/bus/delay.h"
#include "daemon/panel/backlight.h"
#include "daemon/panel/output.h"
#include "daemon/panel/rom_reader.h"
#include "protocol/util/log.h"
#include "protocol/util/never.h"

#define FIRST_RETRY_NS (100 * NS_PER_MS)
#define LAST_RETRY_NS (1000 * NS_PER_MS)

enum { ROM_QUEUE_SIZE = 256 };

/* Guarded by the lock, which is never held across a bus call. */
struct shared {
    struct submission mailbox;
    uint64_t submitted, awaited;
    struct panel_status status;
    struct screen_shape shape;
    bool is_closing, doubts_device;
    int64_t busy_since; /* NEVER while the thread waits */
    /* Running counts: reads from `taken` to `served` are done, and from there to `asked` wait. */
    unsigned taken, served, asked;
    struct rom_read reads[ROM_QUEUE_SIZE];
};

/* The thread's own. */
struct worker {
    struct submission current;
    uint64_t ticket;
    struct rom_reader rom;
    struct backlight backlight;
    bool is_down;
    int64_t refresh_at, retry_at, retry_interval;
};

struct panel {
    const struct hardware_config *config;
    struct output *output; /* the thread's, but for what never changes */
    int notice_fd;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t has_work;
    struct shared shared;
    struct worker worker;
    pthread_mutex_t output_lock; /* held through an update, so that no one sees half of it */
};

struct panel_traits panel_traits(struct panel *panel)
{
    pthread_mutex_lock(&panel->lock);
    struct screen_shape shape = panel->shared.shape;
    pthread_mutex_unlock(&panel->lock);
    const struct hardware_config *config = panel->config;
    const struct controller *controller = config->module->controller;
    const struct orientation *how = &config->orientation;
    bool is_simulated = config->wiring.bus == BUS_SIM;
    return (struct panel_traits){
        .model = config->module->name,
        .bus = bus_drivers[config->wiring.bus]->name,
        .width = shape.width,
        .height = shape.height,
        .depth = shape.depth,
        .default_contrast = config->tuning.contrast,
        .has_contrast = controller->millivolts || controller->is_emissive,
        .has_text = controller->write_text != NULL,
        .is_upright = !how->quarter_turns && !how->mirrors_x && !how->mirrors_y,
        .has_backlight =
            is_simulated || config->backlight_folder || config->wiring.lines[PIN_BACKLIGHT].name,
        .is_simulated = is_simulated,
        .is_emissive = colours_ink_is_light(config->colours),
        .has_colour = shape.has_colour,
        .colours = config->colours,
        .dim_ms = config->dim_ms,
        .blank_ms = config->blank_ms,
        .shift_ms = config->shift_ms,
    };
}

static void give_notice(const struct panel *panel)
{
    eventfd_write(panel->notice_fd, 1);
}

/* Called with the lock held. */
static void publish_rom_presence(struct panel *panel)
{
    if (panel->shared.status.rom != panel->worker.rom.presence)
        give_notice(panel);
    panel->shared.status.rom = panel->worker.rom.presence;
}

/* Serves only the reads that wait now, so that a stream of them cannot starve the picture. */
static void serve_rom_reads(void *context)
{
    struct panel *panel = context;
    struct shared *shared = &panel->shared;
    struct worker *worker = &panel->worker;
    pthread_mutex_lock(&panel->lock);
    shared->busy_since = delay_now();
    unsigned end = worker->rom.presence == ROM_PROBING ? shared->served : shared->asked;
    if (shared->served != end) {
        for (; shared->served != end; shared->served++) {
            struct rom_read *read = &shared->reads[shared->served % ROM_QUEUE_SIZE];
            pthread_mutex_unlock(&panel->lock);
            rom_reader_read(&worker->rom, panel->output->bus, read);
            pthread_mutex_lock(&panel->lock);
            shared->status.rom_reads += read->succeeded;
            shared->busy_since = delay_now();
            publish_rom_presence(panel);
        }
        give_notice(panel);
    }
    pthread_mutex_unlock(&panel->lock);
}

static void publish_update(struct panel *panel, bool is_shown, bool has_flushed)
{
    struct worker *worker = &panel->worker;
    struct panel_status *status = &panel->shared.status;
    const struct traffic *traffic = &panel->output->traffic;
    if (!is_shown && !worker->is_down)
        log_error("the panel is down: %s", traffic->fault.message);
    if (is_shown && worker->is_down)
        log_info("the panel is back");

    pthread_mutex_lock(&panel->lock);
    bool is_news = is_shown == worker->is_down ||
                   !screen_shape_equal(panel->shared.shape, panel->output->shape);
    panel->shared.shape = panel->output->shape;
    status->is_down = worker->is_down = !is_shown;
    status->bus_bytes = traffic->bytes;
    status->bus_calls = traffic->calls;
    if (is_shown) {
        is_news = is_news || status->shown < MIN(panel->shared.awaited, worker->ticket);
        status->shown = worker->ticket;
        status->flushes += has_flushed;
    } else {
        status->trouble = traffic->fault;
        status->bus_errors++;
    }
    pthread_mutex_unlock(&panel->lock);
    if (is_news)
        give_notice(panel);
}

static void update_glass(struct panel *panel, bool refreshes)
{
    struct worker *worker = &panel->worker;
    uint64_t bytes_before = panel->output->traffic.bytes;
    pthread_mutex_lock(&panel->output_lock);
    bool is_shown = panel->output->type->show(panel->output, &worker->current, refreshes);
    pthread_mutex_unlock(&panel->output_lock);
    worker->current.dirty = (struct rect){0};
    publish_update(panel, is_shown, panel->output->traffic.bytes != bytes_before);
}

static void probe_rom(struct panel *panel)
{
    rom_reader_probe(&panel->worker.rom, panel->output->bus);
    pthread_mutex_lock(&panel->lock);
    publish_rom_presence(panel);
    pthread_mutex_unlock(&panel->lock);
}

static void plan_retry(struct worker *worker, int64_t now, bool has_retried)
{
    if (!worker->is_down && !worker->backlight.is_failing && !rom_reader_is_failing(&worker->rom)) {
        worker->retry_at = NEVER;
        worker->retry_interval = FIRST_RETRY_NS;
    } else if (has_retried || worker->retry_at == NEVER) {
        worker->retry_at = now + worker->retry_interval;
        worker->retry_interval = MIN(2 * worker->retry_interval, LAST_RETRY_NS);
    }
}

static void do_work(struct panel *panel, bool has_new_picture)
{
    struct worker *worker = &panel->worker;
    int64_t now = delay_now(), period = panel->config->refresh_ms * NS_PER_MS;
    bool retries = now >= worker->retry_at, refreshes = now >= worker->refresh_at;

    const struct panel_settings *settings = &worker->current.settings;
    if (!worker->backlight.is_failing || retries)
        backlight_set(&worker->backlight,
                      settings->is_dimmed ? (settings->backlight + 3) / 4 : settings->backlight);
    if (worker->is_down ? retries : has_new_picture || refreshes)
        update_glass(panel, refreshes);
    if (worker->rom.presence == ROM_PROBING || retries || refreshes)
        probe_rom(panel);
    serve_rom_reads(panel);
    /* Reading a ROM on shared pins can be what breaks the panel's bus. */
    if (panel->output->bus && traffic_has_failed(&panel->output->traffic))
        update_glass(panel, false);

    /* A period shorter than a refresh takes must still leave the bus some rest. */
    if (refreshes || worker->refresh_at == NEVER)
        worker->refresh_at = period ? MAX(now + period, delay_now() + period / 2) : NEVER;
    plan_retry(worker, now, retries);
}

/* Called with the lock held. Nothing is due before the first submission. */
static void wait_for_work(struct panel *panel)
{
    struct shared *shared = &panel->shared;
    const struct worker *worker = &panel->worker;
    int64_t deadline = MIN(worker->refresh_at, worker->retry_at);
    struct timespec wake = delay_timespec(deadline == NEVER ? 0 : deadline);
    shared->busy_since = NEVER;
    while (!shared->is_closing && !shared->doubts_device && shared->submitted == worker->ticket &&
           (shared->served == shared->asked || !shared->submitted)) {
        if (deadline == NEVER)
            pthread_cond_wait(&panel->has_work, &panel->lock);
        else if (pthread_cond_timedwait(&panel->has_work, &panel->lock, &wake) == ETIMEDOUT)
            break;
    }
    shared->busy_since = delay_now();
}

static void take_submission(struct panel *panel)
{
    struct worker *worker = &panel->worker;
    struct submission *mailbox = &panel->shared.mailbox;
    /* A frame of the new size is all that such a panel waits for. */
    if (worker->is_down &&
        !screen_shape_equal(submission_shape(mailbox), submission_shape(&worker->current)))
        worker->retry_at = 0;
    submission_copy(&worker->current, mailbox);
    mailbox->dirty = (struct rect){0};
    worker->ticket = panel->shared.submitted;
}

/* There is no later retry, and a glass that has power goes on showing whatever it was left with. */
static void try_a_last_time(struct panel *panel)
{
    struct worker *worker = &panel->worker;
    if (worker->is_down || worker->backlight.is_failing) {
        worker->retry_at = 0;
        do_work(panel, false);
    }
    if (worker->is_down)
        log_error("stopping while the panel is down, so it may still show its last picture");
}

static void *run(void *context)
{
    struct panel *panel = context;
    struct worker *worker = &panel->worker;
    prctl(PR_SET_NAME, "jlxd-panel");
    prctl(PR_SET_TIMERSLACK, 1000UL); /* the default would nearly double each 72 us pause */
    for (bool is_closing = false; !is_closing;) {
        pthread_mutex_lock(&panel->lock);
        wait_for_work(panel);
        is_closing = panel->shared.is_closing;
        bool has_new_picture = panel->shared.submitted != worker->ticket;
        if (has_new_picture)
            take_submission(panel);
        if (panel->shared.doubts_device)
            worker->refresh_at = 0;
        panel->shared.doubts_device = false;
        pthread_mutex_unlock(&panel->lock);
        if (has_new_picture || !is_closing)
            do_work(panel, has_new_picture);
    }
    try_a_last_time(panel);
    rom_reader_close(&worker->rom);
    backlight_close(&worker->backlight);
    return NULL;
}

static void prepare(struct panel *panel, const struct hardware_config *config)
{
    struct worker *worker = &panel->worker;
    panel->config = worker->backlight.config = config;
    worker->refresh_at = worker->retry_at = panel->shared.busy_since = NEVER;
    worker->retry_interval = FIRST_RETRY_NS;
    rom_reader_init(&worker->rom, &config->wiring);
    panel->shared.status.rom = worker->rom.presence;

    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&panel->has_work, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&panel->lock, NULL);
    pthread_mutex_init(&panel->output_lock, NULL);
}

static bool open_output(struct panel *panel)
{
    bool is_framebuffer = hardware_is_framebuffer(panel->config);
    panel->output = (is_framebuffer ? framebuffer_output : controller_output).open(panel->config);
    if (!panel->output)
        return false;
    panel->output->between_spans = serve_rom_reads;
    panel->output->context = panel;
    struct screen_shape largest = panel->shared.shape = panel->output->shape;
    if (is_framebuffer)
        largest = (struct screen_shape){SCREEN_SIDE_MAX, SCREEN_SHORT_SIDE_MAX, 2, true};
    return submission_init(&panel->shared.mailbox, largest) &&
           submission_init(&panel->worker.current, largest);
}

/* Signals are the event loop's business. */
static bool start_thread(struct panel *panel)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&panel->thread, NULL, run, panel);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return error == 0;
}

static void destroy(struct panel *panel)
{
    if (panel->notice_fd >= 0)
        close(panel->notice_fd);
    pthread_cond_destroy(&panel->has_work);
    pthread_mutex_destroy(&panel->lock);
    pthread_mutex_destroy(&panel->output_lock);
    if (panel->output)
        panel->output->type->close(panel->output);
    submission_release(&panel->shared.mailbox);
    submission_release(&panel->worker.current);
    free(panel);
}

struct panel *panel_open(const struct hardware_config *config, struct fault *fault)
{
    if (!lines_check(&config->wiring, fault))
        return NULL;
    struct panel *panel = calloc(1, sizeof *panel);
    if (!panel) {
        (void)fail_no_memory(fault);
        return NULL;
    }
    prepare(panel, config);
    panel->notice_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (panel->notice_fd >= 0 && open_output(panel) && start_thread(panel))
        return panel;
    jlx_fault_set(fault, FAULT_LIMIT, "cannot start the panel thread: %s", strerror(errno));
    destroy(panel);
    return NULL;
}

void panel_close(struct panel *panel)
{
    if (!panel)
        return;
    pthread_mutex_lock(&panel->lock);
    panel->shared.is_closing = true;
    pthread_mutex_unlock(&panel->lock);
    pthread_cond_signal(&panel->has_work);
    pthread_join(panel->thread, NULL);
    destroy(panel);
}

uint64_t panel_submit(struct panel *panel, const struct submission *submission)
{
    pthread_mutex_lock(&panel->lock);
    submission_copy(&panel->shared.mailbox, submission);
    uint64_t ticket = ++panel->shared.submitted;
    pthread_mutex_unlock(&panel->lock);
    pthread_cond_signal(&panel->has_work);
    return ticket;
}

void panel_status(struct panel *panel, struct panel_status *status)
{
    pthread_mutex_lock(&panel->lock);
    *status = panel->shared.status;
    pthread_mutex_unlock(&panel->lock);
}

int panel_notice_fd(const struct panel *panel)
{
    return panel->notice_fd;
}

int panel_device_fd(const struct panel *panel)
{
    return panel->output->watch_fd;
}

void panel_check_device(struct panel *panel)
{
    char events[1024];
    if (read(panel->output->watch_fd, events, sizeof events) <= 0)
        return;
    pthread_mutex_lock(&panel->lock);
    panel->shared.doubts_device = panel->shared.submitted > 0;
    pthread_mutex_unlock(&panel->lock);
    pthread_cond_signal(&panel->has_work);
}

void panel_notify_when_shown(struct panel *panel, uint64_t ticket)
{
    pthread_mutex_lock(&panel->lock);
    panel->shared.awaited = MAX(panel->shared.awaited, ticket);
    bool is_shown = panel->shared.status.shown >= ticket;
    pthread_mutex_unlock(&panel->lock);
    if (is_shown)
        give_notice(panel);
}

bool panel_is_stuck(struct panel *panel, int milliseconds)
{
    pthread_mutex_lock(&panel->lock);
    bool is_stuck = panel->shared.busy_since < delay_now() - milliseconds * NS_PER_MS;
    pthread_mutex_unlock(&panel->lock);
    return is_stuck;
}

bool panel_read_glass(struct panel *panel, struct submission *glass)
{
    if (panel->config->wiring.bus != BUS_SIM)
        return false;
    pthread_mutex_lock(&panel->output_lock);
    bool is_read = panel->output->type->look(panel->output, glass);
    pthread_mutex_unlock(&panel->output_lock);
    return is_read;
}

bool panel_request_rom_read(struct panel *panel, uint32_t address, uint32_t length)
{
    struct shared *shared = &panel->shared;
    pthread_mutex_lock(&panel->lock);
    bool has_room = shared->asked - shared->taken < ROM_QUEUE_SIZE;
    if (has_room)
        shared->reads[shared->asked++ % ROM_QUEUE_SIZE] =
            (struct rom_read){.address = address, .length = length};
    bool is_stalled = !has_room && shared->served == shared->asked;
    pthread_mutex_unlock(&panel->lock);
    pthread_cond_signal(&panel->has_work);
    if (is_stalled)
        give_notice(panel);
    return has_room;
}

bool panel_take_rom_read(struct panel *panel, struct rom_read *read)
{
    struct shared *shared = &panel->shared;
    pthread_mutex_lock(&panel->lock);
    bool is_ready = shared->taken != shared->served;
    if (is_ready)
        *read = shared->reads[shared->taken++ % ROM_QUEUE_SIZE];
    pthread_mutex_unlock(&panel->lock);
    return is_ready;
}
