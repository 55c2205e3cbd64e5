#include "client/web/routes.h"

#include <string.h>

#include "client/gateway/values.h"
#include "client/web/assets.h"
#include "client/web/commands.h"
#include "client/web/metrics.h"
#include "client/web/snapshot.h"
#include "client/web/viewers.h"
#include "protocol/reply.h"
#include "protocol/util/words.h"

struct route {
    const char *path; /* if it ends in a slash, anything may follow */
    void (*get)(struct peer *peer);
    void (*post)(struct peer *peer);
};

static void on_values(void *peer, const char *reply)
{
    if (!reply) {
        routes_refuse_unreachable(peer, "the connection was lost");
        return;
    }
    evbuffer_add_printf(peer_body(peer), "%s\n", reply);
    peer_answer(peer,
                reply_is_ok(reply)            ? HTTP_OK
                : reply_is(reply, "ERR auth") ? STATUS_FORBIDDEN
                                              : HTTP_NOTFOUND,
                PLAIN_TEXT);
}

static void read_values(struct peer *peer)
{
    char layer[NAME_MAX_BYTES + 1];
    struct fault fault;
    if (!routes_read_rest(peer, layer, sizeof layer, &fault) ||
        !values_check_target(&(struct values_target){.layer = layer}, &fault))
        peer_refuse(peer, HTTP_BADREQUEST, &fault);
    else if (!link_sendf(peer->web->link, on_values, peer, "VALUES layer=%s", layer))
        routes_refuse_unreachable(peer, peer->web->trouble);
}

static const struct route routes[] = {
    {"/commands", .post = commands_serve},
    {"/events", .get = viewers_serve},
    {"/metrics", .get = metrics_serve},
    {"/notice", .post = commands_serve_notice},
    {"/snapshot.png", .get = snapshot_serve},
    {"/values/", .get = read_values, .post = commands_serve_values},
};

static const char *path_of(struct peer *peer)
{
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(peer->request));
    return !path || !path[0] || strcmp(path, "/") == 0 ? "/index.html" : path;
}

static const struct route *find_route(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        size_t length = strlen(routes[i].path);
        if (strncmp(path, routes[i].path, length) == 0 &&
            !path[length] != (path[length - 1] == '/'))
            return &routes[i];
    }
    return NULL;
}

bool routes_read_rest(struct peer *peer, char *out, size_t capacity, struct fault *fault)
{
    const char *rest = path_of(peer) + strlen(find_route(path_of(peer))->path);
    return peer_decode(rest, strlen(rest), out, capacity, fault);
}

static void serve_route(struct peer *peer)
{
    const struct route *route = find_route(path_of(peer));
    (evhttp_request_get_command(peer->request) == EVHTTP_REQ_POST ? route->post : route->get)(peer);
}

static const struct asset *find_asset(const char *path)
{
    for (const struct asset *asset = assets; asset->path; asset++)
        if (strcmp(path, asset->path) == 0)
            return asset;
    return NULL;
}

static void serve_asset(struct peer *peer, const struct asset *asset)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };
    const char *type = PLAIN_TEXT;
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strstr(asset->path, types[i][0]))
            type = types[i][1];
    evbuffer_add_reference(peer_body(peer), asset->bytes, asset->size, NULL, NULL);
    peer_answer(peer, HTTP_OK, type);
}

/* HTTP_OK, or the status that goes with the fault. The page's files hold no secret. */
static int check(struct peer *peer, const struct route *route, bool is_asset, struct fault *fault)
{
    const struct web *web = peer->web;
    const char *path = path_of(peer);
    if (!guard_checks_host(&web->guard, peer->request, fault))
        return STATUS_FORBIDDEN;
    if (route && !guard_checks_origin(peer->request, fault))
        return STATUS_FORBIDDEN;
    if (!route && !is_asset) {
        jlx_fault_set(fault, FAULT_UNKNOWN, "there is no %s", jlx_quote(path, strlen(path)).text);
        return HTTP_NOTFOUND;
    }
    enum evhttp_cmd_type method = evhttp_request_get_command(peer->request);
    bool takes_get = !route || route->get, takes_post = route && route->post;
    bool is_post = method == EVHTTP_REQ_POST;
    bool is_get = method == EVHTTP_REQ_GET || (!route && method == EVHTTP_REQ_HEAD);
    if (!(is_post && takes_post) && !(is_get && takes_get)) {
        const char *allowed = !takes_post ? "GET" : takes_get ? "GET, POST" : "POST";
        peer_add_header(peer, "Allow", allowed);
        jlx_fault_set(fault, FAULT_UNSUPPORTED, "%s takes %s", route ? route->path : path, allowed);
        return HTTP_BADMETHOD;
    }
    if (route && !guard_checks_token(&web->guard, peer->request, fault)) {
        peer_add_header(peer, "WWW-Authenticate", "Bearer");
        return STATUS_UNAUTHORIZED;
    }
    if (is_post && web->is_read_only) {
        jlx_fault_set(fault, FAULT_AUTH, "this jlx-web is read-only");
        return STATUS_FORBIDDEN;
    }
    return HTTP_OK;
}

void routes_take(struct evhttp_request *request, void *argument)
{
    struct web *web = argument;
    struct peer *peer = peers_take(&web->peers, request);
    if (!peer)
        return;
    const struct route *route = find_route(path_of(peer));
    const struct asset *asset = find_asset(path_of(peer));
    struct fault fault;
    int status = check(peer, route, asset != NULL, &fault);
    if (status != HTTP_OK) {
        peer_refuse(peer, status, &fault);
    } else if (asset) {
        serve_asset(peer, asset);
    } else if (web->is_ready) {
        serve_route(peer);
    } else {
        /* jlxd may be back already, so the answer follows a fresh attempt. */
        peer->is_waiting = true;
        link_hurry(web->link);
    }
}

void routes_resume(struct web *web)
{
    struct peer *peer = TAILQ_FIRST(&web->peers.list);
    for (; peer; peer = TAILQ_NEXT(peer, neighbours)) {
        if (!peer->is_waiting)
            continue;
        peer->is_waiting = false;
        serve_route(peer);
    }
}

void routes_refuse_unreachable(struct peer *peer, const char *cause)
{
    struct fault fault;
    jlx_fault_set(&fault, FAULT_STATE, "jlxd is unreachable: %s", cause);
    peer_add_header(peer, "Retry-After", "1");
    peer_refuse(peer, HTTP_SERVUNAVAIL, &fault);
}
