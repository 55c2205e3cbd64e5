#include "client/lib/session.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "client/lib/scan.h"

enum { DEFAULT_TIMEOUT_MS = 5000, RETRY_MS = 250 };

/* The commands that the session sends of itself, in this order. */
enum { CHORE_RIGHTS = 1, CHORE_LAYERS, CHORE_ABORT, CHORE_ENCODING, CHORE_SUBSCRIBE };
static const char *const chore_lines[] = {
    [CHORE_RIGHTS] = "INFO", [CHORE_LAYERS] = "LAYERS",
    [CHORE_ABORT] = "ABORT", [CHORE_SUBSCRIBE] = "SUBSCRIBE keys",
    "SUBSCRIBE frames",      "SUBSCRIBE input",
};

bool jlx_session_init(struct session *session, const char *address)
{
    *session = (struct session){.core = jlx_core_new(address, RETRY_MS, RETRY_MS),
                                .timeout = DEFAULT_TIMEOUT_MS};
    jlx_runner_init(&session->runner);
    return session->core;
}

static void forget(struct session *session)
{
    free(session->core->fallback_auth);
    free(session->encoding);
    session->core->fallback_auth = session->encoding = NULL;
    jlx_buffer_release(&session->layers.requests);
    jlx_buffer_release(&session->layers_before_batch.requests);
    session->layers = session->layers_before_batch = (struct layers){0};
    session->settings = 0;
    session->was_lost = session->runner.is_quiet = false;
}

void jlx_session_release(struct session *session)
{
    forget(session);
    jlx_buffer_release(&session->replay.commands);
    free(session->replay.kept_reply);
    jlx_runner_clear(&session->runner);
    jlx_core_free(session->core);
}

bool jlx_session_is_opening(const struct session *session)
{
    enum core_state state = session->core->state;
    return state != CORE_DOWN && (state != CORE_UP || session->chores || session->chore);
}

static void send_chore(struct session *session)
{
    session->chore = ffs((int)session->chores) - 1;
    session->chores &= ~(1U << session->chore);
    const char *line =
        session->chore == CHORE_ENCODING ? session->encoding : chore_lines[session->chore];
    jlx_core_send(session->core, line, strlen(line));
}

void jlx_session_open(struct session *session)
{
    if (session->times_each_reply || STAILQ_EMPTY(&session->runner.steps))
        jlx_core_allow(session->core, session->timeout);
    jlx_core_open(session->core);
    session->chores = session->settings;
    session->chores |= session->layers.requests.end > 0 ? 1U << CHORE_LAYERS : 0;
    if (session->runs_script) {
        /* Over TCP, a client with no token has every right or none. */
        bool is_anonymous = session->core->peers && !session->core->is_authenticating;
        session->runner.pace = is_anonymous ? PACE_FREE : PACE_BATCHES;
        session->chores |= 1U << CHORE_RIGHTS;
        send_chore(session);
    }
    jlx_core_work(session->core);
}

static bool is_in_daemon(enum batch_state state)
{
    return state == BATCH_OPEN || state == BATCH_FAILED;
}

/* A batch that is not committed takes its LAYER and DROP commands with it, as in the daemon. */
static void undo_batch(struct session *session)
{
    struct layers undone = session->layers;
    session->layers = session->layers_before_batch;
    session->layers_before_batch = undone;
}

/* Only closing makes sure that a late reply is not taken for the next one. */
static void hang_up(struct session *session)
{
    struct core *core = session->core;
    struct failure *failure = &session->failure;
    const struct replay *replay = &session->replay;
    bool is_uncommitted =
        replay->stage != REPLAY_NONE && replay->has_own_batch && replay->stage != REPLAY_COMMIT;
    bool is_in_doubt = core->failure == JLX_ERR_LOST || core->failure == JLX_ERR_TIMEOUT;
    int status = is_in_doubt && (is_uncommitted || jlx_session_is_opening(session))
                     ? JLX_ERR_UNREACHABLE
                     : core->failure;
    if (status == JLX_ERR_REFUSED) /* the message is the daemon's own line */
        snprintf(failure->text, sizeof failure->text, "%s", core->error.message);
    else
        jlx_failure_own(failure, status, core->error.message);
    failure->status = status;
    jlx_core_close(core);
    if (is_in_daemon(session->runner.batch.state)) {
        undo_batch(session);
        jlx_runner_lose_batch(&session->runner, JLX_ERR_LOST, failure->text);
    }
    jlx_layers_owe_all(&session->layers);
    session->replay.stage = REPLAY_NONE;
    session->chore = 0;
    session->was_lost = true;
    session->failing_steps = session->runner.count;
}

void jlx_session_break(struct session *session, int status, const char *cause)
{
    jlx_core_fail(session->core, status, "%s", cause);
    hang_up(session);
}

static bool note_batch(struct session *session, const struct result *result)
{
    struct runner *runner = &session->runner;
    const struct step *step = result->step;
    bool begins = step->verb == VERB_BEGIN && result->before != BATCH_OPEN;
    bool is_committed = step->verb == VERB_COMMIT && result->status == JLX_OK;
    if (is_in_daemon(result->before) && (begins || (step->ends_batch && !is_committed)))
        undo_batch(session);
    if (!begins || !is_in_daemon(runner->batch.state))
        return true;
    /* An older daemon would draw the lines of a refused BEGIN one by one. */
    if (runner->batch.state == BATCH_FAILED && !session->has_failed_batches &&
        runner->unanswered == 0) {
        jlx_runner_lose_batch(runner, JLX_ERR_LOST, result->reply);
        session->chores |= 1U << CHORE_ABORT;
    }
    return jlx_layers_copy(&session->layers_before_batch, &session->layers);
}

static void note_setting(struct session *session, int chore, int status)
{
    session->settings |= 1U << chore;
    session->chores |= status == JLX_OK ? 0 : 1U << chore;
}

/* A layer or a setting counts unless the daemon refused it, so it may be asked for early. */
static bool note(struct session *session, const struct result *result)
{
    const char *line = result->step->text;
    enum verb_id verb = result->step->verb;
    bool is_ok = result->status == JLX_OK;
    if (result->step->withheld_status != JLX_OK || result->is_skipped)
        return true;
    if (verb == VERB_BEGIN || result->step->ends_batch)
        return note_batch(session, result);
    if (result->status == JLX_ERR_REFUSED)
        return true;
    if (verb == VERB_LAYER || (verb == VERB_DROP && is_ok))
        return result->before == BATCH_LOST || jlx_layers_note(&session->layers, line, !is_ok);
    if (verb == VERB_ENCODING) {
        if (!jlx_keep(&session->encoding, line))
            return false;
        note_setting(session, CHORE_ENCODING, result->status);
    }
    for (int i = CHORE_SUBSCRIBE; verb == VERB_SUBSCRIBE && i < (int)COUNT_OF(chore_lines); i++)
        if (word_is(next_word(first_word(line)), next_word(first_word(chore_lines[i])).text))
            note_setting(session, i, result->status);
    if (verb == VERB_AUTH && is_ok) {
        session->chores |= session->runs_script ? 1U << CHORE_RIGHTS : 0;
        return jlx_keep(&session->core->fallback_auth, line);
    }
    return true;
}

static enum news finish(struct session *session, struct result *result)
{
    struct core *core = session->core;
    if (session->failing_steps > 0 && --session->failing_steps == 0)
        session->failure.status = JLX_OK;
    /* Otherwise the daemon would know what the session does not. */
    if (!note(session, result) && core->state != CORE_DOWN)
        jlx_core_fail(core, JLX_ERR_MEMORY, "out of memory");
    if (result->step->verb == VERB_QUIT && result->status == JLX_OK) {
        result->reply = "OK"; /* the daemon's goes with the connection */
        jlx_core_close(core);
        core->retry_at = 0;
        forget(session);
        session->runner.batch.state = BATCH_NONE;
    }
    return NEWS_RESULT;
}

static enum news answer(struct session *session, int status, const char *reply,
                        struct result *result)
{
    if (STAILQ_EMPTY(&session->runner.steps)) {
        *result = (struct result){.status = status, .reply = reply};
        return NEWS_TROUBLE;
    }
    *result = jlx_runner_answer(&session->runner, status, reply);
    return finish(session, result);
}

/* What waited to be sent goes with its connection, so that nothing old is drawn later. */
static enum news tell_failure(struct session *session, struct result *result)
{
    struct failure *failure = &session->failure;
    if (session->failing_steps == 0) {
        *result = (struct result){.status = failure->status, .reply = failure->text};
        failure->status = JLX_OK;
        return NEWS_TROUBLE;
    }
    if (session->runner.unanswered == 0 &&
        (failure->status == JLX_ERR_LOST || failure->status == JLX_ERR_TIMEOUT))
        jlx_failure_own(failure, JLX_ERR_UNREACHABLE, jlx_failure_message(failure->text));
    return answer(session, failure->status, failure->text, result);
}

/* False if the reply is a refusal that the program must hear of. */
static bool finish_chore(struct session *session, const char *reply)
{
    int chore = session->chore;
    session->chore = 0;
    if (chore == CHORE_RIGHTS) {
        session->has_failed_batches = strstr(reply, " limited=");
        session->runner.pace = strstr(reply, " limited=no")  ? PACE_FREE
                               : session->has_failed_batches ? PACE_BATCHES
                                                             : PACE_LINES;
        /* The daemon turns this client away. Lines may have followed the question already. */
        if (is_refusal(reply) && !has_code(reply, "auth"))
            jlx_core_fail(session->core, JLX_ERR_REFUSED, "%s", reply);
        return true;
    }
    /* Without the right to ask, all layers are asked for again. */
    if (chore == CHORE_LAYERS)
        jlx_layers_confirm(&session->layers, reply);
    return !is_refusal(reply) || chore == CHORE_ABORT ||
           (chore == CHORE_LAYERS && has_code(reply, "auth"));
}

static enum news take_reply(struct session *session, const char *reply, struct result *result)
{
    if (session->times_each_reply)
        jlx_core_allow(session->core, session->timeout);
    if (session->chore && finish_chore(session, reply))
        return NEWS_NOTHING;
    if (session->replay.stage != REPLAY_NONE &&
        !(reply = jlx_replay_continue(&session->replay, reply)))
        return NEWS_NOTHING;
    return answer(session, is_refusal(reply) ? JLX_ERR_REFUSED : JLX_OK, reply, result);
}

/* Three questions are about the layer too: MEASURE wraps its text to it. */
static bool uses_layer(const struct step *step)
{
    return step->verb == VERB_MEASURE || step->verb == VERB_GET || step->verb == VERB_VALUES ||
           (step->verb != VERB_RESTORE && step->kind == KIND_DRAWS);
}

/* Whether layers that a batch has brought back may yet go again, if its COMMIT fails. */
static bool may_owe_again(const struct session *session)
{
    const struct runner *runner = &session->runner;
    if (runner->unanswered == 0 || !is_in_daemon(runner->batch.state) ||
        jlx_layers_owe_alike(&session->layers, &session->layers_before_batch))
        return false;
    const struct step *step = STAILQ_FIRST(&runner->steps);
    while (step != runner->unsent && !step->ends_batch)
        step = STAILQ_NEXT(step, next);
    return step != runner->unsent;
}

/* A layer is asked for again when a line is about to use it, and no sooner. */
static bool send_line(struct session *session, const char *line)
{
    struct runner *runner = &session->runner;
    struct replay *replay = &session->replay;
    bool needs_layer = uses_layer(runner->unsent);
    jlx_buffer_clear(&replay->commands);
    if (needs_layer)
        jlx_layers_list_owed(&session->layers, line, &replay->commands);
    if (replay->commands.has_failed) {
        jlx_core_fail(session->core, JLX_ERR_MEMORY, "out of memory");
        return false;
    }
    if (replay->commands.end > 0 ? runner->unanswered > 0 : needs_layer && may_owe_again(session))
        return false;
    if (replay->commands.end > 0) {
        replay->core = session->core;
        replay->layers = &session->layers;
        replay->line = line;
        replay->is_question = runner->unsent->kind == KIND_ASKS;
        replay->has_own_batch = !is_in_daemon(runner->batch.state);
        jlx_replay_start(replay);
    } else {
        jlx_core_send(session->core, line, strlen(line));
    }
    jlx_runner_sent(runner);
    return true;
}

/* Queues in the core all that may go now. */
static void send_ahead(struct session *session)
{
    struct core *core = session->core;
    /* Over a network, a script starts before its rights are known, to save a round trip. */
    bool is_starting =
        session->chore == CHORE_RIGHTS && core->peers && !core->has_replied && !core->failure;
    if (!is_starting && (core->state != CORE_UP || session->chore))
        return;
    if (session->times_each_reply && core->unanswered == 0)
        jlx_core_allow(core, session->timeout);
    if (session->chores && core->unanswered == 0)
        send_chore(session);
    else if (!session->chores)
        for (const char *line; session->replay.stage == REPLAY_NONE &&
                               (line = jlx_runner_next(&session->runner)) &&
                               send_line(session, line);)
            continue;
}

static bool should_connect(const struct session *session)
{
    return jlx_runner_next(&session->runner) &&
           (!session->spaces_attempts || jlx_now() >= session->core->retry_at);
}

enum news jlx_session_take(struct session *session, struct result *result)
{
    struct core *core = session->core;
    enum news news = NEWS_NOTHING;
    while (news == NEWS_NOTHING) {
        if (jlx_runner_answer_here(&session->runner, result))
            return finish(session, result);
        if (session->failure.status != JLX_OK)
            return tell_failure(session, result);
        if (core->state == CORE_DOWN && !should_connect(session))
            break;
        if (core->state == CORE_DOWN)
            jlx_session_open(session);
        if (session->was_lost && core->state == CORE_UP && !jlx_session_is_opening(session)) {
            session->was_lost = false;
            result->reply = "EVENT reconnected";
            return NEWS_EVENT;
        }
        int from_core = jlx_core_take(core, &result->reply);
        if (from_core == CORE_EVENT) {
            news = NEWS_EVENT;
        } else if (from_core == CORE_REPLY) {
            news = take_reply(session, result->reply, result);
        } else if (from_core < 0) {
            hang_up(session);
        } else if (from_core == CORE_NOTHING) {
            send_ahead(session);
            jlx_core_write(core);
            if (!core->failure)
                break;
        }
    }
    return news;
}
