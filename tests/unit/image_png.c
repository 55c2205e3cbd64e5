#include <stdlib.h>
#include <string.h>

#include "protocol/image/image.h"
#include "protocol/util/words.h"
#include "tests/unit/unit.h"

static struct fault fault;
static struct backdrop white = {.background = BACKGROUND_WHITE};

#ifdef HAVE_PNG

#include <png.h>

enum { SIDE = 19, ALPHA = 3 };

struct sample {
    int type, depth, interlace, width, height;
    bool has_trns;
    png_color palette[256];
    png_byte opacities[256];
    uint8_t tones[SIDE * SIDE];
    char *file;
    size_t size;
};

/* Appends a random pixel to the row, unpacked, and returns the tone that it should give. */
static uint8_t add_pixel(const struct sample *sample, int channels, uint8_t **row)
{
    int top = (1 << sample->depth) - 1;
    double rgba[4] = {0, 0, 0, 255};
    bool is_key = true;
    int value = 0;
    for (int i = 0; i < channels; i++) {
        value = unit_random(0, 1) ? 0 : unit_random(0, top);
        is_key &= value == 0;
        if (sample->depth == 16)
            *(*row)++ = (uint8_t)(value >> 8);
        *(*row)++ = (uint8_t)value;
        rgba[channels == 2 && i == 1 ? ALPHA : i] = value * 255.0 / top;
    }
    double grey = channels < 3 ? rgba[0] : 0.299 * rgba[0] + 0.587 * rgba[1] + 0.114 * rgba[2];
    if (sample->type == PNG_COLOR_TYPE_PALETTE) {
        png_color colour = sample->palette[value];
        grey = 0.299 * colour.red + 0.587 * colour.green + 0.114 * colour.blue;
        rgba[ALPHA] = sample->has_trns ? sample->opacities[value] : 255;
    } else if (sample->has_trns && is_key) {
        rgba[ALPHA] = 0;
    }
    return (uint8_t)(255.5 - (255 - grey) * rgba[ALPHA] / 255);
}

static void write_sample(struct sample *sample)
{
    FILE *stream = open_memstream(&sample->file, &sample->size);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    png_set_IHDR(png, info, sample->width, sample->height, sample->depth, sample->type,
                 sample->interlace, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    int colours = sample->type == PNG_COLOR_TYPE_PALETTE ? 1 << sample->depth : 0;
    for (int i = 0; i < colours; i++) {
        sample->palette[i] = (png_color){unit_random(0, 255), unit_random(0, 255), i};
        sample->opacities[i] = unit_random(0, 255);
    }
    if (colours > 0)
        png_set_PLTE(png, info, sample->palette, colours);
    if (sample->has_trns)
        png_set_tRNS(png, info, sample->opacities, colours, &(png_color_16){0});

    uint8_t bytes[SIDE][SIDE * 8];
    png_bytep rows[SIDE];
    for (int y = 0; y < sample->height; y++) {
        uint8_t *row = rows[y] = bytes[y];
        for (int x = 0; x < sample->width; x++)
            sample->tones[y * sample->width + x] =
                add_pixel(sample, png_get_channels(png, info), &row);
    }
    png_set_rows(png, info, rows);
    png_write_png(png, info, PNG_TRANSFORM_PACKING, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(stream);
}

static void check_sample(struct sample *sample)
{
    write_sample(sample);
    struct image image;
    REQUIRE(image_decode((uint8_t *)sample->file, sample->size, &white, &image, &fault));
    REQUIRE(image.width == sample->width && image.height == sample->height);
    int rounding = sample->type == PNG_COLOR_TYPE_GRAY ? 0 : 2;
    for (int i = 0; i < image.width * image.height; i++)
        REQUIRE(abs(image.pixels[i] - sample->tones[i]) <= rounding);
    image_release(&image);
    free(sample->file);
}

TEST(every_colour_type_and_depth)
{
    static const int kinds[][3] = {
        {PNG_COLOR_TYPE_GRAY, 1, 16},       {PNG_COLOR_TYPE_PALETTE, 1, 8},
        {PNG_COLOR_TYPE_RGB, 8, 16},        {PNG_COLOR_TYPE_RGB_ALPHA, 8, 16},
        {PNG_COLOR_TYPE_GRAY_ALPHA, 8, 16},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        for (int depth = kinds[i][1]; depth <= kinds[i][2]; depth *= 2) {
            for (int round = 0; round < 32; round++) {
                check_sample(&(struct sample){
                    .type = kinds[i][0],
                    .depth = depth,
                    .interlace = round & 1,
                    .has_trns = round & 2 && !(kinds[i][0] & PNG_COLOR_MASK_ALPHA),
                    .width = unit_random(1, SIDE),
                    .height = unit_random(1, SIDE),
                });
            }
        }
    }
}

TEST(a_file_cut_short_is_refused)
{
    enum { END_CHUNK_SIZE = 12 };
    struct sample sample = {.depth = 8, .interlace = 1, .width = SIDE, .height = SIDE};
    write_sample(&sample);
    for (size_t size = 4; size < sample.size - END_CHUNK_SIZE; size++) {
        struct image image;
        REQUIRE(!image_decode((uint8_t *)sample.file, size, &white, &image, &fault) &&
                !image.pixels);
        REQUIRE(strstr(fault.message, "cut short"));
    }
    free(sample.file);
}

TEST(an_oversized_header_is_refused)
{
    static const char file[] = "\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\x10\0\0\0\x10\0\0\x01\0\0\0\0"
                               "\x63\x53\x9D\x68\0\0\0\0IDAT";
    struct image image;
    CU_ASSERT(!image_decode((const uint8_t *)file, sizeof file - 1, &white, &image, &fault));
    CU_ASSERT(fault.code == FAULT_LIMIT && strstr(fault.message, "1048576x1048576"));
}

#else

TEST(png_says_what_it_needs)
{
    struct image image;
    CU_ASSERT(!image_decode((const uint8_t *)"\x89PNG\r\n\x1A\n", 8, &white, &image, &fault));
    CU_ASSERT(fault.code == FAULT_UNSUPPORTED && strstr(fault.message, "libpng"));
}

#endif
