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
    int64_t length;  /* from when it is added to its layer; or 0, and then `ends` stands */
    int64_t ends;    /* uptime */
    uint64_t sender; /* a session's number; 0 after a restart, until one claims it */
    bool is_reported;
};

struct clock {
    struct clock_format format;
    struct text_style style;
    struct rect box; /* in the layer, to fill as box_paint() does; if empty, the style places it */
    char font[NAME_MAX_BYTES + 1]; /* by name, as a reload renumbers the fonts */
    struct countdown countdown;
    int64_t shown; /* the second or minute in the picture */
    struct cells cells;
};

/* From the format or the countdown, the style and the box. widget_update() draws it. */
struct widget *widget_new_clock(const struct fonts *fonts, const struct clock *clock,
                                struct fault *fault);

/* What it shows at that time. */
void clock_write(const struct clock *clock, struct moment now, struct text *text);

#endif
