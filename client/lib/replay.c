#include "client/lib/replay.h"

#include "client/lib/scan.h"

static const char *send_at(struct replay *replay, int stage, const char *line)
{
    replay->stage = stage;
    jlx_core_send(replay->core, line, strlen(line));
    return NULL;
}

static const char *send_next(struct replay *replay)
{
    struct buffer *commands = &replay->commands;
    if (jlx_buffer_size(commands) > 0) {
        const char *command = commands->bytes + commands->start;
        send_at(replay, REPLAY_LAYER, command);
        jlx_buffer_consume(commands, strlen(command) + 1);
        return NULL;
    }
    if (!replay->has_own_batch)
        jlx_layers_settle(replay->layers, replay->line);
    return send_at(replay, REPLAY_LINE, replay->line);
}

void jlx_replay_start(struct replay *replay)
{
    /* A layer comes back blank and opaque, so it must appear with its drawing or not at all. */
    if (replay->has_own_batch) {
        send_at(replay, REPLAY_LAYER, "BEGIN");
    } else {
        replay->layers->is_selection_owed = true;
        send_next(replay);
    }
}

const char *jlx_replay_continue(struct replay *replay, const char *reply)
{
    bool is_ok = !is_refusal(reply);
    /* An older daemon has no MEASURE. */
    if (replay->stage == REPLAY_LAYER && (is_ok || has_code(reply, "unknown")))
        return send_next(replay);
    if (replay->has_own_batch && replay->stage <= REPLAY_LINE) {
        if (is_ok && !replay->is_question)
            return send_at(replay, REPLAY_COMMIT, "COMMIT");
        if (!jlx_keep(&replay->kept_reply, reply))
            jlx_core_fail(replay->core, JLX_ERR_MEMORY, "out of memory");
        return send_at(replay, REPLAY_ABORT, "ABORT");
    }
    if (replay->stage == REPLAY_COMMIT && is_ok)
        jlx_layers_settle(replay->layers, replay->line);
    if (replay->stage == REPLAY_ABORT)
        reply = replay->kept_reply;
    replay->stage = REPLAY_NONE;
    return reply;
}
