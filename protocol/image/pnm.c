/* Netpbm's bitmaps (P1, P4) and grey maps (P2, P5). */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "protocol/image/formats.h"

enum { SAMPLE_MAX = 65535, END = -1, NOT_A_NUMBER = -2 };

struct reader {
    const uint8_t *at, *end;
    bool is_bitmap, is_plain;
    int64_t white; /* of a grey map */
};

bool image_is_pnm(const uint8_t *bytes, size_t size)
{
    return size >= 2 && bytes[0] == 'P' && bytes[1] != 0 && strchr("1245", bytes[1]);
}

bool image_is_pbm(const uint8_t *bytes, size_t size)
{
    return image_is_pnm(bytes, size) && (bytes[1] == '1' || bytes[1] == '4');
}

static bool is_space(uint8_t byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static void skip_comment(struct reader *reader)
{
    if (reader->at < reader->end && *reader->at == '#')
        while (reader->at < reader->end && *reader->at != '\n' && *reader->at != '\r')
            reader->at++;
}

/* A plain bitmap needs no space between its digits, hence `is_one_digit`. */
static int64_t take_number(struct reader *reader, bool is_one_digit)
{
    for (skip_comment(reader); reader->at < reader->end && is_space(*reader->at);) {
        reader->at++;
        skip_comment(reader);
    }
    int64_t value = reader->at == reader->end ? END : NOT_A_NUMBER;
    while (reader->at < reader->end && *reader->at >= '0' && *reader->at <= '9') {
        value = MIN(MAX(value, 0) * 10 + (*reader->at - '0'), INT32_MAX);
        reader->at++;
        if (is_one_digit)
            break;
    }
    return value;
}

static int64_t take_sample(struct reader *reader, int x, int width)
{
    if (reader->is_plain)
        return take_number(reader, reader->is_bitmap);
    int size = reader->white > 255 ? 2 : 1;
    if (reader->end - reader->at < size)
        return END;
    const uint8_t *bytes = reader->at;
    if (!reader->is_bitmap || x % 8 == 7 || x == width - 1)
        reader->at += size;
    if (reader->is_bitmap)
        return bytes[0] >> (7 - x % 8) & 1;
    return size == 2 ? bytes[0] << 8 | bytes[1] : bytes[0];
}

static bool read_samples(struct reader *reader, struct image *image, struct fault *fault)
{
    const char *format = reader->is_bitmap ? "PBM" : "PGM";
    int64_t top = reader->white;
    for (int i = 0; i < image->width * image->height; i++) {
        int64_t sample = take_sample(reader, i % image->width, image->width);
        if (sample == END)
            return fail(fault, FAULT_SYNTAX, "damaged %s: it ends after %d of %dx%d pixels", format,
                        i, image->width, image->height);
        if (sample < 0 || sample > top)
            return fail(fault, FAULT_SYNTAX, "damaged %s: pixel %d is not a number from 0 to %d",
                        format, i, (int)top);
        int64_t light = reader->is_bitmap ? 1 - sample : sample;
        image->pixels[i] = (uint8_t)((light * 255 + top / 2) / top);
    }
    return true;
}

bool image_decode_pnm(const uint8_t *bytes, size_t size, struct image *image, struct fault *fault)
{
    struct reader reader = {
        .at = bytes + 2,
        .end = bytes + size,
        .is_bitmap = bytes[1] == '1' || bytes[1] == '4',
        .is_plain = bytes[1] <= '2',
    };
    int64_t width = take_number(&reader, false);
    int64_t height = take_number(&reader, false);
    if (width < 0 || height < 0)
        return fail(fault, FAULT_SYNTAX, "damaged PBM or PGM: no width and height");
    reader.white = reader.is_bitmap ? 1 : take_number(&reader, false);
    if (reader.white < 1 || reader.white > SAMPLE_MAX)
        return fail(fault, FAULT_SYNTAX, "damaged PGM: the value of white must be 1..%d",
                    SAMPLE_MAX);
    skip_comment(&reader);
    if (reader.at < reader.end && !is_space(*reader.at++))
        return fail(fault, FAULT_SYNTAX, "damaged PBM or PGM: no space after the header");
    return image_init(image, width, height, fault) && read_samples(&reader, image, fault);
}

/* A file whose last `count` bytes are zero, for the caller to fill. */
static uint8_t *start_file(const struct image *image, bool is_bitmap, size_t count, size_t *size,
                           struct fault *fault)
{
    enum { HEADER_MAX = 32 };
    char *bytes = calloc(HEADER_MAX + count, 1);
    if (!bytes) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    int header = snprintf(bytes, HEADER_MAX, is_bitmap ? "P4\n%d %d\n" : "P5\n%d %d\n255\n",
                          image->width, image->height);
    *size = (size_t)header + count;
    return (uint8_t *)bytes;
}

uint8_t *image_encode_pgm(const struct image *image, size_t *size, struct fault *fault)
{
    size_t count = (size_t)image->width * (size_t)image->height;
    uint8_t *file = start_file(image, false, count, size, fault);
    if (file)
        memcpy(file + *size - count, image->pixels, count);
    return file;
}

uint8_t *image_encode_pbm(const struct image *image, size_t *size, struct fault *fault)
{
    size_t width = (size_t)image->width, height = (size_t)image->height, stride = (width + 7) / 8;
    uint8_t *file = start_file(image, true, stride * height, size, fault);
    for (size_t y = 0; file && y < height; y++)
        for (size_t x = 0; x < width; x++)
            if (image->pixels[y * width + x] != UINT8_MAX)
                file[*size - (height - y) * stride + x / 8] |= (uint8_t)(0x80 >> x % 8);
    return file;
}
