#include "client/mqtt/readings.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "client/gateway/script.h"
#include "client/mqtt/duration.h"
#include "protocol/reply.h"
#include "protocol/util/log.h"

enum {
    LAYER_MAX_BYTES = 512 * 1024, /* room for the largest message; past it, the oldest make way */
    TEMPLATE_RETRY_MS = 500,
    UNSENT = 0,
};

struct reading {
    TAILQ_ENTRY(reading) neighbours;
    int64_t arrival;
    int64_t batch; /* the number of the one that took it to jlxd, or UNSENT */
    bool is_removal;
    struct value name; /* within `words` */
    size_t size;
    char words[]; /* its command, after the verb */
};

struct followed_layer {
    struct readings *readings;
    const char *name;
    TAILQ_HEAD(reading_list, reading) newest_last;
    size_t size;
    int64_t batches_sent, batches_answered;
    struct fault refusal; /* the first of the batch that is being answered */
    bool has_unsent, lacks_template;
};

struct readings {
    struct link *link;
    const struct follows *follows;
    link_check *is_link_free;
    void *context;
    struct event *retry_timer;
    int layer_count;
    struct followed_layer layers[]; /* at most one for each --follow */
};

static void forget(struct followed_layer *layer, struct reading *reading)
{
    TAILQ_REMOVE(&layer->newest_last, reading, neighbours);
    layer->size -= reading->size;
    free(reading);
}

static void forget_value(struct followed_layer *layer, struct value name)
{
    struct reading *each = TAILQ_FIRST(&layer->newest_last);
    while (each && (each->name.length != name.length ||
                    memcmp(each->name.text, name.text, name.length) != 0))
        each = TAILQ_NEXT(each, neighbours);
    if (each)
        forget(layer, each);
}

/* Forgets the oldest readings, as far as they have expired or leave no room. */
static void prune(struct followed_layer *layer, int64_t now)
{
    int64_t ttl = layer->readings->follows->ttl;
    for (struct reading *each = TAILQ_FIRST(&layer->newest_last), *next; each; each = next) {
        next = TAILQ_NEXT(each, neighbours);
        if (layer->size <= LAYER_MAX_BYTES && (ttl == 0 || now < each->arrival + ttl))
            return;
        forget(layer, each);
    }
}

/* `line` is a SET or an UNSET. */
static void note(struct followed_layer *layer, const struct script_line *line, int64_t now)
{
    struct command command;
    struct fault fault;
    if (!script_parse(line, &command, &fault))
        return;
    struct value name = command.arguments[0];
    forget_value(layer, name);
    const char *words = line->text + line_first_word(line->text, line->length).length;
    size_t length = (size_t)(line->text + line->length - words);
    struct reading *reading = calloc(1, sizeof *reading + length + 1);
    if (!reading)
        return;
    memcpy(reading->words, words, length);
    reading->arrival = now;
    reading->is_removal = line->verb == VERB_UNSET;
    reading->name = (struct value){reading->words + (name.text - words), name.length, 0};
    reading->size = sizeof *reading + length;
    TAILQ_INSERT_TAIL(&layer->newest_last, reading, neighbours);
    layer->size += reading->size;
    layer->has_unsent = true;
}

static void on_line_reply(void *argument, const char *reply)
{
    struct followed_layer *layer = argument;
    if (reply && !reply_is_ok(reply) && layer->refusal.code == FAULT_NONE)
        jlx_fault_set(&layer->refusal, FAULT_STATE, "%s", reply);
}

/* Readings for a template that is not there yet wait for it. Other refused ones are given up. */
static void take_refusal(struct followed_layer *layer)
{
    bool lacked_template = layer->lacks_template;
    layer->lacks_template = reply_is(layer->refusal.message, "ERR state");
    if (!layer->lacks_template)
        log_sparingly("a reading for %s is not shown: %s", layer->name, layer->refusal.message);
    else if (!lacked_template)
        log_sparingly("the readings for %s wait for its template: %s", layer->name,
                      layer->refusal.message);
    for (struct reading *each = TAILQ_FIRST(&layer->newest_last), *next; each; each = next) {
        next = TAILQ_NEXT(each, neighbours);
        if (each->batch == layer->batches_answered && layer->lacks_template)
            each->batch = UNSENT;
        else if (each->batch == layer->batches_answered)
            forget(layer, each);
    }
    if (layer->lacks_template && !evtimer_pending(layer->readings->retry_timer, NULL))
        timer_start(layer->readings->retry_timer, TEMPLATE_RETRY_MS);
}

static void send_news(struct readings *readings);

static void on_committed(void *argument, const char *reply)
{
    struct followed_layer *layer = argument;
    layer->batches_answered++;
    on_line_reply(layer, reply);
    if (layer->refusal.code != FAULT_NONE)
        take_refusal(layer);
    else
        layer->lacks_template = false;
    layer->refusal.code = FAULT_NONE;
    send_news(layer->readings);
}

/* One batch, which has the age of its newest reading. The older ones get a shorter ttl. */
static void send_layer(struct followed_layer *layer)
{
    struct link *link = layer->readings->link;
    int64_t now = gateway_now(), ttl = layer->readings->follows->ttl;
    if (link_backlog(link) > LINK_BACKLOG_MAX / 2)
        return;
    prune(layer, now);
    layer->has_unsent = false;
    const struct reading *newest = TAILQ_LAST(&layer->newest_last, reading_list);
    while (newest && newest->batch != UNSENT)
        newest = TAILQ_PREV(newest, reading_list, neighbours);
    if (!newest || !link_sendf(link, on_line_reply, layer, "BEGIN strict=yes age=%s",
                               duration_text(now - newest->arrival).text))
        return;
    struct reading *each = TAILQ_FIRST(&layer->newest_last);
    for (; each; each = TAILQ_NEXT(each, neighbours)) {
        if (each->batch != UNSENT)
            continue;
        each->batch = layer->batches_sent + 1;
        bool expires = ttl > 0 && !each->is_removal;
        link_sendf(link, on_line_reply, layer, "%s keep=no%s%s%s",
                   each->is_removal ? "UNSET" : "SET", expires ? " ttl=" : "",
                   expires ? duration_text(ttl - (newest->arrival - each->arrival)).text : "",
                   each->words);
    }
    layer->batches_sent += link_sendf(link, on_committed, layer, "COMMIT");
}

/* A layer has one batch under way at a time, so jlxd sets the pace. */
static void send_news(struct readings *readings)
{
    for (int i = 0; i < readings->layer_count && readings->is_link_free(readings->context); i++) {
        struct followed_layer *layer = &readings->layers[i];
        if (layer->has_unsent && layer->batches_answered == layer->batches_sent)
            send_layer(layer);
    }
}

void readings_send(struct readings *readings)
{
    for (int i = 0; i < readings->layer_count && readings->is_link_free(readings->context); i++)
        if (readings->layers[i].has_unsent || readings->layers[i].lacks_template)
            send_layer(&readings->layers[i]);
}

static void on_retry_timer(evutil_socket_t unused, short what, void *readings)
{
    (void)unused, (void)what;
    readings_send(readings);
}

void readings_renew(struct readings *readings)
{
    for (int i = 0; i < readings->layer_count; i++) {
        struct reading *each = TAILQ_FIRST(&readings->layers[i].newest_last);
        for (; each; each = TAILQ_NEXT(each, neighbours))
            each->batch = UNSENT;
        readings->layers[i].has_unsent = true;
    }
}

static struct followed_layer *find_or_add(struct readings *readings, const char *name)
{
    for (int i = 0; i < readings->layer_count; i++)
        if (strcmp(readings->layers[i].name, name) == 0)
            return &readings->layers[i];
    struct followed_layer *layer = &readings->layers[readings->layer_count++];
    *layer = (struct followed_layer){readings, .name = name};
    TAILQ_INIT(&layer->newest_last);
    return layer;
}

static void take_payload(struct readings *readings, const struct follow *follow,
                         const char *payload, size_t size)
{
    struct fault fault;
    struct script script;
    char *text = values_script(&follow->target, payload, size, &fault);
    bool is_sound = text && script_init(&script, text, strlen(text), &fault);
    free(text);
    if (!is_sound) {
        log_sparingly("a message on %s is ignored: %s", follow->topic, fault.message);
        return;
    }
    struct followed_layer *layer = find_or_add(readings, follow->target.layer);
    int64_t now = gateway_now();
    for (int i = 0; i < script.count; i++)
        if (script.lines[i].kind == KIND_DRAWS)
            note(layer, &script.lines[i], now);
    script_release(&script);
    prune(layer, now);
}

void readings_take(struct readings *readings, const char *topic, const char *payload, size_t size)
{
    for (int i = 0; i < readings->follows->count; i++)
        if (strcmp(readings->follows->at[i].topic, topic) == 0)
            take_payload(readings, &readings->follows->at[i], payload, size);
    send_news(readings);
}

struct readings *readings_new(struct gateway *gateway, struct link *link,
                              const struct follows *follows, link_check *is_link_free,
                              void *context)
{
    struct readings *readings =
        malloc(sizeof *readings + (size_t)follows->count * sizeof *readings->layers);
    if (!readings)
        return NULL;
    *readings =
        (struct readings){link, follows, is_link_free, context,
                          .retry_timer = evtimer_new(gateway->base, on_retry_timer, readings)};
    if (readings->retry_timer)
        return readings;
    free(readings);
    return NULL;
}

void readings_free(struct readings *readings)
{
    if (!readings)
        return;
    for (int i = 0; i < readings->layer_count; i++)
        for (struct reading *each = TAILQ_FIRST(&readings->layers[i].newest_last), *next; each;
             each = next) {
            next = TAILQ_NEXT(each, neighbours);
            free(each);
        }
    event_free(readings->retry_timer);
    free(readings);
}
