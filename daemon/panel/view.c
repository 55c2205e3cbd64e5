#include "daemon/panel/view.h"

bool view_init(struct view *view, const struct orientation *orientation, struct screen_shape shape)
{
    bool swaps = orientation->quarter_turns % 2;
    int width = swaps ? shape.height : shape.width, height = swaps ? shape.width : shape.height;
    *view = (struct view){.orientation = orientation};
    /* The scratch is used both ways up. */
    bool is_made = bitmap_init(&view->turned, width, height, shape.depth) &&
                   bitmap_init(&view->scratch, roundup(width, 8), roundup(height, 8), shape.depth);
    view->picture = view->turned;
    return is_made;
}

void view_release(struct view *view)
{
    bitmap_release(&view->turned);
    bitmap_release(&view->scratch);
    *view = (struct view){0};
}

struct rect view_update(struct view *view, const struct submission *submission, bool inverts,
                        bool is_afresh)
{
    struct bitmap frame = submission->frame;
    bool is_testing = submission->settings.display == DISPLAY_TEST;
    bool has_moved = shift_follow(&view->shift, &frame, submission->settings.shift);
    struct rect dirty = rect_intersection(submission->dirty, bitmap_bounds(&frame));
    if (is_afresh || has_moved || is_testing != view->was_testing || inverts != view->was_inverted)
        dirty = bitmap_bounds(&frame);
    view->was_testing = is_testing;
    view->was_inverted = inverts;

    if (view->shift.x || view->shift.y) {
        frame = bitmap_over(view->scratch.bits, frame.width, frame.height, frame.depth);
        bitmap_draw(&frame, bitmap_bounds(&frame), &submission->frame, view->shift.x, view->shift.y,
                    BLEND_COPY);
        dirty = rect_union(dirty, rect_moved(dirty, view->shift.x, view->shift.y));
        dirty = rect_intersection(dirty, bitmap_bounds(&frame));
    }
    orient_pixels(view->orientation, &frame, dirty, &view->turned);
    view->picture = view->turned;
    if (is_testing || inverts) {
        view->picture.bits = view->scratch.bits;
        for (size_t i = 0; i < bitmap_size(&view->turned); i++)
            view->picture.bits[i] = is_testing ? 0xFF : (uint8_t)~view->turned.bits[i];
    }
    return orient_area(view->orientation, &frame, dirty);
}

static int shift_edge(int edge, int shift, int end)
{
    return edge == 0 || edge == end ? edge : MIN(MAX(edge + shift, 0), end);
}

struct rect view_place(const struct view *view, const struct bitmap *frame, struct rect area)
{
    int left = shift_edge(area.x, view->shift.x, frame->width);
    int top = shift_edge(area.y, view->shift.y, frame->height);
    int right = shift_edge(area.x + area.width, view->shift.x, frame->width);
    int bottom = shift_edge(area.y + area.height, view->shift.y, frame->height);
    return orient_area(view->orientation, frame,
                       (struct rect){left, top, right - left, bottom - top});
}
