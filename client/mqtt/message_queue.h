/* Messages wait here for jlxd, and are applied one at a time, each whole or not at all. */
#ifndef MQTT_MESSAGE_QUEUE_H
#define MQTT_MESSAGE_QUEUE_H

#include "client/gateway/notice.h"
#include "client/gateway/saved_forms.h"

/* Past this, the oldest waiting messages are dropped, each with an error. */
enum { QUEUE_MAX_BYTES = 4 * 1024 * 1024 };

struct message_handlers {
    /* A message's batch is about to begin. Until it does, the link is free for other batches. */
    void (*starting)(void *context);
    /* Its COMMIT is about to be sent. */
    void (*committing)(void *context);
    /* It has left the queue. `report` is an error, or its answers, a line each, or NULL. */
    void (*finished)(void *context, const char *report);
};

/* At the end: stop the queue, close the link, and then free the queue. Both accept NULL. */
struct message_queue *message_queue_new(struct link *link, struct saved_forms *forms,
                                        const struct message_handlers *handlers, void *context);
void message_queue_stop(struct message_queue *queue);
void message_queue_free(struct message_queue *queue);

/*
 * Copies the payload. `topic` must last. If it ends in /text, the payload is a notice. Returns the
 * message's position in the order of arrival, or 0 if it is refused.
 */
int64_t message_queue_add(struct message_queue *queue, const char *topic, const char *payload,
                          size_t size);

/* It is running, and has no batch open on the link. */
bool message_queue_is_idle(const struct message_queue *queue);
bool message_queue_has_waiting(const struct message_queue *queue);

/* Whether that message is neither applied yet, nor among those that message_queue_write() gives. */
bool message_queue_may_lose(const struct message_queue *queue, int64_t position);

/* A new queue is paused. Pause it when the link is lost, until the forms have been restored. */
void message_queue_pause(struct message_queue *queue);
void message_queue_resume(struct message_queue *queue, const struct notice_screen *screen);

bool topic_is_text(const char *topic);

/*
 * A line "message topic=..." for each message that jlxd cannot have applied, and the reading of
 * one. A running queue gives none, as they would be outdated a moment later.
 */
void message_queue_write(const struct message_queue *queue, struct evbuffer *out);
void message_queue_read(struct message_queue *queue, const char *topic, const char *line,
                        bool is_same_boot);

#endif
