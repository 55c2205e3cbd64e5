#include "daemon/net/server.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "daemon/net/access.h"
#include "daemon/net/arrivals.h"
#include "daemon/net/connection.h"
#include "daemon/net/sockets.h"
#include "protocol/util/address.h"
#include "protocol/util/keepalive.h"
#include "protocol/util/log.h"
#include "protocol/util/timer.h"

enum {
    PAUSE_MS = 20,
    /* For the panel's devices, the fonts and the state file, which clients must not crowd out. */
    DESCRIPTORS_KEPT = 96,
};

struct policy {
    struct access access;
    struct tls_identity *identity;
};

struct server {
    struct connection_pool pool;
    struct sockets sockets;
    struct event *resume;
    struct policy policy;
    int max_clients, keepalive_s;
    int spare; /* a descriptor to give up, so that a client can be refused when none is left */
};

static void release_policy(struct policy *policy)
{
    access_release(&policy->access);
    tls_identity_release(policy->identity);
}

static bool load_policy(struct policy *policy, const struct listen_config *config,
                        struct fault *fault)
{
    policy->identity = NULL;
    if (!access_load(&policy->access, config, fault))
        return false;
    if (config->tls_cert)
        policy->identity = tls_identity_load(config->tls_cert, config->tls_key, fault);
    return !config->tls_cert || policy->identity;
}

/* The configuration is checked against its own sockets, but not systemd's or an earlier file's. */
static bool policy_suits(const struct policy *policy, const struct sockets *sockets,
                         struct fault *fault)
{
    for (int i = 0; i < sockets->count; i++) {
        const struct endpoint *endpoint = &sockets->list[i].endpoint;
        const struct sockaddr *address = &endpoint->address.any;
        if (endpoint->is_tls && !policy->identity)
            return fail(fault, FAULT_STATE, "%s needs tls_cert and tls_key under [listen]",
                        socket_address_text(&endpoint->address).text);
        if (address->sa_family != AF_UNIX && !jlx_address_is_loopback(address) &&
            !access_is_deliberate(&policy->access))
            return fail(fault, FAULT_STATE,
                        "%s is open to the network; add token_file, allow, or allow_anonymous = "
                        "yes under [listen]",
                        socket_address_text(&endpoint->address).text);
    }
    return true;
}

bool server_check(const struct listen_config *config, struct fault *fault)
{
    struct policy policy;
    bool is_sound = load_policy(&policy, config, fault);
    release_policy(&policy);
    if (config->endpoint_count == 0)
        log_warning("[listen] names no socket, so jlxd will start only by socket activation");
    return is_sound;
}

/* The user timeout also covers a peer that dies with replies unacknowledged. */
static void notice_dead_peer(int socket, int seconds)
{
    tune_tcp(socket, seconds);
    setsockopt(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &(int){seconds * 1000}, sizeof(int));
}

/* Unauthenticated clients must not use up the places of those who have a token. */
static void make_room(struct server *server, struct connection *newcomer)
{
    struct fault why;
    jlx_fault_set(&why, FAULT_LIMIT, "too many clients; the limit is %d", server->max_clients);
    struct connection *evicted = TAILQ_FIRST(&server->pool.clients);
    while (evicted != newcomer && !connection_is_unauthenticated(evicted))
        evicted = TAILQ_NEXT(evicted, link);
    log_sparingly("%s", why.message);
    connection_disconnect(evicted, why.code, why.message);
}

static void accept_client(struct server *server, const struct listening *listening, int socket,
                          const union socket_address *peer)
{
    const struct access *access = &server->policy.access;
    bool is_local = listening->endpoint.address.any.sa_family == AF_UNIX;
    if (!is_local)
        notice_dead_peer(socket, server->keepalive_s);
    struct connection *connection =
        connection_open(&server->pool, socket, peer, &access->tokens,
                        listening->endpoint.is_tls ? server->policy.identity : NULL);
    if (!connection)
        return;
    if (is_local)
        connection->session.rights = access_local_rights(access, socket);
    if (!is_local && !access_admits(access, &peer->any)) {
        log_sparingly("refused %s, which is not in [listen] allow", socket_address_text(peer).text);
        connection_disconnect(connection, FAULT_AUTH, "this address is not allowed");
    } else if (server->pool.display->clients > server->max_clients) {
        make_room(server, connection);
    }
}

static int open_spare(void)
{
    return open("/", O_PATH | O_CLOEXEC);
}

static bool refuse_with_spare(struct server *server, int listener)
{
    static const char refusal[] = "ERR limit too many clients; jlxd is out of file descriptors\n";
    if (server->spare >= 0)
        close(server->spare);
    int socket = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    bool is_handled = socket >= 0 || errno == EAGAIN;
    if (socket >= 0) {
        char unread[4096];
        send(socket, refusal, sizeof refusal - 1, MSG_NOSIGNAL);
        recv(socket, unread, sizeof unread, 0);
        close(socket);
        log_sparingly("refused a client: out of file descriptors");
    }
    server->spare = open_spare();
    return is_handled;
}

static void on_resume(evutil_socket_t unused, short what, void *context)
{
    (void)unused, (void)what;
    struct server *server = context;
    if (server->spare < 0)
        server->spare = open_spare();
    for (int i = 0; i < server->sockets.count; i++)
        arrivals_await_client(&server->pool, server->sockets.list[i].socket);
}

/* A burst of short connections waits in the kernel, or the newest of them would be refused. */
static bool will_have_room_soon(const struct server *server)
{
    if (server->pool.display->clients < server->max_clients)
        return false;
    for (const struct session *each = TAILQ_FIRST(&server->pool.display->closed); each;
         each = TAILQ_NEXT(each, order.link))
        if (((const struct connection *)each->owner)->state != SESSION_OUTPUT_FULL)
            return true;
    return false;
}

/* False if the client is left waiting. */
static bool take_client(struct server *server, int listener)
{
    const struct listening *listening = server->sockets.list;
    while (listening->socket != listener)
        listening++;
    union socket_address peer = {0};
    socklen_t size = sizeof peer;
    int socket = accept4(listener, &peer.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket >= 0)
        accept_client(server, listening, socket, &peer);
    return socket >= 0 || errno == EAGAIN || errno == ECONNABORTED ||
           ((errno == EMFILE || errno == ENFILE) && refuse_with_spare(server, listener));
}

static void on_incoming(void *context, int listener)
{
    struct server *server = context;
    /* A client that is left keeps the socket readable, so trying again at once would spin. */
    if (will_have_room_soon(server) || !take_client(server, listener))
        timer_start(server->resume, PAUSE_MS);
    else
        arrivals_await_client(&server->pool, listener);
}

static int afford_clients(int wanted)
{
    struct rlimit limit;
    rlim_t needed = (rlim_t)wanted + DESCRIPTORS_KEPT;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= needed)
        return wanted;
    limit.rlim_cur = MIN(limit.rlim_max, needed);
    if (setrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur == needed)
        return wanted;
    int afforded =
        MIN(MAX((int)limit.rlim_cur - DESCRIPTORS_KEPT, (int)limit.rlim_cur / 2), wanted);
    if (afforded < wanted)
        log_warning("the limit on open files allows %d clients, not %d", afforded, wanted);
    return afforded;
}

static bool create_events(struct server *server, struct fault *fault)
{
    struct event_base *base = server->pool.base;
    server->resume = evtimer_new(base, on_resume, server);
    bool has_all = server->resume && arrivals_open(&server->pool);
    for (int i = 0; i < server->sockets.count; i++) {
        const struct listening *listening = &server->sockets.list[i];
        has_all = has_all && arrivals_add_listener(&server->pool, listening->socket);
        log_info("listening on %s%s", socket_address_text(&listening->endpoint.address).text,
                 listening->endpoint.is_tls ? " (TLS)" : "");
    }
    return has_all || fail_no_memory(fault);
}

/*
 * libevent's heap of timers grows on demand and never shrinks. Growing it now means that no timer,
 * such as a client's next turn, can be lost later for want of memory.
 */
static bool reserve_timers(struct event_base *base, int client_count, struct fault *fault)
{
    enum { OTHER_TIMERS = 128 };
    int count = 2 * client_count + OTHER_TIMERS;
    size_t size = event_get_struct_event_size();
    char *timers = calloc((size_t)count, size);
    int added = 0;
    while (timers && added < count) {
        struct event *timer = (void *)(timers + (size_t)added * size);
        if (evtimer_assign(timer, base, NULL, NULL) != 0 ||
            evtimer_add(timer, &(struct timeval){.tv_sec = 1}) != 0)
            break;
        added++;
    }
    for (int i = 0; i < added; i++)
        event_del((void *)(timers + (size_t)i * size));
    free(timers);
    return added == count || fail_no_memory(fault);
}

struct server *server_open(struct event_base *base, const struct listen_config *config,
                           const struct passed_sockets *passed, struct fault *fault)
{
    struct server *server = calloc(1, sizeof *server);
    if (!server) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    server->pool.base = base;
    server->pool.arrivals = -1;
    server->pool.on_incoming = on_incoming;
    server->pool.context = server;
    server->pool.auth_timeout_ms = config->auth_timeout_ms;
    TAILQ_INIT(&server->pool.clients);
    TAILQ_INIT(&server->pool.closing);
    server->keepalive_s = config->keepalive_s;
    server->max_clients = afford_clients(config->max_clients);
    server->spare = -1;
    if (reserve_timers(base, server->max_clients, fault) &&
        load_policy(&server->policy, config, fault) &&
        sockets_open(&server->sockets, config, passed, fault) &&
        policy_suits(&server->policy, &server->sockets, fault) && create_events(server, fault))
        return server;
    server_close(server);
    return NULL;
}

void server_start(struct server *server, struct display *display)
{
    server->pool.display = display;
    TAILQ_INIT(&display->closed);
    on_resume(-1, EV_TIMEOUT, server);
}

/* False if it may no longer be here at all. */
static bool renew_rights(const struct access *access, struct connection *connection)
{
    struct session *session = &connection->session;
    bool has_token = session->token.length > 0;
    const struct rights *rights = has_token ? tokens_find(&access->tokens, &session->token) : NULL;
    /* One that is still within its time to send AUTH keeps that time. */
    bool may_yet_ask = !has_token && evtimer_pending(connection->deadline, NULL);
    if (!session->is_local && (!access_admits(access, &connection->peer.any) ||
                               (access->tokens.list.end > 0 && !rights && !may_yet_ask)))
        return false;
    /* Losing a limited token must not leave it with more. */
    if (has_token && !rights && session->rights.client[0])
        return false;
    if (!rights)
        session->token = (struct token){0};
    struct rights own = session->is_local
                            ? access_local_rights(access, connection->transport.socket)
                            : (struct rights){0};
    session_set_rights(session, rights ? rights : &own);
    return true;
}

static void apply_to_clients(struct server *server)
{
    struct connection *next = NULL;
    for (struct connection *each = TAILQ_FIRST(&server->pool.clients); each; each = next) {
        next = TAILQ_NEXT(each, link);
        if (!renew_rights(&server->policy.access, each))
            connection_disconnect(each, FAULT_AUTH, "access has been withdrawn");
    }
}

bool server_reload(struct server *server, const struct listen_config *config, struct fault *fault)
{
    struct policy fresh;
    if (!load_policy(&fresh, config, fault) || !policy_suits(&fresh, &server->sockets, fault)) {
        release_policy(&fresh);
        return false;
    }
    release_policy(&server->policy);
    server->policy = fresh;
    apply_to_clients(server);
    return true;
}

static void close_all(struct connection_list *list)
{
    struct connection *next = NULL;
    for (struct connection *each = TAILQ_FIRST(list); each; each = next) {
        next = TAILQ_NEXT(each, link);
        connection_close(each);
    }
}

void server_close(struct server *server)
{
    if (!server)
        return;
    close_all(&server->pool.clients);
    close_all(&server->pool.closing);
    event_discard(server->resume);
    arrivals_close(&server->pool);
    sockets_close(&server->sockets);
    if (server->spare >= 0)
        close(server->spare);
    release_policy(&server->policy);
    free(server);
}
