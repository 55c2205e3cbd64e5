/* Which layer the keys are for, and what they do there. */
#ifndef SCENE_FOCUS_H
#define SCENE_FOCUS_H

#include "daemon/scene/scene.h"

/* The frontmost layer with focus=yes that can be seen, or NULL. */
struct layer *focus_find(const struct scene *scene);

/* Whether a key may be part of a secret. `layer` is the one with the focus, or NULL. */
bool focus_is_secret(const struct scene *scene, struct layer *layer);

/* Passes the key to the layer's menu or entry field, if it has one. */
void focus_press(struct scene *scene, struct layer *layer, const struct key *key);

/* A secret that was entered for one session must not reach another. True if it emptied one. */
bool focus_set_listener(struct layer *layer, uint64_t session);

/* Blanks, in a copy of the frame, whatever shows part of a secret. */
void focus_hide_secrets(const struct scene *scene, struct bitmap *picture);

#endif
