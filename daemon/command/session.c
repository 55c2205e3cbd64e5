#include "daemon/command/session.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "daemon/bus/delay.h"
#include "daemon/command/foreign.h"
#include "daemon/command/request.h"
#include "protocol/util/log.h"

/* Long enough to make the system calls of a turn cheap, short enough for nobody to notice. */
enum { TURN_NS = 200 * 1000 };

static const char byte_order_mark[] = "\xEF\xBB\xBF";

void session_write(struct session *session, const char *text, size_t length)
{
    session->is_disconnected |= !jlx_buffer_append(&session->output, text, length);
}

void session_print(struct session *session, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    session_write(session, text, strlen(text));
}

static void note_refusal(struct session *session, const struct fault *fault)
{
    size_t size = jlx_buffer_size(&session->input);
    if (size == 0)
        return;
    /* The verb alone, as the rest of the line could be a token or a PIN. */
    struct value line = session_trim_line(session->input.bytes + session->input.start,
                                          session->searched, session->lines_read == 0);
    struct value verb = line_first_word(line.text, line.length);
    if (batch_note_refused_begin(session, verb, fault) || !session->is_in_batch ||
        session->refused++ > 0)
        return;
    jlx_fault_set(&session->first_refusal, FAULT_STATE,
                  "nothing was drawn, as line %" PRIu64 " after BEGIN, %s, was refused: %s %s",
                  session->lines_read - session->batch_line, jlx_quote(verb.text, verb.length).text,
                  jlx_fault_code_name(fault->code), fault->message);
}

void session_write_error(struct session *session, const struct fault *fault)
{
    session->display->errors++;
    note_refusal(session, fault);
    if (session->script)
        log_warning("%s:%" PRIu64 ": %s", session->script, session->lines_read + 1, fault->message);
    else
        session_print(session, "ERR %s %s\n", jlx_fault_code_name(fault->code), fault->message);
}

void session_disconnect(struct session *session, enum fault_code code, const char *message)
{
    struct fault fault;
    jlx_fault_set(&fault, code, "%s", message);
    session->is_disconnected = true;
    report_outdated(session);
    session_write_error(session, &fault);
}

void session_set_rights(struct session *session, const struct rights *rights)
{
    if (rights_equal(&session->rights, rights))
        return;
    session->rights = *rights;
    /* What the batch holds was checked against the old ones. */
    if (rights->client[0] && session->batch.ops.end > 0)
        jlx_fault_set(&session->batch.overflow, FAULT_AUTH,
                      "this client's rights changed during the batch");
    if (!rights_include(rights, RIGHT_READ)) {
        session->wants_frames = false;
        session->frame_state = FRAME_SENT;
        if (session->watches.end > 0)
            session->wake(session->owner);
        report_outdated(session);
    }
    if (!rights_include(rights, RIGHT_KEYS)) {
        session->wants_keys = session->wants_input = false;
        scene_end_listening(&session->display->scene, session->number);
    }
}

void session_drop_line(struct session *session, const struct fault *why)
{
    session_write_error(session, why);
    jlx_buffer_release(&session->input);
    session->searched = 0;
    session->is_skipping = true;
}

static void on_notice(void *context)
{
    struct session *session = context;
    if ((session->is_waiting && !session->job && !session->order.awaited) ||
        session->frame_state != FRAME_SENT)
        session->wake(session->owner);
}

static void on_revision(void *context)
{
    struct session *session = context;
    if (session->watches.end > 0 && session->watched_revision != session->display->scene.revision)
        session->wake(session->owner);
}

static void on_frame(void *context)
{
    struct session *session = context;
    if (!session->wants_frames || session->frame_state != FRAME_SENT)
        return;
    session->frame_state = FRAME_PENDING;
    session->wake(session->owner);
}

void session_open(struct session *session, struct display *display, void (*wake)(void *owner),
                  void *owner)
{
    *session = (struct session){
        .display = display,
        .number = ++display->sessions_opened,
        .wake = wake,
        .owner = owner,
        .watcher = {.context = session,
                    .on_notice = on_notice,
                    .on_revision = on_revision,
                    .on_frame = on_frame},
        .layer = layer_name(MAIN_LAYER, strlen(MAIN_LAYER)),
        .batch = {.pool_used = &display->batch_pool_used},
    };
}

void session_end(struct session *session)
{
    struct display *display = session->display;
    display_unwatch(&session->watcher);
    order_forget(session);
    picture_job_abandon(session);
    batch_release(&session->batch);
    jlx_buffer_release(&session->input);
    jlx_buffer_release(&session->watches);
    scene_forget_session(&display->scene, session->number);
    if (display->scene.revision != display->flushed_revision)
        display_flush(display);
}

void session_release(struct session *session)
{
    session_end(session);
    jlx_buffer_release(&session->output);
}

static void send_frame(struct session *session)
{
    static const char opening[] = "EVENT frame";
    display_flush(session->display);
    size_t before = jlx_buffer_size(&session->output);
    session_write(session, opening, sizeof opening - 1);
    if (display_snapshot_frame(session->display, &session->output) != SNAPSHOT_DONE) {
        session->output.end = session->output.start + before;
        session->frame_state = FRAME_PENDING;
        return;
    }
    session_write(session, "\n", 1);
    session->frame_state = FRAME_SENT;
}

static bool refuse_foreign(struct session *session, const char *protocol)
{
    struct fault why;
    if (!protocol)
        return false;
    jlx_fault_set(&why, FAULT_SYNTAX, "this socket takes jlxd commands, not %s", protocol);
    session_disconnect(session, why.code, why.message);
    return true;
}

static void take_long_line(struct session *session, const char *line, size_t length)
{
    struct fault fault;
    if (refuse_foreign(session, foreign_long_line(line, length)))
        return;
    session->display->commands++;
    jlx_fault_set(&fault, FAULT_LIMIT, "the line is over %d KiB", LINE_MAX_BYTES / 1024);
    session_write_error(session, &fault);
}

struct value session_trim_line(const char *line, size_t length, bool is_first)
{
    size_t mark = sizeof byte_order_mark - 1;
    if (is_first && length >= mark && memcmp(line, byte_order_mark, mark) == 0) {
        line += mark;
        length -= mark;
    }
    return (struct value){line, length - (length > 0 && line[length - 1] == '\r'), 0};
}

static void take_line(struct session *session, const char *line, size_t length)
{
    if (line_is_ignored(line, length))
        return;
    if (length > LINE_MAX_BYTES) {
        take_long_line(session, line, length);
        return;
    }
    struct request request;
    bool is_parsed = command_parse(line, length, &request.command, &request.fault);
    if (is_parsed || !refuse_foreign(session, foreign_line(line, length)))
        request_carry_out(&request, session, is_parsed);
}

/* A line that is postponed stays in the input, to be tried afresh. False if there is no line. */
static bool take_next_line(struct session *session)
{
    size_t size = jlx_buffer_size(&session->input);
    if (size == 0)
        return false;
    const char *line = session->input.bytes + session->input.start;
    if (session->lines_read == 0 && refuse_foreign(session, foreign_opening(line, size)))
        return true;
    const char *feed = memchr(line + session->searched, '\n', size - session->searched);
    size_t length = feed ? (size_t)(feed - line) : size;
    bool is_whole = feed || (session->input_has_ended && !session->input_is_cut);
    bool may_fit = length <= LINE_MAX_BYTES + sizeof byte_order_mark;
    session->searched = length;
    if (!is_whole && may_fit && !session->is_skipping)
        return false;
    struct value text = session_trim_line(line, length, session->lines_read == 0);
    if (!session->is_skipping)
        take_line(session, text.text, text.length);
    if (session->is_waiting)
        return true;
    session->is_skipping = !is_whole;
    session->lines_read += is_whole;
    session->searched = 0;
    jlx_buffer_consume(&session->input, length + (feed != NULL));
    if (session->is_skipping)
        jlx_buffer_release(&session->input);
    return true;
}

static enum session_state take_turn(struct session *session)
{
    int64_t deadline = delay_now() + TURN_NS;
    session->is_waiting = session->has_yielded = false;
    for (;;) {
        if (session->is_disconnected || session->has_quit)
            return session->is_disconnected ? SESSION_DISCONNECTED : SESSION_FINISHED;
        /* Waiting for the output to drain is what makes a slow subscriber skip frames. */
        if (session->frame_state == FRAME_DUE_NOW ||
            (session->frame_state == FRAME_PENDING && jlx_buffer_size(&session->output) == 0))
            send_frame(session);
        if (jlx_buffer_size(&session->output) >= REPLIES_MAX_BYTES)
            return SESSION_OUTPUT_FULL;
        if (!take_next_line(session))
            return session->input_has_ended ? SESSION_FINISHED : SESSION_NEEDS_INPUT;
        if (session->is_waiting)
            return session->has_yielded ? SESSION_RUNNABLE : SESSION_WAITING;
        if (jlx_buffer_size(&session->input) > 0 && delay_now() >= deadline)
            return SESSION_RUNNABLE;
    }
}

enum session_state session_run(struct session *session)
{
    display_start_turn(session->display);
    uint64_t lines_before = session->lines_read;
    enum session_state state = take_turn(session);
    if (session->lines_read != lines_before || !session->order.is_scanned)
        order_end_turn(session);
    if (session->watched_revision != session->display->scene.revision)
        report_outdated(session);
    session->watched_revision = session->display->scene.revision;
    if (session->is_waiting || session->watches.end > 0 || session->wants_keys ||
        session->wants_input || session->wants_frames)
        display_watch(session->display, &session->watcher);
    else
        display_unwatch(&session->watcher);
    return state;
}
