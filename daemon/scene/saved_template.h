#ifndef SCENE_SAVED_TEMPLATE_H
#define SCENE_SAVED_TEMPLATE_H

#include "daemon/scene/codec.h"

/* `*place` is NULL for a layer that has none. When reading, it is NULL before. */
void code_template(struct codec *codec, struct template **place);

#endif
