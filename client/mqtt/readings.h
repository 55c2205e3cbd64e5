/*
 * The newest reading for each value of the followed layers, on its way to jlxd. Readings are in
 * memory only. A newer one replaces one that waits, so a fast sensor builds up no queue.
 */
#ifndef MQTT_READINGS_H
#define MQTT_READINGS_H

#include "client/gateway/link.h"
#include "client/mqtt/follow.h"

/* Whether the link is up and restored, with no batch open on it. */
typedef bool link_check(void *context);

/* `follows` must last. Close the link before readings_free(), which accepts NULL. */
struct readings *readings_new(struct gateway *gateway, struct link *link,
                              const struct follows *follows, link_check *is_link_free,
                              void *context);
void readings_free(struct readings *readings);

/* `topic` is as --follow gave it. A payload that cannot be used is logged, and changes nothing. */
void readings_take(struct readings *readings, const char *topic, const char *payload, size_t size);

/* Sends what waits, if the link is free. Call it when that may have come about. */
void readings_send(struct readings *readings);

/* For a new connection, as jlxd may have lost them: all wait to be sent again, with their age. */
void readings_renew(struct readings *readings);

#endif
