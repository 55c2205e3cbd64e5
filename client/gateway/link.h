/*
 * A connection to jlxd that never blocks the loop. Commands are queued and pipelined, and each
 * reply goes to its command's callback, in order. Addresses, tokens and TLS are those of libjlx.
 *
 * Callbacks come only from the loop, never from inside a link_*() call, and may make any such
 * call. The strings that they get last until they return.
 */
#ifndef GATEWAY_LINK_H
#define GATEWAY_LINK_H

#include <stddef.h>

#include "client/gateway/gateway.h"

enum { LINK_BACKLOG_MAX = 4 * 1024 * 1024 };

/* Any of them may be NULL. */
struct link_handlers {
    /*
     * A new connection, with none of the last one's state: subscribe, make layers and draw again.
     * `info` is the reply to INFO.
     */
    void (*connected)(void *context, const char *info);

    /* A connection ended, after its callbacks got their NULL, or an attempt at one failed. */
    void (*lost)(void *context, const char *cause);

    /* "EVENT ..." */
    void (*event)(void *context, const char *line);
};

/*
 * `reply` is "OK ..." or "ERR ...", or NULL if the link was lost first; the command may then have
 * run. HELP's "# " lines come in front, joined by LF. See reply.h.
 */
typedef void link_reply(void *argument, const char *reply);

/*
 * Connects once the loop runs, and again after each loss, at most a second apart. It logs what
 * happens. If the very first attempt finds the address, token file or CA file unusable, it stops
 * the gateway with EXIT_USAGE. A jlxd that is too old counts as a failed attempt.
 * `handlers` must last. NULL if out of memory.
 */
struct link *link_open(struct gateway *gateway, const struct link_handlers *handlers,
                       void *context);

/* The same, but silent and with one attempt: `lost` is the last callback. */
struct link *link_open_once(struct gateway *gateway, const struct link_handlers *handlers,
                            void *context);

/* Drops what is queued. No callback follows. Accepts NULL. */
void link_close(struct link *link);

bool link_is_up(const struct link *link);

/* Whether the last attempt failed because jlxd is too old. It holds inside `lost` already. */
bool link_is_too_old(const struct link *link);

/* If the link is down, makes its next attempt now. */
void link_hurry(struct link *link);

/*
 * Queues one command, with no line ending. `done` may be NULL, and an ERR is then logged. Never
 * send QUIET on, which would leave commands unanswered.
 *
 * False, with no callback, if the link is down, or the line is blank, a comment, too long, holds a
 * LF or ends in a CR. So outside text cannot become a second command; hex=yes carries any text.
 * False too past LINK_BACKLOG_MAX, which also ends the connection, so that no batch is committed
 * with a hole in it.
 */
bool link_send(struct link *link, link_reply *done, void *argument, const char *line,
               size_t length);
bool link_sendf(struct link *link, link_reply *done, void *argument, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* For an `argument` that is about to be freed: its commands still run, but with no callback. */
void link_forget(struct link *link, const void *argument);

/*
 * The bytes held for unanswered commands; 0 when there are none. To draw no faster than jlxd
 * follows, send the next frame from the callback of the last one's COMMIT.
 */
size_t link_backlog(const struct link *link);

#endif
