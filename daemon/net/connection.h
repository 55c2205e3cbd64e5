/* A session on a socket. It reads only when the session needs input, and frees itself when done. */
#ifndef NET_CONNECTION_H
#define NET_CONNECTION_H

#include "daemon/command/session.h"
#include "daemon/net/address.h"
#include "daemon/net/transport.h"

TAILQ_HEAD(connection_list, connection);

/* All connections, oldest first. */
struct connection_pool {
    struct event_base *base;
    struct display *display;
    struct connection_list clients;
    struct connection_list closing; /* only their last line is still on its way */
    int closing_count;
    size_t unfinished_bytes; /* the memory in which lines await their end */
    int auth_timeout_ms;
    int arrivals; /* the epoll set of arrivals.c */
    struct event *arrived;
    void (*on_incoming)(void *context, int listener);
    void *context;
};

struct connection {
    TAILQ_ENTRY(connection) link;
    struct connection_pool *pool;
    union socket_address peer;
    struct transport transport;
    struct session session;
    enum session_state state;
    struct event *readable, *writable, *turn, *deadline;
    int watched; /* EV_READ and EV_WRITE */
    size_t read_size;
    size_t unfinished_bytes; /* its part of the pool's */
    int64_t delivered_at;    /* the uptime when replies and drawing were last let go */
    bool has_filled_read;    /* so more input is likely to be waiting */
    bool has_drawn;
    bool is_turn_due, is_closing, is_write_closed, is_shut_down, has_small_buffer;
};

/*
 * Takes over the socket, and closes it on failure. `identity` is NULL without TLS.
 */
struct connection *connection_open(struct connection_pool *pool, int socket,
                                   const union socket_address *peer, const struct tokens *tokens,
                                   struct tls_identity *identity);

/* Sends a last ERR line and closes. The connection may be freed before this returns. */
void connection_disconnect(struct connection *connection, enum fault_code code,
                           const char *message);

void connection_close(struct connection *connection);

/* Adds up to `limit` bytes to the session's input, though it does not need them yet. */
void connection_read_ahead(struct connection *connection, size_t limit);

/* Its session takes no more commands. */
static inline bool connection_is_over(const struct connection *connection)
{
    return connection->state == SESSION_FINISHED || connection->state == SESSION_DISCONNECTED;
}

/* It has yet to finish the TLS handshake or to present a token. */
bool connection_is_unauthenticated(const struct connection *connection);

#endif
