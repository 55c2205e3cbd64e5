/* Pictures in the words of SNAPSHOT and of frame events. */
#include <stdio.h>

#include "daemon/command/display.h"
#include "daemon/gfx/packing.h"
#include "daemon/scene/focus.h"
#include "protocol/util/hex.h"

static bool describe_colours(const struct colouring *colouring, struct buffer *out)
{
    for (int i = 0; i < colouring->count; i++) {
        struct rect area = colouring->at[i].area;
        unsigned fg = colouring->at[i].colours.fg, bg = colouring->at[i].colours.bg;
        char text[80];
        if (i == 0)
            snprintf(text, sizeof text, " fg=%06x bg=%06x", fg, bg);
        else
            snprintf(text, sizeof text, "%s%d,%d,%d,%d,%06x,%06x", i == 1 ? " colours=" : ";",
                     area.x, area.y, area.width, area.height, fg, bg);
        if (!jlx_buffer_append_string(out, text))
            return false;
    }
    return true;
}

/* Draws the text into the frame, which must be a copy. */
static enum snapshot_result describe(struct display *display, struct submission *shown,
                                     struct buffer *out)
{
    enum { FIELDS_MAX = 64 };
    struct bitmap *picture = &shown->frame;
    struct typesetter typesetter = {.fonts = display->scene.fonts};
    if (display->traits.has_text)
        panel_text_draw(&shown->text, &typesetter, picture);
    if (typesetter.is_provisional)
        return typesetter.failure ? SNAPSHOT_FAILED : SNAPSHOT_AWAITS_ROM;

    size_t before = jlx_buffer_size(out), size = bitmap_size(picture);
    char *room = jlx_buffer_reserve(out, FIELDS_MAX + 3 * size);
    if (!room)
        return SNAPSHOT_FAILED;
    uint8_t *packed = (uint8_t *)room + FIELDS_MAX + 2 * size;
    size = bitmap_pack(picture, packed);
    size_t used =
        (size_t)snprintf(room, FIELDS_MAX, " width=%d height=%d depth=%d data=", picture->width,
                         picture->height, picture->depth);
    jlx_hex_encode(packed, size, room + used);
    out->end += used + 2 * size;
    if (describe_colours(&shown->colouring, out))
        return SNAPSHOT_DONE;
    out->end = out->start + before;
    return SNAPSHOT_FAILED;
}

static enum snapshot_result describe_frame(struct display *display, struct buffer *out)
{
    const struct scene *scene = &display->scene;
    struct submission shown = {scene->frame, display->colouring, .text = scene->text};
    shown.frame.bits = memcpy(display->picture.bits, scene->frame.bits, bitmap_size(&scene->frame));
    focus_hide_secrets(scene, &shown.frame);
    return describe(display, &shown, out);
}

enum snapshot_result display_snapshot_frame(struct display *display, struct buffer *out)
{
    /* One encoding serves every subscriber. */
    struct buffer *kept = &display->encoded_frame;
    enum snapshot_result result = SNAPSHOT_DONE;
    if (jlx_buffer_size(kept) == 0)
        result = describe_frame(display, kept);
    if (result == SNAPSHOT_DONE && !jlx_buffer_append(out, kept->bytes, kept->end))
        return SNAPSHOT_FAILED;
    return result;
}

enum snapshot_result display_snapshot_glass(struct display *display, struct buffer *out)
{
    struct submission glass = {0};
    enum snapshot_result result =
        panel_read_glass(display->panel, &glass) ? describe(display, &glass, out) : SNAPSHOT_FAILED;
    submission_release(&glass);
    return result;
}
