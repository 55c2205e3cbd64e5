#include "client/web/viewers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/reply.h"
#include "protocol/util/percent.h"

enum { VIEWERS_MAX = 64, TICK_MS = 1000, TICKS_PER_HEARTBEAT = 2, STALL_MS = 1900 };

enum topic { TOPIC_GATEWAY, TOPIC_INFO, TOPIC_STATS, TOPIC_LAYERS, TOPIC_FRAME, TOPIC_COUNT };
static const char *const topic_names[] = {"gateway", "info", "stats", "layers", "frame"};

struct viewer {
    LIST_ENTRY(viewer) neighbours;
    struct peer *peer;
    unsigned owed; /* a bit for each topic that has changed since it was sent */
    bool is_writing;
};

struct viewers {
    struct web *web;
    LIST_HEAD(, viewer) list;
    int count;
    char *newest[TOPIC_COUNT];
    /* There is no way to unsubscribe, so frames have a connection that lasts while they are seen.
     */
    struct link *frames;
    struct event *timer;
    unsigned ticks;
    bool is_asking, must_ask_again;
    int64_t asked_at;
    bool is_blind; /* jlxd does not let this gateway read the screen */
};

static void send_owed(struct viewer *viewer);

static void on_written(struct evhttp_connection *connection, void *argument)
{
    (void)connection;
    struct viewer *viewer = argument;
    viewer->is_writing = false;
    send_owed(viewer);
}

static void send_owed(struct viewer *viewer)
{
    if (viewer->is_writing)
        return;
    char *const *newest = viewer->peer->web->viewers->newest;
    struct evbuffer *out = peer_body(viewer->peer);
    for (int topic = 0; topic < TOPIC_COUNT; topic++)
        if (viewer->owed >> topic & 1 && newest[topic])
            evbuffer_add_printf(out, "event: %s\ndata: %s\n\n", topic_names[topic], newest[topic]);
    viewer->owed = 0;
    viewer->is_writing = evbuffer_get_length(out) > 0;
    evhttp_send_reply_chunk_with_cb(viewer->peer->request, out, on_written, viewer);
}

static void forget_topic(struct viewers *viewers, enum topic topic)
{
    free(viewers->newest[topic]);
    viewers->newest[topic] = NULL;
}

static void announce(struct viewers *viewers, enum topic topic, const char *fields)
{
    if (viewers->count == 0 ||
        (viewers->newest[topic] && strcmp(fields, viewers->newest[topic]) == 0))
        return;
    forget_topic(viewers, topic);
    viewers->newest[topic] = strdup(fields);
    for (struct viewer *at = LIST_FIRST(&viewers->list); at; at = LIST_NEXT(at, neighbours)) {
        at->owed |= 1U << topic;
        send_owed(at);
    }
}

static void announce_reply(struct viewers *viewers, enum topic topic, const char *reply)
{
    if (reply && strncmp(reply, "OK ", strlen("OK ")) == 0)
        announce(viewers, topic, reply + strlen("OK "));
}

static void on_info(void *viewers, const char *reply)
{
    announce_reply(viewers, TOPIC_INFO, reply);
}

static void on_stats(void *viewers, const char *reply)
{
    announce_reply(viewers, TOPIC_STATS, reply);
}

static void close_frames(void *argument, const char *cause);

/* Asked once a second, so it also tells when a reload of jlxd gives or takes the right to read. */
static void on_layers(void *argument, const char *reply)
{
    struct viewers *viewers = argument;
    announce_reply(viewers, TOPIC_LAYERS, reply);
    viewers->is_asking = false;
    bool was_blind = viewers->is_blind;
    viewers->is_blind = reply && reply_is(reply, "ERR auth");
    if (viewers->is_blind) {
        close_frames(viewers, NULL);
        forget_topic(viewers, TOPIC_LAYERS);
    }
    if (reply && (viewers->must_ask_again || viewers->is_blind != was_blind))
        viewers_refresh(viewers);
}

static void on_frames_connected(void *argument, const char *info)
{
    (void)info;
    link_sendf(((struct viewers *)argument)->frames, NULL, NULL, "SUBSCRIBE frames");
}

static void close_frames(void *argument, const char *cause)
{
    (void)cause;
    struct viewers *viewers = argument;
    link_close(viewers->frames);
    viewers->frames = NULL;
    forget_topic(viewers, TOPIC_FRAME);
}

static void on_frames_event(void *viewers, const char *line)
{
    static const char start[] = "EVENT frame ";
    if (strncmp(line, start, strlen(start)) == 0)
        announce(viewers, TOPIC_FRAME, line + strlen(start));
}

/* A jlxd that has stopped keeps its connections for long, so its silence must tell. */
static void announce_gateway(struct viewers *viewers)
{
    const struct web *web = viewers->web;
    bool is_stalled = viewers->is_asking && gateway_now() - viewers->asked_at > STALL_MS;
    char cause[3 * sizeof web->trouble], state[sizeof cause + 64];
    jlx_percent_encode(web->trouble, web->is_ready ? 0 : strlen(web->trouble), cause);
    snprintf(state, sizeof state, "daemon=%s read_only=%s%s%s%s",
             web->is_ready && !is_stalled ? "up" : "down", web->is_read_only ? "yes" : "no",
             viewers->is_blind ? " may_read=no" : "", *cause ? " cause=" : "", cause);
    announce(viewers, TOPIC_GATEWAY, state);
}

void viewers_refresh(struct viewers *viewers)
{
    static const struct link_handlers handlers = {on_frames_connected, close_frames,
                                                  on_frames_event};
    struct web *web = viewers->web;
    if (viewers->count == 0)
        return;
    announce_gateway(viewers);
    if (!web->is_ready) {
        for (int topic = TOPIC_INFO; topic < TOPIC_COUNT; topic++)
            forget_topic(viewers, (enum topic)topic);
        close_frames(viewers, NULL);
        return;
    }
    if (!viewers->frames && !viewers->is_blind)
        viewers->frames = link_open_once(&web->gateway, &handlers, viewers);
    viewers->must_ask_again = viewers->is_asking;
    if (viewers->is_asking)
        return;
    viewers->asked_at = gateway_now();
    viewers->is_asking = link_sendf(web->link, on_info, viewers, "INFO") &&
                         link_sendf(web->link, on_stats, viewers, "STATS") &&
                         link_sendf(web->link, on_layers, viewers, "LAYERS");
}

static void on_tick(evutil_socket_t unused, short what, void *argument)
{
    (void)unused;
    (void)what;
    struct viewers *viewers = argument;
    /* Repeated, so that a page can tell a quiet stream from a dead one. */
    if (++viewers->ticks % TICKS_PER_HEARTBEAT == 0)
        forget_topic(viewers, TOPIC_GATEWAY);
    viewers_refresh(viewers);
    timer_start(viewers->timer, TICK_MS);
}

static void on_viewer_gone(struct peer *peer)
{
    struct viewers *viewers = peer->web->viewers;
    struct viewer *viewer = peer->work;
    LIST_REMOVE(viewer, neighbours);
    free(viewer);
    if (--viewers->count > 0)
        return;
    evtimer_del(viewers->timer);
    close_frames(viewers, NULL);
    for (int topic = 0; topic < TOPIC_COUNT; topic++)
        forget_topic(viewers, (enum topic)topic);
}

void viewers_serve(struct peer *peer)
{
    struct viewers *viewers = peer->web->viewers;
    struct viewer *viewer = viewers->count < VIEWERS_MAX ? malloc(sizeof *viewer) : NULL;
    if (!viewer) {
        struct fault fault;
        jlx_fault_set(&fault, FAULT_LIMIT, "no room for another viewer; the limit is %d",
                      VIEWERS_MAX);
        peer_refuse(peer, HTTP_SERVUNAVAIL, &fault);
        return;
    }
    *viewer = (struct viewer){.peer = peer, .owed = (1U << TOPIC_COUNT) - 1};
    LIST_INSERT_HEAD(&viewers->list, viewer, neighbours);
    peer->work = viewer;
    peer->on_gone = on_viewer_gone;
    peer_begin_stream(peer, "text/event-stream");
    send_owed(viewer);
    if (++viewers->count == 1)
        on_tick(-1, 0, viewers);
}

struct viewers *viewers_new(struct web *web)
{
    struct viewers *viewers = calloc(1, sizeof *viewers);
    if (!viewers)
        return NULL;
    viewers->web = web;
    viewers->timer = evtimer_new(web->gateway.base, on_tick, viewers);
    if (viewers->timer)
        return viewers;
    free(viewers);
    return NULL;
}

void viewers_free(struct viewers *viewers)
{
    if (!viewers)
        return;
    event_free(viewers->timer);
    free(viewers);
}
