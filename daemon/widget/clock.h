/* The time of day or a countdown, kept current. */
#ifndef WIDGET_CLOCK_H
#define WIDGET_CLOCK_H

#include "daemon/widget/cells.h"
#include "daemon/widget/clock_format.h"
#include "daemon/widget/moment.h"
#include "protocol/util/words.h"

struct widget;

struct countdown {
    bool is_set;
    int64_t length;
    int64_t ends;    /* uptime */
    uint64_t sender; /* a session's number; 0 after a restart, until one claims it */
    bool is_reported;
};

struct clock {
    struct clock_format format;
    struct text_style style;
    char font[NAME_MAX_BYTES + 1]; /* by name, as a reload renumbers the fonts */
    struct countdown countdown;
    int64_t shown; /* the second or minute in the picture */
    struct cells cells;
};

bool clock_update(struct widget *widget, struct typesetter *typesetter, struct rect target,
                  struct moment now);
int64_t clock_next_change(const struct clock *clock, struct moment now);

#endif
