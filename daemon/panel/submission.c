#include "daemon/panel/submission.h"

#include <stdlib.h>

#include "daemon/gfx/packing.h"

bool submission_init(struct submission *submission, struct screen_shape largest)
{
    if (largest.has_colour)
        submission->colouring.at = malloc(COLOUR_AREAS_MAX * sizeof *submission->colouring.at);
    return bitmap_init(&submission->frame, largest.width, largest.height, largest.depth) &&
           (submission->colouring.at || !largest.has_colour);
}

void submission_release(struct submission *submission)
{
    bitmap_release(&submission->frame);
    free(submission->colouring.at);
    submission->colouring = (struct colouring){0};
}

void submission_copy(struct submission *to, const struct submission *from)
{
    const struct bitmap *frame = &from->frame;
    bool is_alike = screen_shape_equal(submission_shape(to), submission_shape(from));
    to->frame = (struct bitmap){frame->width, frame->height, frame->depth, to->frame.bits};
    bitmap_copy_pages(&to->frame, frame, is_alike ? from->dirty : bitmap_bounds(frame));
    to->dirty = is_alike ? rect_union(to->dirty, from->dirty) : bitmap_bounds(frame);
    to->colouring.count = from->colouring.count;
    for (int i = 0; i < from->colouring.count; i++)
        to->colouring.at[i] = from->colouring.at[i];
    to->text = from->text;
    to->settings = from->settings;
}
