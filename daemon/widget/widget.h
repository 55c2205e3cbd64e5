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
    bool is_visible;
    bool is_outdated; /* it must be drawn again, whatever the time; a marquee never is */
    union {
        struct marquee marquee;
        struct clock clock;
        struct menu menu;
        struct entry entry;
    };
};

/* A menu or an entry field: keys work it, and it fills its layer. */
static inline bool widget_is_control(const struct widget *widget)
{
    return widget->kind == WIDGET_MENU || widget->kind == WIDGET_ENTRY;
}

/* Zeroed, with one reference. */
struct widget *widget_new(enum widget_kind kind, struct fault *fault);
void widget_release(struct widget *widget);

/* For a menu that is about to change. It has one reference. */
struct widget *widget_copy_menu(const struct widget *original, struct fault *fault);

/* Brings the picture up to `now`, in a layer of the size of `target`. True if it changed. */
bool widget_update(struct widget *widget, struct typesetter *typesetter, struct rect target,
                   struct moment now);

/* As an uptime. */
int64_t widget_next_change(const struct widget *widget, struct moment now);

/* Suits its times to the present, once it has been read from a file or a saved form. */
void widget_carry_over(struct widget *widget, struct moment now, bool is_new_boot);

/* For a layer with its corner at x, y. */
void widget_draw(const struct widget *widget, struct bitmap *target, struct rect clip, int x,
                 int y);

#endif
