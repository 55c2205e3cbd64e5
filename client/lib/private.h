/*
 * The handle. Its files call only downward: calls.c, request.c, send.c, wait.c, and then the
 * session, the outcome and the events, which know nothing of it. handle.c makes and frees it.
 */
#ifndef LIB_PRIVATE_H
#define LIB_PRIVATE_H

#include "client/lib/events.h"
#include "client/lib/outcome.h"
#include "client/lib/scan.h"
#include "client/lib/session.h"

struct jlx {
    struct session session;
    enum jlx_mode mode;
    struct outcome outcome;
    struct events events;
    bool is_collecting; /* a batch is open, in a mode that sends it at its end */
    struct steps collected;
    size_t collected_size;
    int awaited;    /* AWAITING, and then the jlx_status of the step that is FOR_CALLER */
    bool is_behind; /* a non-blocking call has left news in the session */
    bool drops_events_before_awaited;
    int timer; /* behind jlx_event_fd(), with the core's poller; -1 until that is asked for */
};

enum { AWAITING = 1 };

/* Who gets the result of a step. */
enum purpose { FOR_NOBODY, FOR_CALLER, FOR_EVENT };

#define jlx_fail(jlx, status, ...) (jlx_outcome_fail(&(jlx)->outcome, status, __VA_ARGS__), status)
#define jlx_fail_no_memory(jlx) jlx_fail(jlx, JLX_ERR_MEMORY, "out of memory")

/* send.c. An int is a jlx_status. */

/* jlx_command(). A command that only prepares the next one brings no event of its own. */
int jlx_send(struct jlx *jlx, const char *line, bool is_preparation);
/* Makes the error of a call that had no line to send count in its batch, and returns it. */
int jlx_withhold(struct jlx *jlx, const char *line);

/* wait.c */

/* Does what can be done without waiting, and hands out the results. */
void jlx_advance(struct jlx *jlx);
/* The same, after reading what has come. */
void jlx_catch_up(struct jlx *jlx);
/* Waits for the result of the step that is FOR_CALLER. */
int jlx_await(struct jlx *jlx);

#endif
