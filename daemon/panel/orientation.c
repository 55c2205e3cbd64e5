#include "daemon/panel/orientation.h"

#include "daemon/gfx/packing.h"

static bool changes_nothing(const struct orientation *how)
{
    return !how->mirrors_x && !how->mirrors_y && !how->quarter_turns && !how->roll_x &&
           !how->roll_y;
}

/* The frame's columns, or its lines. */
struct axis {
    bool flips;
    int roll, count;
};

static struct axis columns_of(const struct orientation *how, const struct bitmap *frame)
{
    return (struct axis){how->mirrors_x != (how->quarter_turns >= 2),
                         how->quarter_turns % 2 ? how->roll_y : how->roll_x, frame->width};
}

static struct axis lines_of(const struct orientation *how, const struct bitmap *frame)
{
    return (struct axis){how->mirrors_y != (how->quarter_turns == 1 || how->quarter_turns == 2),
                         how->quarter_turns % 2 ? how->roll_x : how->roll_y, frame->height};
}

/* Where one of them lands on the glass. */
static int place_of(struct axis axis, int index)
{
    return ((axis.flips ? axis.count - 1 - index : index) + axis.roll) % axis.count;
}

static void put_bit(uint8_t *byte, int place, int bit)
{
    *byte = (uint8_t)((*byte & ~(1 << place)) | (bit & 1) << place);
}

static void move_page(const struct orientation *how, const struct bitmap *frame, int page,
                      struct rect area, struct bitmap *glass)
{
    bool swaps = how->quarter_turns % 2;
    struct axis columns = columns_of(how, frame), lines = lines_of(how, frame);
    int rows = MIN(8, frame->height - 8 * page), width = glass->width, downs[8];
    for (int row = 0; row < rows; row++)
        downs[row] = place_of(lines, 8 * page + row);
    for (int plane = 0; plane < frame->depth; plane++) {
        const uint8_t *from = bitmap_page(frame, plane, page);
        uint8_t *to = bitmap_page(glass, plane, 0);
        for (int x = area.x; x < area.x + area.width; x++) {
            int across = place_of(columns, x);
            for (int row = 0; row < rows; row++) {
                int glass_x = swaps ? downs[row] : across, glass_y = swaps ? across : downs[row];
                put_bit(&to[(glass_y >> 3) * width + glass_x], glass_y & 7, from[x] >> row);
            }
        }
    }
}

void orient_pixels(const struct orientation *how, const struct bitmap *frame, struct rect area,
                   struct bitmap *glass)
{
    if (changes_nothing(how)) {
        bitmap_copy_pages(glass, frame, area);
        return;
    }
    for (int page = area.y / 8; 8 * page < area.y + area.height; page++)
        move_page(how, frame, page, area, glass);
}

static void place_run(struct axis axis, int *first, int *length)
{
    *first = place_of(axis, axis.flips ? *first + *length - 1 : *first);
    if (*first + *length > axis.count) {
        *first = 0;
        *length = axis.count;
    }
}

struct rect orient_area(const struct orientation *how, const struct bitmap *frame, struct rect area)
{
    if (rect_is_empty(area))
        return (struct rect){0};
    place_run(columns_of(how, frame), &area.x, &area.width);
    place_run(lines_of(how, frame), &area.y, &area.height);
    return how->quarter_turns % 2 ? (struct rect){area.y, area.x, area.height, area.width} : area;
}
