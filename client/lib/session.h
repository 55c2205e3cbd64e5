/*
 * Carries a program's commands over one connection after another, and never waits. It joins a
 * runner to a core, connects when there is a line to send, and first repeats what the program had
 * asked of earlier connections. libjlx and jlxctl run are loops over it. It is not exported.
 *
 * Repeat: jlx_core_work(), jlx_session_take() until there is nothing, and wait as core.h says. Take
 * again after adding steps to the runner.
 */
#ifndef LIB_SESSION_H
#define LIB_SESSION_H

#include "client/lib/replay.h"
#include "client/lib/runner.h"

struct session {
    struct core *core;
    struct runner runner;
    int timeout;
    bool times_each_reply; /* otherwise the caller sets the deadline, with jlx_core_allow() */
    bool spaces_attempts;  /* a line waits until the next attempt to connect is due */
    bool runs_script;      /* the runner's pace follows the connection's rights */

    /* What the program asked of its connection. */
    char *encoding;
    unsigned settings; /* a bit for each chore that every connection needs */
    struct layers layers, layers_before_batch;

    unsigned chores; /* a bit for each that is to be done before any line */
    int chore;       /* the one that awaits its reply, or 0 */
    struct replay replay;
    struct failure failure; /* why the connection ended, until someone has been told */
    int failing_steps;      /* those from before the end that have no result yet */
    bool was_lost;
    bool has_failed_batches; /* the daemon is known to hold back the lines of a refused BEGIN */
};

enum news {
    NEWS_NOTHING,
    NEWS_RESULT,  /* of the oldest step */
    NEWS_EVENT,   /* only the result's `reply` is set */
    NEWS_TROUBLE, /* a failure that no step was there to take: `status` and `reply` */
};

/* False if out of memory. `address` is as for jlx_new(). */
bool jlx_session_init(struct session *session, const char *address);
void jlx_session_release(struct session *session);

/* Starts an attempt to connect. The core must be down. */
void jlx_session_open(struct session *session);

/* Ends the connection, and fails every step for this cause. Take the results next. */
void jlx_session_break(struct session *session, int status, const char *cause);

/* Whether a connection is being made or prepared. */
bool jlx_session_is_opening(const struct session *session);

/* The result lasts until the next call of this or of jlx_core_work(). */
enum news jlx_session_take(struct session *session, struct result *result);

#endif
