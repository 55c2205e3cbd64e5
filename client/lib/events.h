/* The events that wait for jlx_next_event(), the oldest first. */
#ifndef LIB_EVENTS_H
#define LIB_EVENTS_H

#include <stdbool.h>

enum { EVENTS_MAX = 1024 };

struct queued_event {
    int kind;    /* a jlx_event, or a negative jlx_status */
    int repeats; /* equal outcomes in a row share an entry, so that a burst of them loses none */
    char text[];
};

struct events {
    struct queued_event *queue[EVENTS_MAX];
    int count;
};

/* The jlx_event of a line "EVENT ...". */
int jlx_event_kind(const char *line);

/* False if out of memory. */
bool jlx_events_add(struct events *events, int kind, const char *text);
void jlx_events_drop_oldest(struct events *events);
void jlx_events_clear(struct events *events);

#endif
