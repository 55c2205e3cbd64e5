/* Every picture format that jlxctl reads. No I/O and no shared state. */
#ifndef JLXCTL_IMPORT_H
#define JLXCTL_IMPORT_H

#include "protocol/image/image.h"

#define IMPORT_SCAN_CHOICES "rows|columns|pages|strips"

/* After SCAN_UNSTATED, in the order of IMPORT_SCAN_CHOICES and of Image2Lcd's mode numbers. */
enum scan {
    SCAN_UNSTATED,
    SCAN_ROWS,    /* horizontal bytes, along each row */
    SCAN_COLUMNS, /* vertical bytes, down each column */
    SCAN_PAGES,   /* vertical bytes, left to right */
    SCAN_STRIPS,  /* horizontal bytes, top to bottom */
};

/* Where in a byte its first pixel is. */
enum bit_order { BITS_UNSTATED, BITS_MSB, BITS_LSB };

struct import_options {
    enum background background;
    enum dither dither; /* which decides what would vanish */

    /* How to read a C array. Each but the screen's size overrides the file, unless it is zero. */
    const char *array; /* its name or number, in a file with several */
    int width, height;
    int depth; /* 1, 2 or 4 bits a pixel */
    enum scan scan;
    enum bit_order bits;
    int screen_width, screen_height; /* tried if the file gives no size */
};

struct import_report {
    bool is_bitmap;       /* the file gives ink, not tones: it is a PBM, an XBM or a C array */
    char assumption[256]; /* a sentence for the user; empty if nothing had to be assumed */
};

/*
 * PNG, JPEG, GIF, BMP, PBM, PGM, XBM or a C array, told apart by content. On success the caller
 * owns the pixels: see image_release().
 */
bool import_image(const uint8_t *bytes, size_t size, const struct import_options *options,
                  struct image *image, struct import_report *report, struct fault *fault);

/* Takes the frames of a GIF, each as the whole picture. */
struct animation {
    /* False stops the reading, which is no failure. */
    bool (*show)(void *context, const struct image *frame, int milliseconds);
    void *context;
    int plays; /* how often the file asks to be played; 0 is for ever */
};

bool import_is_gif(const uint8_t *bytes, size_t size);

/* Reads the frames once. The caller releases `canvas`, which holds the last one shown. */
bool import_gif(const uint8_t *bytes, size_t size, struct backdrop *backdrop,
                struct animation *animation, struct image *canvas, struct fault *fault);

#endif
