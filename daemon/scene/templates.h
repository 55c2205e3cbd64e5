/* Keeps the pixels and widgets of a layer in step with its template. */
#ifndef SCENE_TEMPLATES_H
#define SCENE_TEMPLATES_H

#include "daemon/scene/scene.h"

/*
 * Paints those that the ops since scene_begin() have edited. False if one cannot be shown, or if
 * the scene's typesetter has become provisional; all must then be rolled back.
 */
bool templates_paint_edited(struct scene *scene, struct fault *fault);

/*
 * Paints one that is outdated by time, fonts or a restart, leaving out what cannot be shown. If
 * that fails, as for want of a glyph, the layer is blank and the template stays outdated.
 */
void templates_repaint(struct scene *scene, struct layer *layer, struct typesetter *typesetter);

#endif
