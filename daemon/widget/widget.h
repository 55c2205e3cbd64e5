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

enum widget_kind { WIDGET_MARQUEE, WIDGET_CLOCK, WIDGET_MENU, WIDGET_ENTRY, WIDGET_KIND_COUNT };

struct widget {
    int refs;
    enum widget_kind kind;
    struct rect area; /* in its layer */
    struct bitmap picture;
    enum blend blend;  /* BLEND_COPY, unless it is transparent */
    int64_t batch;     /* the number of the batch that added it */
    bool is_overdrawn; /* that batch drew over part of it, which shows through */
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
    bool is_prerendered; /* its picture is made once, and cannot be made again */
    void (*start)(struct widget *widget, const struct arrival *arrival);
    bool (*update)(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around);
    int64_t (*next_change)(const struct widget *widget, struct moment now);
    void (*carry_over)(struct widget *widget, struct moment now, bool is_new_boot);
    void (*draw)(const struct widget *widget, struct bitmap *target, struct rect clip, int x, int y,
                 enum blend blend);
    void (*share)(struct widget *copy); /* counts what a copy points to */
    void (*release)(struct widget *widget);
    const struct cells *(*cells)(const struct widget *widget);
    struct countdown *(*countdown)(struct widget *widget);

    /* A control has the first two of these. */
    enum answer (*press)(struct widget *widget, const struct key *key, struct moment now,
                         struct answer_details *details);
    void (*abandon_input)(struct widget *widget);
    bool (*is_editing)(const struct widget *widget);
    struct secret *(*secret)(struct widget *widget);
    bool (*set_item)(struct widget *widget, const struct menu_item *item, struct fault *fault);
    int (*item_count)(const struct widget *widget);
};

extern const struct widget_type marquee_type, clock_type, menu_type, entry_type;

/* Keys work it, and it fills its layer: a menu or an entry field. */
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

/* For an update: takes over the picture, unless a glyph was lacking. Then the old one stays. */
bool widget_take_picture(struct widget *widget, struct bitmap *picture, struct rect area,
                         const struct typesetter *typesetter);

/* As an uptime. */
int64_t widget_next_change(const struct widget *widget, struct moment now);

/* Suits its times to the present, once it has been read from a file or a saved form. */
void widget_carry_over(struct widget *widget, struct moment now, bool is_new_boot);

/* For a layer with its corner at x, y. */
void widget_draw(const struct widget *widget, struct bitmap *target, struct rect clip, int x,
                 int y);

enum answer widget_press(struct widget *control, const struct key *key, struct moment now,
                         struct answer_details *details);

/* Empties a secret field, or undoes a menu's edit. */
void widget_abandon_input(struct widget *control);

/* Adds a copy of the item, or replaces the one with its id. `control` is a layer's, or NULL. */
bool widget_set_item(struct widget **control, const struct menu_item *item, struct fault *fault);

/* Each is NULL, or 0, for a widget that has none. */
const struct cells *widget_cells(const struct widget *widget);
struct countdown *widget_countdown(struct widget *widget);
struct secret *widget_secret(struct widget *widget);
int widget_item_count(const struct widget *widget);

/* A setting has been changed in part, and waits to be confirmed. */
bool widget_is_editing(const struct widget *widget);

#endif
