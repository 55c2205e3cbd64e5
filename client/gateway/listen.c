#include "client/gateway/listen.h"

#include <errno.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/util/address.h"
#include "protocol/util/fault.h"
#include "protocol/util/keepalive.h"
#include "protocol/util/log.h"

enum { BACKLOG = 256, PAUSE_US = 250000, WARNING_INTERVAL_MS = 60000 };

static void resume(evutil_socket_t unused, short what, void *listener)
{
    (void)unused;
    (void)what;
    evconnlistener_enable(listener);
}

static void on_accept_error(struct evconnlistener *listener, void *context)
{
    static int64_t next_warning;
    (void)context;
    if (gateway_now() >= next_warning) {
        log_warning("cannot accept a connection: %s", strerror(errno));
        next_warning = gateway_now() + WARNING_INTERVAL_MS;
    }
    if (event_base_once(evconnlistener_get_base(listener), -1, EV_TIMEOUT, resume, listener,
                        &(struct timeval){.tv_usec = PAUSE_US}) == 0)
        evconnlistener_disable(listener);
}

struct evconnlistener *gateway_listen(struct gateway *gateway, evconnlistener_cb accept,
                                      void *context)
{
    const char *text = gateway->listen_address;
    struct host_port where;
    if (!jlx_address_split(text, gateway->program->port, &where)) {
        log_error("--listen takes HOST[:PORT], not %s", jlx_quote(text, strlen(text)).text);
        exit(EXIT_USAGE);
    }
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    int error = getaddrinfo(where.host, where.port, &hints, &found);
    if (error != 0) {
        log_error("cannot listen on %s: %s", text, gai_strerror(error));
        return NULL;
    }
    unsigned flags = LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE;
    struct evconnlistener *listener = NULL;
    for (struct addrinfo *at = found; at && !listener; at = at->ai_next) {
        if (gateway->loopback_only && !jlx_address_is_loopback(at->ai_addr)) {
            log_error("listening on %s %s", text, gateway->loopback_only);
            freeaddrinfo(found);
            exit(EXIT_USAGE);
        }
        listener = evconnlistener_new_bind(gateway->base, accept, context, flags, BACKLOG,
                                           at->ai_addr, (int)at->ai_addrlen);
        error = errno;
    }
    freeaddrinfo(found);
    if (!listener) {
        log_error("cannot listen on %s: %s", text, strerror(error));
        return NULL;
    }
    tune_tcp(evconnlistener_get_fd(listener),
             KEEPALIVE_DEFAULT_S); /* accepted sockets inherit it */
    evconnlistener_set_error_cb(listener, on_accept_error);
    log_info(strchr(where.host, ':') ? "listening on [%s]:%s" : "listening on %s:%s", where.host,
             where.port);
    return listener;
}

bool listener_is_loopback(struct evconnlistener *listener)
{
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    return getsockname(evconnlistener_get_fd(listener), (struct sockaddr *)&address, &size) == 0 &&
           jlx_address_is_loopback((struct sockaddr *)&address);
}
