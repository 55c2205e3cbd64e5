#include "client/jlxctl/import/layout.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "protocol/util/words.h"

enum { ICON_PIXELS_MAX = 32 * 32 };

bool layout_from_header(struct layout *layout, const uint8_t header[IMAGE2LCD_HEADER_SIZE])
{
    enum {
        MODE = 0x03,
        RESERVED = 0x0C,
        HIGH_BYTE_FIRST = 0x10,
        LOW_BIT_FIRST = 0x20,
        BOTTOM_UP = 0x40,
        RIGHT_TO_LEFT = 0x80,
    };
    static const uint8_t depths[] = {1, 2, 4, 8, 12, 16, 18, 24, 32};
    int flags = header[0];
    int high = flags & HIGH_BYTE_FIRST ? 0 : 1;
    struct layout stated = {
        .width = header[2 + high] << 8 | header[3 - high],
        .height = header[4 + high] << 8 | header[5 - high],
        .depth = header[1],
        .scan = (enum scan)(SCAN_ROWS + (flags & MODE)),
        .bits = flags & LOW_BIT_FIRST ? BITS_LSB : BITS_MSB,
        .is_right_to_left = flags & RIGHT_TO_LEFT,
        .is_bottom_up = flags & BOTTOM_UP,
    };
    if (flags & RESERVED || !memchr(depths, stated.depth, sizeof depths) ||
        MIN(stated.width, stated.height) < 1 || MAX(stated.width, stated.height) > IMAGE_SIDE_MAX)
        return false;
    *layout = stated;
    return true;
}

uint64_t layout_bytes(struct layout layout)
{
    bool is_vertical = has_vertical_bytes(layout.scan);
    uint64_t along = (uint64_t)(is_vertical ? layout.height : layout.width);
    uint64_t across = (uint64_t)(is_vertical ? layout.width : layout.height);
    return (along * (uint64_t)layout.depth + 7) / 8 * across;
}

void layout_unpack(const uint8_t *bytes, struct layout layout, struct image *image)
{
    int in_byte = 8 / layout.depth;
    int black = (1 << layout.depth) - 1;
    bool is_vertical = has_vertical_bytes(layout.scan);
    bool runs_across = layout.scan == SCAN_ROWS || layout.scan == SCAN_PAGES;
    int columns = is_vertical ? layout.width : (layout.width + in_byte - 1) / in_byte;
    int rows = is_vertical ? (layout.height + in_byte - 1) / in_byte : layout.height;
    for (int y = 0; y < layout.height; y++) {
        for (int x = 0; x < layout.width; x++) {
            int column = is_vertical ? x : x / in_byte;
            int row = is_vertical ? y / in_byte : y;
            int place = (is_vertical ? y : x) % in_byte;
            int shift = (layout.bits == BITS_LSB ? place : in_byte - 1 - place) * layout.depth;
            int ink = bytes[runs_across ? row * columns + column : column * rows + row] >> shift;
            int left = layout.is_right_to_left ? layout.width - 1 - x : x;
            int top = layout.is_bottom_up ? layout.height - 1 - y : y;
            image->pixels[top * layout.width + left] = (uint8_t)(255 - (ink & black) * 255 / black);
        }
    }
}

/*
 * How many bits the picture would take if each pixel were predicted from four neighbours. Bytes
 * read in the wrong order are harder to predict, even where the picture is dithered.
 */
static double disorder(const struct image *image)
{
    double counts[16][2] = {{0}};
    int width = image->width;
    for (int y = 1; y < image->height; y++) {
        const uint8_t *row = image->pixels + y * width;
        const uint8_t *above = row - width;
        for (int x = 1; x + 1 < width; x++)
            counts[(row[x - 1] & 1) | (above[x - 1] & 2) | (above[x] & 4) | (above[x + 1] & 8)]
                  [row[x] & 1]++;
    }
    double bits = 0;
    for (int context = 0; context < 16; context++) {
        double white = counts[context][1];
        double black = counts[context][0];
        if (white > 0 && black > 0)
            bits += white * log2(1 + black / white) + black * log2(1 + white / black);
    }
    return bits;
}

/* An icon has too few pixels to learn from, but its strokes have fewer corners than noise. */
static double count_corners(const struct image *image)
{
    int count = 0;
    for (int y = 1; y < image->height; y++) {
        const uint8_t *row = image->pixels + y * image->width;
        const uint8_t *above = row - image->width;
        for (int x = 1; x < image->width; x++)
            count += (row[x - 1] ^ row[x] ^ above[x - 1] ^ above[x]) & 1;
    }
    return count;
}

static double cost_in_bits(const struct image *image)
{
    enum { CORNER_BITS = 5 };
    return image->width * image->height <= ICON_PIXELS_MAX ? CORNER_BITS * count_corners(image)
                                                           : disorder(image);
}

/*
 * How much more often neighbours differ where two bytes meet than inside a byte. It is about 1 in
 * the right order, and unlike the cost in bits, it is not fooled by a picture that repeats itself.
 */
static double roughness_of_seams(const uint8_t *bytes, struct layout layout, struct image *scratch)
{
    layout_unpack(bytes, layout, scratch);
    bool is_vertical = has_vertical_bytes(layout.scan);
    double pairs[2] = {0}, changes[2] = {0};
    for (int y = is_vertical; y < layout.height; y++) {
        for (int x = !is_vertical; x < layout.width; x++) {
            const uint8_t *pixel = scratch->pixels + y * layout.width + x;
            bool is_seam = (is_vertical ? y : x) % 8 == 0;
            pairs[is_seam]++;
            changes[is_seam] += pixel[0] != pixel[is_vertical ? -layout.width : -1];
        }
    }
    return pairs[1] > 0 && changes[0] > 0 ? changes[1] / pairs[1] / (changes[0] / pairs[0]) : NAN;
}

/* Pages that repeat along their length, as a strip of icons does, look so when read as rows. */
static bool has_rows_in_eights(const uint8_t *bytes, struct layout layout)
{
    size_t stride = (size_t)(layout.width + 7) / 8;
    for (size_t y = 1; y < (size_t)layout.height; y++)
        if (y % 8 != 0 && memcmp(bytes + y * stride, bytes + (y - 1) * stride, stride) != 0)
            return false;
    for (size_t i = 0; i < layout_bytes(layout); i++)
        if (bytes[i] != 0 && bytes[i] != UINT8_MAX)
            return true;
    return false;
}

/* A second opinion on `usual`, against the other of the two common orders. */
static struct layout judge_by_seams(const uint8_t *bytes, size_t count, struct layout usual,
                                    struct image *scratch, bool *is_sure)
{
    static const double DOUBTFUL = 1.2, ROUGH = 1.5, FAR_ROUGHER = 1.8;
    struct layout other = usual;
    other.scan = has_vertical_bytes(usual.scan) ? SCAN_ROWS : SCAN_PAGES;
    other.bits = has_vertical_bytes(usual.scan) ? BITS_MSB : BITS_LSB;
    if (layout_bytes(other) != count || layout_bytes(usual) != count ||
        usual.width * usual.height <= ICON_PIXELS_MAX)
        return usual;
    double own = roughness_of_seams(bytes, usual, scratch);
    double rival = roughness_of_seams(bytes, other, scratch);
    if ((own > DOUBTFUL && own > DOUBTFUL * rival) ||
        (usual.scan == SCAN_ROWS && has_rows_in_eights(bytes, usual)))
        *is_sure = false;
    return own > ROUGH && own > FAR_ROUGHER * rival ? other : usual;
}

struct layout layout_clearest(const uint8_t *bytes, size_t count, struct layout usual,
                              struct image *scratch, bool *is_sure)
{
    /* Small or regular pictures look plausible in several orders, so a rarer one must gain more. */
    static const struct {
        enum scan scan;
        enum bit_order bits;
        int rarity;
    } orders[] = {
        {SCAN_PAGES, BITS_LSB, 2},  {SCAN_ROWS, BITS_MSB, 2},    {SCAN_ROWS, BITS_LSB, 3},
        {SCAN_PAGES, BITS_MSB, 3},  {SCAN_COLUMNS, BITS_MSB, 3}, {SCAN_COLUMNS, BITS_LSB, 3},
        {SCAN_STRIPS, BITS_MSB, 4}, {SCAN_STRIPS, BITS_LSB, 4},
    };
    static const double SHARE = 0.05, MARGIN_BITS = 10; /* for each step of rarity */
    struct layout best = usual;
    double least = INFINITY;
    double of_usual = INFINITY;
    double of_rival = INFINITY;
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        struct layout other = usual;
        other.scan = orders[i].scan;
        other.bits = orders[i].bits;
        /* Reversed bits show only where two bytes meet, and one such seam is no evidence. */
        bool is_reversed = other.scan == usual.scan && other.bits != usual.bits;
        int along = has_vertical_bytes(usual.scan) ? usual.height : usual.width;
        /* The tools whose custom is rows write nothing else but the panels' own order. */
        bool is_foreign = usual.scan == SCAN_ROWS && other.scan != SCAN_ROWS && i > 0;
        if (layout_bytes(other) != count || (is_reversed && along <= 16) || is_foreign)
            continue;
        layout_unpack(bytes, other, scratch);
        int rarity = other.scan != usual.scan ? orders[i].rarity : is_reversed ? 2 : 0;
        double plain = cost_in_bits(scratch);
        of_usual = rarity == 0 ? plain : of_usual;
        of_rival = rarity == 0 ? of_rival : MIN(of_rival, plain);
        double bits = plain * (1 + SHARE * rarity) + MARGIN_BITS * rarity;
        if (bits < least) {
            least = bits;
            best = other;
        }
    }
    bool is_usual = best.scan == usual.scan && best.bits == usual.bits;
    *is_sure = is_usual && of_usual <= of_rival;
    return is_usual ? judge_by_seams(bytes, count, usual, scratch, is_sure) : best;
}

static double disorder_of_a_pixel(const uint8_t *bytes, struct layout layout)
{
    enum { ROWS_MIN = 4 };
    struct image image;
    struct fault fault;
    if (layout.height < ROWS_MIN || !image_init(&image, layout.width, layout.height, &fault))
        return NAN;
    layout_unpack(bytes, layout, &image);
    double bits = disorder(&image) / ((layout.width - 2) * (layout.height - 1));
    image_release(&image);
    return bits;
}

bool layout_is_far_clearer(const uint8_t *bytes, struct layout one, struct layout other)
{
    static const double SHARE = 0.75;
    return disorder_of_a_pixel(bytes, one) < SHARE * disorder_of_a_pixel(bytes, other);
}
