/* The picture formats that IMAGE carries, decoded to grey. No shared state: any thread may call. */
#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include <stdint.h>

#include "protocol/image/backdrop.h"
#include "protocol/image/rect.h"
#include "protocol/util/fault.h"

enum { IMAGE_SIDE_MAX = 4096 };

/* One byte a pixel, row by row; 0 is black and 255 white. */
struct image {
    int width, height;
    uint8_t *pixels;
};

/*
 * PNG, PBM or PGM, laid over the backdrop. A side over IMAGE_SIDE_MAX is FAULT_LIMIT,
 * before anything is allocated. On success the caller owns the pixels: see image_release().
 */
bool image_decode(const uint8_t *bytes, size_t size, struct backdrop *backdrop, struct image *image,
                  struct fault *fault);

/* A PBM holds ink and no ink, where the other formats hold tones. */
bool image_is_pbm(const uint8_t *bytes, size_t size);

/* A white image. Sides run from 1 to IMAGE_SIDE_MAX; they are wide to take a file's own claim. */
bool image_init(struct image *image, int64_t width, int64_t height, struct fault *fault);

bool image_copy(struct image *copy, const struct image *image, struct fault *fault);

/* From page-order bytes of depth 1 or 2, as SNAPSHOT gives them. */
bool image_from_frame(struct image *image, const uint8_t *data, int width, int height, int depth,
                      struct fault *fault);

/* Each returns a file's content for the caller to free(), with its size in *size, or NULL. */
uint8_t *image_encode_png(const struct image *image, size_t *size, struct fault *fault);
uint8_t *image_encode_rgb_png(const uint8_t *rgb, int width, int height, size_t *size,
                              struct fault *fault);
uint8_t *image_encode_pgm(const struct image *image, size_t *size, struct fault *fault);

/* The same for a PBM, which has ink wherever the image is not white. */
uint8_t *image_encode_pbm(const struct image *image, size_t *size, struct fault *fault);

/* The tone of a colour. All run from 0 to 255. */
static inline uint8_t image_tone(unsigned red, unsigned green, unsigned blue)
{
    return (uint8_t)((77 * red + 150 * green + 29 * blue + 128) >> 8);
}

void image_negate(struct image *image);

/* The largest size with the image's aspect that fits in *width by *height. Never below 1. */
void image_fit(const struct image *image, int *width, int *height);

/* Resamples in place. At the same size no pixel changes. */
bool image_resize(struct image *image, int width, int height, struct fault *fault);

/*
 * The same, but only the part inside `window` is computed and kept. If there is none, the image
 * becomes empty: 0 by 0, with no pixels.
 */
bool image_resize_window(struct image *image, int width, int height, struct rect window,
                         struct fault *fault);

/*
 * Replaces each pixel by an ink level from 0 (white) to levels - 1 (black), for 2 or 4 levels.
 * An image that holds only such tones comes through exactly, whatever the dither.
 */
bool image_quantize(struct image *image, int levels, enum dither dither, struct fault *fault);

/* Frees the pixels. Safe on a zeroed image. */
void image_release(struct image *image);

#endif
