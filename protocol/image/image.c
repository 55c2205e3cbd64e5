#include "protocol/image/image.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/image/formats.h"

bool image_check_size(int64_t width, int64_t height, struct fault *fault)
{
    if (width < 1 || height < 1)
        return fail(fault, FAULT_SYNTAX, "a picture of %" PRId64 "x%" PRId64 " has no pixels",
                    width, height);
    if (width > IMAGE_SIDE_MAX || height > IMAGE_SIDE_MAX)
        return fail(fault, FAULT_LIMIT,
                    "a picture of %" PRId64 "x%" PRId64 " is over the limit of %d pixels a side",
                    width, height, IMAGE_SIDE_MAX);
    return true;
}

bool image_init(struct image *image, int64_t width, int64_t height, struct fault *fault)
{
    *image = (struct image){0};
    if (!image_check_size(width, height, fault))
        return false;
    uint8_t *pixels = malloc((size_t)(width * height));
    if (!pixels)
        return fail_no_memory(fault);
    memset(pixels, 255, (size_t)(width * height));
    *image = (struct image){(int)width, (int)height, pixels};
    return true;
}

bool image_copy(struct image *copy, const struct image *image, struct fault *fault)
{
    if (!image_init(copy, image->width, image->height, fault))
        return false;
    memcpy(copy->pixels, image->pixels, (size_t)image->width * (size_t)image->height);
    return true;
}

void image_negate(struct image *image)
{
    for (int i = 0; i < image->width * image->height; i++)
        image->pixels[i] ^= 0xFF;
}

void image_release(struct image *image)
{
    free(image->pixels);
    *image = (struct image){0};
}

bool image_decode(const uint8_t *bytes, size_t size, struct backdrop *backdrop, struct image *image,
                  struct fault *fault)
{
    *image = (struct image){0};
    bool is_png = image_is_png(bytes, size);
    if (!is_png && !image_is_pnm(bytes, size))
        return fail(fault, FAULT_SYNTAX, "not a PNG, PBM or PGM picture");
    bool is_read;
    do {
        image_release(image);
        is_read = is_png ? image_decode_png(bytes, size, backdrop, image, fault)
                         : image_decode_pnm(bytes, size, image, fault);
    } while (is_read && backdrop_turns_black(backdrop));
    if (!is_read)
        image_release(image);
    return is_read;
}

bool image_from_frame(struct image *image, const uint8_t *data, int width, int height, int depth,
                      struct fault *fault)
{
    if (!image_init(image, width, height, fault))
        return false;
    int rows_in_byte = 8 / depth;
    int black = (1 << depth) - 1;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            int level = data[y / rows_in_byte * width + x] >> (y % rows_in_byte * depth) & black;
            image->pixels[y * width + x] = (uint8_t)(255 - level * 255 / black);
        }
    }
    return true;
}
