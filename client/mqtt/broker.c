#include "client/mqtt/broker.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/queue.h>

#include "client/gateway/thread_job.h"
#include "protocol/util/log.h"
#include "protocol/util/never.h"

enum {
    AT_MOST_ONCE = 0,
    AT_LEAST_ONCE = 1,
    FIRST_REFUSAL = 0x80,     /* among the reason codes */
    TOPICS_PER_SUBSCRIBE = 8, /* AWS IoT hangs up on more */
    RETRY_FIRST_MS = 200,
    RETRY_LAST_MS = 10000,
    STEADY_MS = 10000,
    TICK_MS = 1000,
    STORED_WAIT_MS = 60000, /* for the retained messages of a new connection */
    SKIPPING_MS = 2000,
    UNCONFIRMED_MAX_BYTES = 1024 * 1024,
    MESSAGE_OVERHEAD_BYTES = 256,
};

struct subscription {
    bool is_heard;   /* on this connection */
    bool is_unsure;  /* which message is retained */
    bool is_queried; /* since the last tick */
};

/* A message that the broker has yet to confirm, or one that was refused and has been logged. */
struct publication {
    TAILQ_ENTRY(publication) neighbours;
    int id;
    size_t cost;
    char topic[];
};
TAILQ_HEAD(publications, publication);

struct broker {
    struct gateway *gateway;
    const struct login_settings *settings;
    const struct topic *topics;
    int topic_count;
    const struct broker_handlers *handlers;
    void *context;

    struct thread_job *login;
    struct mosquitto *client; /* NULL while away */
    struct event *readable, *writable;
    struct event *timer; /* away: the next attempt; connected: the keepalive */
    bool speaks_5, skips_stored;
    struct subscription subscriptions[BROKER_TOPICS_MAX];
    int subscribed;                    /* how many topics the broker has answered for */
    int subscribe_id, subscribe_count; /* of the request that awaits its answer */
    int subscribe_result;
    int retry_ms;
    int64_t connected_at, online_at;
    struct fault logged;
    struct publications unconfirmed, refused;
    size_t unconfirmed_bytes;
};

static void forget_publications(struct publications *list)
{
    for (struct publication *each = TAILQ_FIRST(list), *next; each; each = next) {
        next = TAILQ_NEXT(each, neighbours);
        free(each);
    }
    TAILQ_INIT(list);
}

static void disconnect(struct broker *broker)
{
    event_discard(broker->readable);
    event_discard(broker->writable);
    broker->readable = broker->writable = NULL;
    mosquitto_destroy(broker->client);
    broker->client = NULL;
    broker->online_at = NEVER;
    forget_publications(&broker->unconfirmed);
    forget_publications(&broker->refused);
    broker->unconfirmed_bytes = 0;
}

/* The delay is random, so that a fleet does not return to a restarted broker all at once. */
static void retry(struct broker *broker, const char *what, const char *cause)
{
    struct fault fault;
    jlx_fault_set(&fault, FAULT_STATE, "%s the broker at %s:%s as %s: %s", what,
                  broker->settings->where.host, broker->settings->where.port,
                  broker->settings->client_id, cause);
    if (strcmp(fault.message, broker->logged.message) != 0)
        log_warning("%s (trying again)", fault.message);
    broker->logged = fault;
    /* Two kiosks with one ID throw each other out at once, and must slow down too. */
    if (broker->client && gateway_now() - broker->connected_at > STEADY_MS)
        broker->retry_ms = RETRY_FIRST_MS;
    disconnect(broker);
    timer_start(broker->timer,
                broker->retry_ms - (int64_t)gateway_random() % (broker->retry_ms / 2));
    broker->retry_ms = MIN(2 * broker->retry_ms, RETRY_LAST_MS);
    if (broker->handlers->offline)
        broker->handlers->offline(broker->context);
}

/* Some brokers refuse a publish by hanging up. */
static void lose(struct broker *broker, int result)
{
    const struct publication *oldest = TAILQ_FIRST(&broker->unconfirmed);
    bool is_suspect = oldest && gateway_now() - broker->connected_at < STEADY_MS;
    char cause[512];
    snprintf(cause, sizeof cause, "%s%s%s", login_explain(result),
             is_suspect ? "; its access rules may forbid publishing to " : "",
             is_suspect ? oldest->topic : "");
    retry(broker, "lost", cause);
}

static void watch_for_room(struct broker *broker)
{
    if (mosquitto_want_write(broker->client))
        event_add(broker->writable, NULL);
}

static void on_socket(evutil_socket_t socket, short what, void *argument)
{
    (void)socket;
    (void)what;
    struct broker *broker = argument;
    int result = mosquitto_loop(broker->client, 0, 1);
    if (result == MOSQ_ERR_SUCCESS)
        result = broker->subscribe_result;
    if (result == MOSQ_ERR_SUCCESS && mosquitto_socket(broker->client) < 0)
        result = MOSQ_ERR_CONN_LOST;
    if (result == MOSQ_ERR_SUCCESS)
        watch_for_room(broker);
    else
        lose(broker, result);
}

static int quality_of(const struct topic *topic)
{
    return topic->kind == TOPIC_MESSAGES ? AT_LEAST_ONCE : AT_MOST_ONCE;
}

/* Subscribes to the next few topics of one kind, or goes online after the last. */
static void subscribe_to_more(struct broker *broker)
{
    if (broker->subscribed == broker->topic_count) {
        if (broker->topic_count > 0)
            log_info("connected to the broker at %s:%s", broker->settings->where.host,
                     broker->settings->where.port);
        broker->logged.message[0] = '\0';
        broker->online_at = gateway_now();
        broker->handlers->online(broker->context);
        return;
    }
    const struct topic *topics = &broker->topics[broker->subscribed];
    bool tells_retained = broker->speaks_5 && topics->kind != TOPIC_LIVE_READINGS;
    char *names[TOPICS_PER_SUBSCRIBE];
    int count = 0, most = MIN(TOPICS_PER_SUBSCRIBE, broker->topic_count - broker->subscribed);
    for (; count < most && topics[count].kind == topics->kind; count++)
        names[count] = (char *)topics[count].name;
    broker->subscribe_count = count;
    broker->subscribe_result = mosquitto_subscribe_multiple(
        broker->client, &broker->subscribe_id, count, names, quality_of(topics),
        tells_retained ? MQTT_SUB_OPT_RETAIN_AS_PUBLISHED : 0, NULL);
}

static void on_subscribed(struct mosquitto *client, void *argument, int id, int count,
                          const int *granted)
{
    (void)client;
    struct broker *broker = argument;
    if (id != broker->subscribe_id)
        return;
    broker->subscribe_id = 0;
    for (int i = 0; i < MIN(count, broker->subscribe_count); i++)
        if (granted[i] >= FIRST_REFUSAL)
            log_error("the broker does not let this kiosk read %s: %s",
                      broker->topics[broker->subscribed + i].name,
                      mosquitto_reason_string(granted[i]));
    broker->subscribed += broker->subscribe_count;
    subscribe_to_more(broker);
}

/*
 * MQTT 3.1.1 does not say whether a new message is retained. Subscribing again brings a copy of
 * the one that is. That costs traffic, so it is done once a tick at most.
 */
static void query_retained(struct broker *broker, int topic)
{
    struct subscription *subscription = &broker->subscriptions[topic];
    if (!subscription->is_unsure || subscription->is_queried)
        return;
    *subscription = (struct subscription){.is_heard = true, .is_queried = true};
    mosquitto_subscribe(broker->client, NULL, broker->topics[topic].name,
                        quality_of(&broker->topics[topic]));
}

static enum delivery classify(struct broker *broker, int topic,
                              const struct mosquitto_message *message)
{
    struct subscription *subscription = &broker->subscriptions[topic];
    bool is_first = !subscription->is_heard;
    subscription->is_heard = true;
    if (broker->topics[topic].kind == TOPIC_LIVE_READINGS)
        return message->retain ? DELIVERY_COPY : DELIVERY_PASSING;
    bool is_skipped = broker->skips_stored && broker->topics[topic].kind == TOPIC_MESSAGES;
    if (is_first && message->retain && message->payloadlen > 0 && is_skipped)
        return DELIVERY_COPY;
    if (broker->speaks_5 && message->retain)
        return is_first && message->payloadlen > 0 &&
                       gateway_now() - broker->connected_at < STORED_WAIT_MS
                   ? DELIVERY_STORED
                   : DELIVERY_RETAINED;
    if (broker->speaks_5)
        return DELIVERY_PASSING;
    if (message->retain)
        return is_first ? DELIVERY_STORED : DELIVERY_COPY;
    subscription->is_unsure = true;
    query_retained(broker, topic);
    /* An empty one may have removed the retained message, and then no copy will come. */
    return message->payloadlen == 0 ? DELIVERY_RETAINED : DELIVERY_PASSING;
}

static void on_message(struct mosquitto *client, void *argument,
                       const struct mosquitto_message *message)
{
    (void)client;
    struct broker *broker = argument;
    for (int i = 0; i < broker->topic_count; i++)
        if (topic_matches(broker->topics[i].name, message->topic))
            broker->handlers->message(broker->context, i, message, classify(broker, i, message));
}

/* Takes it over. Each topic is logged once for a connection. */
static void log_refusal(struct broker *broker, struct publication *publication, const char *cause)
{
    const struct publication *earlier = TAILQ_FIRST(&broker->refused);
    while (earlier && strcmp(earlier->topic, publication->topic) != 0)
        earlier = TAILQ_NEXT(earlier, neighbours);
    if (earlier) {
        free(publication);
        return;
    }
    log_error("cannot publish to %s: %s", publication->topic, cause);
    TAILQ_INSERT_TAIL(&broker->refused, publication, neighbours);
}

static void on_confirmed(struct mosquitto *client, void *argument, int id, int reason,
                         const mosquitto_property *properties)
{
    (void)client, (void)properties;
    struct broker *broker = argument;
    struct publication *publication = TAILQ_FIRST(&broker->unconfirmed);
    while (publication && publication->id != id)
        publication = TAILQ_NEXT(publication, neighbours);
    if (!publication)
        return;
    TAILQ_REMOVE(&broker->unconfirmed, publication, neighbours);
    broker->unconfirmed_bytes -= publication->cost;
    if (reason < FIRST_REFUSAL)
        free(publication);
    else
        log_refusal(broker, publication,
                    reason == MQTT_RC_NOT_AUTHORIZED
                        ? "the broker refuses it; let this kiosk write there in its access rules"
                        : mosquitto_reason_string(reason));
}

static int go_online(struct broker *broker)
{
    struct mosquitto *client = broker->client;
    mosquitto_user_data_set(client, broker);
    mosquitto_subscribe_callback_set(client, on_subscribed);
    mosquitto_message_callback_set(client, on_message);
    mosquitto_publish_v5_callback_set(client, on_confirmed);
    struct event_base *base = broker->gateway->base;
    int socket = mosquitto_socket(client);
    broker->connected_at = gateway_now();
    broker->readable = event_new(base, socket, EV_READ | EV_PERSIST, on_socket, broker);
    broker->writable = event_new(base, socket, EV_WRITE, on_socket, broker);
    if (!broker->readable || !broker->writable || event_add(broker->readable, NULL) != 0)
        return MOSQ_ERR_NOMEM;
    timer_start(broker->timer, TICK_MS);
    event_add(broker->writable, NULL);
    memset(broker->subscriptions, 0, sizeof broker->subscriptions);
    broker->subscribed = 0;
    broker->subscribe_result = MOSQ_ERR_SUCCESS;
    subscribe_to_more(broker);
    return broker->subscribe_result;
}

static void on_login(void *argument, void *data)
{
    struct broker *broker = argument;
    struct login *login = data;
    broker->login = NULL;
    broker->client = login->client;
    broker->speaks_5 = login->speaks_5;
    login->client = NULL;
    int result = broker->client ? go_online(broker) : MOSQ_ERR_NO_CONN;
    if (result != MOSQ_ERR_SUCCESS)
        retry(broker, "cannot connect to",
              broker->client ? login_explain(result) : login->fault.message);
    login_free(login);
}

static void on_timer(evutil_socket_t unused, short what, void *argument)
{
    static const struct thread_job_kind logging_in = {login_attempt, on_login, login_free};
    struct broker *broker = argument;
    if (broker->client) {
        timer_start(broker->timer, TICK_MS);
        broker->skips_stored &= gateway_now() - SKIPPING_MS < broker->online_at;
        for (int i = 0; i < broker->topic_count; i++) {
            broker->subscriptions[i].is_queried = false;
            query_retained(broker, i);
        }
        on_socket(unused, what, broker);
        return;
    }
    struct login *login = calloc(1, sizeof *login);
    if (login) {
        login->settings = *broker->settings;
        broker->login = thread_job_start(broker->gateway->base, &logging_in, login, broker);
    }
    if (!broker->login)
        retry(broker, "cannot connect to", strerror(errno));
}

struct broker *broker_open(struct gateway *gateway, const struct login_settings *settings,
                           const struct topic *topics, int topic_count,
                           const struct broker_handlers *handlers, void *context)
{
    struct broker *broker = malloc(sizeof *broker);
    if (!broker)
        return NULL;
    *broker = (struct broker){
        .gateway = gateway,
        .settings = settings,
        .topics = topics,
        .topic_count = topic_count,
        .handlers = handlers,
        .context = context,
        .timer = evtimer_new(gateway->base, on_timer, broker),
        .retry_ms = RETRY_FIRST_MS,
        .online_at = NEVER,
    };
    TAILQ_INIT(&broker->unconfirmed);
    TAILQ_INIT(&broker->refused);
    if (!broker->timer) {
        free(broker);
        return NULL;
    }
    timer_start(broker->timer, 0);
    return broker;
}

void broker_close(struct broker *broker)
{
    if (!broker)
        return;
    thread_job_cancel(broker->login);
    disconnect(broker);
    event_free(broker->timer);
    free(broker);
}

void broker_skip_stored(struct broker *broker)
{
    broker->skips_stored = true;
}

bool broker_is_skipping_stored(const struct broker *broker)
{
    return broker->skips_stored;
}

bool topic_matches(const char *filter, const char *topic)
{
    bool matches = false;
    return mosquitto_topic_matches_sub(filter, topic, &matches) == MOSQ_ERR_SUCCESS && matches;
}

enum publishing broker_publish(struct broker *broker, const char *topic, const char *text,
                               bool is_retained)
{
    size_t length = strlen(text), topic_size = strlen(topic) + 1;
    struct publication *publication =
        broker->client && broker->unconfirmed_bytes <= UNCONFIRMED_MAX_BYTES
            ? malloc(sizeof *publication + topic_size)
            : NULL;
    if (!publication)
        return PUBLISH_FAILED;
    memcpy(publication->topic, topic, topic_size);
    publication->cost = length + MESSAGE_OVERHEAD_BYTES;
    int result = mosquitto_publish(broker->client, &publication->id, topic, (int)length, text,
                                   AT_LEAST_ONCE, is_retained);
    if (result == MOSQ_ERR_OVERSIZE_PACKET) {
        log_refusal(broker, publication, "the message is over the broker's limit on packets");
        return PUBLISH_TOO_LARGE;
    }
    /* A broken connection is logged when the loop finds it. */
    if (result != MOSQ_ERR_SUCCESS && result != MOSQ_ERR_CONN_LOST && result != MOSQ_ERR_ERRNO) {
        log_refusal(broker, publication, login_explain(result));
        return PUBLISH_FAILED;
    }
    TAILQ_INSERT_TAIL(&broker->unconfirmed, publication, neighbours);
    broker->unconfirmed_bytes += publication->cost;
    watch_for_room(broker);
    return PUBLISH_SENT;
}
