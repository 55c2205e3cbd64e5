/*
 * Learns of new connections and of closed ones in the order in which they came, however much input
 * is still unread, as daemon/command/order.h needs. libevent neither keeps that order nor can be
 * asked in the middle of a turn, so the pool has an epoll set of its own.
 */
#ifndef NET_ARRIVALS_H
#define NET_ARRIVALS_H

#include "daemon/net/connection.h"

bool arrivals_open(struct connection_pool *pool);
void arrivals_close(struct connection_pool *pool);

/* Both last until the socket is closed. */
bool arrivals_add_listener(struct connection_pool *pool, int socket);
bool arrivals_add_connection(struct connection *connection);

/* Has the pool's on_incoming() called once, when the listening socket has a client. */
void arrivals_await_client(struct connection_pool *pool, int socket);

/* Takes note of all that has happened, for the connection `owner`, which is about to draw. */
void arrivals_catch_up(void *owner);

#endif
