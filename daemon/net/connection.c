#include "daemon/net/connection.h"

#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/net/arrivals.h"
#include "protocol/util/log.h"
#include "protocol/util/timer.h"

enum {
    SMALL_READ = 2 * 1024,
    LARGE_READ = 16 * 1024,
    /* Closing with input unread would reset the connection, and could lose the last reply. */
    LINGER_MS = 2000,
    CLOSING_MAX = 32,
    /* With the allocator's own waste, this stays under 16 MiB. */
    UNFINISHED_BYTES_MAX = 8 * 1024 * 1024,
    HOLD_MS = 2,
    HOLD_BYTES = 8 * 1024,
    /* Frames that the kernel holds for a slow subscriber cannot be skipped. */
    SUBSCRIBER_SEND_BUFFER = 16 * 1024,
};

bool connection_is_unauthenticated(const struct connection *connection)
{
    return session_lacks_token(&connection->session) ||
           !transport_is_established(&connection->transport);
}

static void unlist(struct connection *connection)
{
    struct connection_pool *pool = connection->pool;
    struct connection_list *list = connection->is_closing ? &pool->closing : &pool->clients;
    TAILQ_REMOVE(list, connection, link);
    pool->unfinished_bytes -= connection->unfinished_bytes;
    connection->unfinished_bytes = 0;
    pool->closing_count -= connection->is_closing;
    pool->display->clients -= !connection->is_closing;
}

void connection_close(struct connection *connection)
{
    unlist(connection);
    session_release(&connection->session);
    event_discard(connection->readable);
    event_discard(connection->writable);
    event_discard(connection->turn);
    event_discard(connection->deadline);
    transport_close(&connection->transport);
    free(connection);
}

/* A timer of no length runs after the next poll, so everyone who is ready goes in between. */
static void request_turn(void *owner)
{
    struct connection *connection = owner;
    if (!connection->is_turn_due)
        timer_start(connection->turn, 0);
    connection->is_turn_due = true;
}

static void set_watch(struct event *event, bool is_watched, bool is_wanted)
{
    if (is_wanted && !is_watched)
        event_add(event, NULL);
    else if (is_watched && !is_wanted)
        event_del(event);
}

static void watch(struct connection *connection, bool wants_input)
{
    const struct transport *transport = &connection->transport;
    bool has_output = jlx_buffer_size(&connection->session.output) > 0;
    int wanted = (wants_input ? (transport->read_needs_room ? EV_WRITE : EV_READ) : 0) |
                 (has_output ? (transport->write_needs_input ? EV_READ : EV_WRITE) : 0);
    set_watch(connection->readable, connection->watched & EV_READ, wanted & EV_READ);
    set_watch(connection->writable, connection->watched & EV_WRITE, wanted & EV_WRITE);
    connection->watched = wanted;
}

/* False if nothing came. */
static bool receive(struct connection *connection)
{
    struct session *session = &connection->session;
    size_t size = connection->read_size;
    if (session->input_has_ended)
        return false;
    char *room = jlx_buffer_reserve(&session->input, size);
    if (!room) {
        session_disconnect(session, FAULT_LIMIT, "out of memory");
        return false;
    }
    ssize_t count = transport_read(&connection->transport, room, size);
    session->input_has_ended = count == TRANSPORT_ENDED;
    /* A Unix socket is reset whenever replies go unread, but loses no input by it. */
    session->input_is_cut = connection->transport.is_broken && !session->is_local;
    session->input.end += (size_t)MAX(count, 0);
    session->order.has_new_input |= count > 0;
    connection->has_filled_read = count == (ssize_t)size;
    if (connection->has_filled_read)
        connection->read_size = LARGE_READ;
    return count > 0;
}

void connection_read_ahead(struct connection *connection, size_t limit)
{
    struct session *session = &connection->session;
    size_t before = jlx_buffer_size(&session->input);
    while (!connection_is_over(connection) && jlx_buffer_size(&session->input) - before < limit &&
           receive(connection))
        continue;
    /* Polling would not report what has been read. */
    if (connection->state == SESSION_NEEDS_INPUT)
        request_turn(connection);
}

/* What a client sent is carried out even when it no longer listens. */
static void transmit(struct connection *connection)
{
    struct buffer *output = &connection->session.output;
    while (jlx_buffer_size(output) > 0 && !connection->is_write_closed) {
        ssize_t count = transport_write(&connection->transport, output->bytes + output->start,
                                        jlx_buffer_size(output));
        if (count == TRANSPORT_WOULD_BLOCK)
            return;
        connection->is_write_closed = count == TRANSPORT_ENDED;
        jlx_buffer_consume(output, (size_t)MAX(count, 0));
    }
    jlx_buffer_clear(output);
}

static void start_closing(struct connection *connection)
{
    struct connection_pool *pool = connection->pool;
    if (connection->is_closing)
        return;
    if (pool->closing_count == CLOSING_MAX)
        connection_close(TAILQ_FIRST(&pool->closing));
    unlist(connection);
    connection->is_closing = true;
    TAILQ_INSERT_TAIL(&pool->closing, connection, link);
    pool->closing_count++;
    timer_start(connection->deadline, LINGER_MS);
}

static void linger(struct connection *connection)
{
    if (connection->state == SESSION_DISCONNECTED)
        start_closing(connection);
    transmit(connection);
    if (jlx_buffer_size(&connection->session.output) > 0) {
        watch(connection, false);
        return;
    }
    if (!connection->is_shut_down)
        transport_finish(&connection->transport);
    connection->is_shut_down = true;
    char ignored[LARGE_READ];
    if (connection->session.input_has_ended ||
        transport_read(&connection->transport, ignored, sizeof ignored) == TRANSPORT_ENDED) {
        connection_close(connection);
        return;
    }
    start_closing(connection);
    watch(connection, true);
}

static void narrow_for_frames(struct connection *connection)
{
    int size = SUBSCRIBER_SEND_BUFFER;
    setsockopt(connection->transport.socket, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
    connection->has_small_buffer = true;
}

/*
 * After a reply the kernel delays its acknowledgements, so the peer holds small writes back. A
 * script that then closes without reading would lose them.
 */
static void acknowledge_promptly(const struct connection *connection)
{
    int on = 1;
    if (connection->peer.any.sa_family != AF_UNIX)
        setsockopt(connection->transport.socket, IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
}

/*
 * Replies wake the peer and a frame wakes the panel thread, which together can cost as much as a
 * turn. So the turns of a burst share them. The last one never waits.
 */
static bool holds_results(struct connection *connection)
{
    int64_t now = connection->pool->display->scene.now.uptime;
    bool has_more = connection->state == SESSION_RUNNABLE ||
                    (connection->state == SESSION_NEEDS_INPUT && connection->has_filled_read);
    struct buffer *output = &connection->session.output;
    /* Room for the turn that passes the limit too, so that a burst allocates only once. */
    if (has_more && now - connection->delivered_at < HOLD_MS &&
        jlx_buffer_size(output) < HOLD_BYTES &&
        jlx_buffer_reserve(output, (size_t)2 * HOLD_BYTES - jlx_buffer_size(output)))
        return true;
    connection->delivered_at = now;
    return false;
}

static void count_unfinished(struct connection *connection)
{
    struct buffer *input = &connection->session.input;
    size_t size = jlx_buffer_size(input);
    bool is_unfinished = connection->state == SESSION_NEEDS_INPUT && size > 0;
    /* The start of a short line must not keep the room that a long one needed. */
    struct buffer smaller = {0};
    if (is_unfinished && input->capacity > 2 * size + 4 * (size_t)LARGE_READ &&
        jlx_buffer_append(&smaller, input->bytes + input->start, size)) {
        jlx_buffer_release(input);
        *input = smaller;
    }
    connection->pool->unfinished_bytes -= connection->unfinished_bytes;
    connection->unfinished_bytes = is_unfinished ? input->capacity : 0;
    connection->pool->unfinished_bytes += connection->unfinished_bytes;
}

static void keep_to_budget(struct connection_pool *pool)
{
    while (pool->unfinished_bytes > UNFINISHED_BYTES_MAX) {
        struct connection *largest = TAILQ_FIRST(&pool->clients);
        for (struct connection *each = largest; each; each = TAILQ_NEXT(each, link))
            if (each->unfinished_bytes > 0 &&
                (largest->unfinished_bytes == 0 ||
                 jlx_buffer_size(&each->session.input) > jlx_buffer_size(&largest->session.input)))
                largest = each;
        if (!largest)
            return;
        struct fault why;
        jlx_fault_set(
            &why, FAULT_LIMIT,
            "too many clients are sending long lines, and this was the longest; send it again");
        session_drop_line(&largest->session, &why);
        count_unfinished(largest);
        request_turn(largest);
    }
}

static void serve(struct connection *connection)
{
    struct session *session = &connection->session;
    if (connection->state == SESSION_NEEDS_INPUT &&
        transport_gets_plain_text(&connection->transport))
        session_disconnect(
            session, FAULT_SYNTAX,
            "this port takes TLS; connect to tls://HOST, or to the port of [listen] tcp");
    if (connection->state == SESSION_NEEDS_INPUT)
        receive(connection);
    connection->state = session_run(session);
    count_unfinished(connection);
    keep_to_budget(connection->pool);
    if (holds_results(connection)) {
        request_turn(connection);
        return;
    }
    display_flush(session->display);
    if (connection_is_over(connection)) {
        if (connection->state == SESSION_DISCONNECTED && session->wrong_tokens > 0)
            log_sparingly("closed %s after wrong tokens",
                          socket_address_text(&connection->peer).text);
        session_end(session);
        linger(connection);
        return;
    }
    if (session->wants_frames && !connection->has_small_buffer)
        narrow_for_frames(connection);
    bool had_output = jlx_buffer_size(&session->output) > 0;
    transmit(connection);
    if (had_output)
        acknowledge_promptly(connection);
    size_t unsent = jlx_buffer_size(&session->output);
    bool needs_input = connection->state == SESSION_NEEDS_INPUT;
    if (connection->state == SESSION_RUNNABLE ||
        (connection->state == SESSION_OUTPUT_FULL && unsent < REPLIES_MAX_BYTES) ||
        (session->frame_state != FRAME_SENT && had_output && unsent == 0) ||
        (needs_input && transport_has_input(&connection->transport)))
        request_turn(connection);
    if (session->order.awaited && !connection->is_turn_due)
        timer_start(connection->turn,
                    MAX(session->order.overtakes_at - session->display->scene.now.uptime, 0));
    /* A busy connection will need input again in a moment, so its watch is left in place. */
    watch(connection, needs_input || connection->state == SESSION_RUNNABLE);
}

static void on_event(evutil_socket_t unused, short what, void *context)
{
    (void)unused;
    struct connection *connection = context;
    if (what & EV_TIMEOUT)
        connection->is_turn_due = false;
    if (connection->is_turn_due)
        return;
    if (connection_is_over(connection))
        linger(connection);
    else
        serve(connection);
}

void connection_disconnect(struct connection *connection, enum fault_code code, const char *message)
{
    if (!connection_is_over(connection))
        session_disconnect(&connection->session, code, message);
    connection->state = SESSION_DISCONNECTED;
    session_end(&connection->session);
    linger(connection);
}

static void on_deadline(evutil_socket_t unused, short what, void *context)
{
    (void)unused, (void)what;
    struct connection *connection = context;
    if (connection->is_closing)
        connection_close(connection);
    else if (connection_is_unauthenticated(connection))
        connection_disconnect(connection, FAULT_AUTH, "no token came in time");
}

struct connection *connection_open(struct connection_pool *pool, int socket,
                                   const union socket_address *peer, const struct tokens *tokens,
                                   struct tls_identity *identity)
{
    struct connection *connection = calloc(1, sizeof *connection);
    if (!connection || !transport_open(&connection->transport, socket, identity)) {
        free(connection);
        close(socket);
        return NULL;
    }
    connection->pool = pool;
    connection->peer = *peer;
    connection->read_size = SMALL_READ;
    TAILQ_INSERT_TAIL(&pool->clients, connection, link);
    pool->display->clients++;
    session_open(&connection->session, pool->display, request_turn, connection);
    connection->session.tokens = tokens;
    connection->session.order.find_closed = arrivals_catch_up;
    connection->session.is_local = peer->any.sa_family == AF_UNIX;
    connection->readable =
        event_new(pool->base, socket, EV_READ | EV_PERSIST, on_event, connection);
    connection->writable =
        event_new(pool->base, socket, EV_WRITE | EV_PERSIST, on_event, connection);
    connection->turn = evtimer_new(pool->base, on_event, connection);
    connection->deadline = evtimer_new(pool->base, on_deadline, connection);
    if (!connection->readable || !connection->writable || !connection->turn ||
        !connection->deadline || !arrivals_add_connection(connection)) {
        connection_close(connection);
        return NULL;
    }
    if (connection_is_unauthenticated(connection))
        timer_start(connection->deadline, pool->auth_timeout_ms);
    watch(connection, true);
    return connection;
}
