/* Tells the user when what was drawn cannot be seen, because other layers cover its layer. */
#ifndef JLXCTL_HIDDEN_H
#define JLXCTL_HIDDEN_H

#include "client/lib/jlx.h"
#include "protocol/command.h"
#include "protocol/util/words.h"

/* Ready for use when zeroed. */
struct drawing {
    char selected[NAME_MAX_BYTES + 1]; /* empty for main */
    char layer[NAME_MAX_BYTES + 1];    /* the last that was drawn in, or empty */
};

/* Follows a command as if the daemon accepted it. */
void drawing_follow(struct drawing *drawing, const struct command *command);

/* `listing` is the reply to LAYERS. A refusal gives no hint. */
void hint_if_listed_hidden(const char *listing, const char *layer);

/* Asks for the listing first. Nothing that goes wrong with that is an error. */
void hint_if_hidden(struct jlx *jlx, const char *layer);

#endif
