/* Image files as bitmaps, which the caller releases. This is slow, so it runs off the loop. */
#ifndef GFX_PICTURES_H
#define GFX_PICTURES_H

#include "daemon/gfx/bitmap.h"
#include "protocol/image/image.h"

struct image_request {
    int width, height;   /* the box to scale into; 0 leaves that side free, and both: no scaling */
    struct rect visible; /* counted from the corner of the scaled picture */
    enum dither dither;
    enum background background;
    int depth;
    bool ink_is_light;
};

/* Makes only the visible part, which may be empty. */
bool picture_of_image(const uint8_t *bytes, size_t size, const struct image_request *request,
                      struct bitmap *picture, struct fault *fault);

#endif
