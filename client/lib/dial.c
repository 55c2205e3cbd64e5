/* From an address to a connected socket. */
#include <errno.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "client/lib/core.h"
#include "protocol/util/address.h"
#include "protocol/util/keepalive.h"

enum { TLS_PORT = 12866, BACKLOG_RETRY_MS = 10 };

static int prepare_path(struct core *core)
{
    size_t length = strlen(core->address);
    if (length >= sizeof core->path.sun_path)
        return jlx_core_fail(core, JLX_ERR_INVALID, "a socket's path is limited to %zu bytes: %s",
                             sizeof core->path.sun_path - 1, core->address);
    core->path.sun_family = AF_UNIX;
    memcpy(core->path.sun_path, core->address, length);
    return JLX_OK;
}

int jlx_dial_prepare(struct core *core)
{
    const char *address = core->address, *extension = strrchr(address, '.');
    if (!strstr(address, "://") &&
        (strchr(address, '/') || (extension && strcmp(extension, ".sock") == 0)))
        return prepare_path(core);

    bool is_tls = strncmp(address, TLS_SCHEME, strlen(TLS_SCHEME)) == 0;
    const char *host = address + (is_tls ? strlen(TLS_SCHEME) : 0);
    struct host_port where;
    if (strchr(host, '/') || !jlx_address_split(host, is_tls ? TLS_PORT : DEFAULT_PORT, &where))
        return jlx_core_fail(
            core, JLX_ERR_INVALID,
            "the address %s is not a socket path, HOST[:PORT] or tls://HOST[:PORT]",
            jlx_quote(address, strlen(address)).text);
    if (is_tls && jlx_tls_prepare(core, where.host) != JLX_OK)
        return core->failure;
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int error = getaddrinfo(where.host, where.port, &hints, &core->peers);
    core->peer = core->peers;
    return error == 0 ? JLX_OK
                      : jlx_core_fail(core, JLX_ERR_UNREACHABLE, "cannot find the host %s: %s",
                                      where.host, gai_strerror(error));
}

void jlx_dial_close(struct core *core)
{
    if (core->watched) /* closing is not enough while a forked child has the socket too */
        epoll_ctl(core->poller, EPOLL_CTL_DEL, core->socket, NULL);
    if (core->socket >= 0)
        close(core->socket);
    core->socket = -1;
    core->watched = 0;
}

/* Returns 0 or an errno value. Repeating connect() gives the outcome of the first. */
static int try_peer(struct core *core)
{
    const struct addrinfo *peer = core->peer;
    const struct sockaddr *address = peer ? peer->ai_addr : (struct sockaddr *)&core->path;
    if (core->socket < 0) {
        /* A silent address must leave time for the next. */
        int64_t kept = peer && peer->ai_next ? (core->deadline - jlx_now()) / 2 : 0;
        core->retry_at = core->deadline - kept;
        core->socket = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
        if (core->socket < 0)
            return errno;
    }
    if (connect(core->socket, address, peer ? peer->ai_addrlen : sizeof core->path) == 0)
        return 0;
    if (errno != EINPROGRESS && errno != EALREADY && errno != EAGAIN)
        return errno == EISCONN ? 0 : errno;
    return jlx_now() >= core->retry_at ? ETIMEDOUT : errno == EAGAIN ? EAGAIN : EINPROGRESS;
}

void jlx_dial_work(struct core *core)
{
    int error = try_peer(core);
    if (error == 0 && core->peer)
        tune_tcp(core->socket, KEEPALIVE_DEFAULT_S);
    if (error == 0)
        core->state = CORE_GREETING;
    if (error == 0 || error == EINPROGRESS)
        return;
    jlx_dial_close(core);
    if (error == EAGAIN) { /* a Unix socket's backlog is full, and there is nothing to poll for */
        core->retry_at = jlx_deadline_in(BACKLOG_RETRY_MS);
    } else if (core->peer && core->peer->ai_next) {
        core->peer = core->peer->ai_next;
        core->retry_at = jlx_now();
    } else {
        const char *hint = error == ENOENT || error == ECONNREFUSED ? "; is jlxd running?"
                           : error == EACCES && !core->peer         ? "; join the socket's group"
                                                                    : "";
        jlx_core_fail(core, JLX_ERR_UNREACHABLE, "cannot connect to %s: %s%s", core->address,
                      strerror(error), hint);
    }
}
