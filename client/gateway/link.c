#include "client/gateway/link.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/gateway/thread_job.h"
#include "client/lib/core.h"
#include "client/lib/runner.h"
#include "protocol/command.h"
#include "protocol/reply.h"
#include "protocol/util/log.h"

/* The gateways send verbs that no earlier release has, and count on its failed batches. */
#define OLDEST_DAEMON "0.3.0"

enum {
    RETRY_FIRST_MS = 50,
    RETRY_LAST_MS = 1000,
    CONNECTING_MAX_MS = 5000,
    SILENCE_MAX_MS = 30000,
    WARNING_INTERVAL_MS = 1000,
};

struct question {
    link_reply *done;
    void *argument;
    size_t cost;
};

struct link {
    struct gateway *gateway;
    const struct link_handlers *handlers;
    void *context;
    struct core *core;
    struct thread_job *opening; /* has the next core, as opening one may block */
    struct event *socket, *timer;
    struct buffer questions; /* of struct question, the oldest first */
    size_t backlog;
    struct fault logged;
    int64_t next_warning;
    bool is_lasting, has_tried, is_up, is_too_old;
    bool is_calling_back, is_closed; /* link_close() from a callback takes effect afterwards */
};

static struct question *question_at(const struct link *link, size_t offset)
{
    return (struct question *)(void *)(link->questions.bytes + offset);
}

static void answer_first(struct link *link, const char *reply)
{
    struct question question = *question_at(link, link->questions.start);
    jlx_buffer_consume(&link->questions, sizeof question);
    link->backlog -= question.cost;
    if (question.done) {
        question.done(question.argument, reply);
    } else if (reply && !reply_is_ok(reply) && jlx_now() >= link->next_warning) {
        log_warning("jlxd answered %s", reply);
        link->next_warning = jlx_now() + WARNING_INTERVAL_MS;
    }
}

void link_close(struct link *link)
{
    if (!link)
        return;
    link->is_closed = true;
    if (link->is_calling_back)
        return;
    thread_job_cancel(link->opening);
    event_discard(link->socket);
    event_discard(link->timer);
    jlx_core_free(link->core);
    jlx_buffer_release(&link->questions);
    free(link);
}

static void go_down(struct link *link)
{
    struct core *core = link->core;
    link->is_too_old &= core->has_replied && core->failure == JLX_ERR_UNREACHABLE;
    struct fault cause = core->error;
    if (core->failure == JLX_ERR_REFUSED)
        jlx_fault_set(&cause, FAULT_NONE, "%s answered %s", core->address, cause.message);
    event_del(link->socket);
    jlx_core_close(core);
    link->is_up = false;
    if (link->is_lasting && !link->has_tried && core->failure == JLX_ERR_INVALID) {
        log_error("%s", cause.message);
        gateway_stop(link->gateway, EXIT_USAGE);
        return;
    }
    if (link->is_lasting && strcmp(cause.message, link->logged.message) != 0)
        log_warning("%s; trying again", cause.message);
    link->logged = cause;
    link->has_tried = true;
    if (link->is_lasting)
        timer_start(link->timer, core->pause_ms);
    else
        event_del(link->timer);
    while (jlx_buffer_size(&link->questions) > 0 && !link->is_closed)
        answer_first(link, NULL);
    if (link->handlers->lost && !link->is_closed)
        link->handlers->lost(link->context, cause.message);
}

/* The first reply of a connection is that to INFO. It may leave the link down. */
static int go_up(struct link *link, const char *info)
{
    if (!reply_is_ok(info))
        return jlx_core_fail(link->core, JLX_ERR_REFUSED, "%s", info);
    char version[32] = "";
    link->is_too_old = reply_text(info, "version", version, sizeof version) &&
                       strverscmp(version, OLDEST_DAEMON) < 0;
    link->core->pause_ms = link->is_too_old ? RETRY_LAST_MS : 0;
    if (link->is_too_old)
        return jlx_core_fail(link->core, JLX_ERR_UNREACHABLE,
                             "jlxd at %s is too old: it is version %s, and %s needs " OLDEST_DAEMON
                             " or later; upgrade it",
                             link->core->address, version, link->gateway->program->name);
    if (link->is_lasting)
        log_info("connected to jlxd at %s", link->core->address);
    link->logged.message[0] = '\0';
    link->is_up = true;
    if (link->handlers->connected)
        link->handlers->connected(link->context, info);
    return CORE_REPLY;
}

static int deliver(struct link *link)
{
    const char *text = NULL;
    int news = jlx_core_take(link->core, &text);
    if (news == CORE_REPLY && !link->is_up)
        return go_up(link, text);
    if (news == CORE_REPLY) {
        jlx_core_allow(link->core, SILENCE_MAX_MS);
        answer_first(link, text);
    } else if (news == CORE_EVENT && link->handlers->event) {
        link->handlers->event(link->context, text);
    }
    return news;
}

static void on_wake(evutil_socket_t unused, short what, void *argument);

/* Has the loop wait for what the core waits for. */
static void watch(struct link *link)
{
    struct core *core = link->core;
    short wanted = jlx_core_wants_to_write(core) ? EV_READ | EV_WRITE : EV_READ;
    /* What a callback has queued goes out in this round of the loop, with no change of watch. */
    if (core->socket >= 0 && event_pending(link->socket, EV_READ | EV_WRITE, NULL) != wanted) {
        event_del(link->socket);
        event_assign(link->socket, link->gateway->base, core->socket, (short)(wanted | EV_PERSIST),
                     on_wake, link);
        if (event_add(link->socket, NULL) != 0)
            jlx_core_lose(core, "the event loop cannot watch it");
    }
    int64_t due = core->failure ? 0 : jlx_core_due(core);
    if (due == NEVER)
        event_del(link->timer);
    else
        timer_start(link->timer, due - jlx_now());
}

static void work(struct link *link)
{
    if (link->core->state == CORE_CONNECTING) /* the core may close this socket and try another */
        event_del(link->socket);
    jlx_core_work(link->core);
    link->is_calling_back = true;
    int news = CORE_READY;
    while (news > CORE_NOTHING && !link->is_closed)
        news = deliver(link);
    if (news < 0)
        go_down(link);
    else
        watch(link);
    link->is_calling_back = false;
    if (link->is_closed)
        link_close(link);
}

static void open_core(void *core)
{
    jlx_core_open(core);
}

static void free_core(void *core)
{
    jlx_core_free(core);
}

static void on_opened(void *argument, void *core)
{
    struct link *link = argument;
    link->opening = NULL;
    ((struct core *)core)->pause_ms = link->core->pause_ms;
    jlx_core_free(link->core);
    link->core = core;
    jlx_core_allow(core, CONNECTING_MAX_MS);
    jlx_core_send(core, "INFO", strlen("INFO"));
    work(link);
}

static void on_wake(evutil_socket_t unused, short what, void *argument)
{
    (void)unused, (void)what;
    struct link *link = argument;
    if (link->core->state != CORE_DOWN) {
        work(link);
        return;
    }
    static const struct thread_job_kind opening = {open_core, on_opened, free_core};
    struct core *core = jlx_core_new(link->core->address, RETRY_FIRST_MS, RETRY_LAST_MS);
    link->opening = core ? thread_job_start(link->gateway->base, &opening, core, link) : NULL;
    if (!link->opening) {
        jlx_core_fail(link->core, JLX_ERR_MEMORY, "cannot connect to jlxd: %s", strerror(errno));
        work(link);
    }
}

struct link *link_open_once(struct gateway *gateway, const struct link_handlers *handlers,
                            void *context)
{
    struct link *link = malloc(sizeof *link);
    if (!link)
        return NULL;
    *link = (struct link){
        .gateway = gateway,
        .handlers = handlers,
        .context = context,
        .core = jlx_core_new(gateway->daemon_address, RETRY_FIRST_MS, RETRY_LAST_MS),
        .socket = event_new(gateway->base, -1, 0, on_wake, link),
        .timer = evtimer_new(gateway->base, on_wake, link),
    };
    if (!link->core || !link->socket || !link->timer) {
        link_close(link);
        return NULL;
    }
    timer_start(link->timer, 0);
    return link;
}

struct link *link_open(struct gateway *gateway, const struct link_handlers *handlers, void *context)
{
    struct link *link = link_open_once(gateway, handlers, context);
    if (link)
        link->is_lasting = true;
    return link;
}

bool link_is_up(const struct link *link)
{
    return link->is_up;
}

bool link_is_too_old(const struct link *link)
{
    return link->is_too_old;
}

void link_hurry(struct link *link)
{
    if (link->is_lasting && !link->opening && link->core->state == CORE_DOWN)
        timer_start(link->timer, 0);
}

/* Makes the loop end the connection before anything more is sent. Always false. */
static bool overflow(struct link *link)
{
    jlx_core_lose(link->core, "too many commands were waiting for it");
    event_active(link->socket, EV_WRITE, 0);
    return false;
}

bool link_send(struct link *link, link_reply *done, void *argument, const char *line, size_t length)
{
    struct failure unfit;
    if (!link->is_up || link->core->failure || !jlx_line_is_fit(line, length, &unfit) ||
        line_is_ignored(line, length))
        return false;
    struct question question = {done, argument, length + sizeof question};
    if (link->backlog + question.cost > LINK_BACKLOG_MAX ||
        !jlx_buffer_append(&link->questions, &question, sizeof question))
        return overflow(link);
    if (link->backlog == 0)
        jlx_core_allow(link->core, SILENCE_MAX_MS);
    link->backlog += question.cost;
    jlx_core_send(link->core, line, length);
    event_active(link->socket, EV_WRITE, 0);
    return true;
}

bool link_sendf(struct link *link, link_reply *done, void *argument, const char *format, ...)
{
    char *line = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&line, format, arguments);
    va_end(arguments);
    if (length < 0)
        return link->is_up && overflow(link);
    bool is_queued = link_send(link, done, argument, line, (size_t)length);
    free(line);
    return is_queued;
}

static void ignore_reply(void *argument, const char *reply)
{
    (void)argument, (void)reply;
}

void link_forget(struct link *link, const void *argument)
{
    for (size_t at = link->questions.start; at < link->questions.end; at += sizeof(struct question))
        if (question_at(link, at)->argument == argument)
            question_at(link, at)->done = ignore_reply;
}

size_t link_backlog(const struct link *link)
{
    return link->backlog;
}
