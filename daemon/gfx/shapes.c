#include "daemon/gfx/shapes.h"

#include <math.h>
#include <stdlib.h>

/* To the nearest whole number; `divisor` is positive. */
static int64_t divide(int64_t dividend, int64_t divisor)
{
    return (2 * dividend + (dividend < 0 ? -divisor : divisor)) / (2 * divisor);
}

/* One axis of a line. After `step` of `steps` it has gone step * distance / steps, to the nearest.
 */
struct axis {
    int at, direction, rise, error;
};

static struct axis axis_after(int start, int distance, int step, int steps)
{
    int direction = distance < 0 ? -1 : 1;
    int64_t gone = 2 * (int64_t)step * abs(distance) + steps;
    return (struct axis){start + direction * (int)(gone / (2 * steps)), direction,
                         2 * abs(distance), (int)(gone % (2 * steps))};
}

void shape_line(struct bitmap *bitmap, int x, int y, int dx, int dy, enum ink ink)
{
    /* Only the steps at which the longer axis is inside the bitmap are taken. */
    bool is_flat = abs(dx) >= abs(dy);
    int side = is_flat ? bitmap->width : bitmap->height;
    int start = is_flat ? x : y;
    int distance = is_flat ? dx : dy;
    int outside = distance < 0 ? start - (side - 1) : -start;
    int first = MAX(outside, 0);
    int last = MIN(abs(distance), outside + side - 1);
    int steps = MAX(abs(distance), 1);
    const struct bitmap target = *bitmap;
    const struct axis major = axis_after(start, distance, first, steps);
    unsigned minor_side = (unsigned)(is_flat ? target.height : target.width);
    unsigned kept = ink == INK_XOR ? 0xFF : 0;
    for (int plane = 0; plane < target.depth; plane++) {
        unsigned bytes[] = {ink_byte(ink, target.depth, plane, 0),
                            ink_byte(ink, target.depth, plane, 1)};
        uint8_t *bits = bitmap_page(&target, plane, 0);
        struct axis minor = axis_after(is_flat ? y : x, is_flat ? dy : dx, first, steps);
        for (int left = last - first, at = major.at; left >= 0; left--, at += major.direction) {
            if ((unsigned)minor.at < minor_side) {
                int column = is_flat ? at : minor.at;
                int row = is_flat ? minor.at : at;
                uint8_t *byte = &bits[(row >> 3) * target.width + column];
                unsigned mask = 1U << (row & 7);
                *byte ^= (uint8_t)(((*byte & ~kept) ^ bytes[column & 1]) & mask);
            }
            minor.error += minor.rise;
            int carries = -(minor.error >= 2 * steps);
            minor.error -= carries & 2 * steps;
            minor.at += carries & minor.direction;
        }
    }
}

void shape_outline(struct bitmap *bitmap, struct rect box, enum ink ink)
{
    if (box.width <= 2 || box.height <= 2) {
        bitmap_fill(bitmap, box, ink);
        return;
    }
    bitmap_fill(bitmap, (struct rect){box.x, box.y, box.width, 1}, ink);
    bitmap_fill(bitmap, (struct rect){box.x, box.y + box.height - 1, box.width, 1}, ink);
    bitmap_fill(bitmap, (struct rect){box.x, box.y + 1, 1, box.height - 2}, ink);
    bitmap_fill(bitmap, (struct rect){box.x + box.width - 1, box.y + 1, 1, box.height - 2}, ink);
}

void shape_bar(struct bitmap *bitmap, struct rect box, double percent, enum ink ink)
{
    /* A thin bar gives up the gap inside its frame, then the frame. */
    int thickness = MIN(box.width, box.height);
    int inset = thickness >= 6 ? 2 : thickness >= 3 ? 1 : 0;
    if (inset > 0)
        shape_outline(bitmap, box, ink);
    struct rect fill = {box.x + inset, box.y + inset, box.width - 2 * inset,
                        box.height - 2 * inset};
    percent = MAX(MIN(percent, 100), 0);
    if (box.height > box.width) {
        int height = (int)((fill.height * percent + 50) / 100);
        fill.y += fill.height - height;
        fill.height = height;
    } else {
        fill.width = (int)((fill.width * percent + 50) / 100);
    }
    bitmap_fill(bitmap, fill, ink);
}

void shape_unknown_bar(struct bitmap *bitmap, struct rect box)
{
    int spacing = MAX(box.height / 2, 4);
    for (int y = 0; y < box.height; y++)
        for (int x = spacing - 1 - y % spacing; x < box.width; x += spacing)
            bitmap_set(bitmap, box.x + x, box.y + y, LEVEL_BLACK);
    shape_outline(bitmap, box, INK_BLACK);
}

enum { GAP = -1 };

/* In 256ths of a row, from the bottom; or GAP. */
static int64_t height_of(const struct graph *graph, int index, int rows)
{
    double value = graph->values[MIN(index, graph->count - 1)];
    if (isnan(value))
        return GAP;
    double share =
        (MAX(MIN(value, graph->high), graph->low) - graph->low) / (graph->high - graph->low);
    return (int64_t)(share * (rows - 1) * 256 + 0.5);
}

/*
 * The rows of a column's lowest and highest points: a spike shows even if values share columns.
 * False in a gap.
 */
static bool column_span(const struct graph *graph, struct rect box, int column, int *top,
                        int *bottom)
{
    int gaps = MAX(box.width - 1, 1);
    int last = graph->count - 1;
    int index = column * last / gaps;
    int part = column * last % gaps;
    int64_t left = height_of(graph, index, box.height);
    int64_t right = part ? height_of(graph, index + 1, box.height) : left;
    int64_t high =
        left == GAP || right == GAP ? GAP : divide(left * (gaps - part) + right * part, gaps);
    int64_t low = high == GAP ? INT64_MAX : high;
    for (int i = MAX(column - 1, 0) * last / gaps;
         last > 0 && i <= MIN((column + 1) * last / gaps + 1, last); i++) {
        int64_t height = height_of(graph, i, box.height);
        if (height == GAP || divide(i * (box.width - 1), last) != column)
            continue;
        low = MIN(low, height);
        high = MAX(high, height);
    }
    if (high == GAP)
        return false;
    *top = box.height - 1 - (int)divide(high, 256);
    *bottom = box.height - 1 - (int)divide(low, 256);
    return true;
}

void shape_graph(struct bitmap *bitmap, struct rect box, const struct graph *graph, enum ink ink)
{
    int last_top = 0;
    int last_bottom = box.height;
    for (int column = MAX(-box.x - 1, 0); column < box.width && box.x + column < bitmap->width;
         column++) {
        int top = 0;
        int bottom = box.height;
        if (column_span(graph, box, column, &top, &bottom)) {
            int from = graph->is_filled ? top : MIN(top, last_bottom + 1);
            int to = graph->is_filled ? box.height - 1 : MAX(bottom, last_top - 1);
            bitmap_fill(bitmap, (struct rect){box.x + column, box.y + from, 1, to - from + 1}, ink);
        }
        last_top = top;
        last_bottom = bottom;
    }
}
