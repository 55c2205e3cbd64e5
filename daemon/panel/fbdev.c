#include "daemon/panel/fbdev.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "daemon/bus/device_list.h"
#include "protocol/image/colouring.h"
#include "protocol/util/words.h"

enum { ROWS_BYTES_MAX = 256 * 1024 };

static const bool is_little_endian = BYTE_ORDER == LITTLE_ENDIAN;

static bool is_usable_colour(struct fb_bitfield field, uint32_t bits)
{
    return field.length > 0 && field.length <= 16 && field.offset <= bits - field.length &&
           !field.msb_right;
}

/* NULL if it can be driven. `nonstd` says nothing, as fbtft sets it for plain RGB565. */
static const char *refused_format(const struct fb_fix_screeninfo *layout,
                                  const struct fb_var_screeninfo *mode)
{
    static const char *const visuals[] = {[FB_VISUAL_MONO01] = "MONO01",
                                          [FB_VISUAL_MONO10] = "MONO10",
                                          [FB_VISUAL_TRUECOLOR] = "TRUECOLOR",
                                          [FB_VISUAL_PSEUDOCOLOR] = "PSEUDOCOLOR (a palette)",
                                          [FB_VISUAL_DIRECTCOLOR] = "DIRECTCOLOR",
                                          [FB_VISUAL_STATIC_PSEUDOCOLOR] =
                                              "STATIC_PSEUDOCOLOR (a palette)",
                                          [FB_VISUAL_FOURCC] = "FOURCC"};
    uint32_t bits = mode->bits_per_pixel;
    if (layout->visual >= COUNT_OF(visuals))
        return "an unknown visual";
    if (layout->visual != FB_VISUAL_FOURCC && layout->type != FB_TYPE_PACKED_PIXELS)
        return "planes or text, in place of packed pixels,";
    if (bits == 1 && (layout->visual == FB_VISUAL_MONO01 || layout->visual == FB_VISUAL_MONO10))
        return NULL;
    if (layout->visual != FB_VISUAL_TRUECOLOR || (bits != 16 && bits != 24 && bits != 32))
        return visuals[layout->visual];
    if (mode->grayscale)
        return "greyscale";
    bool is_usable = is_usable_colour(mode->red, bits) && is_usable_colour(mode->green, bits) &&
                     is_usable_colour(mode->blue, bits) &&
                     (mode->transp.length == 0 || is_usable_colour(mode->transp, bits));
    return is_usable ? NULL : "TRUECOLOR with reversed or missing colours";
}

static size_t row_bytes(const struct fbdev *device)
{
    return howmany((size_t)device->width * (size_t)device->bits, 8);
}

static bool read_geometry(struct fbdev *device)
{
    const struct fb_var_screeninfo *mode = &device->mode;
    uint64_t bits = mode->bits_per_pixel, stride = device->layout.line_length;
    stride = stride ? stride : howmany(MAX(mode->xres, mode->xres_virtual) * bits, 8);
    uint64_t top = mode->yoffset * stride,
             right = howmany(((uint64_t)mode->xoffset + mode->xres) * bits, 8);
    if (MIN(mode->xres, mode->yres) == 0 || MAX(mode->xres, mode->yres) > FBDEV_SIDE_MAX ||
        right > stride || mode->xoffset * bits % 8 != 0 || top > INT32_MAX ||
        top + (mode->yres - 1) * stride + right > MIN(device->layout.smem_len, INT32_MAX))
        return false;
    device->width = (int)mode->xres;
    device->height = (int)mode->yres;
    device->bits = (int)bits;
    device->stride = (size_t)stride;
    device->origin = (size_t)(top + mode->xoffset * bits / 8);
    return true;
}

/*
 * After any write(), fbtft and ssd1307fb send the whole screen. After stores to their memory,
 * fbtft sends only the rows touched, and ssd1307fb everything once. Other drivers take write()
 * at once, and with it a device that goes away is an error and not a signal.
 */
static bool prefers_map(const struct fbdev *device)
{
    const char *id = device->layout.id;
    return strncmp(id, "fb_", 3) == 0 || strncmp(id, "flexfb", 6) == 0 ||
           strncmp(id, "Solomon", 7) == 0;
}

static bool prepare_writing(struct fbdev *device)
{
    void *map = prefers_map(device) ? mmap(NULL, device->layout.smem_len, PROT_READ | PROT_WRITE,
                                           MAP_SHARED, device->fd, 0)
                                    : MAP_FAILED;
    if (map != MAP_FAILED) {
        device->map = map;
        return true;
    }
    device->rows_at_once = MAX(MIN((int)(ROWS_BYTES_MAX / row_bytes(device)), device->height), 2);
    device->rows = malloc((size_t)device->rows_at_once * row_bytes(device));
    return device->rows || fail_no_memory(&device->traffic->fault);
}

bool fbdev_open(struct fbdev *device, const char *path, struct traffic *traffic)
{
    *device = (struct fbdev){.path = path, .traffic = traffic};
    device->fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY);
    if (device->fd < 0)
        return traffic_fail_to_open(
            traffic, path,
            "load the screen's overlay or driver; jlxd --probe lists the framebuffers");
    traffic->calls += 2;
    if (ioctl(device->fd, FBIOGET_FSCREENINFO, &device->layout) != 0 ||
        ioctl(device->fd, FBIOGET_VSCREENINFO, &device->mode) != 0)
        return traffic_fail(
            traffic, "read the mode of", path,
            errno == ENODEV ? NULL : "[panel] device must be a framebuffer, such as /dev/fb0");
    const char *format = refused_format(&device->layout, &device->mode);
    if (format)
        return fail(&traffic->fault, FAULT_BUS,
                    "%s has %s at %u bits a pixel; jlxd takes MONO01 or MONO10 at 1 bit, and "
                    "TRUECOLOR at 16, 24 or 32, so try fbset -depth 16",
                    path, format, device->mode.bits_per_pixel);
    if (!read_geometry(device))
        return fail(&traffic->fault, FAULT_BUS,
                    "%s has a mode of %ux%u that does not fit its memory; set another with fbset",
                    path, device->mode.xres, device->mode.yres);
    return prepare_writing(device);
}

void fbdev_simulate(struct fbdev *device, int width, int height, struct traffic *traffic)
{
    *device = (struct fbdev){.traffic = traffic,
                             .fd = -1,
                             .width = width,
                             .height = height,
                             .bits = 32,
                             .mode = {.red = {16, 8, 0}, .green = {8, 8, 0}, .blue = {0, 8, 0}}};
}

void fbdev_close(struct fbdev *device)
{
    if (device->map)
        munmap(device->map, device->layout.smem_len);
    if (device->fd >= 0)
        close(device->fd);
    free(device->rows);
    *device = (struct fbdev){.fd = -1};
}

bool fbdev_is_unchanged(struct fbdev *device)
{
    struct fb_var_screeninfo mode = {0};
    if (device->fd < 0)
        return true;
    device->traffic->calls++;
    return ioctl(device->fd, FBIOGET_VSCREENINFO, &mode) == 0 &&
           memcmp(&mode, &device->mode, sizeof mode) == 0;
}

static uint32_t place_colour(struct fb_bitfield field, uint32_t value)
{
    return field.length ? (value * ((1U << field.length) - 1) + 127) / 255 << field.offset : 0;
}

struct fbdev_pixel fbdev_pixel(const struct fbdev *device, uint32_t rgb)
{
    const struct fb_var_screeninfo *mode = &device->mode;
    bool is_white_set = device->layout.visual == FB_VISUAL_MONO10;
    if (device->bits == 1)
        return (struct fbdev_pixel){{(colour_tone(rgb) >= 128) == is_white_set}};
    uint32_t value = place_colour(mode->red, rgb >> 16) |
                     place_colour(mode->green, rgb >> 8 & 0xFF) |
                     place_colour(mode->blue, rgb & 0xFF) | place_colour(mode->transp, 0xFF);
    value <<= is_little_endian ? 0 : 32 - device->bits;
    struct fbdev_pixel pixel;
    memcpy(pixel.bytes, &value, sizeof value);
    return pixel;
}

/* The leftmost pixel of a byte is where the kernel's own drawing puts it. */
static void put_bit(const struct fbdev *device, uint8_t *out, int index, uint32_t pixel)
{
    bool is_reversed = device->mode.nonstd & FB_NONSTD_REV_PIX_IN_B;
    int place = is_little_endian != is_reversed ? index % 8 : 7 - index % 8;
    out[index / 8] = (uint8_t)((index % 8 ? out[index / 8] : 0) | pixel << place);
}

/* Whether its rows are the device's as they stand. */
static bool is_ready(const struct fbdev *device, const struct fbdev_picture *picture)
{
    return picture->zoom == 1 && device->bits > 1;
}

static const uint8_t *pixel_at(const struct fbdev *device, const struct fbdev_picture *picture,
                               int x, int y)
{
    int index = MIN(y, picture->height - 1) * picture->width + MIN(x, picture->width - 1);
    return picture->pixels + (size_t)index * fbdev_pixel_bytes(device);
}

/* `span` is one row of the device, and starts at a byte. */
static void encode(const struct fbdev *device, const struct fbdev_picture *picture,
                   struct rect span, uint8_t *out)
{
    size_t size = fbdev_pixel_bytes(device);
    int zoom = picture->zoom, y = span.y / zoom;
    if (is_ready(device, picture)) {
        memcpy(out, pixel_at(device, picture, span.x, y), (size_t)span.width * size);
        return;
    }
    for (int x = span.x / zoom, i = 0; i < span.width; x++) {
        const uint8_t *pixel = pixel_at(device, picture, x, y);
        for (int end = MIN((x + 1) * zoom - span.x, span.width); i < end; i++) {
            if (device->bits == 1)
                put_bit(device, out, i, *pixel);
            else
                memcpy(out + (size_t)i * size, pixel, size);
        }
    }
}

static size_t span_bytes(const struct fbdev *device, struct rect area)
{
    return howmany((size_t)area.width * (size_t)device->bits, 8);
}

static size_t offset_of(const struct fbdev *device, int x, int y)
{
    return device->origin + (size_t)y * device->stride + (size_t)x * (size_t)device->bits / 8;
}

/* `area` is one row, or whole rows with nothing between them. */
static void write_run(struct fbdev *device, const struct fbdev_picture *picture, struct rect area)
{
    /* DRM takes a write that ends with the row that it began in for one of no width. */
    if (area.height == 1 && device->height > 1 &&
        (offset_of(device, area.x, area.y) + span_bytes(device, area)) % device->stride == 0 &&
        device->stride == row_bytes(device))
        area = (struct rect){0, MIN(area.y, device->height - 2), device->width, 2};
    size_t span = span_bytes(device, area), size = span * (size_t)area.height;
    const uint8_t *bytes =
        is_ready(device, picture) ? pixel_at(device, picture, area.x, area.y) : device->rows;
    for (int i = 0; i < area.height && bytes == device->rows; i++) {
        uint8_t *out = device->rows + (size_t)i * span;
        if (i > 0 && (area.y + i) % picture->zoom != 0)
            memcpy(out, out - span, span);
        else
            encode(device, picture, (struct rect){area.x, area.y + i, area.width, 1}, out);
    }
    errno = ENOSPC; /* for a write that falls short */
    device->traffic->calls++;
    if (pwrite(device->fd, bytes, size, (off_t)offset_of(device, area.x, area.y)) == (ssize_t)size)
        device->traffic->bytes += size;
    else
        traffic_fail(device->traffic, "write to", device->path, NULL);
}

static struct rect zoomed(const struct fbdev *device, const struct fbdev_picture *picture,
                          struct rect area)
{
    int zoom = picture->zoom, unit = device->bits == 1 ? 8 : 1;
    int right = area.x + area.width, bottom = area.y + area.height;
    int left = area.x * zoom / unit * unit, top = area.y * zoom;
    right =
        right == picture->width ? device->width : MIN(roundup(right * zoom, unit), device->width);
    bottom = bottom == picture->height ? device->height : bottom * zoom;
    return (struct rect){left, top, right - left, bottom - top};
}

void fbdev_write(struct fbdev *device, const struct fbdev_picture *picture, struct rect area)
{
    area = zoomed(device, picture, area);
    if (!device->rows) {
        device->traffic->bytes += span_bytes(device, area) * (size_t)area.height;
        for (int y = area.y; device->map && y < area.y + area.height; y++)
            encode(device, picture, (struct rect){area.x, y, area.width, 1},
                   device->map + offset_of(device, area.x, y));
        return;
    }
    /* As few writes as can be, since a driver may show the picture between two. */
    int at_once = device->stride != row_bytes(device) ? 1
                  : is_ready(device, picture)         ? device->height
                                                      : device->rows_at_once;
    for (int y = area.y, end = y + area.height; y < end && !traffic_has_failed(device->traffic);
         y += at_once) {
        int rows = MIN(at_once, end - y);
        write_run(device, picture,
                  rows == 1 ? (struct rect){area.x, y, area.width, 1}
                            : (struct rect){0, y, device->width, rows});
    }
}

void fbdev_flush(struct fbdev *device)
{
    if (!device->map)
        return;
    /* The driver sends what was stored, without its usual delay. One that never delays says EINVAL.
     */
    device->traffic->calls++;
    if (fsync(device->fd) != 0 && errno != EINVAL)
        traffic_fail(device->traffic, "flush", device->path, NULL);
}

void fbdev_set_power(struct fbdev *device, bool is_on)
{
    if (device->fd < 0)
        return;
    device->traffic->calls++;
    ioctl(device->fd, FBIOBLANK, (unsigned long)(is_on ? FB_BLANK_UNBLANK : FB_BLANK_POWERDOWN));
}

struct fbdev_words fbdev_describe(const struct fbdev *device)
{
    struct fbdev_words words = {""};
    const struct fb_var_screeninfo *mode = &device->mode;
    const char *id = device->layout.id;
    if (mode->bits_per_pixel)
        snprintf(words.text, sizeof words.text, "%ux%u, %u bit%s, %.40s", mode->xres, mode->yres,
                 mode->bits_per_pixel, mode->bits_per_pixel == 1 ? "" : "s",
                 jlx_quote(id, strnlen(id, sizeof device->layout.id)).text);
    return words;
}

static bool file_has(const char *folder, const char *name, const char *text)
{
    char path[2 * DEVICE_PATH_SIZE], content[64] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool has = read(fd, content, sizeof content - 1) > 0 && strstr(content, text);
    close(fd);
    return has;
}

/* Each virtual terminal can be on another framebuffer. */
static bool has_terminal(const struct fbdev *device)
{
    enum { TERMINALS = 63 };
    struct stat status;
    if (fstat(device->fd, &status) != 0)
        return false;
    for (uint32_t terminal = 1; terminal <= TERMINALS; terminal++) {
        struct fb_con2fbmap map = {.console = terminal};
        if (ioctl(device->fd, FBIOGET_CON2FBMAP, &map) == 0 &&
            map.framebuffer == minor(status.st_rdev))
            return true;
    }
    return false;
}

bool fbdev_has_console(const struct fbdev *device, struct fbdev_words *cure)
{
    if (!has_terminal(device))
        return false;
    struct device_list list = device_list_open("/sys/class/vtconsole/vtcon*");
    char folder[DEVICE_PATH_SIZE];
    bool is_bound = false;
    while (!is_bound && device_list_next(&list, folder))
        is_bound = file_has(folder, "name", "frame buffer") && file_has(folder, "bind", "1");
    device_list_close(&list);
    if (is_bound)
        snprintf(cure->text, sizeof cure->text,
                 "add fbcon=map:9 to the kernel's command line, or until the next boot run "
                 "echo 0 >%.64s/bind",
                 folder);
    return is_bound;
}
