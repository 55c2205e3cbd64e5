/* An opaque rectangle of pixels with its widgets, shared by counting while a batch is applied. */
#ifndef SCENE_LAYER_H
#define SCENE_LAYER_H

#include <string.h>

#include "daemon/gfx/picture_areas.h"
#include "daemon/template/template.h"
#include "daemon/widget/widget.h"

#define MAIN_LAYER "main"

enum { MAIN_SERIAL = -1 }; /* it is older than any other layer */

struct layer_name {
    uint32_t hash;
    char text[NAME_MAX_BYTES + 1];
};

struct layer_options {
    int z;
    int64_t ttl, dwell; /* milliseconds; 0 for none */
    bool marks_stale, has_until, takes_focus, is_modal;
    bool has_fg, has_bg; /* if not, the colour is the screen's */
    uint32_t fg, bg;     /* 0xRRGGBB */
    int64_t until;       /* wall time */
    uint64_t owner;      /* a session's number, or 0 */
    uint64_t listener;   /* the same, for the session that gets its input events */
};

/* What a LAYER command gives. */
enum {
    CHANGES_AREA = 1,
    CHANGES_Z = 2,
    CHANGES_TTL = 4,
    CHANGES_DWELL = 8,
    CHANGES_STALE = 16,
    CHANGES_OWNER = 32,
    CHANGES_UNTIL = 64,
    CHANGES_FOCUS = 128,
    CHANGES_MODAL = 256,
    CHANGES_FG = 512,
    CHANGES_BG = 1024,
};

/* Takes those that are in `changes` from `wanted`. */
void layer_options_change(struct layer_options *options, const struct layer_options *wanted,
                          unsigned changes);

struct layer {
    int refs;
    struct layer_name name;
    struct rect area; /* on the screen; it can run over the edge */
    struct layer_options options;
    int64_t serial; /* rises with each new layer */
    int64_t revision;
    int64_t drawn_at, turn_started;
    bool is_stale, has_turn;
    bool is_too_late;          /* its until= had passed when it was given */
    struct template *template; /* if it has one, the pixels and widgets are painted from that */
    struct bitmap pixels;
    struct picture_areas pictures;
    bool has_cells;
    struct cells cells;
    int widget_count;
    struct widget *widgets[WIDGETS_MAX];
};

/* `length` is at most NAME_MAX_BYTES. */
struct layer_name layer_name(const char *text, size_t length);

static inline bool layer_name_equal(const struct layer_name *a, const struct layer_name *b)
{
    return a->hash == b->hash && strcmp(a->text, b->text) == 0;
}

static inline bool layer_name_is_main(const struct layer_name *name)
{
    return strcmp(name->text, MAIN_LAYER) == 0;
}

/* These give a layer with one reference, or NULL. A copy keeps what fits from the top left. */
struct layer *layer_new(const struct layer_name *name, struct rect area, int depth);
struct layer *layer_copy(const struct layer *original, struct rect area);
void layer_release(struct layer *layer);

/* Waiting for its turn among the layers that dwell. */
static inline bool layer_is_waiting(const struct layer *layer)
{
    return layer->options.dwell > 0 && !layer->has_turn;
}

/* Walks those of its widgets and of its template. `*at` starts at 0. NULL after the last. */
struct countdown *layer_next_countdown(struct layer *layer, int *at);

/* Changes the session that they report to. 0 is none, as after a restart. */
void layer_pass_countdowns(struct layer *layer, uint64_t from, uint64_t to);

/* Before its widgets or countdowns are changed in a batch, which may yet be rolled back. */
bool layer_own_widgets(struct layer *layer, struct fault *fault);

/*
 * Ends the widgets and built-in text that `area` touches, but spares those widgets of `batch` that
 * it covers only in part. Returns all that this changed.
 */
struct rect layer_remove_widgets(struct layer *layer, struct rect area, int64_t batch);

/* Paints it on the screen, within `clip`. */
void layer_draw(const struct layer *layer, struct bitmap *screen, struct rect clip);
void layer_draw_cells(const struct layer *layer, struct cells *screen);

#endif
