#include "client/web/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "client/web/routes.h"
#include "protocol/image/screenshot.h"
#include "protocol/reply.h"
#include "protocol/util/words.h"

enum { SCALE_MAX = 8 };

/* 0 for a wrong one. */
static int scale_of(struct peer *peer)
{
    char text[16] = "1";
    struct fault fault;
    int64_t scale = 0;
    bool is_number = peer_parameter(peer, "scale", text, sizeof text, &fault) &&
                     jlx_word_to_integer(text, strlen(text), &scale);
    return is_number && scale >= 1 && scale <= SCALE_MAX ? (int)scale : 0;
}

/* The reply to SNAPSHOT comes straight after this one. */
static void on_info(void *argument, const char *info)
{
    char invert[4] = "";
    if (info && reply_text(info, "invert", invert, sizeof invert))
        ((struct web *)argument)->look =
            (struct glass_look){reply_says_yes(info, "emissive"), strcmp(invert, "on") == 0};
}

static void on_frame(void *argument, const char *reply)
{
    struct peer *peer = argument;
    if (!reply) {
        routes_refuse_unreachable(peer, "the connection was lost");
        return;
    }
    if (reply_is(reply, "ERR auth")) {
        evbuffer_add_printf(peer_body(peer), "%s\n", reply);
        peer_answer(peer, STATUS_FORBIDDEN, PLAIN_TEXT);
        return;
    }
    struct screenshot shot = {0};
    struct fault fault;
    size_t size = 0;
    uint8_t *png = NULL;
    if (screenshot_read(&shot, reply, peer->web->look, &fault))
        png = screenshot_encode_png(&shot, scale_of(peer), &size, &fault);
    if (png) {
        evbuffer_add(peer_body(peer), png, size);
        peer_answer(peer, HTTP_OK, "image/png");
    } else {
        bool lacks_libpng = fault.code == FAULT_UNSUPPORTED;
        peer_refuse(peer, lacks_libpng ? HTTP_NOTIMPLEMENTED : STATUS_BAD_GATEWAY, &fault);
    }
    free(png);
    screenshot_release(&shot);
}

void snapshot_serve(struct peer *peer)
{
    if (scale_of(peer) == 0) {
        struct fault fault;
        jlx_fault_set(&fault, FAULT_RANGE, "scale must be 1..%d", SCALE_MAX);
        peer_refuse(peer, HTTP_BADREQUEST, &fault);
    } else if (!link_sendf(peer->web->link, on_info, peer->web, "INFO") ||
               !link_sendf(peer->web->link, on_frame, peer, "SNAPSHOT")) {
        routes_refuse_unreachable(peer, peer->web->trouble);
    }
}
