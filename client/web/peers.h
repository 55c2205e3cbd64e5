/*
 * The HTTP connections, and answering on them. libevent's server bounds neither their number nor
 * their memory, so that is done here: when room runs out, the idlest or the fullest one is closed.
 */
#ifndef WEB_PEERS_H
#define WEB_PEERS_H

#include <event2/buffer.h>
#include <event2/http.h>
#include <sys/queue.h>

#include "protocol/util/fault.h"

enum { PEERS_MAX = 256, PEERS_MAX_BYTES = 16 * 1024 * 1024 };

/* Those that <event2/http.h> has no name for. */
enum { STATUS_UNAUTHORIZED = 401, STATUS_FORBIDDEN = 403, STATUS_BAD_GATEWAY = 502 };

struct peer {
    TAILQ_ENTRY(peer) neighbours;
    struct web *web;
    struct bufferevent *stream;
    struct evhttp_connection *connection;
    struct evbuffer_cb_entry *meter;
    size_t bytes; /* of the request and the answer under way */
    bool is_cut;

    struct evhttp_request *request;     /* NULL once it has been answered */
    bool is_waiting;                    /* for jlxd, or for its turn */
    void *work;                         /* a route's own, until it answers */
    void (*on_gone)(struct peer *peer); /* called instead, if the connection ends first */
};

struct peers {
    TAILQ_HEAD(, peer) list; /* the longest without a request first */
    int count;
    size_t bytes;
    struct event *adoption;
};

/* Free `http` before peers_release(). */
bool peers_init(struct web *web, struct evhttp *http);
void peers_release(struct peers *peers);

/* For each new request. NULL if it has been turned away. */
struct peer *peers_take(struct peers *peers, struct evhttp_request *request);

/* Decodes a part of the request's address into a terminated text. */
bool peer_decode(const char *encoded, size_t length, char *out, size_t capacity,
                 struct fault *fault);

/* The same for a parameter of the query. If it is absent, `out` stays. */
bool peer_parameter(struct peer *peer, const char *key, char *out, size_t capacity,
                    struct fault *fault);

/* The answer's body: fill it, then call peer_answer(). */
struct evbuffer *peer_body(struct peer *peer);
void peer_add_header(struct peer *peer, const char *name, const char *value);
void peer_answer(struct peer *peer, int status, const char *type);

/* Answers with one "ERR code message" line in place of the body. */
void peer_refuse(struct peer *peer, int status, const struct fault *fault);

/* Sends the headers of an answer that has no end. */
void peer_begin_stream(struct peer *peer, const char *type);

#define PLAIN_TEXT "text/plain; charset=utf-8"

#endif
