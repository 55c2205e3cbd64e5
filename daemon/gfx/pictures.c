#include "daemon/gfx/pictures.h"

static bool scale(struct image *image, const struct image_request *request, struct fault *fault)
{
    if (request->width == 0 && request->height == 0)
        return image_resize_window(image, image->width, image->height, request->visible, fault);
    int width = request->width ? request->width : IMAGE_SIDE_MAX;
    int height = request->height ? request->height : IMAGE_SIDE_MAX;
    image_fit(image, &width, &height);
    return image_resize_window(image, width, height, request->visible, fault);
}

static bool to_bitmap(const struct image *image, int depth, struct bitmap *picture,
                      struct fault *fault)
{
    if (!bitmap_init(picture, image->width, image->height, depth))
        return fail_no_memory(fault);
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++)
            bitmap_set(picture, x, y,
                       image->pixels[y * image->width + x] * (depth == 1 ? LEVEL_BLACK : 1));
    return true;
}

bool picture_of_image(const uint8_t *bytes, size_t size, const struct image_request *request,
                      struct bitmap *picture, struct fault *fault)
{
    struct image image = {0};
    struct backdrop backdrop = backdrop_for(request->background, request->dither);
    bool is_done =
        image_decode(bytes, size, &backdrop, &image, fault) && scale(&image, request, fault);
    /* A photograph must look as it does elsewhere, but a PBM's set bits are ink on every panel. */
    if (is_done && request->ink_is_light && !image_is_pbm(bytes, size))
        image_negate(&image);
    is_done = is_done && image_quantize(&image, 1 << request->depth, request->dither, fault) &&
              to_bitmap(&image, request->depth, picture, fault);
    image_release(&image);
    return is_done;
}
