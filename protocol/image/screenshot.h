/* The picture in a SNAPSHOT reply or a frame event, as a person would see it. */
#ifndef IMAGE_SCREENSHOT_H
#define IMAGE_SCREENSHOT_H

#include "protocol/image/colouring.h"

/* Row by row. */
struct screenshot {
    int width, height;
    bool has_colour; /* if not, every pixel is a grey */
    struct screenshot_pixel {
        uint32_t rgb;
        uint8_t level; /* of ink, from 0 to 3 */
    } *pixels;
};

/* What INFO says of the glass. */
struct glass_look {
    bool is_emissive; /* matters only if the line names no colours */
    bool is_inverted;
};

/* Release it on success. */
bool screenshot_read(struct screenshot *shot, const char *line, struct glass_look look,
                     struct fault *fault);

/* Each pixel becomes a square of `scale`. The result is as for image_encode_png(). */
uint8_t *screenshot_encode_png(const struct screenshot *shot, int scale, size_t *size,
                               struct fault *fault);
uint8_t *screenshot_encode_pgm(const struct screenshot *shot, int scale, size_t *size,
                               struct fault *fault);

/* Safe on a zeroed one. */
void screenshot_release(struct screenshot *shot);

#endif
