/* All that clients have drawn, and the frame that results. No I/O. */
#ifndef SCENE_SCENE_H
#define SCENE_SCENE_H

#include "daemon/scene/history.h"
#include "daemon/scene/op.h"
#include "protocol/image/colouring.h"

/* Enough for every client to own one. */
enum { LAYERS_MAX = 300 };

/* The part that a failed batch rolls back. */
struct content {
    struct panel_settings settings;
    int64_t setting_revisions[SETTING_COUNT];
    struct custom_glyphs *glyphs;
    int64_t unglyph_revision; /* of the last removal of any glyph */
    int layer_count;
    struct layer *layers[LAYERS_MAX]; /* back to front */
};

struct scene {
    struct content content;
    struct content before; /* holds layers only between scene_begin() and scene_end() */
    struct fonts *fonts;
    struct typesetter *typesetter; /* of the command in hand, for templates; or NULL */
    struct moment now;
    int64_t age;      /* while a batch is applied: how long ago its drawing counts as done */
    int64_t batches;  /* how many scene_begin() has opened */
    int64_t boot;     /* tells one boot of the machine from another; 0 if unknown */
    int64_t revision; /* rises with each op and each layer that comes or goes */
    bool is_serving;  /* until then changes have revision 0, so any saved form replaces a splash */
    struct rect dirty;
    bool is_rearranged; /* which widgets are visible may have changed */
    bool has_text, is_upright, is_emissive, has_colour;
    struct colours colours; /* with has_colour, for the layers that name none */
    struct bitmap frame;
    struct panel_text text;
    struct bitmap scratch; /* of the frame's size, for the length of one function */
    struct history history;
    struct layer *greeting; /* shown in place of the layers until one is drawn in */
    bool is_blanked;        /* against burn-in, so that nothing need move */

    /* As of scene_advance(): a widget that can be seen is not yet drawn as it should be. */
    bool awaits_glyphs;
    struct fault widget_failure;

    /* Tells a session that its countdown has run out. */
    void (*on_countdown)(void *context, uint64_t session, const struct layer *layer);
    void *countdown_context;
};

/* The scene must not be moved afterwards. The caller sets `fonts`, `now` and the settings. */
bool scene_init(struct scene *scene, int width, int height, int depth, bool has_text);
void scene_release(struct scene *scene);

/* Call it once the state file and the splash are in. */
void scene_start_serving(struct scene *scene);

/* No client has drawn anything that is still there. */
bool scene_is_untouched(const struct scene *scene);

/* For such a scene: makes what main holds the greeting. False when out of memory. */
bool scene_make_greeting(struct scene *scene);

/* The revision for a change that is being made. */
static inline int64_t scene_revise(struct scene *scene)
{
    scene->revision++;
    return scene->is_serving ? scene->revision : 0;
}

void content_release(struct content *content);

/* -1 if there is none. */
int content_find(const struct content *content, const struct layer_name *name);

/* NULL if there is none. */
static inline struct layer *scene_layer(const struct scene *scene, const struct layer_name *name)
{
    int index = content_find(&scene->content, name);
    return index < 0 ? NULL : scene->content.layers[index];
}

static inline struct colours scene_layer_colours(const struct scene *scene,
                                                 const struct layer *layer)
{
    const struct layer_options *options = &layer->options;
    if (!scene->has_colour)
        return colours_black_and_white(scene->is_emissive);
    return (struct colours){options->has_fg ? options->fg : scene->colours.fg,
                            options->has_bg ? options->bg : scene->colours.bg};
}

/* Keeps its photographs and codes from being negatives in the colours that it has. */
static inline void scene_suit_pictures(const struct scene *scene, struct layer *layer)
{
    picture_areas_suit(&layer->pictures, &layer->pixels,
                       colours_ink_is_light(scene_layer_colours(scene, layer)));
}

/* Where drawing in the layer can go: empty if that is an error. */
struct rect scene_layer_area(const struct scene *scene, const struct layer_name *name);

/* For the widgets of a layer that has this area on the screen. */
static inline struct surroundings scene_surroundings(const struct scene *scene, struct rect area)
{
    struct rect on_screen = rect_intersection(area, bitmap_bounds(&scene->frame));
    return (struct surroundings){{0, 0, area.width, area.height},
                                 rect_moved(on_screen, -area.x, -area.y),
                                 scene->frame.depth,
                                 scene->now};
}

/* A white mono picture of the screen's size, in `scratch`, on which to mark what layers cover. */
static inline struct bitmap scene_coverage(const struct scene *scene)
{
    return bitmap_over(scene->scratch.bits, scene->frame.width, scene->frame.height, 1);
}

/* These are always false. */
bool scene_fail_widget_limit(struct fault *fault);
bool scene_fail_has_template(struct fault *fault);
bool scene_fail_no_layer(const struct layer_name *name, struct fault *fault);

/* The limits that count over all layers. */
bool scene_check_limits(const struct scene *scene, struct fault *fault);

/* A failed op changes nothing. */
bool scene_apply(struct scene *scene, const struct op *op, struct fault *fault);

/* The part of that which changes pixels and widgets, in a layer that is not shared. */
bool scene_draw(struct scene *scene, struct layer *layer, const struct op *op, struct fault *fault);

/* The last step before scene_end(): paints the templates that were edited, and checks the limits.
 */
bool scene_finish(struct scene *scene, struct fault *fault);

/* The ops in between stay only if `keeps`. */
void scene_begin(struct scene *scene);
void scene_end(struct scene *scene, bool keeps);

/* Takes over a layer that has a new name, and puts it in front of those with its z. */
bool scene_insert(struct scene *scene, struct layer *layer, struct fault *fault);
void scene_remove(struct scene *scene, int index);

/* Removes a layer that goes by itself, and so keeps its revision. */
void scene_retire(struct scene *scene, int index);
void scene_note_dropped(struct scene *scene, const struct layer_name *name);

/* The first ends a session's claims to input. The second also removes the layers that it owns. */
void scene_end_listening(struct scene *scene, uint64_t session);
void scene_forget_session(struct scene *scene, uint64_t session);

/* Marks an area, in a layer's coordinates, as due to be composed. */
void scene_touch(struct scene *scene, const struct layer *layer, struct rect area);
/* For a layer that appears, goes or changes as a whole. */
void scene_touch_layer(struct scene *scene, const struct layer *layer);

/* Removes or marks the layers whose time is up. Returns the uptime of the next. */
int64_t scene_expire(struct scene *scene);

/* Expires layers, passes turns and moves widgets. Returns the uptime of the next such change. */
int64_t scene_advance(struct scene *scene);

/* For when the daemon stops: all that has a deadline expires, as nothing could take it down later.
 */
void scene_end_deadlines(struct scene *scene);

/* Has the widgets and templates drawn afresh, after a change of fonts. */
void scene_outdate_widgets(struct scene *scene);

#endif
