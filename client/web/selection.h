/*
 * POST /commands?layer=NAME: a choice of layer that a visitor carries from one post to the next.
 * A LAYER line in front would not do, as it makes a new layer if that one has expired.
 */
#ifndef WEB_SELECTION_H
#define WEB_SELECTION_H

#include "client/gateway/script.h"
#include "client/web/peers.h"
#include "protocol/util/words.h"

struct selection {
    char first[NAME_MAX_BYTES + 1]; /* empty if the post names none */
    struct selection_state {
        struct value layer;
        const struct script_line *drawing; /* the last that was accepted, or NULL */
    } now, before_batch;
    bool is_in_batch;
};

/* Gives layer= to each line that would use the selected layer. `selection` must not move. */
bool selection_apply(struct selection *selection, struct script *script, struct fault *fault);

/* For each line in order, once it has its reply. */
void selection_follow(struct selection *selection, const struct script_line *line);

/* Adds the headers that tell the selected layer, and where the last drawing went. */
void selection_report(const struct selection *selection, struct peer *peer);

#endif
