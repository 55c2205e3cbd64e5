#include "protocol/image/image.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/util/words.h"
#include "tests/unit/unit.h"

#define BYTES(literal) (const uint8_t *)(literal), sizeof(literal) - 1

static struct fault fault;
static struct backdrop white = {.background = BACKGROUND_WHITE};

static bool decodes_to(const uint8_t *file, size_t size, int width, const uint8_t *pixels,
                       size_t count)
{
    struct image image;
    bool is_same = image_decode(file, size, &white, &image, &fault) && image.width == width &&
                   (size_t)width * (size_t)image.height == count &&
                   memcmp(image.pixels, pixels, count) == 0;
    image_release(&image);
    return is_same;
}

static struct image noise(int width, int height, int tones)
{
    struct image image;
    REQUIRE(image_init(&image, width, height, &fault));
    for (int i = 0; i < width * height; i++)
        image.pixels[i] = (uint8_t)(unit_random(0, tones - 1) * 255 / (tones - 1));
    return image;
}

static struct image copy_of(const struct image *original)
{
    struct image image;
    REQUIRE(image_init(&image, original->width, original->height, &fault));
    memcpy(image.pixels, original->pixels, (size_t)image.width * (size_t)image.height);
    return image;
}

TEST(netpbm_in_each_form)
{
    CU_ASSERT(decodes_to(BYTES("P1 # c\r\n3 2\n101\n0 1 0"), 3, BYTES("\0\xFF\0\xFF\0\xFF")));
    CU_ASSERT(decodes_to(BYTES("P4\n3 2\n\xBF\x40"), 3, BYTES("\0\xFF\0\xFF\0\xFF")));
    CU_ASSERT(decodes_to(BYTES("P2 2 2 3 0 1 #x\n2 3\n"), 2, BYTES("\0\x55\xAA\xFF")));
    CU_ASSERT(decodes_to(BYTES("P5 3 1 255\n\n# "), 3, BYTES("\n# ")));
    CU_ASSERT(decodes_to(BYTES("P5 2 1 65535\n\x80\x00\xFF\xFF"), 2, BYTES("\x80\xFF")));
}

TEST(bad_files_name_their_fault)
{
    static const struct {
        const char *file, *cause;
        enum fault_code code;
    } cases[] = {
        {"", "not a PNG", FAULT_SYNTAX},
        {"GIF89a", "not a PNG", FAULT_SYNTAX},
        {"P1 2", "no width and height", FAULT_SYNTAX},
        {"P1 0 1 ", "no pixels", FAULT_SYNTAX},
        {"P1 2 2 101", "3 of 2x2", FAULT_SYNTAX},
        {"P1 2 1 12", "pixel 1", FAULT_SYNTAX},
        {"P4 9 1 x", "8 of 9x1", FAULT_SYNTAX},
        {"P2 1 1 0 0", "white", FAULT_SYNTAX},
        {"P5 1 1 256 x", "0 of 1x1", FAULT_SYNTAX},
        {"P4 4097 1 ", "4097x1", FAULT_LIMIT},
        {"P4 1 99999999999999999999999 ", "4096", FAULT_LIMIT},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct image image;
        const char *file = cases[i].file;
        CU_ASSERT(!image_decode((const uint8_t *)file, strlen(file), &white, &image, &fault));
        CU_ASSERT(fault.code == cases[i].code && strstr(fault.message, cases[i].cause));
        CU_ASSERT_PTR_NULL(image.pixels);
    }
}

TEST(encoded_files_read_back)
{
    struct image image = noise(37, 11, 256);
    size_t size = 0;
    uint8_t *file = image_encode_pgm(&image, &size, &fault);
    CU_ASSERT(file && decodes_to(file, size, 37, image.pixels, 37 * 11));
    free(file);
    file = image_encode_png(&image, &size, &fault);
#ifdef HAVE_PNG
    CU_ASSERT(file && decodes_to(file, size, 37, image.pixels, 37 * 11));
#else
    CU_ASSERT(!file && fault.code == FAULT_UNSUPPORTED);
#endif
    free(file);
    image_release(&image);
}

TEST(fit_keeps_the_aspect)
{
    static const int cases[][6] = {
        {400, 400, 128, 64, 64, 64}, {400, 100, 128, 64, 128, 32},    {16, 8, 128, 64, 128, 64},
        {4096, 1, 128, 64, 128, 1},  {30, 20, INT32_MAX, 10, 15, 10}, {1, 4096, 128, 64, 1, 64},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int width = cases[i][2];
        int height = cases[i][3];
        image_fit(&(struct image){cases[i][0], cases[i][1], NULL}, &width, &height);
        CU_ASSERT(width == cases[i][4] && height == cases[i][5]);
    }
}

/* Enlarges to a common multiple, where the mean of a block is plain to take. */
static int naive_mean(const struct image *old, int width, int height, int x, int y)
{
    int area = old->width * old->height;
    int total = 0;
    for (int v = y * old->height; v < (y + 1) * old->height; v++)
        for (int u = x * old->width; u < (x + 1) * old->width; u++)
            total += old->pixels[v / height * old->width + u / width];
    return (total + area / 2) / area;
}

TEST(resize_takes_the_mean_of_each_area)
{
    for (int round = 0; round < 100; round++) {
        struct image old = noise(unit_random(1, 20), unit_random(1, 20), 256);
        struct image image = copy_of(&old);
        int width = unit_random(1, 20);
        int height = unit_random(1, 20);
        REQUIRE(image_resize(&image, width, height, &fault));
        for (int i = 0; i < width * height; i++)
            REQUIRE(image.pixels[i] == naive_mean(&old, width, height, i % width, i / width));
        image_release(&image);
        image_release(&old);
    }
}

TEST(a_window_is_that_part_of_the_whole)
{
    for (int round = 0; round < 300; round++) {
        struct image old = noise(unit_random(1, 20), unit_random(1, 20), 256);
        struct image image = copy_of(&old);
        int width = round % 3 ? unit_random(1, IMAGE_SIDE_MAX >> round % 10) : old.width;
        int height = round % 3 ? unit_random(1, 40) : old.height;
        struct rect window = {unit_random(-5, width), unit_random(-5, height), 12, 9};
        REQUIRE(image_resize_window(&image, width, height, window, &fault));
        struct rect part = rect_intersection(window, (struct rect){0, 0, width, height});
        REQUIRE(rect_is_empty(part) ? !image.pixels && image.width == 0
                                    : image.width == part.width && image.height == part.height);
        for (int y = 0; y < image.height; y++)
            for (int x = 0; x < image.width; x++)
                REQUIRE(image.pixels[y * image.width + x] ==
                        naive_mean(&old, width, height, part.x + x, part.y + y));
        image_release(&image);
        image_release(&old);
    }
}

TEST(resize_at_the_limits)
{
    struct image image;
    REQUIRE(image_init(&image, IMAGE_SIDE_MAX, IMAGE_SIDE_MAX, &fault));
    REQUIRE(image_resize(&image, 1, 1, &fault));
    CU_ASSERT(!image_resize(&image, IMAGE_SIDE_MAX + 1, 1, &fault) && fault.code == FAULT_LIMIT);
    CU_ASSERT(image.width == 1 && image.pixels[0] == 255);
    image_release(&image);
}

TEST(exact_tones_survive_every_dither)
{
    for (int levels = 2; levels <= 4; levels += 2) {
        struct image old = noise(33, 17, levels);
        for (enum dither dither = DITHER_NONE; dither <= DITHER_DIFFUSE; dither++) {
            struct image image = copy_of(&old);
            REQUIRE(image_quantize(&image, levels, dither, &fault));
            for (int i = 0; i < 33 * 17; i++)
                REQUIRE(255 - image.pixels[i] * 255 / (levels - 1) == old.pixels[i]);
            image_release(&image);
        }
        image_release(&old);
    }
}

static int mean_after(int tone, int levels, enum dither dither)
{
    enum { SIDE = 64 };
    uint8_t pixels[SIDE * SIDE];
    memset(pixels, tone, sizeof pixels);
    REQUIRE(image_quantize(&(struct image){SIDE, SIDE, pixels}, levels, dither, &fault));
    int ink = 0;
    for (size_t i = 0; i < sizeof pixels; i++)
        ink += pixels[i] * 255 / (levels - 1);
    return 255 - ink / (SIDE * SIDE);
}

TEST(dither_keeps_the_mean_tone)
{
    for (int tone = 0; tone < 256; tone += 7) {
        for (int levels = 2; levels <= 4; levels += 2) {
            CU_ASSERT(abs(mean_after(tone, levels, DITHER_ORDERED) - tone) <= 3);
            CU_ASSERT(abs(mean_after(tone, levels, DITHER_DIFFUSE) - tone) <= 3);
        }
        CU_ASSERT_EQUAL(mean_after(tone, 2, DITHER_NONE), tone < 128 ? 0 : 255);
    }
}
