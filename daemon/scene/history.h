/* Revisions, and the layers that have gone: what tells a new saved form from an old one. */
#ifndef SCENE_HISTORY_H
#define SCENE_HISTORY_H

#include "daemon/scene/op.h"

/*
 * A revision is the number of a change, or 0 for none. It never rests on the time of day:
 *
 *     bit 62      set for this boot of the machine, and cleared when another boot reads it
 *     bits 50-61  part of the boot ID
 *     bits 0-49   a count that starts from the uptime, and so runs on through a restart of jlxd
 */
#define REVISION_THIS_BOOT (INT64_C(1) << 62)
#define REVISIONS_PER_BOOT (INT64_C(1) << 50)

/* Where a run of jlxd that starts at this uptime begins to count. */
int64_t revision_first(int64_t boot, int64_t uptime);

/* Nothing tells which of two earlier boots came first. */
bool revisions_have_order(int64_t a, int64_t b);

static inline bool revision_is_newer(int64_t revision, int64_t other)
{
    return revision > other && revisions_have_order(revision, other);
}

enum { GONE_LAYERS_MAX = 256 };

struct gone_layer {
    struct layer_name name;
    int64_t revision;
    bool was_owned;
    struct rect too_late; /* its area if it was made after its until=, and otherwise empty */
    int64_t went;         /* uptime */
};

/* An entry counts only while no layer has its name. */
struct history {
    int64_t forgotten; /* the highest revision among the entries that had to make room */
    int64_t settings[SETTING_COUNT]; /* revisions from earlier runs, whose values are not kept */
    int count;
    struct gone_layer gone[GONE_LAYERS_MAX];
};

const struct gone_layer *history_find(const struct history *history, const struct layer_name *name);
void history_note(struct history *history, const struct gone_layer *gone);

#endif
