/* A connected socket, plain or under TLS. Nothing here blocks. */
#ifndef NET_TRANSPORT_H
#define NET_TRANSPORT_H

#include <sys/types.h>

#include "protocol/util/fault.h"

/* A certificate and its key. Connections that use it outlive its release. */
struct tls_identity;

struct tls_identity *tls_identity_load(const char *cert, const char *key, struct fault *fault);
void tls_identity_release(struct tls_identity *identity);

struct transport {
    int socket;
    struct ssl_st *tls;
    bool has_had_input;
    bool is_broken; /* by a reset or a time-out, so that input may have been lost */
    /* During a TLS handshake, either direction can be waiting for the other. */
    bool read_needs_room, write_needs_input;
};

enum { TRANSPORT_ENDED = -1, TRANSPORT_WOULD_BLOCK = 0 };

/* `identity` is NULL for a plain socket. On success the transport owns the socket. */
bool transport_open(struct transport *transport, int socket, struct tls_identity *identity);
void transport_close(struct transport *transport);

/* Whether a TLS socket opens with text. If so it is plain from now on, so that it can be told. */
bool transport_gets_plain_text(struct transport *transport);

/* Each returns a count of bytes, or one of the two values above. */
ssize_t transport_read(struct transport *transport, char *bytes, size_t size);
ssize_t transport_write(struct transport *transport, const char *bytes, size_t size);

/* Input that has left the socket already, so that polling would not report it. */
bool transport_has_input(const struct transport *transport);

bool transport_is_established(const struct transport *transport);

/* Tells the peer that nothing more will come. */
void transport_finish(struct transport *transport);

#endif
