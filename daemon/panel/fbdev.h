/* A framebuffer device of the kernel's: its pixel format, and the way to write to it. */
#ifndef PANEL_FBDEV_H
#define PANEL_FBDEV_H

#include <linux/fb.h>

#include "daemon/bus/traffic.h"
#include "protocol/image/rect.h"

enum { FBDEV_SIDE_MAX = 16384 };

struct fbdev {
    const char *path;
    struct traffic *traffic;
    int fd; /* -1 while it is closed, and for a simulated one */
    int width, height, bits;
    struct fb_var_screeninfo mode;
    struct fb_fix_screeninfo layout;
    size_t origin, stride; /* in bytes: where the top left pixel is, and from row to row */
    uint8_t *map;          /* its memory, if that is the better way to write */
    uint8_t *rows;         /* otherwise, room for one write() of a zoomed or mono picture */
    int rows_at_once;
};

/* Row by row. Each pixel covers a square of `zoom`, and the last ones also what is left over. */
struct fbdev_picture {
    int width, height, zoom;
    uint8_t *pixels; /* of fbdev_pixel_bytes() each */
};

struct fbdev_pixel {
    uint8_t bytes[4];
};

/* Here a pixel of one bit takes a byte. */
static inline size_t fbdev_pixel_bytes(const struct fbdev *device)
{
    return howmany((size_t)device->bits, 8);
}

/* Changes nothing on it. Close it even after a failure, which `traffic` explains. */
bool fbdev_open(struct fbdev *device, const char *path, struct traffic *traffic);
void fbdev_close(struct fbdev *device);

/* One of 32 bits that only counts what is written. */
void fbdev_simulate(struct fbdev *device, int width, int height, struct traffic *traffic);

/* False if it has gone, or has another mode than when it was opened. */
bool fbdev_is_unchanged(struct fbdev *device);

/* Its pixel for 0xRRGGBB. */
struct fbdev_pixel fbdev_pixel(const struct fbdev *device, uint32_t rgb);

/* `area` is in the picture's pixels. Failures go to the traffic account. */
void fbdev_write(struct fbdev *device, const struct fbdev_picture *picture, struct rect area);

/* After the writes of one frame. */
void fbdev_flush(struct fbdev *device);

/* Not every driver can, so there is no failure. */
void fbdev_set_power(struct fbdev *device, bool is_on);

/* Such as "320x240, 16 bits, fb_st7789v". It works on a device that was refused, too. */
struct fbdev_words {
    char text[200];
};
struct fbdev_words fbdev_describe(const struct fbdev *device);

/* Whether the kernel's text console draws on it. If so, `cure` says how to stop that. */
bool fbdev_has_console(const struct fbdev *device, struct fbdev_words *cure);

#endif
