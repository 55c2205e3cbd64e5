/* The ops between BEGIN and COMMIT. */
#ifndef SCENE_BATCH_H
#define SCENE_BATCH_H

#include "daemon/scene/scene.h"
#include "protocol/util/buffer.h"

enum {
    BATCH_BYTES_MAX = 2 * 1024 * 1024,
    BATCH_LAYERS_MAX = 64,
    /* Every batch is sure of this much. Beyond it, all open batches draw on one pool. */
    BATCH_BYTES_OWN = 64 * 1024,
    BATCH_BYTES_SHARED = 8 * 1024 * 1024,
};

/* A layer as the batch will leave it. An empty area means dropped. */
struct planned_layer {
    struct layer_name name;
    struct rect area;
};

/* Ready for use when zeroed, once `pool_used` is set. */
struct batch {
    size_t *pool_used;
    size_t charged;
    struct buffer ops, plans, templates;
    struct rect screen; /* that the first op was made for */
    bool has_changed_glyphs;
    struct custom_glyphs *glyphs; /* if so, the whole table as the batch will leave it */
    bool is_dated;
    int64_t dated;         /* if so, the uptime at which its drawing counts as done */
    struct fault overflow; /* once set, the batch is lost and COMMIT says so */
};

/* Copies the op and what it points to. An edit that its template refuses is only left out. */
bool batch_add(struct batch *batch, const struct scene *scene, const struct op *op,
               struct fault *fault);

/* The first op if `op` is NULL. NULL after the last. */
struct op *batch_next_op(const struct batch *batch, struct op *op);

/* NULL if the batch has not mentioned the layer in LAYER or DROP. */
const struct planned_layer *batch_find_layer(const struct batch *batch,
                                             const struct layer_name *name);

static inline struct custom_glyphs *batch_glyphs(const struct batch *batch,
                                                 const struct scene *scene)
{
    return batch->has_changed_glyphs ? batch->glyphs : scene->content.glyphs;
}

/* The layer's template as the batch will leave it, or NULL. */
struct template *batch_template(const struct batch *batch, const struct scene *scene,
                                const struct layer_name *name);

/* Applies all of it or nothing. It can be tried again, until batch_clear(). */
bool batch_commit(struct batch *batch, struct scene *scene, struct fault *fault);

/* Empties it, but keeps a little memory for the next. */
void batch_clear(struct batch *batch);
void batch_release(struct batch *batch);

#endif
