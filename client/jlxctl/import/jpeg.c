/* JPEG, through libjpeg, turned as its Exif orientation tag says. */
#include "client/jlxctl/import/formats.h"

#ifdef HAVE_JPEG

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>
/* After jpeglib.h, whose settings it reads. */
#include <jerror.h>

enum { EXIF_MARKER = JPEG_APP0 + 1, SCANS_MAX = 100 };

struct decoder {
    struct jpeg_decompress_struct jpeg; /* first, so that callbacks can find the rest */
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    struct fault *fault;
};

static void on_error(j_common_ptr jpeg)
{
    struct decoder *decoder = (struct decoder *)jpeg;
    char cause[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, cause);
    jlx_fault_set(decoder->fault, FAULT_SYNTAX, "cannot read the JPEG: %s", cause);
    longjmp(decoder->escape, 1);
}

/* libjpeg only warns of missing or corrupt data, and makes up the rest of the picture. */
static void on_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;
    if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
        code != JWRN_ADOBE_XFORM && code != JWRN_NOT_SEQUENTIAL)
        on_error(jpeg);
}

/* Each scan of a progressive file takes a few bytes, and a pass over the whole picture. */
static void on_progress(j_common_ptr jpeg)
{
    struct decoder *decoder = (struct decoder *)jpeg;
    if (decoder->jpeg.input_scan_number <= SCANS_MAX)
        return;
    jlx_fault_set(decoder->fault, FAULT_LIMIT, "the JPEG has over %d scans", SCANS_MAX);
    longjmp(decoder->escape, 1);
}

/* Exif holds a TIFF file, whose first byte gives its byte order. 0 past its end. */
static uint32_t tiff_number(const uint8_t *tiff, size_t size, uint64_t at, unsigned length)
{
    uint32_t number = 0;
    for (unsigned i = 0; i < length && at + length <= size; i++)
        number = number << 8 | tiff[at + (tiff[0] == 'M' ? i : length - 1 - i)];
    return number;
}

/* 1 to 8, where 1 is upright. */
static unsigned read_orientation(jpeg_saved_marker_ptr marker)
{
    enum { PREFIX = 6, ENTRY_SIZE = 12, ORIENTATION_TAG = 0x112, TYPE_LONG = 4 };
    for (; marker; marker = marker->next) {
        if (marker->data_length < PREFIX || memcmp(marker->data, "Exif\0", PREFIX) != 0)
            continue;
        const uint8_t *tiff = marker->data + PREFIX;
        size_t size = marker->data_length - PREFIX;
        uint64_t directory = tiff_number(tiff, size, 4, 4);
        uint32_t count = tiff_number(tiff, size, directory, 2);
        for (uint64_t at = directory + 2; count-- > 0; at += ENTRY_SIZE) {
            unsigned length = tiff_number(tiff, size, at + 2, 2) == TYPE_LONG ? 4 : 2;
            uint32_t value = tiff_number(tiff, size, at + 8, length);
            if (tiff_number(tiff, size, at, 2) == ORIENTATION_TAG && value >= 1 && value <= 8)
                return value;
        }
    }
    return 1;
}

static uint8_t tone_at(const struct jpeg_decompress_struct *jpeg, const JSAMPLE *row, int x)
{
    if (jpeg->output_components == 1)
        return row[x];
    const JSAMPLE *pixel = row + x * jpeg->output_components;
    if (jpeg->output_components == 3)
        return image_tone(pixel[0], pixel[1], pixel[2]);
    /* CMYK, which Adobe's programs store as what the inks leave of the light. */
    unsigned flip = jpeg->saw_Adobe_marker ? 0 : 255;
    unsigned tone = image_tone(pixel[0] ^ flip, pixel[1] ^ flip, pixel[2] ^ flip);
    return (uint8_t)(tone * (pixel[3] ^ flip) / 255);
}

static bool decode(struct decoder *decoder, const uint8_t *bytes, size_t size, struct image *image)
{
    struct jpeg_decompress_struct *jpeg = &decoder->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &decoder->progress;
    jpeg_mem_src(jpeg, bytes, size);
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    if (jpeg->jpeg_color_space == JCS_YCbCr)
        jpeg->out_color_space = JCS_GRAYSCALE;
    if (jpeg->num_components == 2 || jpeg->num_components > 4)
        return fail(decoder->fault, FAULT_UNSUPPORTED, "the JPEG is neither grey, RGB nor CMYK");

    unsigned orientation = read_orientation(jpeg->marker_list);
    bool swaps = orientation >= 5;
    bool flips_x = orientation % 4 >= 2;
    bool flips_y = orientation == 3 || orientation == 4 || orientation >= 7;
    int width = (int)jpeg->image_width;
    int height = (int)jpeg->image_height;
    if (!image_init(image, swaps ? height : width, swaps ? width : height, decoder->fault))
        return false;
    jpeg_start_decompress(jpeg);
    JSAMPARRAY rows = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
                                              (JDIMENSION)(width * jpeg->output_components), 1);
    for (int y = 0; y < height; y++) {
        jpeg_read_scanlines(jpeg, rows, 1);
        for (int x = 0; x < width; x++) {
            int left = swaps ? y : x;
            int top = swaps ? x : y;
            left = flips_x ? image->width - 1 - left : left;
            top = flips_y ? image->height - 1 - top : top;
            image->pixels[top * image->width + left] = tone_at(jpeg, rows[0], x);
        }
    }
    return true;
}

/* JPEG leaves ripples around the edges of a black and white drawing, which would dither to dots. */
static void remove_ripples(struct image *image)
{
    enum { RIPPLE = 48, PERCENT_BETWEEN_MAX = 2 };
    int count = image->width * image->height;
    int dark = 0;
    int light = 0;
    for (int i = 0; i < count; i++) {
        dark += image->pixels[i] < RIPPLE;
        light += image->pixels[i] > 255 - RIPPLE;
    }
    if (dark == 0 || light == 0 || count - dark - light > count * PERCENT_BETWEEN_MAX / 100)
        return;
    for (int i = 0; i < count; i++) {
        uint8_t tone = image->pixels[i];
        image->pixels[i] = tone < RIPPLE ? 0 : tone > 255 - RIPPLE ? 255 : tone;
    }
}

static bool decode_guarded(struct decoder *decoder, const uint8_t *bytes, size_t size,
                           struct image *image)
{
    if (setjmp(decoder->escape))
        return false;
    return decode(decoder, bytes, size, image);
}

bool import_jpeg(const uint8_t *bytes, size_t size, struct image *image, struct fault *fault)
{
    struct decoder decoder = {.fault = fault, .progress.progress_monitor = on_progress};
    decoder.jpeg.err = jpeg_std_error(&decoder.errors);
    decoder.errors.error_exit = on_error;
    decoder.errors.emit_message = on_message;
    bool is_read = decode_guarded(&decoder, bytes, size, image);
    jpeg_destroy_decompress(&decoder.jpeg);
    if (is_read)
        remove_ripples(image);
    return is_read;
}

#else

bool import_jpeg(const uint8_t *bytes, size_t size, struct image *image, struct fault *fault)
{
    (void)bytes, (void)size, (void)image;
    return fail(fault, FAULT_UNSUPPORTED, "JPEG needs a jlxctl that is built with libjpeg");
}

#endif
