/* Runs a script on a link, one line at a time, by the rules of client/lib/runner.h. */
#ifndef GATEWAY_SCRIPT_RUN_H
#define GATEWAY_SCRIPT_RUN_H

#include "client/gateway/link.h"
#include "client/gateway/script.h"

/* None but `finished` may free the run. If the link is lost, no more of them are called. */
struct script_handlers {
    /* May be NULL. False keeps a line that parses from jlxd, and `fault` is then its reply. */
    bool (*admits)(void *context, const struct script_line *line, struct fault *fault);

    /*
     * The reply to each line, in order, after its `is_accepted` is set. `is_quiet` says that QUIET
     * leaves it out. A line that is skipped after BEGIN once= has the reply "OK". `line` is NULL
     * for the BEGIN and COMMIT around the script. False stops the script.
     */
    bool (*answered)(void *context, struct script_line *line, const char *reply, bool is_quiet);

    /* After the last line, a QUIT or a stop. A batch that was left open has been aborted. */
    void (*finished)(void *context);
};

/*
 * `begin` is NULL, or a BEGIN line that makes the whole script one batch. The script's own BEGIN,
 * COMMIT, QUIET and SYNC are then passed over, with no reply. The script and the handlers must
 * last. NULL if out of memory. No handler is called before script_run_start().
 */
struct script_run *script_run_new(struct link *link, struct script *script, const char *begin,
                                  const struct script_handlers *handlers, void *context);

/* It may call the handlers, `finished` too, before it returns. */
void script_run_start(struct script_run *run);

/* Call it before link_close(). Accepts NULL. */
void script_run_free(struct script_run *run);

/* The number of the first line that has no reply yet, or 0. */
int script_run_line(const struct script_run *run);

#endif
