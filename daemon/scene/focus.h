/* Which layer the keys are for, and what they do there. */
#ifndef SCENE_FOCUS_H
#define SCENE_FOCUS_H

#include "daemon/scene/scene.h"

/* The frontmost layer with focus=yes that can be seen and has no modal one before it, or NULL. */
struct layer *focus_find(const struct scene *scene);

/* The place of its menu or entry field, or NULL. */
struct widget **focus_control(struct layer *layer);

/* Whether the layer, which may be NULL, holds a secret field. */
bool focus_holds_secret(struct layer *layer);

/* Whether a key may be meant for a secret field, even if that does not have the focus. */
bool focus_may_be_secret(const struct scene *scene);

/*
 * For a character that `layer` is about to get. True if someone seems to be typing on at a secret
 * that has just lost the focus, and then no layer may get it.
 */
bool focus_withholds_character(struct scene *scene, struct layer *layer);

/* Passes the key to the layer's menu or entry field, if it has one that can be trusted and seen. */
enum answer focus_press(struct scene *scene, struct layer *layer, const struct key *key,
                        struct answer_details *details);

/* Undoes the edits of menus that have lost the focus or gone stale. */
void focus_settle(struct scene *scene);

/* What was half entered for one session must not reach another. True if it dropped any such. */
bool focus_set_listener(struct layer *layer, uint64_t session);

/* Blanks, in a copy of the frame, whatever shows part of a secret. */
void focus_hide_secrets(const struct scene *scene, struct bitmap *picture);

#endif
