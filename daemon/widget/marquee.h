/* A line of text that scrolls. */
#ifndef WIDGET_MARQUEE_H
#define WIDGET_MARQUEE_H

#include "daemon/font/layout.h"
#include "daemon/widget/moment.h"

enum { MARQUEE_BYTES_MAX = 64 * 1024, MARQUEE_DEFAULT_SPEED = 30 };

struct marquee_motion {
    int speed;           /* pixels a second, or 0 for a text that fits */
    int64_t pause;       /* milliseconds of rest at the start of each round */
    bool keeps_position; /* of the marquee that it replaces, whatever that said */
};

/*
 * Its widget's picture is the whole strip, with the gap before it repeats. If a number would be cut
 * while it rests, a boxful with an ellipsis follows, to be shown meanwhile.
 */
struct marquee {
    struct marquee_motion motion;
    int length;      /* of the strip */
    int64_t started; /* uptime */
    int offset;
    bool moves_right; /* as text that is read from the right must */
};

/*
 * For one line of text in `box`, a part of the layer, which it fills and never leaves.
 * The style's `valign` places the line, and a negative `y` cuts off its top. If the typesetter is
 * provisional afterwards, the widget must be thrown away.
 */
struct widget *widget_new_marquee(struct typesetter *typesetter, const struct text *text,
                                  const struct text_style *style, struct rect box, int screen_depth,
                                  struct marquee_motion motion, struct fault *fault);

#endif
