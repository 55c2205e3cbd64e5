#include "daemon/net/transport.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/net/tls.h"

bool transport_open(struct transport *transport, int socket, struct tls_identity *identity)
{
    *transport = (struct transport){.socket = socket};
    return !identity || tls_accept(transport, identity);
}

void transport_close(struct transport *transport)
{
    tls_close(transport);
    close(transport->socket);
}

static ssize_t outcome(struct transport *transport, ssize_t result)
{
    if (result > 0)
        return result;
    if (result < 0 && (errno == EAGAIN || errno == EINTR))
        return TRANSPORT_WOULD_BLOCK;
    /* A reset is reported only once, perhaps to a write. EPIPE follows an orderly end. */
    transport->is_broken |= result < 0 && errno != EPIPE;
    return TRANSPORT_ENDED;
}

bool transport_gets_plain_text(struct transport *transport)
{
    enum { TLS_HANDSHAKE = 0x16 };
    char first = 0;
    if (!transport->tls || transport->has_had_input ||
        recv(transport->socket, &first, 1, MSG_PEEK) != 1)
        return false;
    transport->has_had_input = true;
    if (first != TLS_HANDSHAKE)
        tls_close(transport);
    return first != TLS_HANDSHAKE;
}

ssize_t transport_read(struct transport *transport, char *bytes, size_t size)
{
    /* So that the first byte cannot slip past transport_gets_plain_text(). */
    if (transport->tls && !transport->has_had_input) {
        ssize_t count = outcome(transport, recv(transport->socket, bytes, 1, MSG_PEEK));
        return count > 0 ? TRANSPORT_WOULD_BLOCK : count;
    }
    if (transport->tls)
        return tls_read(transport, bytes, size);
    return outcome(transport, recv(transport->socket, bytes, size, 0));
}

ssize_t transport_write(struct transport *transport, const char *bytes, size_t size)
{
    if (transport->tls)
        return tls_write(transport, bytes, size);
    return outcome(transport, send(transport->socket, bytes, size, MSG_NOSIGNAL));
}

bool transport_has_input(const struct transport *transport)
{
    return transport->tls && tls_has_input(transport);
}

bool transport_is_established(const struct transport *transport)
{
    return !transport->tls || tls_is_established(transport);
}

void transport_finish(struct transport *transport)
{
    tls_close(transport);
    shutdown(transport->socket, SHUT_WR);
}
