/*
 * Sends the LAYER commands that a line needs on a new connection, and then the line. Each waits for
 * the reply to the last, so that nothing is drawn without its layer.
 */
#ifndef LIB_REPLAY_H
#define LIB_REPLAY_H

#include "client/lib/core.h"
#include "client/lib/layers.h"

struct replay {
    enum { REPLAY_NONE, REPLAY_LAYER, REPLAY_LINE, REPLAY_COMMIT, REPLAY_ABORT } stage;
    struct buffer commands; /* those still to send, from jlx_layers_list_owed() */
    struct core *core;
    struct layers *layers;
    const char *line;
    bool is_question, has_own_batch;
    char *kept_reply; /* the line's, while the ABORT is under way */
};

/* Fill in the members from `commands` to `has_own_batch` first. */
void jlx_replay_start(struct replay *replay);

/* Takes each reply. Returns the one that counts as the line's, or NULL until the end. */
const char *jlx_replay_continue(struct replay *replay, const char *reply);

#endif
