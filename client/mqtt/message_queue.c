#include "client/mqtt/message_queue.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/queue.h>

#include "client/gateway/script_run.h"
#include "client/mqtt/duration.h"
#include "protocol/reply.h"
#include "protocol/util/base64.h"
#include "protocol/util/words.h"

enum { ANSWERS_MAX_BYTES = 64 * 1024, ATTEMPTS_MAX = 2 };

struct message {
    STAILQ_ENTRY(message) next;
    const char *topic;
    int64_t serial; /* names its batch, so that jlxd can tell a second attempt from a new one */
    int64_t position, arrival;
    int attempts;
    bool may_be_applied; /* its COMMIT has been sent */
    size_t size;
    char payload[];
};

enum stage {
    STAGE_APPLYING,
    STAGE_COMMITTING,
    STAGE_SYNCING,
};

struct message_queue {
    struct link *link;
    struct saved_forms *forms;
    const struct message_handlers *handlers;
    void *context;
    STAILQ_HEAD(, message) waiting;
    size_t waiting_bytes;
    int64_t last_serial, last_position;
    bool is_running;

    struct message *current; /* NULL between messages */
    struct notice_screen notice_screen;
    struct script script;
    struct script_run *run;
    enum stage stage;
    bool is_refused;
    struct evbuffer *report;
};

/*
 * Every sender shares the connection, so a message may change only what finish() puts back. The
 * gateway makes the batch itself, and sends SYNC after its COMMIT.
 */
static bool is_for_messages(const struct script_line *line)
{
    enum verb_id verb = line->verb;
    return line->kind != KIND_CONNECTION || verb == VERB_ENCODING || verb == VERB_BEGIN ||
           verb == VERB_COMMIT || verb == VERB_QUIET || verb == VERB_SYNC;
}

static void report_limit(struct message_queue *queue, const struct fault *fault, const char *topic)
{
    char text[1024];
    snprintf(text, sizeof text, "%s (%s)", fault_line(fault).text, topic);
    queue->handlers->finished(queue->context, text);
}

static struct message *take_oldest(struct message_queue *queue)
{
    struct message *message = STAILQ_FIRST(&queue->waiting);
    STAILQ_REMOVE_HEAD(&queue->waiting, next);
    queue->waiting_bytes -= sizeof *message + message->size;
    return message;
}

/* Replaces the answers. `line` is 0 for the message as a whole. */
static void set_error(struct message_queue *queue, const char *error, int line)
{
    evbuffer_drain(queue->report, SIZE_MAX);
    if (line > 0 && !topic_is_text(queue->current->topic))
        evbuffer_add_printf(queue->report, "%s (line %d of %s)", error, line,
                            queue->current->topic);
    else
        evbuffer_add_printf(queue->report, "%s (%s)", error, queue->current->topic);
}

static void report_and_forget(struct message_queue *queue)
{
    free(queue->current);
    queue->current = NULL;
    script_run_free(queue->run);
    queue->run = NULL;
    script_release(&queue->script);
    bool has_report =
        evbuffer_get_length(queue->report) > 0 && evbuffer_add(queue->report, "", 1) == 0;
    queue->handlers->finished(queue->context,
                              has_report ? (char *)evbuffer_pullup(queue->report, -1) : NULL);
    evbuffer_drain(queue->report, SIZE_MAX);
}

static void start_next(struct message_queue *queue);

/* The next sender finds the connection as this one did. */
static void finish(struct message_queue *queue)
{
    if (script_uses(&queue->script, VERB_LAYER))
        link_sendf(queue->link, NULL, NULL, "LAYER main");
    if (script_uses(&queue->script, VERB_ENCODING))
        link_sendf(queue->link, NULL, NULL, "ENCODING utf-8");
    report_and_forget(queue);
    start_next(queue);
}

/* A message is tried again, but not for ever: it may be what ends the connection. */
void message_queue_pause(struct message_queue *queue)
{
    struct message *message = queue->current;
    queue->is_running = false;
    if (!message)
        return;
    if (queue->stage != STAGE_SYNCING && ++message->attempts < ATTEMPTS_MAX) {
        STAILQ_INSERT_HEAD(&queue->waiting, message, next);
        queue->waiting_bytes += sizeof *message + message->size;
        queue->current = NULL;
        evbuffer_drain(queue->report, SIZE_MAX);
    } else {
        set_error(queue,
                  queue->stage == STAGE_SYNCING ? "ERR state jlxd went away before SYNC"
                                                : "ERR state jlxd went away during this message",
                  0);
    }
    report_and_forget(queue);
}

/* In this and the other callbacks, a lost link is left to message_queue_pause(), which follows. */
static void on_synced(void *argument, const char *reply)
{
    struct message_queue *queue = argument;
    if (!reply)
        return;
    if (!reply_is_ok(reply))
        set_error(queue, reply, 0);
    finish(queue);
}

static void on_saved(void *argument, const char *reply)
{
    struct message_queue *queue = argument;
    if (!reply)
        return;
    if (queue->is_refused || !script_uses(&queue->script, VERB_SYNC)) {
        finish(queue);
        return;
    }
    queue->stage = STAGE_SYNCING;
    link_sendf(queue->link, on_synced, queue, "SYNC");
}

static bool on_answered(void *argument, struct script_line *line, const char *reply, bool is_quiet)
{
    (void)is_quiet;
    struct message_queue *queue = argument;
    if (reply_is_ok(reply) && line && line->kind == KIND_ASKS) {
        size_t so_far = evbuffer_get_length(queue->report);
        evbuffer_add_printf(queue->report, "%s%s", so_far > 0 ? "\n" : "", reply);
        if (evbuffer_get_length(queue->report) > ANSWERS_MAX_BYTES)
            reply = "ERR limit the answers to one message are limited to 64 KiB";
    }
    if (!reply_is_ok(reply)) {
        queue->is_refused = true;
        set_error(queue, reply, line ? line->number : 0);
    } else if (queue->stage == STAGE_APPLYING && script_run_line(queue->run) == 0) {
        queue->stage = STAGE_COMMITTING;
        queue->current->may_be_applied = true;
        saved_forms_expect(queue->forms, &queue->script);
        queue->handlers->committing(queue->context);
    }
    return !queue->is_refused;
}

static void on_run_finished(void *argument)
{
    struct message_queue *queue = argument;
    if (queue->stage == STAGE_COMMITTING)
        saved_forms_update(queue->forms, &queue->script);
    link_sendf(queue->link, on_saved, queue, "PING");
}

/* Finds what is wrong with the current message, as far as that can be told without jlxd. */
static bool read_script(struct message_queue *queue, const char *bytes, size_t size)
{
    struct script *script = &queue->script;
    struct fault fault;
    if (!script_init(script, bytes, size, &fault)) {
        set_error(queue, fault_line(&fault).text, 0);
        return false;
    }
    for (int i = 0; i < script->count; i++) {
        const struct script_line *line = &script->lines[i];
        struct command command;
        if (line->verb == VERB_QUIT) {
            script->count = i;
            break;
        }
        if (line->verb == VERB_COUNT)
            script_parse(line, &command, &fault);
        else if (!is_for_messages(line))
            jlx_fault_set(&fault, FAULT_UNSUPPORTED, "%s cannot be used in a message",
                          verbs[line->verb].name);
        else
            continue;
        set_error(queue, fault_line(&fault).text, line->number);
        return false;
    }
    return true;
}

/* False if the script is refused. */
static bool begin(struct message_queue *queue, const char *bytes, size_t size)
{
    static const struct script_handlers handlers = {NULL, on_answered, on_run_finished};
    if (!read_script(queue, bytes, size))
        return false;
    const struct value *own_name = &queue->script.once;
    char name[NAME_MAX_BYTES + 1], line[128];
    if (own_name->length > 0)
        snprintf(name, sizeof name, "%.*s", (int)own_name->length, own_name->text);
    else
        snprintf(name, sizeof name, "mqtt%" PRIx64, queue->current->serial);
    snprintf(line, sizeof line, "BEGIN strict=yes once=%s age=%s", name,
             duration_text(gateway_now() - queue->current->arrival).text);
    queue->run = script_run_new(queue->link, &queue->script, line, &handlers, queue);
    if (queue->run)
        script_run_start(queue->run);
    else
        set_error(queue, "ERR limit out of memory", 0);
    return queue->run;
}

bool topic_is_text(const char *topic)
{
    return strcmp(strrchr(topic, '/'), "/text") == 0;
}

/* False if the message is refused. */
static bool start(struct message_queue *queue, const struct message *message)
{
    struct fault fault;
    if (!topic_is_text(message->topic))
        return begin(queue, message->payload, message->size);
    char *script = notice_script(&queue->notice_screen, message->payload, message->size, &fault);
    if (!script)
        set_error(queue, fault_line(&fault).text, 0);
    bool has_begun = script && begin(queue, script, strlen(script));
    free(script);
    return has_begun;
}

static void start_next(struct message_queue *queue)
{
    while (!queue->current && !STAILQ_EMPTY(&queue->waiting) && queue->is_running) {
        queue->handlers->starting(queue->context);
        queue->current = take_oldest(queue);
        queue->stage = STAGE_APPLYING;
        queue->is_refused = false;
        if (!start(queue, queue->current))
            report_and_forget(queue);
    }
}

void message_queue_resume(struct message_queue *queue, const struct notice_screen *screen)
{
    queue->notice_screen = *screen;
    queue->is_running = true;
    start_next(queue);
}

static void append(struct message_queue *queue, struct message *message)
{
    message->position = ++queue->last_position;
    STAILQ_INSERT_TAIL(&queue->waiting, message, next);
    queue->waiting_bytes += sizeof *message + message->size;
}

int64_t message_queue_add(struct message_queue *queue, const char *topic, const char *payload,
                          size_t size)
{
    struct fault fault;
    struct message *message = size <= SCRIPT_MAX_BYTES ? malloc(sizeof *message + size) : NULL;
    if (!message) {
        jlx_fault_set(&fault, FAULT_LIMIT, "no room for a message of %zu bytes; the limit is %d",
                      size, SCRIPT_MAX_BYTES);
        report_limit(queue, &fault, topic);
        return 0;
    }
    *message = (struct message){
        .topic = topic, .serial = ++queue->last_serial, .arrival = gateway_now(), .size = size};
    if (size > 0)
        memcpy(message->payload, payload, size);
    append(queue, message);
    while (queue->waiting_bytes > QUEUE_MAX_BYTES) {
        struct message *oldest = take_oldest(queue);
        jlx_fault_set(&fault, FAULT_LIMIT,
                      "dropped: over %d bytes of messages were waiting for jlxd", QUEUE_MAX_BYTES);
        report_limit(queue, &fault, oldest->topic);
        free(oldest);
    }
    start_next(queue);
    return queue->last_position;
}

bool message_queue_is_idle(const struct message_queue *queue)
{
    return queue->is_running && !queue->current;
}

bool message_queue_has_waiting(const struct message_queue *queue)
{
    return !STAILQ_EMPTY(&queue->waiting);
}

bool message_queue_may_lose(const struct message_queue *queue, int64_t position)
{
    const struct message *first = queue->current && !queue->current->may_be_applied
                                      ? queue->current
                                      : STAILQ_FIRST(&queue->waiting);
    return queue->is_running && first && first->position <= position;
}

void message_queue_stop(struct message_queue *queue)
{
    if (!queue)
        return;
    queue->is_running = false;
    script_run_free(queue->run);
    queue->run = NULL;
}

static void write_message(const struct message *message, struct evbuffer *out)
{
    char *data = message->may_be_applied ? NULL : calloc(BASE64_LENGTH(message->size) + 1, 1);
    if (!data)
        return;
    jlx_base64_encode((const uint8_t *)message->payload, message->size, data);
    evbuffer_add_printf(out, "message topic=%s serial=%" PRId64 " arrival=%" PRId64 " data=%s\n",
                        message->topic, message->serial, message->arrival, data);
    free(data);
}

void message_queue_write(const struct message_queue *queue, struct evbuffer *out)
{
    if (queue->is_running)
        return;
    if (queue->current)
        write_message(queue->current, out);
    for (const struct message *at = STAILQ_FIRST(&queue->waiting); at; at = STAILQ_NEXT(at, next))
        write_message(at, out);
}

void message_queue_read(struct message_queue *queue, const char *topic, const char *line,
                        bool is_same_boot)
{
    size_t length = 0;
    const char *data = reply_field(line, "data", &length);
    struct message *message = data ? malloc(sizeof *message + length) : NULL;
    if (!message)
        return;
    /* There is no telling how long the power was off, so every ttl counts as over. */
    int64_t arrival = is_same_boot ? reply_number(line, "arrival", 0) : -DURATION_MAX_MS;
    *message = (struct message){.topic = topic,
                                .serial = reply_number(line, "serial", 0),
                                .arrival = MIN(arrival, gateway_now())};
    jlx_base64_decode(data, length, (uint8_t *)message->payload, &message->size);
    append(queue, message);
}

struct message_queue *message_queue_new(struct link *link, struct saved_forms *forms,
                                        const struct message_handlers *handlers, void *context)
{
    struct message_queue *queue = malloc(sizeof *queue);
    if (!queue)
        return NULL;
    /* The serials start at random, to differ from those of an earlier run or another gateway. */
    *queue = (struct message_queue){link,
                                    forms,
                                    handlers,
                                    context,
                                    .last_serial = (int64_t)gateway_random() << 24,
                                    .report = evbuffer_new()};
    STAILQ_INIT(&queue->waiting);
    if (queue->report)
        return queue;
    free(queue);
    return NULL;
}

void message_queue_free(struct message_queue *queue)
{
    if (!queue)
        return;
    free(queue->current);
    script_release(&queue->script);
    while (!STAILQ_EMPTY(&queue->waiting))
        free(take_oldest(queue));
    evbuffer_free(queue->report);
    free(queue);
}
