#include "client/status/show.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "client/gateway/options.h"
#include "client/status/job.h"
#include "client/status/screen.h"
#include "protocol/util/clock.h"
#include "protocol/util/fault.h"
#include "protocol/util/log.h"
#include "protocol/util/never.h"
#include "protocol/util/words.h"

enum {
    MINUTE_MS = 60000,
    SLACK_S = 5,               /* how late a drawing may be before the layer goes */
    COMMAND_GRACE_MS = 300,    /* a quick command's page appears with its value, not with -- */
    OWN_COMMAND_MIN_MS = 15000 /* starting systemctl costs more than all the rest */
};

struct show {
    struct jlx *jlx;
    const struct show_settings *settings;
    struct screen screen;
    struct page_fit fits[PAGES_MAX];
    int64_t draw_at, turn_at, run_at;
    bool has_asked_for_keys;

    struct job job;
    bool awaits_job, has_result; /* the second: since this page came up */
    int64_t output_until;        /* when the next run must be over; 0 if there is no output */
    struct job_output output;
    uint64_t failing;  /* a bit for each page whose command's failure is in the log */
    char trouble[256]; /* the daemon's last error, so that it is logged once */
};

_Static_assert(PAGES_MAX <= 64, "`failing` has a bit for each page");

static const struct page_source *current(const struct show *show)
{
    return &show->settings->pages[show->screen.number - 1];
}

static void start_dwell(struct show *show, int64_t now)
{
    int64_t dwell = show->settings->dwell_ms;
    show->turn_at =
        dwell > 0 && (!current(show)->command || show->has_result) ? now + dwell : NEVER;
}

static void open_page(struct show *show, int number, int64_t now)
{
    job_stop(&show->job);
    show->awaits_job = show->has_result = false;
    show->output_until = 0;
    show->screen.number = number;
    show->screen.parts = 1;
    show->run_at = current(show)->command ? now : NEVER;
    if (current(show)->command)
        show->draw_at = show->settings->is_once ? NEVER : now + COMMAND_GRACE_MS;
}

/* `step` is 1 or -1. */
static void turn(struct show *show, int step, int64_t now)
{
    struct screen *screen = &show->screen;
    show->draw_at = now;
    screen->part += step;
    if (screen->part < 0 || screen->part >= screen->parts) {
        screen->part = screen->count == 1 && step < 0 ? screen->parts - 1 : 0;
        if (screen->count > 1)
            open_page(show, (screen->number - 1 + step + screen->count) % screen->count + 1, now);
    }
    start_dwell(show, now);
}

static void run_command(struct show *show, int64_t now)
{
    const struct page_source *page = current(show);
    if (now >= show->run_at) {
        job_start(&show->job, page->command, now);
        show->awaits_job = true;
        show->run_at = NEVER;
    }
    if (!show->awaits_job || !job_step(&show->job, now))
        return;
    uint64_t bit = UINT64_C(1) << (show->screen.number - 1);
    const char *name = page->topic->command ? "systemctl" : page->argument;
    bool has_failed = *show->job.problem;
    if (has_failed && !(show->failing & bit))
        log_warning("the command of page %d, %s, %s", show->screen.number,
                    jlx_quote(name, strlen(name)).text, show->job.problem);
    show->failing = has_failed ? show->failing | bit : show->failing & ~bit;
    show->output = show->job.output;
    show->awaits_job = false;
    show->draw_at = now;
    show->run_at =
        now + MAX(show->settings->interval_ms, page->topic->command ? OWN_COMMAND_MIN_MS : 0);
    /* This program may have been stopped, while the command ended long ago. */
    if (!has_failed && now > show->job.deadline)
        show->run_at = now;
    show->output_until = has_failed || show->run_at == now ? 0 : show->run_at + JOB_TIMEOUT_MS;
    if (!show->has_result) {
        show->has_result = true;
        start_dwell(show, now);
    }
}

static void note_trouble(struct show *show, int status)
{
    const char *message = status < 0 ? jlx_error_message(show->jlx) : "";
    if (status == JLX_ERR_REFUSED && strcmp(jlx_error_code(show->jlx), "unknown") == 0)
        message = "jlxd is too old: jlx-status needs version 0.3.0 or later";
    if (strncmp(message, show->trouble, sizeof show->trouble - 1) == 0)
        return;
    if (status >= 0)
        log_info("drawing again");
    else if (show->settings->is_once)
        log_error("%s", message);
    else
        log_warning("%s; trying on", message);
    snprintf(show->trouble, sizeof show->trouble, "%s", message);
}

/* A client that has no right to the keys still shows its pages. */
static void ask_for_keys(struct show *show)
{
    int status = jlx_subscribe(show->jlx, JLX_EVENT_INPUT);
    show->has_asked_for_keys = status == JLX_OK || status == JLX_ERR_REFUSED;
    show->screen.has_focus = status == JLX_OK;
    if (status == JLX_ERR_REFUSED)
        log_info("no key will turn the pages: %s", jlx_error_message(show->jlx));
}

static int draw(struct show *show, int64_t now)
{
    const struct show_settings *settings = show->settings;
    struct reading reading = {
        .root = settings->root,
        .argument = current(show)->argument,
        .output = now < show->output_until ? show->output.text : NULL,
        .is_output_cut = show->output.is_cut,
        .is_chinese = settings->is_chinese,
    };
    struct page page;
    topic_read(current(show)->topic, &reading, &page);
    int status = screen_draw(show->jlx, &page, &show->fits[show->screen.number - 1], &show->screen);
    note_trouble(show, status);
    if (status != JLX_OK)
        jlx_abort(show->jlx);
    /* In step with the wall clock, so that the minute changes on time. */
    int64_t period = settings->interval_ms;
    int64_t wall = clock_read_ms(CLOCK_REALTIME);
    show->draw_at = now + 1 + MIN(period - wall % period, MINUTE_MS - wall % MINUTE_MS);
    return status;
}

static void take_events(struct show *show, int64_t now)
{
    for (int event; (event = jlx_next_event(show->jlx, 0)) > 0;) {
        if (event == JLX_EVENT_RECONNECTED) {
            show->draw_at = MIN(show->draw_at, now);
            show->has_asked_for_keys = false;
        }
        const char *name = jlx_field(show->jlx, "name");
        const char *state = jlx_field(show->jlx, "state");
        if (event != JLX_EVENT_INPUT || !name || !state ||
            jlx_word_to_choice(state, strlen(state), "down|repeat") < 0)
            continue;
        turn(show, jlx_word_to_choice(name, strlen(name), "up|left|back") < 0 ? 1 : -1, now);
    }
}

static int open_signals(void)
{
    static const int handled[] = {SIGINT, SIGTERM, SIGHUP, SIGCHLD};
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        sigaddset(&set, handled[i]);
    signal(SIGCHLD, SIG_DFL); /* if it came ignored, no command would leave a status */
    sigprocmask(SIG_BLOCK, &set, NULL);
    return signalfd(-1, &set, SFD_CLOEXEC);
}

/* False once a signal asks for the end. */
static bool wait_for_work(struct show *show, int signals, int events)
{
    bool is_running = show->job.process != 0;
    int64_t due =
        MIN(MIN(show->draw_at, show->turn_at), is_running ? show->job.deadline : show->run_at);
    struct pollfd ready[] = {
        {.fd = signals, .events = POLLIN},
        {.fd = events, .events = POLLIN},
        {.fd = is_running ? show->job.pipe : -1, .events = POLLIN},
    };
    poll(ready, COUNT_OF(ready), (int)MIN(MAX(due - clock_read_ms(CLOCK_MONOTONIC), 0), INT_MAX));
    if (ready[1].revents)
        take_events(show, clock_read_ms(CLOCK_MONOTONIC));
    struct signalfd_siginfo signal;
    return !ready[0].revents ||
           (read(signals, &signal, sizeof signal) == sizeof signal && signal.ssi_signo == SIGCHLD);
}

static int loop(struct show *show, int signals, int events)
{
    bool is_once = show->settings->is_once;
    do {
        int64_t now = clock_read_ms(CLOCK_MONOTONIC);
        if (now >= show->turn_at && !is_once)
            turn(show, 1, now);
        run_command(show, now);
        if (now < show->draw_at)
            continue;
        if (!is_once && !show->has_asked_for_keys)
            ask_for_keys(show);
        int status = draw(show, now);
        if (status == JLX_ERR_INVALID)
            return EXIT_USAGE;
        if (is_once)
            return status == JLX_OK ? 0 : status == JLX_ERR_REFUSED ? 1 : EXIT_UNREACHABLE;
    } while (wait_for_work(show, signals, events));
    return is_once ? EXIT_FAILURE : EXIT_SUCCESS;
}

int show_run(struct jlx *jlx, const struct show_settings *settings)
{
    /* If this program dies or hangs, its values must not stay on show. */
    int ttl = settings->is_once ? 0 : (int)(MIN(settings->interval_ms, MINUTE_MS) / 1000 + SLACK_S);
    struct show show = {
        .jlx = jlx,
        .settings = settings,
        .screen = {settings->layer, settings->z, ttl, .count = settings->page_count},
    };
    int events = settings->is_once ? -1 : jlx_event_fd(jlx);
    int signals = open_signals();
    if (signals < 0 || (events < 0 && !settings->is_once)) {
        log_error("cannot wait for events: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    int64_t now = clock_read_ms(CLOCK_MONOTONIC);
    open_page(&show, 1, now);
    start_dwell(&show, now);
    int code = loop(&show, signals, events);
    job_stop(&show.job);
    close(signals);
    return code;
}
