/* The scene as a picture on a screen. */
#ifndef SCENE_FRAME_H
#define SCENE_FRAME_H

#include "daemon/scene/scene.h"

/*
 * Updates `frame` and `text`, and with has_colour the list that `colouring` kept from the last
 * call. Widens `changed` by where the pixels or colours did. False if nothing changed.
 */
bool scene_compose_frame(struct scene *scene, struct colouring *colouring, struct rect *changed);

/*
 * Moves to a screen of the size and depth of `like`. Layers that filled the old one fill the new
 * one. A layer that would have something cut off is dropped, or if it is main, cleared. False when
 * out of memory, with nothing changed.
 */
bool scene_reshape(struct scene *scene, const struct bitmap *like, bool has_colour);

#endif
