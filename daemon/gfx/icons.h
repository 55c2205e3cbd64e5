/* The built-in pictures of ICON. */
#ifndef GFX_ICONS_H
#define GFX_ICONS_H

#include "daemon/gfx/bitmap.h"
#include "protocol/util/fault.h"

enum { ICON_SIDE = 16 };

struct icon {
    const char *name;
    uint16_t rows[ICON_SIDE]; /* high bit leftmost */
};

/* NULL if there is none, with an error that lists them. */
const struct icon *icon_find(const char *name, size_t length, struct fault *fault);

/* On white. */
void icon_draw(const struct icon *icon, struct bitmap *picture, int x, int y, int scale,
               bool invert);

#endif
