/* Where the modes differ: when a command goes to the session, and who gets its result. */
#include <stdio.h>

#include "client/lib/private.h"

enum {
    COLLECTED_MAX_BYTES = 512 * 1024, /* a larger batch starts to go out before its end */
    WAITING_MAX_BYTES = 2 * 1024 * 1024,
};

static enum purpose choose_purpose(const struct jlx *jlx, const struct step *step,
                                   bool is_preparation)
{
    if (step->withheld_status != JLX_OK)
        return FOR_NOBODY; /* its caller has been told */
    if (jlx->mode == JLX_NONBLOCKING)
        return jlx->is_collecting || is_preparation ? FOR_NOBODY : FOR_EVENT;
    return jlx->is_collecting && step->kind != KIND_ASKS ? FOR_NOBODY : FOR_CALLER;
}

/* Hands the collected steps to the session. */
static void submit(struct jlx *jlx)
{
    struct session *session = &jlx->session;
    if (jlx->mode != JLX_NONBLOCKING)
        jlx_core_allow(session->core, session->timeout);
    /* Finds out now that the daemon has gone, while the steps are safe to send to the next. */
    jlx_catch_up(jlx);
    jlx_runner_add_all(&session->runner, &jlx->collected);
    jlx->collected_size = 0;
    /* All of it goes, as what follows a gap could land in the wrong layer. */
    if (jlx->mode == JLX_NONBLOCKING && session->runner.size > WAITING_MAX_BYTES)
        jlx_session_break(session, JLX_ERR_LOST, "over 2 MiB of commands were waiting for jlxd");
}

/* A batch must not be committed with a line missing. */
static int lose_step(struct jlx *jlx, enum verb_id verb)
{
    submit(jlx);
    jlx_session_break(&jlx->session, JLX_ERR_MEMORY, "out of memory");
    jlx_advance(jlx);
    int status = jlx_fail_no_memory(jlx);
    if (verb == VERB_BEGIN)
        jlx_runner_lose_batch(&jlx->session.runner, JLX_ERR_LOST, jlx_reply(jlx));
    jlx->is_collecting = false;
    return status;
}

static int send_step(struct jlx *jlx, struct step *step, bool is_preparation)
{
    if (step->verb == VERB_BEGIN && jlx->mode != JLX_BLOCKING)
        jlx->is_collecting = true;
    if (step->ends_batch || step->verb == VERB_QUIT)
        jlx->is_collecting = false;
    enum purpose purpose = choose_purpose(jlx, step, is_preparation);
    step->purpose = (int)purpose;
    step->is_done_left_to_caller = jlx->mode == JLX_BLOCKING;
    STAILQ_INSERT_TAIL(&jlx->collected, step, next);
    jlx->collected_size += step->size;
    if (purpose == FOR_CALLER) {
        submit(jlx);
        return jlx_await(jlx);
    }
    if (!jlx->is_collecting ||
        (jlx->mode == JLX_NONBLOCKING && jlx->collected_size > COLLECTED_MAX_BYTES)) {
        submit(jlx);
        jlx_advance(jlx);
    }
    return JLX_OK;
}

int jlx_withhold(struct jlx *jlx, const char *line)
{
    struct failure failure = jlx->outcome.failure;
    struct step *step = jlx_step_new(line, strlen(line), &failure);
    if (!step)
        return lose_step(jlx, jlx_verb_of(line));
    send_step(jlx, step, false);
    return failure.status;
}

int jlx_send(struct jlx *jlx, const char *line, bool is_preparation)
{
    struct failure unfit;
    if (!jlx_line_is_fit(line ? line : "\n", line ? strlen(line) : 1, &unfit)) {
        char start[NAME_MAX_BYTES]; /* the line may be a part of the last outcome */
        snprintf(start, sizeof start, "%s", line ? line : "");
        jlx_outcome_set(&jlx->outcome, unfit.status, unfit.text);
        return jlx_withhold(jlx, start);
    }
    line = jlx_line_trimmed(line);
    bool is_ignored = line[0] == '\0';
    struct step *step = is_ignored ? NULL : jlx_step_new(line, strlen(line), NULL);
    if (!step && !is_ignored)
        return lose_step(jlx, jlx_verb_of(line));
    jlx_outcome_clear(&jlx->outcome);
    return step ? send_step(jlx, step, is_preparation) : JLX_OK;
}

int jlx_command(struct jlx *jlx, const char *line)
{
    return jlx_send(jlx, line, false);
}

int jlx_connect(struct jlx *jlx)
{
    struct runner *runner = &jlx->session.runner;
    if (jlx->mode != JLX_NONBLOCKING)
        jlx_core_allow(jlx->session.core, jlx->session.timeout);
    jlx_catch_up(jlx);
    if (runner->batch.state == BATCH_LOST && !jlx->is_collecting && STAILQ_EMPTY(&runner->steps))
        runner->batch.state = BATCH_NONE;
    int status = jlx_command(jlx, "PING");
    if (status == JLX_ERR_LOST || status == JLX_ERR_TIMEOUT)
        return jlx_fail(jlx, JLX_ERR_UNREACHABLE, "%s", jlx_error_message(jlx));
    return status;
}
