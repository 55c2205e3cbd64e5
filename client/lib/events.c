#include "client/lib/events.h"

#include <limits.h>
#include <stdlib.h>

#include "client/lib/jlx.h"
#include "client/lib/scan.h"

int jlx_event_kind(const char *line)
{
    static const char *const names[] = {
        [JLX_EVENT_KEY] = "key",
        [JLX_EVENT_FRAME] = "frame",
        [JLX_EVENT_RECONNECTED] = "reconnected",
        [JLX_EVENT_INPUT] = "input",
        [JLX_EVENT_MENU] = "menu",
        [JLX_EVENT_ENTRY] = "entry",
        [JLX_EVENT_CANCEL] = "cancel",
        [JLX_EVENT_COUNTDOWN] = "countdown",
        [JLX_EVENT_CHANGED] = "changed",
    };
    struct word name = next_word(first_word(line));
    for (int kind = 0; kind < (int)COUNT_OF(names); kind++)
        if (names[kind] && word_is(name, names[kind]))
            return kind;
    return JLX_EVENT_OTHER;
}

static bool only_newest_counts(int kind)
{
    return kind == JLX_EVENT_FRAME || kind == JLX_EVENT_RECONNECTED;
}

static void discard(struct events *events, int index)
{
    free(events->queue[index]);
    events->count--;
    memmove((void *)(events->queue + index), (void *)(events->queue + index + 1),
            (size_t)(events->count - index) * sizeof(struct queued_event *));
}

bool jlx_events_add(struct events *events, int kind, const char *text)
{
    struct queued_event *last = events->count > 0 ? events->queue[events->count - 1] : NULL;
    if ((kind == JLX_EVENT_DONE || kind == JLX_EVENT_FAILED) && last && last->kind == kind &&
        last->repeats < INT_MAX && strcmp(last->text, text) == 0) {
        last->repeats++;
        return true;
    }
    size_t size = strlen(text) + 1;
    struct queued_event *event = malloc(sizeof *event + size);
    if (!event)
        return false;
    *event = (struct queued_event){.kind = kind};
    memcpy(event->text, text, size);
    for (int i = 0; only_newest_counts(kind) && i < events->count; i++)
        if (events->queue[i]->kind == kind)
            discard(events, i);
    for (int i = 0; events->count == EVENTS_MAX; i++)
        if (!only_newest_counts(events->queue[i]->kind))
            discard(events, i);
    events->queue[events->count++] = event;
    return true;
}

void jlx_events_drop_oldest(struct events *events)
{
    if (events->queue[0]->repeats-- == 0)
        discard(events, 0);
}

void jlx_events_clear(struct events *events)
{
    while (events->count > 0)
        free(events->queue[--events->count]);
}
