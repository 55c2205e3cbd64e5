#include "daemon/panel/submission.h"

#include <stdlib.h>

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
    uint8_t *bits = memcpy(to->frame.bits, from->frame.bits, bitmap_size(&from->frame));
    to->frame = from->frame;
    to->frame.bits = bits;
    to->colouring.count = from->colouring.count;
    for (int i = 0; i < from->colouring.count; i++)
        to->colouring.at[i] = from->colouring.at[i];
    to->dirty = rect_union(to->dirty, from->dirty);
    to->text = from->text;
    to->settings = from->settings;
}
