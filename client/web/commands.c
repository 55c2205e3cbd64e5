#include "client/web/commands.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/gateway/script_run.h"
#include "client/gateway/values.h"
#include "client/web/routes.h"
#include "client/web/selection.h"
#include "client/web/viewers.h"
#include "protocol/reply.h"

enum { RUNNING_MAX = 16, RUN_MAX_S = 30, REPLIES_MAX_BYTES = 1024 * 1024 };

struct run {
    struct peer *peer;
    struct link *link;
    bool is_notice; /* its script is made from the body once the screen's size is known */
    struct script script;
    struct script_run *progress;
    struct selection selection;
    bool is_visitors; /* the visitor wrote the lines, and gets the reply to each */
    bool is_saving;
    struct fault_line refusal; /* the first, of lines that are not the visitor's */
    int64_t deadline;
};

static void free_run(struct run *run)
{
    struct web *web = run->peer->web;
    if (!run->is_saving)
        saved_forms_update(web->forms, &run->script);
    link_forget(web->link, run);
    script_run_free(run->progress);
    link_close(run->link);
    script_release(&run->script);
    free(run);
    web->running_scripts--;
}

/* After the answer. */
static void end_run(struct run *run)
{
    struct web *web = run->peer->web;
    free_run(run);
    if (web->is_ready) {
        viewers_refresh(web->viewers);
        routes_resume(web);
    }
}

static void on_peer_gone(struct peer *peer)
{
    end_run(peer->work);
}

/* Where the answer is one line, the status tells the outcome. */
static void refuse(struct run *run, const char *error)
{
    evbuffer_add_printf(peer_body(run->peer), "%s\n", error);
    peer_answer(run->peer, reply_is(error, "ERR auth") ? STATUS_FORBIDDEN : HTTP_BADREQUEST,
                PLAIN_TEXT);
    end_run(run);
}

static void on_saved(void *argument, const char *reply)
{
    struct run *run = argument;
    if (!reply)
        evbuffer_add_printf(peer_body(run->peer), "ERR state jlxd went away after the last line\n");
    else if (!run->is_visitors)
        evbuffer_add_printf(peer_body(run->peer), "OK\n");
    peer_answer(run->peer, reply ? HTTP_OK : STATUS_BAD_GATEWAY, PLAIN_TEXT);
    end_run(run);
}

/* The answer waits until what was drawn would come back after a restart of jlxd. */
static void on_finished(void *argument)
{
    struct run *run = argument;
    struct web *web = run->peer->web;
    if (run->refusal.text[0]) {
        refuse(run, run->refusal.text);
        return;
    }
    if (run->selection.first[0])
        selection_report(&run->selection, run->peer);
    script_run_free(run->progress);
    run->progress = NULL;
    link_close(run->link);
    run->link = NULL;
    run->is_saving = true;
    saved_forms_update(web->forms, &run->script);
    if (!link_sendf(web->link, on_saved, run, "PING"))
        on_saved(run, NULL);
}

static bool admits(void *run, const struct script_line *line, struct fault *fault)
{
    (void)run;
    return (line->verb != VERB_SUBSCRIBE && line->verb != VERB_AUTH) ||
           fail(fault, FAULT_UNSUPPORTED, "%s cannot be posted; use %s", verbs[line->verb].name,
                line->verb == VERB_AUTH ? "the Authorization header" : "GET /events");
}

static bool may_go_on(struct run *run, struct fault *fault)
{
    int line = script_run_line(run->progress);
    if (line > 0 && evbuffer_get_length(peer_body(run->peer)) > REPLIES_MAX_BYTES)
        return fail(fault, FAULT_LIMIT, "over %d bytes of replies; stopped before line %d",
                    REPLIES_MAX_BYTES, line);
    return line == 0 || gateway_now() < run->deadline ||
           fail(fault, FAULT_LIMIT, "over %d seconds; stopped before line %d", RUN_MAX_S, line);
}

static bool on_answered(void *argument, struct script_line *line, const char *reply, bool is_quiet)
{
    struct run *run = argument;
    struct fault fault;
    if (!run->is_visitors) {
        if (!line->is_accepted)
            snprintf(run->refusal.text, sizeof run->refusal.text, "%s", reply);
        return line->is_accepted;
    }
    if (!is_quiet)
        evbuffer_add_printf(peer_body(run->peer), "%s\n", reply);
    /* The choice of layer is no longer what the script assumed, and may be `main` again. */
    bool chooses = line->verb == VERB_LAYER || line->verb == VERB_COMMIT;
    if (run->selection.first[0]) {
        selection_follow(&run->selection, line);
    } else if (line->verb == VERB_ABORT || (chooses && !line->is_accepted)) {
        line->item = (struct value){"main", strlen("main"), 0};
        line->is_accepted = true;
    }
    if (may_go_on(run, &fault))
        return true;
    evbuffer_add_printf(peer_body(run->peer), "%s\n", fault_line(&fault).text);
    return false;
}

static void start_script(struct run *run)
{
    static const struct script_handlers handlers = {admits, on_answered, on_finished};
    run->deadline = gateway_now() + 1000 * RUN_MAX_S;
    run->progress = script_run_new(run->link, &run->script, NULL, &handlers, run);
    if (run->progress)
        script_run_start(run->progress);
    else
        refuse(run, "ERR limit out of memory");
}

static bool make_notice(struct run *run, const char *info, struct fault *fault)
{
    struct evbuffer *body = evhttp_request_get_input_buffer(run->peer->request);
    struct notice_screen screen = run->peer->web->notice_screen;
    notice_screen_resize(&screen, info);
    char *script = notice_script(&screen, (const char *)evbuffer_pullup(body, -1),
                                 evbuffer_get_length(body), fault);
    bool is_made = script && script_init(&run->script, script, strlen(script), fault);
    free(script);
    return is_made;
}

static void on_connected(void *argument, const char *info)
{
    struct run *run = argument;
    struct fault fault;
    if (!run->is_notice || make_notice(run, info, &fault))
        start_script(run);
    else
        refuse(run, fault_line(&fault).text);
}

static void on_lost(void *argument, const char *cause)
{
    struct run *run = argument;
    if (run->progress && run->is_visitors) {
        evbuffer_add_printf(peer_body(run->peer), "ERR state stopped at line %d: %s\n",
                            script_run_line(run->progress), cause);
        peer_answer(run->peer, STATUS_BAD_GATEWAY, PLAIN_TEXT);
    } else {
        routes_refuse_unreachable(run->peer, cause);
    }
    end_run(run);
}

/* Makes the run's script from the request's body. */
typedef bool body_reader(struct run *run, const char *body, size_t size, struct fault *fault);

static bool read_commands(struct run *run, const char *body, size_t size, struct fault *fault)
{
    struct selection *selection = &run->selection;
    run->is_visitors = true;
    return peer_parameter(run->peer, "layer", selection->first, sizeof selection->first, fault) &&
           script_init(&run->script, body, size, fault) &&
           (!selection->first[0] || selection_apply(selection, &run->script, fault));
}

static bool read_notice(struct run *run, const char *body, size_t size, struct fault *fault)
{
    (void)body, (void)size, (void)fault;
    run->is_notice = true;
    return true;
}

static bool read_values(struct run *run, const char *body, size_t size, struct fault *fault)
{
    char layer[128], ttl[32] = "";
    if (!routes_read_rest(run->peer, layer, sizeof layer, fault) ||
        !peer_parameter(run->peer, "ttl", ttl, sizeof ttl, fault))
        return false;
    /* A misspelt ttl would leave the last reading on the screen for good. */
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(run->peer->request));
    if (query && *query && !*ttl)
        return fail(fault, FAULT_SYNTAX, "the only parameter is ttl=SECONDS, not %s",
                    jlx_quote(query, strlen(query)).text);
    char *prefix = strchr(layer, '/');
    if (prefix)
        *prefix++ = '\0';
    struct values_target target = {layer, prefix && *prefix ? prefix : NULL, *ttl ? ttl : NULL,
                                   .is_text_checked = true};
    char *script = values_script(&target, body, size, fault);
    bool is_read = script && script_init(&run->script, script, strlen(script), fault);
    free(script);
    return is_read;
}

static bool prepare(struct run *run, body_reader *read_body, struct fault *fault)
{
    static const struct link_handlers handlers = {on_connected, on_lost, NULL};
    struct evbuffer *body = evhttp_request_get_input_buffer(run->peer->request);
    size_t size = evbuffer_get_length(body);
    const char *bytes = (const char *)evbuffer_pullup(body, -1);
    if (size > 0 && !bytes)
        return fail_no_memory(fault);
    if (!read_body(run, bytes, size, fault))
        return false;
    evbuffer_drain(body, run->is_notice ? 0 : size);
    run->link = link_open_once(&run->peer->web->gateway, &handlers, run);
    return run->link || fail_no_memory(fault);
}

static void serve(struct peer *peer, body_reader *read_body)
{
    struct web *web = peer->web;
    if (!web->is_ready) {
        routes_refuse_unreachable(peer, web->trouble);
        return;
    }
    if (web->running_scripts == RUNNING_MAX) {
        peer->is_waiting = true;
        return;
    }
    struct fault fault;
    struct run *run = malloc(sizeof *run);
    if (!run) {
        jlx_fault_set(&fault, FAULT_LIMIT, "out of memory");
        peer_refuse(peer, HTTP_SERVUNAVAIL, &fault);
        return;
    }
    *run = (struct run){.peer = peer};
    web->running_scripts++;
    if (prepare(run, read_body, &fault)) {
        peer->work = run;
        peer->on_gone = on_peer_gone;
    } else {
        free_run(run);
        peer_refuse(peer,
                    fault.code == FAULT_LIMIT         ? HTTP_ENTITYTOOLARGE
                    : fault.code == FAULT_UNSUPPORTED ? HTTP_NOTIMPLEMENTED
                                                      : HTTP_BADREQUEST,
                    &fault);
    }
}

void commands_serve(struct peer *peer)
{
    serve(peer, read_commands);
}

void commands_serve_notice(struct peer *peer)
{
    serve(peer, read_notice);
}

void commands_serve_values(struct peer *peer)
{
    serve(peer, read_values);
}
