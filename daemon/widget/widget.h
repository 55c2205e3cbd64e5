/* What the daemon keeps moving. A widget lies over its layer's pixels and is shared by counting. */
#ifndef WIDGET_WIDGET_H
#define WIDGET_WIDGET_H

#include "daemon/widget/clock.h"
#include "daemon/widget/entry.h"
#include "daemon/widget/marquee.h"
#include "daemon/widget/menu.h"

enum {
    WIDGETS_MAX = 128,
    /* Menus and entry fields are drawn from glyphs again and again, which must all stay cached. */
    CONTROLS_MAX = 16,
};

enum widget_kind { WIDGET_MARQUEE, WIDGET_CLOCK, WIDGET_MENU, WIDGET_ENTRY };

struct widget {
    int refs;
    enum widget_kind kind;
    struct rect area;      /* in its layer */
    struct bitmap picture; /* a marquee's is the whole strip, with the gap before it repeats */
    int64_t batch;         /* the number of the batch that added it */
    bool is_overdrawn;     /* that batch drew over part of it, which shows through */
    bool is_visible;
    bool is_outdated; /* it must be drawn again, whatever the time */
    union {
        struct marquee marquee;
        struct clock clock;
        struct menu menu;
        struct entry entry;
    };
};

/* The layer that a widget is in, and the time. */
struct surroundings {
    struct rect bounds; /* of the layer, at 0, 0 */
    struct rect seen;   /* the part of that which is on the screen */
    int depth;          /* of the screen */
    struct moment now;
};

/* What a widget finds as it is added to its layer. */
struct arrival {
    struct surroundings around;
    int64_t age;               /* how long ago it counts as drawn */
    struct widget *const *old; /* what the layer had before the batch */
    int old_count;
};

/* What differs between the kinds. An operation that a kind has no use for is NULL. */
struct widget_type {
    bool is_control;     /* keys work it, and it fills its layer */
    bool is_prerendered; /* its picture is made once, and cannot be made again */
    void (*start)(struct widget *widget, const struct arrival *arrival);
    bool (*update)(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around);
    int64_t (*next_change)(const struct widget *widget, struct moment now);
    void (*carry_over)(struct widget *widget, struct moment now, bool is_new_boot);
    int (*offset)(const struct widget *widget); /* of its area in its picture */
    void (*share)(struct widget *copy);         /* counts what a copy points to */
    void (*release)(struct widget *widget);
};

bool widget_is_control(const struct widget *widget);

/* Zeroed, with one reference. */
struct widget *widget_new(enum widget_kind kind, struct fault *fault);
void widget_release(struct widget *widget);

/* Before a change that may be rolled back: puts a copy in the place of a widget that is shared. */
bool widget_make_own(struct widget **place, struct fault *fault);

void widget_start(struct widget *widget, const struct arrival *arrival);

/* Has it drawn afresh, after a change of its fonts or of its layer's size. */
void widget_outdate(struct widget *widget);

/* Brings the picture up to date. True if it changed. */
bool widget_update(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around);

/* As an uptime. */
int64_t widget_next_change(const struct widget *widget, struct moment now);

/* Suits its times to the present, once it has been read from a file or a saved form. */
void widget_carry_over(struct widget *widget, struct moment now, bool is_new_boot);

/* For a layer with its corner at x, y. */
void widget_draw(const struct widget *widget, struct bitmap *target, struct rect clip, int x,
                 int y);

/* Each is NULL, or 0, for a widget that has none. */
const struct cells *widget_cells(const struct widget *widget);
struct countdown *widget_countdown(struct widget *widget);
int widget_item_count(const struct widget *widget);

#endif
