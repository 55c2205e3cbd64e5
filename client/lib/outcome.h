/* What the last call came to: its reply and fields, or its error. */
#ifndef LIB_OUTCOME_H
#define LIB_OUTCOME_H

#include "client/lib/runner.h"
#include "protocol/util/buffer.h"

struct outcome {
    struct buffer reply;
    struct buffer words; /* the reply's last line, with NUL for each space */
    struct buffer frame;
    char code[32];
    struct failure failure; /* its text is empty if there is none */
};

void jlx_outcome_clear(struct outcome *outcome);
void jlx_outcome_release(struct outcome *outcome);

/*
 * `text` is a reply, an event, a failure's text, or a failure's text and on the next line a reply.
 * It must not point into the last outcome. Returns `status`, or JLX_ERR_MEMORY.
 */
int jlx_outcome_set(struct outcome *outcome, int status, const char *text);

/* Records an error of the library's own. The arguments may point into the last one. */
void jlx_outcome_fail(struct outcome *outcome, int status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
