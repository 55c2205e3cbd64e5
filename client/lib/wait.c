/* Drives the handle's session, and waits for results and events. */
#include <errno.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/param.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "client/lib/private.h"

/* What a non-blocking call does at most, so that a backlog cannot make it slow. */
enum { NONBLOCKING_READS_MAX = 4, NONBLOCKING_NEWS_MAX = 256 };

struct verdict {
    int status;
    char text[sizeof(struct failure) + 96];
};

/* The outcome of a batch whose calls had none of their own. False if it is that of its COMMIT. */
static bool judge_batch(const struct batch_course *batch, const struct result *commit,
                        struct verdict *verdict)
{
    struct failure first = batch->first_failure;
    bool is_one_call = batch->first_failure_line > 0 &&
                       (first.status == JLX_ERR_REFUSED || first.status == JLX_ERR_INVALID);
    bool may_be_drawn = commit->status == JLX_ERR_LOST || commit->status == JLX_ERR_TIMEOUT;
    if (commit->is_skipped) {
        *verdict = (struct verdict){JLX_OK, "OK done=yes"};
        return true;
    }
    if (first.status == JLX_OK || (is_one_call && may_be_drawn && !batch->is_strict))
        return false;
    char place[48] = "";
    if (is_one_call)
        snprintf(place, sizeof place, " (call %d of the batch)", batch->first_failure_line);
    bool is_drawn = commit->status == JLX_OK;
    /* The calls had no status of their own, so a picture with one missing must not get JLX_OK. */
    verdict->status = first.status;
    snprintf(verdict->text, sizeof verdict->text, "%.700s%s%s%.60s", first.text, place,
             is_drawn ? "; the rest was drawn\n" : "", is_drawn ? commit->reply : "");
    return true;
}

static void add_event(struct jlx *jlx, int kind, const char *text)
{
    if (!jlx_events_add(&jlx->events, kind, text) && jlx->session.core->state != CORE_DOWN)
        jlx_core_fail(jlx->session.core, JLX_ERR_MEMORY, "out of memory");
}

static void deliver(struct jlx *jlx, const struct result *result)
{
    const struct step *step = result->step;
    int status = result->status;
    const char *text = result->is_quiet ? "" : result->reply;
    struct verdict verdict;
    if (step->ends_batch && step->verb == VERB_COMMIT && result->before != BATCH_NONE &&
        (step->purpose == FOR_EVENT || jlx->mode == JLX_PIPELINED) &&
        judge_batch(&jlx->session.runner.batch, result, &verdict)) {
        status = verdict.status;
        text = verdict.text;
    }
    if (step->purpose == FOR_CALLER && status == JLX_OK && jlx->drops_events_before_awaited)
        jlx_events_clear(&jlx->events);
    if (step->purpose == FOR_CALLER)
        jlx->awaited = jlx_outcome_set(&jlx->outcome, status, text);
    else if (step->purpose == FOR_EVENT)
        add_event(jlx, status == JLX_OK ? JLX_EVENT_DONE : JLX_EVENT_FAILED, text);
}

/* Trouble between commands matters only to a caller who waits for events. */
static void take_news(struct jlx *jlx, bool wants_trouble)
{
    struct result result;
    for (int count = 0; jlx->mode != JLX_NONBLOCKING || count < NONBLOCKING_NEWS_MAX; count++) {
        enum news news = jlx_session_take(&jlx->session, &result);
        jlx->is_behind = news != NEWS_NOTHING;
        if (news == NEWS_NOTHING)
            return;
        if (news == NEWS_RESULT)
            deliver(jlx, &result);
        else if (news == NEWS_EVENT)
            add_event(jlx, jlx_event_kind(result.reply), result.reply);
        else if (wants_trouble)
            add_event(jlx, result.status, result.reply);
    }
}

/* Keeps jlx_event_fd() true. The socket alone says nothing of events that were read already. */
static void signal_work(struct jlx *jlx)
{
    if (jlx->timer < 0)
        return;
    struct core *core = jlx->session.core;
    jlx_core_watch(core);
    /* 0 stops the timer, and 1 is long past. */
    bool has_work =
        jlx->events.count > 0 || jlx->is_behind || (core->failure && core->state != CORE_DOWN);
    int64_t due = has_work ? 1 : jlx_core_due(core) == NEVER ? 0 : MAX(jlx_core_due(core), 1);
    struct itimerspec setting = {
        .it_value = {.tv_sec = (time_t)(due / 1000), .tv_nsec = (long)(due % 1000 * 1000000)}};
    timerfd_settime(jlx->timer, TFD_TIMER_ABSTIME, &setting, NULL);
}

void jlx_advance(struct jlx *jlx)
{
    take_news(jlx, false);
    signal_work(jlx);
}

void jlx_catch_up(struct jlx *jlx)
{
    struct core *core = jlx->session.core;
    for (int reads = 1;; reads++) {
        bool may_have_more = jlx->is_behind || jlx_core_work(core);
        take_news(jlx, false);
        if (!may_have_more ||
            (jlx->mode == JLX_NONBLOCKING ? jlx->is_behind || reads == NONBLOCKING_READS_MAX
                                          : jlx_now() >= core->deadline))
            return;
    }
}

int jlx_await(struct jlx *jlx)
{
    jlx->awaited = AWAITING;
    take_news(jlx, false);
    while (jlx->awaited == AWAITING) {
        jlx_core_wait(jlx->session.core, -1, NEVER);
        jlx_core_work(jlx->session.core);
        take_news(jlx, false);
    }
    signal_work(jlx);
    return jlx->awaited;
}

static void await_event(struct jlx *jlx, int64_t until)
{
    struct session *session = &jlx->session;
    struct core *core = session->core;
    if (core->state == CORE_UP && core->unanswered == 0)
        jlx_core_allow(core, session->timeout);
    for (;;) {
        if (!jlx->is_behind && core->state == CORE_DOWN && jlx_now() >= core->retry_at)
            jlx_session_open(session);
        else if (!jlx->is_behind)
            jlx_core_work(core);
        take_news(jlx, true);
        /* The modes that wait see an attempt through. */
        bool must_wait = jlx->mode != JLX_NONBLOCKING && jlx_session_is_opening(session);
        if (!must_wait && (jlx->events.count > 0 || jlx_now() >= until))
            return;
        if (!jlx->is_behind)
            jlx_core_wait(core, -1, must_wait ? NEVER : until);
    }
}

int jlx_next_event(struct jlx *jlx, int wait_milliseconds)
{
    if (jlx->events.count == 0)
        await_event(jlx, jlx_deadline_in(wait_milliseconds));
    int kind = JLX_EVENT_NONE;
    jlx_outcome_clear(&jlx->outcome);
    if (jlx->events.count > 0) {
        const struct queued_event *event = jlx->events.queue[0];
        kind = jlx_outcome_set(&jlx->outcome, event->kind, event->text);
        jlx_events_drop_oldest(&jlx->events);
    }
    signal_work(jlx);
    return kind;
}

int jlx_next_answer(struct jlx *jlx, const char *layer, int wait_milliseconds)
{
    char wanted[NAME_MAX_BYTES + 2]; /* `layer` may be a field of the last event */
    snprintf(wanted, sizeof wanted, "%s", layer ? layer : "");
    int64_t until = jlx_deadline_in(wait_milliseconds);
    for (;;) {
        int event = jlx_next_event(jlx, until == NEVER ? -1 : (int)MAX(until - jlx_now(), 0));
        const char *source = event == JLX_EVENT_DONE ? NULL : jlx_field(jlx, "layer");
        if (event <= JLX_EVENT_NONE || event == JLX_EVENT_RECONNECTED ||
            event == JLX_EVENT_FAILED ||
            (event >= JLX_EVENT_MENU && source && (!layer || strcmp(source, wanted) == 0)))
            return event;
    }
}

int jlx_event_fd(struct jlx *jlx)
{
    struct core *core = jlx->session.core;
    if (core->poller >= 0)
        return core->poller;
    int poller = epoll_create1(EPOLL_CLOEXEC);
    int timer = poller < 0 ? -1 : timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    if (timer < 0 ||
        epoll_ctl(poller, EPOLL_CTL_ADD, timer, &(struct epoll_event){.events = EPOLLIN}) != 0) {
        int error = errno;
        if (poller >= 0)
            close(poller);
        if (timer >= 0)
            close(timer);
        return jlx_fail(jlx, JLX_ERR_MEMORY, "cannot make the event descriptor: %s",
                        strerror(error));
    }
    core->poller = poller;
    jlx->timer = timer;
    signal_work(jlx);
    return poller;
}
