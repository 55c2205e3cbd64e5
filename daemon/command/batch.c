/* BEGIN, COMMIT and ABORT. */
#include "daemon/command/request.h"

static bool is_done_already(const struct display *display, const struct layer_name *once)
{
    for (size_t i = 0; once->text[0] && i < COUNT_OF(display->committed); i++)
        if (layer_name_equal(&display->committed[i], once))
            return true;
    return false;
}

static void open_batch(struct session *session, bool is_strict)
{
    session->is_in_batch = true;
    session->is_strict = is_strict;
    session->batch_line = session->lines_read;
    session->refused = 0;
    session->layer_before_batch = session->layer;
}

static void discard(struct session *session)
{
    batch_clear(&session->batch);
    session->layer = session->layer_before_batch;
    session->is_in_batch = session->has_failed_begin = false;
}

bool batch_note_refused_begin(struct session *session, struct value verb, const struct fault *why)
{
    if (!jlx_word_is(verb.text, verb.length, verbs[VERB_BEGIN].name))
        return false;
    if (session->has_failed_begin)
        discard(session);
    if (session->is_in_batch)
        return false;
    open_batch(session, true);
    session->has_failed_begin = true;
    session->refused = 1;
    jlx_fault_set(&session->first_refusal, FAULT_STATE,
                  "nothing was drawn, as BEGIN was refused: %s %s", jlx_fault_code_name(why->code),
                  why->message);
    return true;
}

bool handle_begin(struct request *request)
{
    struct session *session = request->session;
    if (session->has_failed_begin)
        discard(session);
    if (session->is_in_batch)
        return fail(&request->fault, FAULT_STATE, "a batch is open already; COMMIT or ABORT it");
    const struct command *command = &request->command;
    const struct value *once = &command->options[OPTION_ONCE];
    session->once = command_has(command, OPTION_ONCE) ? layer_name(once->text, once->length)
                                                      : (struct layer_name){0};
    /* Each client has names of its own. */
    session->once.hash ^= layer_name(session->rights.client, strlen(session->rights.client)).hash;
    if (is_done_already(request->display, &session->once)) {
        request_reply(request, " done=yes");
        return true;
    }
    session->batch.is_dated = command_has(command, OPTION_AGE);
    if (session->batch.is_dated)
        session->batch.dated =
            request->display->scene.now.uptime - command->options[OPTION_AGE].number;
    open_batch(session, command_option(command, OPTION_STRICT, false));
    return true;
}

static bool check_open(struct request *request)
{
    return request->session->is_in_batch ||
           fail(&request->fault, FAULT_STATE, "no batch is open; BEGIN opens one");
}

bool handle_commit(struct request *request)
{
    struct session *session = request->session;
    if (!check_open(request))
        return false;
    bool is_spoilt = session->is_strict && session->refused > 0;
    if (is_spoilt)
        request->fault = session->first_refusal;
    if (is_spoilt || !request_submit(request, NULL)) {
        if (!session->is_waiting)
            discard(session);
        return false;
    }
    batch_clear(&session->batch);
    session->is_in_batch = false;
    struct display *display = request->display;
    if (session->once.text[0])
        display->committed[display->committed_count++ % COUNT_OF(display->committed)] =
            session->once;
    if (session->refused > 0)
        request_reply(request, " refused=%d", session->refused);
    return true;
}

bool handle_abort(struct request *request)
{
    if (!check_open(request))
        return false;
    discard(request->session);
    return true;
}
