#include "protocol/image/screenshot.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/image/formats.h"
#include "protocol/image/frame.h"
#include "protocol/reply.h"
#include "protocol/util/colour.h"
#include "protocol/util/hex.h"
#include "protocol/util/words.h"

static bool fail_no_picture(const char *line, struct fault *fault)
{
    return fail(fault, FAULT_STATE, "jlxd sent no whole picture, but %s",
                jlx_quote(line, strlen(line)).text);
}

static bool read_levels(struct screenshot *shot, const char *line, bool is_inverted,
                        struct fault *fault)
{
    int64_t width = reply_number(line, "width", 0), height = reply_number(line, "height", 0);
    int64_t depth = reply_number(line, "depth", 0);
    size_t length = 0;
    const char *digits = reply_field(line, "data", &length);
    if (!digits || !frame_is_whole(width, height, depth, length) ||
        !image_check_size(width, height, fault))
        return fail_no_picture(line, fault);
    *shot = (struct screenshot){(int)width, (int)height, false,
                                calloc((size_t)(width * height), sizeof *shot->pixels)};
    if (!shot->pixels)
        return fail_no_memory(fault);
    int rows_in_byte = 8 / (int)depth, most = (1 << depth) - 1;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            uint8_t byte = 0;
            if (jlx_hex_decode(digits + 2 * (y / rows_in_byte * width + x), 2, &byte) != 2)
                return fail_no_picture(line, fault);
            int level = (is_inverted ? byte ^ 0xFF : byte) >> (y % rows_in_byte * depth) & most;
            shot->pixels[y * width + x].level = (uint8_t)(level * (SHADES - 1) / most);
        }
    }
    return true;
}

static void paint(struct screenshot *shot, struct rect area, struct colours colours)
{
    uint32_t shades[SHADES];
    for (unsigned level = 0; level < SHADES; level++)
        shades[level] = colours_shade(colours, level);
    area = rect_intersection(area, (struct rect){0, 0, shot->width, shot->height});
    for (int y = area.y; y < area.y + area.height; y++) {
        struct screenshot_pixel *row = shot->pixels + y * shot->width;
        for (int x = area.x; x < area.x + area.width; x++)
            row[x].rgb = shades[row[x].level];
    }
}

/* One part of a list, up to its separator, which is passed too. Negative if it is wrong. */
static int32_t take_part(const char **list, bool is_colour)
{
    const char *part = *list;
    size_t length = strcspn(part, ",; ");
    *list += length + (part[length] == ',' || part[length] == ';');
    if (is_colour)
        return colour_parse(part, length);
    int64_t number = 0;
    bool is_number = jlx_word_to_integer(part, length, &number);
    return is_number && number >= 0 && number <= IMAGE_SIDE_MAX ? (int32_t)number : -1;
}

static bool read_colours(struct screenshot *shot, const char *line, bool is_emissive)
{
    struct rect whole = {0, 0, shot->width, shot->height};
    size_t length = 0;
    const char *fg = reply_field(line, "fg", &length), *bg = reply_field(line, "bg", &length);
    shot->has_colour = fg && bg;
    if (!shot->has_colour) {
        paint(shot, whole, colours_black_and_white(is_emissive));
        return true;
    }
    int32_t ink = take_part(&fg, true), paper = take_part(&bg, true);
    if (ink < 0 || paper < 0)
        return false;
    paint(shot, whole, (struct colours){(uint32_t)ink, (uint32_t)paper});
    const char *list = reply_field(line, "colours", &length);
    while (list && *list && *list != ' ') {
        enum { X, Y, WIDTH, HEIGHT, FG, BG, PARTS };
        int32_t parts[PARTS];
        for (int i = 0; i < PARTS; i++)
            if ((parts[i] = take_part(&list, i >= FG)) < 0)
                return false;
        paint(shot, (struct rect){parts[X], parts[Y], parts[WIDTH], parts[HEIGHT]},
              (struct colours){(uint32_t)parts[FG], (uint32_t)parts[BG]});
    }
    return true;
}

bool screenshot_read(struct screenshot *shot, const char *line, struct glass_look look,
                     struct fault *fault)
{
    *shot = (struct screenshot){0};
    if (read_levels(shot, line, look.is_inverted, fault) &&
        (read_colours(shot, line, look.is_emissive) || fail_no_picture(line, fault)))
        return true;
    screenshot_release(shot);
    return false;
}

/* A tone for each pixel, or its red, green and blue. */
static uint8_t *magnify(const struct screenshot *shot, int scale, bool is_rgb, struct fault *fault)
{
    int width = shot->width * scale, height = shot->height * scale;
    if (!image_check_size(width, height, fault))
        return NULL;
    uint8_t *bytes = malloc((size_t)(width * height) * (is_rgb ? 3 : 1)), *out = bytes;
    if (!bytes) {
        (void)fail_no_memory(fault);
        return NULL;
    }
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            uint32_t rgb = shot->pixels[y / scale * shot->width + x / scale].rgb;
            if (is_rgb) {
                *out++ = (uint8_t)(rgb >> 16);
                *out++ = (uint8_t)(rgb >> 8);
            }
            *out++ = is_rgb ? (uint8_t)rgb : (uint8_t)colour_tone(rgb);
        }
    }
    return bytes;
}

uint8_t *screenshot_encode_png(const struct screenshot *shot, int scale, size_t *size,
                               struct fault *fault)
{
    struct image large = {shot->width * scale, shot->height * scale,
                          magnify(shot, scale, shot->has_colour, fault)};
    uint8_t *file = NULL;
    if (large.pixels)
        file = shot->has_colour
                   ? image_encode_rgb_png(large.pixels, large.width, large.height, size, fault)
                   : image_encode_png(&large, size, fault);
    image_release(&large);
    return file;
}

uint8_t *screenshot_encode_pgm(const struct screenshot *shot, int scale, size_t *size,
                               struct fault *fault)
{
    struct image large = {shot->width * scale, shot->height * scale,
                          magnify(shot, scale, false, fault)};
    uint8_t *file = large.pixels ? image_encode_pgm(&large, size, fault) : NULL;
    image_release(&large);
    return file;
}

void screenshot_release(struct screenshot *shot)
{
    free(shot->pixels);
    *shot = (struct screenshot){0};
}
