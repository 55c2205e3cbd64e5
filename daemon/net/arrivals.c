#include "daemon/net/arrivals.h"

#include <sys/epoll.h>
#include <unistd.h>

#include "protocol/util/timer.h"

enum {
    EVENTS_PER_TURN = 32,
    EVENTS_BEFORE_DRAWING = 512,
    /* How far the input of all connections, and of one that may still be open, is read ahead. */
    AHEAD_BYTES_MAX = 8 * 1024 * 1024,
    OPEN_AHEAD_BYTES_MAX = 2 * LINE_MAX_BYTES,
};

/* The low bit tells a listening socket from a connection's address. */
static bool set_listener(struct connection_pool *pool, int operation, int socket, uint32_t events)
{
    struct epoll_event event = {events | EPOLLONESHOT, {.u64 = (uint64_t)socket << 1 | 1}};
    return epoll_ctl(pool->arrivals, operation, socket, &event) == 0;
}

bool arrivals_add_listener(struct connection_pool *pool, int socket)
{
    return set_listener(pool, EPOLL_CTL_ADD, socket, 0);
}

void arrivals_await_client(struct connection_pool *pool, int socket)
{
    set_listener(pool, EPOLL_CTL_MOD, socket, EPOLLIN);
}

bool arrivals_add_connection(struct connection *connection)
{
    struct epoll_event event = {EPOLLRDHUP | EPOLLONESHOT, {.u64 = 0}};
    event.data.ptr = connection;
    int socket = connection->transport.socket;
    return epoll_ctl(connection->pool->arrivals, EPOLL_CTL_ADD, socket, &event) == 0;
}

/* One at a time, since accepting a client can close a connection that the next event names. */
static void collect(struct connection_pool *pool, int limit)
{
    struct epoll_event event;
    for (int i = 0; i < limit && epoll_wait(pool->arrivals, &event, 1, 0) == 1; i++) {
        if (event.data.u64 & 1) {
            pool->on_incoming(pool->context, (int)(event.data.u64 >> 1));
            continue;
        }
        struct connection *connection = event.data.ptr;
        if (!connection_is_over(connection))
            order_note_closed(&connection->session, NULL);
    }
}

static void on_arrival(evutil_socket_t unused, short what, void *pool)
{
    (void)unused, (void)what;
    collect(pool, EVENTS_PER_TURN);
}

bool arrivals_open(struct connection_pool *pool)
{
    pool->arrivals = epoll_create1(EPOLL_CLOEXEC);
    if (pool->arrivals >= 0)
        pool->arrived =
            event_new(pool->base, pool->arrivals, EV_READ | EV_PERSIST, on_arrival, pool);
    return pool->arrived && event_add(pool->arrived, NULL) == 0;
}

void arrivals_close(struct connection_pool *pool)
{
    event_discard(pool->arrived);
    if (pool->arrivals >= 0)
        close(pool->arrivals);
}

static size_t room_left(const struct connection_pool *pool)
{
    size_t held = 0;
    for (struct connection *each = TAILQ_FIRST(&pool->clients); each; each = TAILQ_NEXT(each, link))
        held += jlx_buffer_size(&each->session.input);
    return held < AHEAD_BYTES_MAX ? AHEAD_BYTES_MAX - held : 0;
}

static void read_rest_of_closed(struct connection_pool *pool, const struct connection *asker)
{
    /* The asker's command points into its input, which must not move. */
    for (struct session *each = TAILQ_FIRST(&pool->display->closed); each && each->owner != asker;
         each = TAILQ_NEXT(each, order.link))
        if (!each->input_has_ended)
            connection_read_ahead(each->owner, room_left(pool));
}

/* Over TCP, the news that a peer has closed waits behind all that it has yet to send. */
static void make_way_for_hangups(struct connection *asker)
{
    for (struct connection *each = TAILQ_FIRST(&asker->pool->clients); each && each != asker;
         each = TAILQ_NEXT(each, link)) {
        bool is_slow = each->state == SESSION_WAITING;
        bool is_busy = each->has_filled_read || each->session.lines_read == 0;
        size_t held = jlx_buffer_size(&each->session.input);
        if (each->session.is_local || each->session.order.is_closed ||
            each->state == SESSION_OUTPUT_FULL ||
            !(is_slow || (is_busy && held < OPEN_AHEAD_BYTES_MAX)))
            continue;
        size_t room = room_left(asker->pool);
        connection_read_ahead(each, is_slow ? room : MIN(room, OPEN_AHEAD_BYTES_MAX - held));
        /* It connected first, so it is the earlier even if the asker has closed too. */
        if (each->session.input_has_ended && !connection_is_over(each))
            order_note_closed(&each->session, &asker->session);
    }
}

void arrivals_catch_up(void *owner)
{
    struct connection *asker = owner;
    collect(asker->pool, EVENTS_BEFORE_DRAWING);
    if (!asker->has_drawn)
        make_way_for_hangups(asker);
    asker->has_drawn = true;
    read_rest_of_closed(asker->pool, asker);
}
