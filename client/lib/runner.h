/*
 * The one runner of protocol lines, for libjlx, jlxctl run and the gateways. It queues lines, says
 * which may be sent before the replies to earlier ones, and follows the daemon's batches. It does
 * no I/O. Every line gets one result, in order. It is not exported.
 *
 * Repeat: take the results of jlx_runner_answer_here(), send each line of jlx_runner_next() and
 * call jlx_runner_sent(), and give each reply to jlx_runner_answer().
 */
#ifndef LIB_RUNNER_H
#define LIB_RUNNER_H

#include <sys/queue.h>

#include "client/lib/jlx.h"
#include "protocol/verbs.h"

/* The text of a failure is "ERR code message", whether the daemon or the client says so. */
struct failure {
    int status; /* a jlx_status */
    char text[768];
};

void jlx_failure_set(struct failure *failure, int status, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* For a status other than JLX_ERR_REFUSED, which has a code of its own name. */
void jlx_failure_own(struct failure *failure, int status, const char *message);

/* Whether the daemon would take these bytes as one line, and all of them. */
bool jlx_line_is_fit(const char *line, size_t length, struct failure *why_not);

/* Without the blanks and byte-order marks in front. Empty for a comment, which has no reply. */
const char *jlx_line_trimmed(const char *line);

/* What follows "ERR code ". */
const char *jlx_failure_message(const char *text);

/* VERB_COUNT for a verb that this build does not know. */
enum verb_id jlx_verb_of(const char *line);

/* A line on its way to its result. */
struct step {
    STAILQ_ENTRY(step) next;
    long number;                 /* in its script, for messages; or 0 */
    int purpose;                 /* for whoever adds it */
    enum verb_id verb;           /* told by the first word alone */
    enum verb_kind kind;         /* as command_kind() has it; KIND_DRAWS for an unknown verb */
    bool ends_batch;             /* a COMMIT or ABORT that the daemon will take as one */
    int withheld_status;         /* not JLX_OK if it must not be sent; `text` is then its failure */
    bool is_done_left_to_caller; /* who reads done=yes after a BEGIN, and does the skipping */
    size_t size;
    char text[];
};
STAILQ_HEAD(steps, step);

/* NULL if out of memory. `withheld` is NULL, or why the line must not be sent. */
struct step *jlx_step_new(const char *line, size_t length, const struct failure *withheld);

enum pace {
    PACE_FREE,    /* a line waits only where a reply decides what may follow */
    PACE_BATCHES, /* after a refusal, nothing more has taken effect */
    PACE_LINES,   /* each line waits for the reply to the last */
};

enum batch_state {
    BATCH_NONE,
    BATCH_OPEN,
    BATCH_FAILED, /* its BEGIN was refused: the daemon answers its lines, and applies none */
    BATCH_DONE,   /* once= says that it was committed before, so it is skipped */
    BATCH_LOST,   /* the daemon does not have it open, so its lines fail here */
};

/* As of the last result. The members after `state` last until the next batch begins. */
struct batch_course {
    enum batch_state state;
    bool is_strict;
    long begin_number;
    int lines;    /* since BEGIN */
    int withheld; /* the refusals that the daemon cannot count */
    struct failure first_failure;
    int first_failure_line; /* counted like `lines` */
    long first_failure_number;
    struct failure loss; /* the result of each line while it is BATCH_LOST */
};

struct runner {
    enum pace pace;
    struct batch_course batch;
    size_t size; /* of all steps, in bytes */
    int count, unanswered;

    struct steps steps;
    struct step *unsent, *finished;
    bool is_waiting; /* for the reply to the last line sent */
    bool is_quiet;
    bool is_ahead_in_batch, is_ahead_strict; /* if the daemon accepts what is unanswered */
    struct failure own_reply;
};

/* It lasts until the next result, or as long as the reply that was given. */
struct result {
    const struct step *step;
    int status;
    const char *reply;
    bool is_quiet;           /* QUIET on leaves this reply out */
    bool is_skipped;         /* as a part of a batch that was done already */
    enum batch_state before; /* the state in which the line came */
};

void jlx_runner_init(struct runner *runner);
/* Drops all steps, with no results. The runner stays usable. */
void jlx_runner_clear(struct runner *runner);

/* Takes the step over. Its line is not blank, and no comment. */
void jlx_runner_add(struct runner *runner, struct step *step);
void jlx_runner_add_all(struct runner *runner, struct steps *steps);

/* What to send for runner->unsent, or NULL if nothing may go yet. */
const char *jlx_runner_next(const struct runner *runner);
void jlx_runner_sent(struct runner *runner);

/* Finishes the oldest step if it is not for the daemon to answer. */
bool jlx_runner_answer_here(struct runner *runner, struct result *result);

/* Finishes the oldest step, whether it was sent or not. */
struct result jlx_runner_answer(struct runner *runner, int status, const char *reply);

/* Makes the rest of the present batch fail, for this cause. */
void jlx_runner_lose_batch(struct runner *runner, int status, const char *cause);

#endif
