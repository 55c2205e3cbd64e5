/* What a kiosk publishes: replies, keys, its status and availability, and its discovery. */
#ifndef MQTT_REPORTS_H
#define MQTT_REPORTS_H

#include "client/mqtt/discovery.h"

struct reports {
    struct gateway *gateway;
    struct broker *broker;
    const char *id;
    bool announces, is_online;
    struct discovery discovery;

    char status_topic[TOPIC_BYTES];
    char status[512]; /* empty until the first attempt to reach jlxd has ended */
    bool is_daemon_up, owes_status;

    /* A connection has one last will, and the status has that, so availability needs another. */
    struct broker *second;
    struct login_settings second_login;
    char second_id[TOPIC_BYTES], availability_topic[TOPIC_BYTES];
    bool owes_availability;
    int64_t second_opened;
    int evictions; /* of the first connection just after the second was opened, in a row */
};

/*
 * Set `gateway`, `id` and `announces` before this, and `broker` after. It sets the will of `login`.
 * The struct must last until the exit, as a thread that is still logging in reads the names.
 */
void reports_init(struct reports *reports, struct login_settings *login);
void reports_release(struct reports *reports);

/* For the events of `broker`. */
void reports_go_online(struct reports *reports);
void reports_go_offline(struct reports *reports);

/* `info` is the reply to INFO. */
void reports_set_health(struct reports *reports, const char *info);
void reports_lose_daemon(struct reports *reports, bool is_too_old);
void reports_take_event(struct reports *reports, const char *line);
void reports_reply(struct reports *reports, const char *text);

#endif
