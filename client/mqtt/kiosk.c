#include "client/mqtt/kiosk.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/mqtt/message_queue.h"
#include "client/mqtt/readings.h"
#include "client/mqtt/reports.h"
#include "client/mqtt/state_file.h"
#include "protocol/reply.h"
#include "protocol/util/checksum.h"
#include "protocol/util/log.h"

enum { HEALTH_INTERVAL_MS = 2000, STORE_DELAY_MS = 100 };

/* What is known of a topic. A fingerprint stands for a payload, and is 0 for none. */
struct source {
    int64_t retained;            /* the fingerprint of its retained message, which has been taken */
    int64_t last, last_position; /* that of its last message, and its position in the queue */
    char name[TOPIC_BYTES];      /* unless it is a followed one */
};

struct kiosk {
    struct link *link;
    struct saved_forms *forms;
    struct message_queue *queue;
    struct readings *readings;
    struct broker *broker;
    struct event *health_timer, *store_timer;
    struct state_file state_file;
    bool has_stored_doubt;
    struct reports reports;
    struct notice_screen notice_screen;

    char client_id[TOPIC_BYTES];
    struct source sources[BROKER_TOPICS_MAX];
    struct topic topics[BROKER_TOPICS_MAX];
    int topic_count;
};

static void write_retained(const struct kiosk *kiosk, struct evbuffer *lines)
{
    for (int i = 0; i < kiosk->topic_count && kiosk->topics[i].kind == TOPIC_MESSAGES; i++) {
        const struct source *source = &kiosk->sources[i];
        /* If this process is killed now, the next has to take it from the broker again. */
        bool may_be_lost = source->retained == source->last &&
                           message_queue_may_lose(kiosk->queue, source->last_position);
        if (source->retained != 0 && !may_be_lost)
            evbuffer_add_printf(lines, "retained topic=%s fingerprint=%" PRId64 "\n", source->name,
                                source->retained);
    }
}

/* The file never holds a picture or a message that jlxd may have gone past. */
static void store(void *argument)
{
    struct kiosk *kiosk = argument;
    struct evbuffer *lines = evbuffer_new();
    evtimer_del(kiosk->store_timer);
    kiosk->has_stored_doubt = broker_is_skipping_stored(kiosk->broker);
    if (lines) {
        evbuffer_add_printf(lines, "%s", kiosk->has_stored_doubt ? "doubt\n" : "");
        write_retained(kiosk, lines);
        saved_forms_write(kiosk->forms, lines);
        message_queue_write(kiosk->queue, lines);
    }
    state_file_write(&kiosk->state_file, lines);
    if (lines)
        evbuffer_free(lines);
}

static void on_store_timer(evutil_socket_t unused, short what, void *kiosk)
{
    (void)unused, (void)what;
    store(kiosk);
}

/* At once, unless that would write the file again for each message of a burst. */
static void store_soon(void *argument)
{
    struct kiosk *kiosk = argument;
    if (!message_queue_has_waiting(kiosk->queue))
        store(kiosk);
    else if (!evtimer_pending(kiosk->store_timer, NULL))
        timer_start(kiosk->store_timer, STORE_DELAY_MS);
}

static void on_stored_line(void *argument, const char *line, bool is_same_boot)
{
    struct kiosk *kiosk = argument;
    char topic[TOPIC_BYTES] = "";
    reply_text(line, "topic", topic, sizeof topic);
    if (reply_is(line, "form"))
        saved_forms_read(kiosk->forms, line);
    if (reply_is(line, "doubt"))
        broker_skip_stored(kiosk->broker);
    for (int i = 0; i < kiosk->topic_count && kiosk->topics[i].kind == TOPIC_MESSAGES; i++) {
        struct source *source = &kiosk->sources[i];
        if (strcmp(topic, source->name) != 0)
            continue;
        if (reply_is(line, "retained"))
            source->retained = reply_number(line, "fingerprint", 0);
        else if (reply_is(line, "message"))
            message_queue_read(kiosk->queue, source->name, line, is_same_boot);
    }
}

static void on_health(void *argument, const char *reply)
{
    struct kiosk *kiosk = argument;
    if (reply_is_ok(reply))
        reports_set_health(&kiosk->reports, reply);
}

static void check_health(evutil_socket_t unused, short what, void *argument)
{
    (void)unused;
    (void)what;
    struct kiosk *kiosk = argument;
    link_sendf(kiosk->link, on_health, kiosk, "INFO");
    timer_start(kiosk->health_timer, HEALTH_INTERVAL_MS);
    if (kiosk->state_file.is_failing || kiosk->has_stored_doubt)
        store(kiosk);
}

static void on_restored(void *argument)
{
    struct kiosk *kiosk = argument;
    check_health(-1, 0, kiosk);
    readings_renew(kiosk->readings);
    message_queue_resume(kiosk->queue, &kiosk->notice_screen);
    readings_send(kiosk->readings);
}

static void on_daemon_connected(void *argument, const char *info)
{
    struct kiosk *kiosk = argument;
    notice_screen_resize(&kiosk->notice_screen, info);
    link_sendf(kiosk->link, NULL, NULL, "SUBSCRIBE keys");
    saved_forms_restore(kiosk->forms);
}

static void on_daemon_lost(void *argument, const char *cause)
{
    struct kiosk *kiosk = argument;
    (void)cause;
    message_queue_pause(kiosk->queue);
    store_soon(kiosk);
    evtimer_del(kiosk->health_timer);
    reports_lose_daemon(&kiosk->reports, link_is_too_old(kiosk->link));
}

static void on_daemon_event(void *argument, const char *line)
{
    struct kiosk *kiosk = argument;
    saved_forms_take_event(kiosk->forms, line);
    reports_take_event(&kiosk->reports, line);
}

/* For Home Assistant, which waits to see the value that it has just set. */
static void hurry_health(struct kiosk *kiosk)
{
    if (kiosk->reports.announces && evtimer_pending(kiosk->health_timer, NULL))
        timer_start(kiosk->health_timer, 0);
}

static bool is_link_free(void *argument)
{
    return message_queue_is_idle(((struct kiosk *)argument)->queue);
}

/* So a message sees the readings that came before it. */
static void on_message_starting(void *argument)
{
    readings_send(((struct kiosk *)argument)->readings);
}

static void on_message_finished(void *argument, const char *report)
{
    struct kiosk *kiosk = argument;
    store_soon(kiosk);
    readings_send(kiosk->readings);
    hurry_health(kiosk);
    if (report)
        reports_reply(&kiosk->reports, report);
}

static void on_broker_online(void *argument)
{
    struct kiosk *kiosk = argument;
    reports_go_online(&kiosk->reports);
    hurry_health(kiosk);
}

static void on_broker_offline(void *argument)
{
    struct kiosk *kiosk = argument;
    reports_go_offline(&kiosk->reports);
}

static void on_broker_message(void *argument, int topic, const struct mosquitto_message *message,
                              enum delivery delivery)
{
    struct kiosk *kiosk = argument;
    struct source *source = &kiosk->sources[topic];
    size_t size = (size_t)message->payloadlen;
    int64_t fingerprint = size > 0 ? (int64_t)size << 32 | checksum(message->payload, size) : 0;
    bool is_repeat = delivery == DELIVERY_COPY ||
                     (delivery == DELIVERY_STORED && fingerprint == source->retained);
    if (delivery != DELIVERY_PASSING)
        source->retained = fingerprint;
    if (kiosk->topics[topic].kind != TOPIC_MESSAGES) {
        if (!is_repeat)
            readings_take(kiosk->readings, kiosk->topics[topic].name, message->payload, size);
        return;
    }
    /* An empty notice removes the notice. Empty commands only remove a retained message. */
    bool is_queued = (size > 0 || topic_is_text(source->name)) && !is_repeat;
    if (is_queued) {
        source->last = fingerprint;
        source->last_position =
            message_queue_add(kiosk->queue, source->name, message->payload, size);
    }
    /* A running queue has the file written when the message's turn comes. */
    if (!is_queued || !link_is_up(kiosk->link))
        store_soon(kiosk);
}

static void add_topic(struct kiosk *kiosk, const char *name, enum topic_kind kind)
{
    for (int i = 0; i < kiosk->topic_count; i++)
        if (strcmp(name, kiosk->topics[i].name) == 0)
            return;
    kiosk->topics[kiosk->topic_count++] = (struct topic){name, kind};
}

static void add_message_topics(struct kiosk *kiosk, const char *kind, const char *name)
{
    for (int leaf = 0; leaf < 2; leaf++) {
        char *topic = kiosk->sources[kiosk->topic_count].name;
        snprintf(topic, TOPIC_BYTES, "jlx/%s%s/%s", kind, name, leaf == 0 ? "cmd" : "text");
        add_topic(kiosk, topic, TOPIC_MESSAGES);
    }
}

/* The widest first, so that at first boot the kiosk's own retained message has the last word. */
static bool name_topics(struct kiosk *kiosk, const struct kiosk_settings *settings)
{
    add_message_topics(kiosk, "", "all");
    for (int i = 0; i < settings->groups.count; i++)
        add_message_topics(kiosk, "group/", settings->groups.values[i]);
    add_message_topics(kiosk, "", settings->id);
    int own_count = kiosk->topic_count;
    for (int i = 0; i < settings->follows.count; i++) {
        const char *filter = settings->follows.at[i].topic;
        for (int own = 0; own < own_count; own++)
            if (topic_matches(filter, kiosk->topics[own].name)) {
                log_error("--follow cannot take in %s, which is for messages",
                          kiosk->topics[own].name);
                return false;
            }
        /* Nothing tells the age of a retained reading, or which of several is the newest. */
        bool is_live = settings->follows.ttl > 0 || strpbrk(filter, "+#");
        add_topic(kiosk, filter, is_live ? TOPIC_LIVE_READINGS : TOPIC_READINGS);
    }
    return true;
}

static bool open_kiosk(struct kiosk *kiosk, struct gateway *gateway,
                       const struct kiosk_settings *settings)
{
    static const struct link_handlers from_daemon = {on_daemon_connected, on_daemon_lost,
                                                     on_daemon_event};
    static const struct broker_handlers from_broker = {on_broker_online, on_broker_offline,
                                                       on_broker_message};
    static const struct saved_forms_handlers from_forms = {on_restored, store_soon};
    static const struct message_handlers from_queue = {on_message_starting, store,
                                                       on_message_finished};
    kiosk->link = link_open(gateway, &from_daemon, kiosk);
    kiosk->forms = saved_forms_new(gateway, kiosk->link, &from_forms, kiosk);
    kiosk->queue = message_queue_new(kiosk->link, kiosk->forms, &from_queue, kiosk);
    kiosk->readings = readings_new(gateway, kiosk->link, &settings->follows, is_link_free, kiosk);
    kiosk->broker = kiosk->reports.broker = broker_open(gateway, &settings->login, kiosk->topics,
                                                        kiosk->topic_count, &from_broker, kiosk);
    kiosk->health_timer = evtimer_new(gateway->base, check_health, kiosk);
    kiosk->store_timer = evtimer_new(gateway->base, on_store_timer, kiosk);
    return kiosk->link && kiosk->forms && kiosk->queue && kiosk->readings && kiosk->broker &&
           kiosk->health_timer && kiosk->store_timer;
}

/* The same ID with another broker or another jlxd has another past, and so another file. */
static void open_state_file(struct kiosk *kiosk, const struct gateway *gateway,
                            const struct host_port *broker, const char *id)
{
    const char *daemon = gateway->daemon_address ? gateway->daemon_address : getenv("JLX_SOCKET");
    char ends[1024], name[TOPIC_BYTES];
    snprintf(ends, sizeof ends, "%s %s %s", broker->host, broker->port, daemon ? daemon : "");
    snprintf(name, sizeof name, "%s-%08" PRIx32, id, checksum(ends, strlen(ends)));
    if (state_file_open(&kiosk->state_file, name, on_stored_line, kiosk))
        return;
    log_warning("the messages that the broker retains are not applied, as they may be old ones");
    broker_skip_stored(kiosk->broker);
}

static void close_kiosk(struct kiosk *kiosk)
{
    message_queue_stop(kiosk->queue);
    link_close(kiosk->link);
    broker_close(kiosk->broker);
    reports_release(&kiosk->reports);
    message_queue_free(kiosk->queue);
    readings_free(kiosk->readings);
    saved_forms_free(kiosk->forms);
    event_discard(kiosk->health_timer);
    event_discard(kiosk->store_timer);
}

int kiosk_run(struct gateway *gateway, struct kiosk_settings *settings)
{
    /* Static, as a thread that is still logging in at the exit reads the names. */
    static struct kiosk kiosk;
    struct login_settings *login = &settings->login;
    if (!name_topics(&kiosk, settings))
        return EXIT_USAGE;
    snprintf(kiosk.client_id, TOPIC_BYTES, "jlx-%s", settings->id);
    login->client_id = kiosk.client_id;
    kiosk.notice_screen = settings->notice_screen;
    kiosk.reports = (struct reports){gateway, .id = settings->id, .announces = settings->announces};
    reports_init(&kiosk.reports, login);
    int status = EXIT_FAILURE;
    if (open_kiosk(&kiosk, gateway, settings)) {
        open_state_file(&kiosk, gateway, &login->where, settings->id);
        /* So that both files have their room before the disk fills up. */
        for (int i = 0; i < 2; i++)
            store(&kiosk);
        status = gateway_run(gateway);
        message_queue_stop(kiosk.queue);
        store(&kiosk);
    } else {
        log_error("out of memory");
    }
    close_kiosk(&kiosk);
    return status;
}
