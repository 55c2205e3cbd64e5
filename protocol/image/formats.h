/* The decoders behind image_decode(), which checks the signature and cleans up after a failure. */
#ifndef IMAGE_FORMATS_H
#define IMAGE_FORMATS_H

#include "protocol/image/image.h"

bool image_is_png(const uint8_t *bytes, size_t size);
bool image_is_pnm(const uint8_t *bytes, size_t size);

bool image_decode_png(const uint8_t *bytes, size_t size, struct backdrop *backdrop,
                      struct image *image, struct fault *fault);
bool image_decode_pnm(const uint8_t *bytes, size_t size, struct image *image, struct fault *fault);

/* The limits of image_init(). */
bool image_check_size(int64_t width, int64_t height, struct fault *fault);

#endif
