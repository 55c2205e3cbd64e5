/*
 * Keeps what a closed connection sent from landing on top of what a later one draws. The later one
 * waits while the closed one has lines left for that layer. If it cannot wait, it overtakes, and
 * those lines are refused. The settings and the glyphs together count as a layer with no name.
 */
#ifndef COMMAND_ORDER_H
#define COMMAND_ORDER_H

#include <sys/queue.h>

#include "daemon/scene/layer.h"
#include "protocol/util/buffer.h"

struct request;
struct session;

/* A session's part in this. */
struct order {
    /*
     * Set by the owner. It calls order_note_closed() for each connection that has closed by now,
     * and reads the rest of their input.
     */
    void (*find_closed)(void *owner);
    bool has_new_input; /* since that was last called */

    /* Once its peer has closed. */
    TAILQ_ENTRY(session) link;
    bool is_closed, is_scanned;
    bool claims_all, is_overtaken_in_all;
    struct buffer claims;

    /* While it waits. */
    struct session *awaited;
    int64_t overtakes_at; /* uptime, or 0 */
};

/* In the order in which they closed. */
TAILQ_HEAD(closed_sessions, session);

/* As the latest to close, or as before `later` if that is not NULL. Harmless when repeated. */
void order_note_closed(struct session *session, struct session *later);

/* For a command that may change the scene. False if it must wait, or is refused. */
bool order_admits(struct request *request);

/* After a session's turn: lets those that wait for it look again. */
void order_end_turn(struct session *session);

void order_forget(struct session *session);

#endif
