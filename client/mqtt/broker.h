/* The connection to the MQTT broker, on the event loop. It logs in again after each loss. */
#ifndef MQTT_BROKER_H
#define MQTT_BROKER_H

#include "client/gateway/gateway.h"
#include "client/mqtt/login.h"

enum {
    TOPIC_PART_MAX_BYTES = 64,
    TOPIC_BYTES = TOPIC_PART_MAX_BYTES + 32,
    BROKER_TOPICS_MAX = 2 * (OPTION_VALUES_MAX + 2) + OPTION_VALUES_MAX,
};

enum topic_kind {
    TOPIC_MESSAGES,      /* QoS 1 */
    TOPIC_READINGS,      /* QoS 0, so that the broker queues none */
    TOPIC_LIVE_READINGS, /* the same, but what the broker has retained comes as DELIVERY_COPY */
};

struct topic {
    const char *name; /* only that of live readings may have wildcards */
    enum topic_kind kind;
};

bool topic_matches(const char *filter, const char *topic);

/* How a message stands to the one that the broker retains for its topic. */
enum delivery {
    DELIVERY_PASSING,  /* just published, and not known to be retained */
    DELIVERY_RETAINED, /* just published, and retained from now on */
    DELIVERY_STORED,   /* the retained one, which every new connection brings again */
    DELIVERY_COPY,     /* the retained one, which counts as taken already */
};

struct broker_handlers {
    /* Every topic is subscribed to, on a new connection. */
    void (*online)(void *context);
    /* A connection or an attempt at one has ended. May be NULL. */
    void (*offline)(void *context);
    /* `topic` is an index into the topics. */
    void (*message)(void *context, int topic, const struct mosquitto_message *message,
                    enum delivery delivery);
};

/* All arguments must last. Retained messages come in the order of `topics`. NULL: no memory. */
struct broker *broker_open(struct gateway *gateway, const struct login_settings *settings,
                           const struct topic *topics, int topic_count,
                           const struct broker_handlers *handlers, void *context);

/* Leaves the broker to publish the will. Accepts NULL. */
void broker_close(struct broker *broker);

/*
 * For a kiosk that cannot tell which retained messages it has taken: those of TOPIC_MESSAGES come
 * as DELIVERY_COPY, until a connection has had the time to bring them.
 */
void broker_skip_stored(struct broker *broker);
bool broker_is_skipping_stored(const struct broker *broker);

enum publishing { PUBLISH_SENT, PUBLISH_TOO_LARGE, PUBLISH_FAILED };

/* It fails while the broker is away or too far behind. Nothing is kept for later. */
enum publishing broker_publish(struct broker *broker, const char *topic, const char *text,
                               bool is_retained);

#endif
