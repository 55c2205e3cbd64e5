#include "daemon/panel/ring.h"

#include <sys/param.h>

enum { WORD_BITS = 64, LENGTH_MAX = 128, SAMPLES_MAX = 32 };

/* A line of pixels the way that the ring runs, one to a bit, with room for it twice over. */
struct strip {
    uint64_t words[2 * LENGTH_MAX / WORD_BITS];
};

struct sample {
    struct strip held, wanted;
};

static int length_of(const struct ring *ring, const struct bitmap *bitmap)
{
    return ring->is_sideways ? bitmap->width : bitmap->height;
}

static void place_sideways(uint8_t *to, int length, const uint8_t *from, int width, int offset)
{
    int before_end = MIN(width, length - offset);
    memcpy(to + offset, from, (size_t)before_end);
    memcpy(to, from + before_end, (size_t)(width - before_end));
}

/* Returns a bit for each page that it reaches. */
static uint32_t place_down(struct bitmap *ring, int plane, const uint8_t *from, int line)
{
    int upper = line % ring->height / 8, lower = (upper + 1) % bitmap_pages(ring), down = line % 8;
    uint8_t *above = bitmap_page(ring, plane, upper), *below = bitmap_page(ring, plane, lower);
    if (!down) {
        memcpy(above, from, (size_t)ring->width);
        return UINT32_C(1) << upper;
    }
    for (int x = 0; x < ring->width; x++) {
        above[x] = (uint8_t)((above[x] & ~(0xFF << down)) | from[x] << down);
        below[x] = (uint8_t)((below[x] & 0xFF << down) | from[x] >> (8 - down));
    }
    return UINT32_C(1) << upper | UINT32_C(1) << lower;
}

uint32_t ring_place(struct ring *ring, const struct bitmap *picture, uint32_t pages, int offset)
{
    uint32_t reached = ring->is_sideways ? pages : 0;
    for (int page = 0; page < bitmap_pages(picture); page++) {
        for (int plane = 0; pages >> page & 1 && plane < picture->depth; plane++) {
            const uint8_t *from = bitmap_page(picture, plane, page);
            if (ring->is_sideways)
                place_sideways(bitmap_page(&ring->bitmap, plane, page), ring->bitmap.width, from,
                               picture->width, offset);
            else
                reached |= place_down(&ring->bitmap, plane, from, 8 * page + offset);
        }
    }
    return reached;
}

/* `index` counts the strips of one plane after another. */
static struct strip read_strip(const struct ring *ring, const struct bitmap *bitmap, int index)
{
    struct strip strip = {{0}};
    int breadth = ring->is_sideways ? bitmap->height : bitmap->width;
    int plane = index / breadth, across = index % breadth;
    if (ring->is_sideways) {
        const uint8_t *bytes = bitmap_page(bitmap, plane, across / 8);
        for (int x = 0; x < bitmap->width; x++)
            strip.words[x / WORD_BITS] |= (uint64_t)(bytes[x] >> across % 8 & 1) << x % WORD_BITS;
    } else {
        for (int page = 0; page < bitmap_pages(bitmap); page++)
            strip.words[page / 8] |= (uint64_t)bitmap_page(bitmap, plane, page)[across]
                                     << page % 8 * 8;
    }
    return strip;
}

static struct sample read_sample(const struct ring *ring, const struct bitmap *picture, int index)
{
    struct sample sample = {read_strip(ring, &ring->bitmap, index),
                            read_strip(ring, picture, index)};
    int words = length_of(ring, &ring->bitmap) / WORD_BITS;
    memcpy(sample.held.words + words, sample.held.words, (size_t)words * sizeof(uint64_t));
    return sample;
}

/* In groups of eight pixels, as that is how they are sent. */
static int count_differences(const struct sample *sample, int length, int offset)
{
    const uint64_t low_bits = UINT64_C(0x0101010101010101);
    const uint64_t *held = sample->held.words + offset / WORD_BITS;
    int shift = offset % WORD_BITS, count = 0;
    for (int i = 0; i * WORD_BITS < length; i++) {
        uint64_t shown = shift ? held[i] >> shift | held[i + 1] << (WORD_BITS - shift) : held[i];
        uint64_t differs = shown ^ sample->wanted.words[i];
        if (length - i * WORD_BITS < WORD_BITS)
            differs &= (UINT64_C(1) << length % WORD_BITS) - 1;
        differs |= differs >> 4;
        differs |= differs >> 2;
        differs |= differs >> 1;
        count += (int)((differs & low_bits) * low_bits >> 56);
    }
    return count;
}

/* Spread evenly over the strips that have changed. Returns how many. */
static int take_samples(const struct ring *ring, const struct bitmap *picture, int current,
                        struct sample *samples)
{
    int changed[2 * MODULE_SIDE_MAX], count = 0;
    int strips = picture->depth * (ring->is_sideways ? picture->height : picture->width);
    for (int index = 0; index < strips; index++) {
        struct sample sample = read_sample(ring, picture, index);
        if (count_differences(&sample, length_of(ring, picture), current))
            changed[count++] = index;
    }
    int taken = MIN(count, SAMPLES_MAX);
    for (int i = 0; i < taken; i++)
        samples[i] = read_sample(ring, picture, changed[i * count / taken]);
    return taken;
}

int ring_find(const struct ring *ring, const struct bitmap *picture, int current)
{
    struct sample samples[SAMPLES_MAX];
    int count = take_samples(ring, picture, current, samples), length = length_of(ring, picture);
    int lines = length_of(ring, &ring->bitmap), best = current, least = 0;
    for (int i = 0; i < count; i++)
        least += count_differences(&samples[i], length, current);
    least -= least / 16;
    /* Whole pages come first, so they win a tie. */
    for (int n = 0; n < lines; n++) {
        int offset = (current + n * 8 + n * 8 / lines) % lines, differences = 0;
        for (int i = 0; i < count && differences < least; i++)
            differences += count_differences(&samples[i], length, offset);
        if (differences < least) {
            least = differences;
            best = offset;
        }
    }
    return best;
}
