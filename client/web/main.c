/* jlx-web: the command line, and the life of the server. */
#include <stdio.h>
#include <stdlib.h>

#include "client/gateway/listen.h"
#include "client/web/routes.h"
#include "client/web/viewers.h"
#include "protocol/util/log.h"

enum { WEB_PORT = 12865 };

static void set_ready(struct web *web, bool is_ready)
{
    web->is_ready = is_ready;
    viewers_refresh(web->viewers);
    routes_resume(web);
}

static void on_restored(void *web)
{
    set_ready(web, true);
}

static void on_connected(void *argument, const char *info)
{
    struct web *web = argument;
    (void)info;
    saved_forms_restore(web->forms);
}

static void on_event(void *argument, const char *line)
{
    struct web *web = argument;
    saved_forms_take_event(web->forms, line);
}

static void on_lost(void *argument, const char *cause)
{
    struct web *web = argument;
    snprintf(web->trouble, sizeof web->trouble, "%s", cause);
    set_ready(web, false);
}

/* On success `http` owns the listener. */
static bool open_server(struct web *web, struct evhttp *http, struct evconnlistener *listener)
{
    static const struct link_handlers handlers = {on_connected, on_lost, on_event};
    static const struct saved_forms_handlers from_forms = {on_restored, NULL};
    web->link = link_open(&web->gateway, &handlers, web);
    web->forms = saved_forms_new(&web->gateway, web->link, &from_forms, web);
    web->viewers = viewers_new(web);
    evhttp_set_gencb(http, routes_take, web);
    /* The routes refuse what they do not take, and say why. */
    evhttp_set_allowed_methods(http, EVHTTP_REQ_GET | EVHTTP_REQ_POST | EVHTTP_REQ_HEAD |
                                         EVHTTP_REQ_PUT | EVHTTP_REQ_DELETE | EVHTTP_REQ_OPTIONS);
    return peers_init(web, http) && web->link && web->forms && web->viewers &&
           evhttp_bind_listener(http, listener);
}

static void close_server(struct web *web, struct evhttp *http)
{
    web->is_ready = false;
    if (http)
        evhttp_free(http);
    peers_release(&web->peers);
    link_close(web->link);
    viewers_free(web->viewers);
    saved_forms_free(web->forms);
}

static int serve(struct web *web)
{
    if (!web->guard.token)
        web->gateway.loopback_only = "needs a token: give --web-token-file, or set " TOKEN_VARIABLE;
    struct evconnlistener *listener = gateway_listen(&web->gateway, NULL, NULL);
    if (!listener)
        return EXIT_FAILURE;
    int status = EXIT_FAILURE;
    struct evhttp *http = evhttp_new(web->gateway.base);
    if (http && open_server(web, http, listener)) {
        status = gateway_run(&web->gateway);
    } else {
        log_error("out of memory");
        evconnlistener_free(listener);
    }
    close_server(web, http);
    return status;
}

int main(int argc, char **argv)
{
    struct web web = {0};
    const char *token_file = NULL, *notice_z = NULL;
    const struct gateway_option options[] = {
        {"web-token-file", 0, "FILE",
         "What visitors must present (default: $" TOKEN_VARIABLE "_FILE, then $" TOKEN_VARIABLE ")",
         .value = &token_file},
        {"host", 0, "NAME", "Also answer to this host name; may be repeated",
         .list = &web.guard.host_names},
        {"read-only", 'r', NULL, "Show the panel, but take no commands", .flag = &web.is_read_only},
        NOTICE_Z_OPTION(&notice_z),
        {0},
    };
    const struct gateway_program program = {
        "jlx-web", "Shows a jlxd display in a web browser, and takes commands over HTTP.", WEB_PORT,
        options};
    gateway_start(&web.gateway, &program, argc, argv);

    struct fault fault;
    int status = EXIT_USAGE;
    if (notice_screen_init(&web.notice_screen, notice_z, &fault) &&
        guard_init(&web.guard, web.gateway.listen_address, token_file, &fault))
        status = serve(&web);
    else
        log_error("%s", fault.message);
    free(web.guard.token);
    gateway_finish(&web.gateway);
    return status;
}
