#include "daemon/scene/history.h"

int64_t revision_first(int64_t boot, int64_t uptime)
{
    /* The revisions in files of versions 1 and 2 lie below the lowest of these. */
    enum { LOWEST = 16, CHOICES = 4000, CHANGES_PER_MS = 4096 };
    return REVISION_THIS_BOOT + (LOWEST + boot % CHOICES) * REVISIONS_PER_BOOT +
           uptime * CHANGES_PER_MS;
}

bool revisions_have_order(int64_t a, int64_t b)
{
    return MIN(a, b) == 0 || MAX(a, b) >= REVISION_THIS_BOOT ||
           a / REVISIONS_PER_BOOT == b / REVISIONS_PER_BOOT;
}

const struct gone_layer *history_find(const struct history *history, const struct layer_name *name)
{
    for (int i = 0; i < history->count; i++)
        if (layer_name_equal(&history->gone[i].name, name))
            return &history->gone[i];
    return NULL;
}

static struct gone_layer *make_room(struct history *history)
{
    if (history->count < GONE_LAYERS_MAX)
        return &history->gone[history->count++];
    struct gone_layer *oldest = history->gone;
    for (int i = 1; i < history->count; i++)
        if (history->gone[i].revision < oldest->revision)
            oldest = &history->gone[i];
    history->forgotten = revisions_have_order(history->forgotten, oldest->revision)
                             ? MAX(history->forgotten, oldest->revision)
                             : REVISION_THIS_BOOT + 1; /* it is newer than both */
    return oldest;
}

void history_note(struct history *history, const struct gone_layer *gone)
{
    struct gone_layer *entry = (struct gone_layer *)history_find(history, &gone->name);
    *(entry ? entry : make_room(history)) = *gone;
}
