#include "client/web/peers.h"

#include <event2/bufferevent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "client/web/web.h"
#include "protocol/util/percent.h"

enum {
    HEADERS_MAX_BYTES = 32 * 1024,
    /* Above the limit of a script, so that a body just too long gets the clearer error. */
    BODY_MAX_BYTES = 2 * SCRIPT_MAX_BYTES,
    IDLE_MAX_S = 30,
};

static void set_bytes(struct peer *peer, size_t bytes)
{
    peer->web->peers.bytes += bytes - peer->bytes;
    peer->bytes = bytes;
}

/* libevent then finds the connection ended and frees it, so this is safe in any callback. */
static void cut(struct peer *peer)
{
    if (peer->is_cut)
        return;
    /* Without a reset, a sender that has filled its window would not notice. */
    int socket = bufferevent_getfd(peer->stream);
    setsockopt(socket, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1},
               sizeof(struct linger));
    shutdown(socket, SHUT_RDWR);
    peer->is_cut = true;
    peer->web->peers.count--;
    set_bytes(peer, 0);
}

static void charge(struct peer *peer, size_t bytes)
{
    struct peers *peers = &peer->web->peers;
    if (!peer->is_cut)
        set_bytes(peer, peer->bytes + bytes);
    while (peers->bytes > PEERS_MAX_BYTES) {
        struct peer *fullest = peer;
        for (struct peer *at = TAILQ_FIRST(&peers->list); at; at = TAILQ_NEXT(at, neighbours))
            if (at->bytes > fullest->bytes)
                fullest = at;
        cut(fullest);
    }
}

static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *peer)
{
    /* libevent sets no limit on the line that gives a chunk's size, nor on what follows a request.
     */
    if (evbuffer_get_length(input) > BODY_MAX_BYTES + HEADERS_MAX_BYTES)
        cut(peer);
    charge(peer, change->n_added);
}

static void forget(struct peer *peer)
{
    struct peers *peers = &peer->web->peers;
    set_bytes(peer, 0);
    if (!peer->is_cut)
        peers->count--;
    TAILQ_REMOVE(&peers->list, peer, neighbours);
    free(peer);
}

static void on_closed(struct evhttp_connection *connection, void *argument)
{
    (void)connection;
    struct peer *peer = argument;
    link_forget(peer->web->link, peer);
    if (peer->on_gone)
        peer->on_gone(peer);
    /* libevent leaves an unanswered request to us if it has parted it from the connection. */
    if (peer->request && !evhttp_request_get_connection(peer->request))
        evhttp_request_free(peer->request);
    if (peer->meter)
        evbuffer_remove_cb_entry(bufferevent_get_input(peer->stream), peer->meter);
    forget(peer);
}

/*
 * libevent 2.1 tells of a connection only with its first whole request. But once it has set up the
 * stream, the connection is the argument of that stream's callbacks.
 */
static void adopt(struct peer *peer)
{
    struct bufferevent *stream = peer->stream;
    void *connection = NULL;
    bufferevent_getcb(stream, NULL, NULL, NULL, &connection);
    peer->connection = connection;
    if (connection) {
        evhttp_connection_set_closecb(connection, on_closed, peer);
        peer->meter = evbuffer_add_cb(bufferevent_get_input(stream), on_input, peer);
    } else {
        forget(peer);
    }
    bufferevent_decref(stream);
}

static void adopt_newcomers(struct peers *peers)
{
    for (struct peer *peer = TAILQ_FIRST(&peers->list), *next; peer; peer = next) {
        next = TAILQ_NEXT(peer, neighbours);
        if (!peer->connection)
            adopt(peer);
    }
}

static void on_newcomers(evutil_socket_t unused, short what, void *argument)
{
    (void)unused;
    (void)what;
    struct peers *peers = argument;
    adopt_newcomers(peers);
    struct peer *peer = TAILQ_FIRST(&peers->list);
    for (; peer && peers->count > PEERS_MAX; peer = TAILQ_NEXT(peer, neighbours))
        if (!peer->request)
            cut(peer);
}

static struct bufferevent *make_stream(struct event_base *base, void *argument)
{
    struct web *web = argument;
    struct peer *peer = calloc(1, sizeof *peer);
    struct bufferevent *stream =
        peer ? bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE) : NULL;
    if (!stream) {
        free(peer);
        return NULL;
    }
    bufferevent_incref(stream);
    peer->web = web;
    peer->stream = stream;
    TAILQ_INSERT_TAIL(&web->peers.list, peer, neighbours);
    web->peers.count++;
    event_active(web->peers.adoption, EV_TIMEOUT, 0);
    return stream;
}

bool peers_init(struct web *web, struct evhttp *http)
{
    TAILQ_INIT(&web->peers.list);
    web->peers.adoption = evtimer_new(web->gateway.base, on_newcomers, &web->peers);
    evhttp_set_bevcb(http, make_stream, web);
    evhttp_set_timeout(http, IDLE_MAX_S);
    evhttp_set_max_headers_size(http, HEADERS_MAX_BYTES);
    evhttp_set_max_body_size(http, BODY_MAX_BYTES);
    evhttp_set_flags(http, EVHTTP_SERVER_LINGERING_CLOSE);
    return web->peers.adoption != NULL;
}

void peers_release(struct peers *peers)
{
    adopt_newcomers(peers);
    event_discard(peers->adoption);
}

struct peer *peers_take(struct peers *peers, struct evhttp_request *request)
{
    struct peer *peer = TAILQ_FIRST(&peers->list);
    while (peer && peer->connection != evhttp_request_get_connection(request))
        peer = TAILQ_NEXT(peer, neighbours);
    if (!peer || peer->is_cut) {
        evhttp_send_error(request, HTTP_SERVUNAVAIL, NULL);
        return NULL;
    }
    TAILQ_REMOVE(&peers->list, peer, neighbours);
    TAILQ_INSERT_TAIL(&peers->list, peer, neighbours);
    peer->request = request;
    return peer;
}

bool peer_decode(const char *encoded, size_t length, char *out, size_t capacity,
                 struct fault *fault)
{
    char decoded[512];
    size_t size = length <= sizeof decoded ? jlx_percent_decode(encoded, length, decoded) : 0;
    if (size == 0 || size >= capacity || memchr(decoded, '\0', size))
        return fail(fault, FAULT_SYNTAX, "%s in the address must have 1 to %zu bytes, and no NUL",
                    jlx_quote(encoded, length).text, capacity - 1);
    memcpy(out, decoded, size);
    out[size] = '\0';
    return true;
}

/* Other parameters are ignored, as they serve to defeat caches. */
bool peer_parameter(struct peer *peer, const char *key, char *out, size_t capacity,
                    struct fault *fault)
{
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(peer->request));
    size_t length = strlen(key);
    while (query && (strncmp(query, key, length) != 0 || query[length] != '='))
        query = strchr(query, '&') ? strchr(query, '&') + 1 : NULL;
    return !query ||
           peer_decode(query + length + 1, strcspn(query + length + 1, "&"), out, capacity, fault);
}

struct evbuffer *peer_body(struct peer *peer)
{
    return evhttp_request_get_output_buffer(peer->request);
}

void peer_add_header(struct peer *peer, const char *name, const char *value)
{
    evhttp_add_header(evhttp_request_get_output_headers(peer->request), name, value);
}

static void add_common_headers(struct peer *peer, const char *type)
{
    peer_add_header(peer, "Content-Type", type);
    peer_add_header(peer, "Cache-Control", "no-store");
    peer_add_header(peer, "X-Content-Type-Options", "nosniff");
    peer_add_header(peer, "Cross-Origin-Resource-Policy", "same-origin");
    peer_add_header(peer, "Content-Security-Policy",
                    "default-src 'self'; img-src 'self' blob:; base-uri 'none'; "
                    "form-action 'none'; frame-ancestors 'none'");
}

static void on_answered(struct evhttp_request *request, void *argument)
{
    (void)request;
    struct peer *peer = argument;
    set_bytes(peer, 0);
    charge(peer, evbuffer_get_length(bufferevent_get_input(peer->stream)));
}

void peer_answer(struct peer *peer, int status, const char *type)
{
    struct evhttp_request *request = peer->request;
    add_common_headers(peer, type);
    if (evhttp_request_get_command(request) == EVHTTP_REQ_HEAD)
        evbuffer_drain(peer_body(peer), SIZE_MAX);
    charge(peer, evbuffer_get_length(peer_body(peer)));
    peer->request = NULL;
    peer->is_waiting = false;
    peer->work = NULL;
    peer->on_gone = NULL;
    evhttp_request_set_on_complete_cb(request, on_answered, peer);
    evhttp_send_reply(request, status, NULL, NULL);
}

void peer_refuse(struct peer *peer, int status, const struct fault *fault)
{
    evbuffer_drain(peer_body(peer), SIZE_MAX);
    evbuffer_add_printf(peer_body(peer), "%s\n", fault_line(fault).text);
    peer_answer(peer, status, PLAIN_TEXT);
}

void peer_begin_stream(struct peer *peer, const char *type)
{
    add_common_headers(peer, type);
    peer_add_header(peer, "X-Accel-Buffering", "no");
    evhttp_send_reply_start(peer->request, HTTP_OK, NULL);
    /* Reading is only to notice the end, and silence is now normal. */
    bufferevent_set_timeouts(peer->stream, NULL, &(struct timeval){.tv_sec = IDLE_MAX_S});
    bufferevent_enable(peer->stream, EV_READ);
}
