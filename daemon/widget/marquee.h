/* A line of text that scrolls. */
#ifndef WIDGET_MARQUEE_H
#define WIDGET_MARQUEE_H

#include "daemon/font/layout.h"
#include "daemon/widget/moment.h"

enum { MARQUEE_BYTES_MAX = 64 * 1024, MARQUEE_DEFAULT_SPEED = 30 };

struct marquee {
    int speed;
    int64_t started; /* uptime */
    int offset;
    bool moves_right;    /* as text that is read from the right must */
    bool keeps_position; /* of the marquee that it replaces, whatever that said */
};

/* For one line of text that is wider than `box`, which lies inside the layer. */
struct widget *widget_new_marquee(struct typesetter *typesetter, const struct text *text,
                                  const struct text_style *style, struct rect box, int speed,
                                  struct fault *fault);

/* When `fresh` counts as started, so that it goes on from one of the layer's `old` widgets. */
int64_t marquee_start_time(const struct widget *fresh, struct widget *const *old, int count,
                           struct moment now);

bool marquee_update(struct widget *widget, struct moment now);
int64_t marquee_next_change(const struct marquee *marquee, struct moment now);

#endif
