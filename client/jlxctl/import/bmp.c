/* Windows and OS/2 bitmaps: 1 to 32 bits a pixel, bit fields and run lengths. */
#include <inttypes.h>
#include <sys/param.h>

#include "client/jlxctl/import/formats.h"

enum { FILE_HEADER = 14, CORE_HEADER = 12, INFO_HEADER = 40, HEADER_WITH_ALPHA = 56 };
enum { RGB = 0, RLE8 = 1, RLE4 = 2, BIT_FIELDS = 3, ALPHA_BIT_FIELDS = 6 };
enum { ALPHA = 3 };

struct bmp {
    const uint8_t *bytes;
    size_t size;
    uint32_t header_size, data_offset, depth, compression;
    bool is_top_down;
    uint32_t masks[4];
    uint8_t palette[256];
    uint32_t colours;
    struct backdrop *backdrop;
    struct image *image;
};

/* Little-endian, and 0 past the end. */
static uint32_t number_at(const struct bmp *bmp, size_t offset, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size && offset + i < bmp->size; i++)
        value |= (uint32_t)bmp->bytes[offset + i] << 8 * i;
    return value;
}

static bool damaged(struct fault *fault, const char *cause)
{
    return fail(fault, FAULT_SYNTAX, "damaged BMP: %s", cause);
}

static bool cut_short(struct fault *fault)
{
    return damaged(fault, "the file is cut short");
}

static bool check_encoding(const struct bmp *bmp, struct fault *fault)
{
    uint32_t depth = bmp->depth;
    bool has_fields = bmp->compression == BIT_FIELDS || bmp->compression == ALPHA_BIT_FIELDS;
    if ((bmp->compression == RGB && depth > 0 && (32 % depth == 0 || depth == 24)) ||
        (bmp->compression == RLE8 && depth == 8) || (bmp->compression == RLE4 && depth == 4) ||
        (has_fields && (depth == 16 || depth == 32)))
        return true;
    return fail(fault, FAULT_UNSUPPORTED,
                "a BMP of %" PRIu32 " bits with compression %" PRIu32
                " is not supported; save it uncompressed",
                depth, bmp->compression);
}

static bool read_header(struct bmp *bmp, struct fault *fault)
{
    bmp->data_offset = number_at(bmp, 10, 4);
    bmp->header_size = number_at(bmp, FILE_HEADER, 4);
    if (bmp->data_offset >= bmp->size || bmp->size < FILE_HEADER + CORE_HEADER)
        return cut_short(fault);
    bool is_core = bmp->header_size == CORE_HEADER;
    if ((!is_core && bmp->header_size < INFO_HEADER) ||
        bmp->data_offset < (uint64_t)FILE_HEADER + bmp->header_size)
        return damaged(fault, "its header has a wrong size");
    size_t side = is_core ? 2 : 4;
    int64_t width = (int32_t)number_at(bmp, 18, side);
    int64_t height = (int32_t)number_at(bmp, 18 + side, side);
    bmp->depth = number_at(bmp, 20 + 2 * side, 2);
    bmp->compression = is_core ? RGB : number_at(bmp, 30, 4);
    bmp->is_top_down = height < 0;
    return check_encoding(bmp, fault) &&
           image_init(bmp->image, width, height < 0 ? -height : height, fault);
}

static void read_palette(struct bmp *bmp)
{
    uint32_t start = FILE_HEADER + bmp->header_size;
    uint32_t entry = bmp->header_size == CORE_HEADER ? 3 : 4;
    bmp->colours = MIN((bmp->data_offset - start) / entry, 256U);
    for (uint32_t i = 0; i < bmp->colours; i++) {
        const uint8_t *bgr = bmp->bytes + start + i * entry;
        bmp->palette[i] = image_tone(bgr[2], bgr[1], bgr[0]);
    }
}

static void read_masks(struct bmp *bmp)
{
    static const uint32_t usual[2][4] = {{0x7C00, 0x3E0, 0x1F}, {0xFF0000, 0xFF00, 0xFF}};
    bool has_alpha = bmp->header_size >= HEADER_WITH_ALPHA || bmp->compression == ALPHA_BIT_FIELDS;
    for (size_t i = 0; i < (has_alpha ? 4U : 3U); i++)
        bmp->masks[i] = bmp->compression == RGB
                            ? usual[bmp->depth > 16][i]
                            : number_at(bmp, FILE_HEADER + INFO_HEADER + 4 * i, 4);
}

static unsigned channel(uint32_t pixel, uint32_t mask, unsigned absent)
{
    return mask ? (unsigned)(((uint64_t)(pixel & mask) * 255 + mask / 2) / mask) : absent;
}

/* `row` counts in the file's order. */
static bool put_pixel(struct bmp *bmp, int x, int row, uint32_t pixel, struct fault *fault)
{
    struct image *image = bmp->image;
    if (x >= image->width || row >= image->height)
        return true; /* some writers encode the padding too */
    if (bmp->depth <= 8 && pixel >= bmp->colours)
        return damaged(fault, "a pixel is not in the palette");
    const uint32_t *masks = bmp->masks;
    int y = bmp->is_top_down ? row : image->height - 1 - row;
    image->pixels[y * image->width + x] =
        bmp->depth <= 8
            ? bmp->palette[pixel]
            : backdrop_blend(bmp->backdrop,
                             image_tone(channel(pixel, masks[0], 0), channel(pixel, masks[1], 0),
                                        channel(pixel, masks[2], 0)),
                             channel(pixel, masks[ALPHA], 255));
    return true;
}

static uint32_t packed_pixel(const struct bmp *bmp, size_t start, int index)
{
    size_t bit = (size_t)index * bmp->depth;
    uint32_t value = number_at(bmp, start + bit / 8, (bmp->depth + 7) / 8);
    return bmp->depth >= 8 ? value : value >> (8 - bmp->depth - bit % 8) & ((1U << bmp->depth) - 1);
}

static bool read_rows(struct bmp *bmp, struct fault *fault)
{
    size_t bits = (size_t)bmp->image->width * bmp->depth;
    size_t stride = (bits + 31) / 32 * 4;
    if (bmp->size - bmp->data_offset < stride * (size_t)(bmp->image->height - 1) + (bits + 7) / 8)
        return cut_short(fault);
    uint32_t bits_seen = 0;
    for (int row = 0; row < bmp->image->height; row++) {
        for (int x = 0; x < bmp->image->width; x++) {
            uint32_t pixel = packed_pixel(bmp, bmp->data_offset + (size_t)row * stride, x);
            bits_seen |= pixel;
            if (!put_pixel(bmp, x, row, pixel, fault))
                return false;
        }
    }
    /* Writers that declare an alpha channel and leave it zero mean an opaque picture. */
    if (bmp->masks[ALPHA] && !(bits_seen & bmp->masks[ALPHA]))
        bmp->masks[ALPHA] = 0;
    return true;
}

static bool read_plain(struct bmp *bmp, struct fault *fault)
{
    uint32_t alpha = bmp->masks[ALPHA];
    return read_rows(bmp, fault) && (bmp->masks[ALPHA] == alpha || read_rows(bmp, fault));
}

/* Pixels that the runs pass over stay white. */
static bool read_runs(struct bmp *bmp, struct fault *fault)
{
    enum { END_OF_ROW, END_OF_PICTURE, MOVE };
    int x = 0;
    int row = 0;
    for (size_t at = bmp->data_offset; row < bmp->image->height;) {
        if (at + 2 > bmp->size)
            return (row == bmp->image->height - 1 && x >= bmp->image->width) || cut_short(fault);
        int count = bmp->bytes[at];
        int code = bmp->bytes[at + 1];
        at += 2;
        if (count > 0) {
            for (int i = 0; i < count && x < bmp->image->width; i++)
                if (!put_pixel(bmp, x++, row, packed_pixel(bmp, at - 1, bmp->depth == 4 && i % 2),
                               fault))
                    return false;
        } else if (code == END_OF_PICTURE) {
            break;
        } else if (code == END_OF_ROW) {
            x = 0;
            row++;
        } else if (code == MOVE) {
            x = MIN(x + (int)number_at(bmp, at, 1), bmp->image->width);
            row += (int)number_at(bmp, at + 1, 1);
            at += 2;
        } else {
            size_t start = at;
            at += ((size_t)code * bmp->depth + 15) / 16 * 2;
            if (at > bmp->size)
                return cut_short(fault);
            for (int i = 0; i < code && x < bmp->image->width; i++)
                if (!put_pixel(bmp, x++, row, packed_pixel(bmp, start, i), fault))
                    return false;
        }
    }
    return true;
}

bool import_bmp(const uint8_t *bytes, size_t size, struct backdrop *backdrop, struct image *image,
                struct fault *fault)
{
    struct bmp bmp = {.bytes = bytes, .size = size, .backdrop = backdrop, .image = image};
    if (!read_header(&bmp, fault))
        return false;
    if (bmp.depth <= 8)
        read_palette(&bmp);
    else
        read_masks(&bmp);
    bool has_runs = bmp.compression == RLE8 || bmp.compression == RLE4;
    return has_runs ? read_runs(&bmp, fault) : read_plain(&bmp, fault);
}
