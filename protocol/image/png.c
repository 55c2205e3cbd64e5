#include <stdlib.h>
#include <string.h>

#include "protocol/image/formats.h"

bool image_is_png(const uint8_t *bytes, size_t size)
{
    return size >= 4 && memcmp(bytes, "\x89PNG", 4) == 0;
}

#ifdef HAVE_PNG

#include <png.h>

struct source {
    const uint8_t *bytes;
    size_t left;
};

static void read_source(png_structp png, png_bytep out, size_t size)
{
    struct source *source = png_get_io_ptr(png);
    if (size > source->left)
        png_error(png, "the file is cut short");
    memcpy(out, source->bytes, size);
    source->bytes += size;
    source->left -= size;
}

static void on_error(png_structp png, png_const_charp message)
{
    jlx_fault_set(png_get_error_ptr(png), FAULT_SYNTAX, "damaged PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

/* Where the pixels of one pass lie. */
struct pass {
    int left, top, x_step, y_step;
};

/* Interlaced passes go straight to their places, so only one row is ever held in colour. */
static void read_pass(png_structp png, struct pass pass, struct backdrop *backdrop,
                      struct image *image)
{
    uint8_t row[IMAGE_SIDE_MAX * 4];
    for (int y = pass.top; y < image->height && pass.left < image->width; y += pass.y_step) {
        png_read_row(png, row, NULL);
        const uint8_t *rgba = row;
        for (int x = pass.left; x < image->width; x += pass.x_step, rgba += 4)
            image->pixels[y * image->width + x] =
                backdrop_blend(backdrop, image_tone(rgba[0], rgba[1], rgba[2]), rgba[3]);
    }
}

__attribute__((noinline)) static bool read_pixels(png_structp png, png_infop info,
                                                  struct backdrop *backdrop, struct image *image,
                                                  struct fault *fault)
{
    /* Text and colour profiles are compressed, and could unpack to any size. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* image_init() says it better */
    png_read_info(png, info);
    if (!image_init(image, png_get_image_width(png, info), png_get_image_height(png, info), fault))
        return false;

    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFFFF, PNG_FILLER_AFTER);
    png_read_update_info(png, info);
    if (png_get_interlace_type(png, info) == PNG_INTERLACE_NONE) {
        read_pass(png, (struct pass){0, 0, 1, 1}, backdrop, image);
        return true;
    }
    for (int i = 0; i < PNG_INTERLACE_ADAM7_PASSES; i++) {
        struct pass pass = {PNG_PASS_START_COL(i), PNG_PASS_START_ROW(i), PNG_PASS_COL_OFFSET(i),
                            PNG_PASS_ROW_OFFSET(i)};
        read_pass(png, pass, backdrop, image);
    }
    return true;
}

/* Apart, so that longjmp() has no variable to clobber. */
static bool read_png(png_structp png, png_infop info, struct backdrop *backdrop,
                     struct image *image, struct fault *fault)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_pixels(png, info, backdrop, image, fault);
}

bool image_decode_png(const uint8_t *bytes, size_t size, struct backdrop *backdrop,
                      struct image *image, struct fault *fault)
{
    struct source source = {bytes, size};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, fault, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, &source, read_source);
    bool is_read = info ? read_png(png, info, backdrop, image, fault) : fail_no_memory(fault);
    png_destroy_read_struct(&png, &info, NULL);
    return is_read;
}

static uint8_t *encode(const uint8_t *pixels, int width, int height, bool is_rgb, size_t *size,
                       struct fault *fault)
{
    png_image png = {
        .version = PNG_IMAGE_VERSION,
        .width = (png_uint_32)width,
        .height = (png_uint_32)height,
        .format = is_rgb ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY,
    };
    png_alloc_size_t room = PNG_IMAGE_PNG_SIZE_MAX(png);
    uint8_t *bytes = malloc(room);
    if (!bytes || !png_image_write_to_memory(&png, bytes, &room, 0, pixels, 0, NULL)) {
        jlx_fault_set(fault, FAULT_LIMIT, "cannot make a PNG: %s",
                      bytes ? png.message : "out of memory");
        free(bytes);
        return NULL;
    }
    *size = room;
    return bytes;
}

#else

static const char needs_libpng[] = "PNG needs a build with libpng; PBM and PGM work without it";

bool image_decode_png(const uint8_t *bytes, size_t size, struct backdrop *backdrop,
                      struct image *image, struct fault *fault)
{
    (void)bytes;
    (void)size;
    (void)backdrop;
    (void)image;
    return fail(fault, FAULT_UNSUPPORTED, "%s", needs_libpng);
}

static uint8_t *encode(const uint8_t *pixels, int width, int height, bool is_rgb, size_t *size,
                       struct fault *fault)
{
    (void)pixels, (void)width, (void)height, (void)is_rgb;
    *size = 0;
    jlx_fault_set(fault, FAULT_UNSUPPORTED, "%s", needs_libpng);
    return NULL;
}

#endif

uint8_t *image_encode_png(const struct image *image, size_t *size, struct fault *fault)
{
    return encode(image->pixels, image->width, image->height, false, size, fault);
}

uint8_t *image_encode_rgb_png(const uint8_t *rgb, int width, int height, size_t *size,
                              struct fault *fault)
{
    return encode(rgb, width, height, true, size, fault);
}
