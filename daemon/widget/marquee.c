#include "daemon/font/bidi.h"
#include "daemon/widget/widget.h"

/* The liquid crystal is slower than this anyway. */
enum { SHORTEST_STEP_MS = 20, GAP_PIXELS = 24 };

/* Into the columns of the picture from `x` on. False when out of memory. */
static bool draw_rest(struct bitmap *picture, int x, const struct layout *layout,
                      struct typesetter *typesetter)
{
    struct bitmap rest;
    if (!bitmap_init(&rest, picture->width - x, picture->height, picture->depth))
        return false;
    layout_draw(layout, typesetter, &rest);
    bitmap_draw(picture, bitmap_bounds(picture), &rest, x, 0, BLEND_COPY);
    bitmap_release(&rest);
    return true;
}

static void lay_out(struct layout *layout, struct typesetter *typesetter, const struct text *text,
                    const struct text_style *style, int width, int height)
{
    layout_text(layout, typesetter, text, style, (struct rect){0, 0, width, height});
    int spare = height - layout->area.height;
    layout->area.y -= style->valign == VALIGN_TOP      ? 0
                      : style->valign == VALIGN_BOTTOM ? spare
                                                       : spare / 2;
}

struct widget *widget_new_marquee(struct typesetter *typesetter, const struct text *text,
                                  const struct text_style *style, struct rect box, int screen_depth,
                                  struct marquee_motion motion, struct fault *fault)
{
    struct text_style whole = {.font = style->font,
                               .size = style->size,
                               .scale = MAX(style->scale, 1),
                               .y = MIN(style->y, 0),
                               .overflow = OVERFLOW_CLIP,
                               .ink = style->ink,
                               .invert = style->invert,
                               .is_transparent = style->is_transparent,
                               .valign = style->valign};
    if (motion.speed == 0) {
        whole.field = box.width;
        whole.align = style->align;
    }
    struct text_style resting = whole;
    resting.field = box.width;
    resting.overflow = OVERFLOW_AUTOMATIC;
    struct layout layout, rest;
    lay_out(&layout, typesetter, text, &whole, 2 * MARQUEE_BYTES_MAX, box.height);
    lay_out(&rest, typesetter, text, &resting, box.width, box.height);
    bool has_rest = motion.pause > 0 && rest.line_count > 0 && rest.lines[0].has_ellipsis;
    int gap = MAX(GAP_PIXELS * style->size / STANDARD_HEIGHT, GAP_PIXELS) * whole.scale;
    gap = motion.speed > 0 ? MIN(gap, box.width) : 0;
    int length = layout.area.width + gap;
    struct bitmap strip = {length + (has_rest ? box.width : 0), box.height, 1, NULL};
    if (text->is_cut || bitmap_size(&strip) > MARQUEE_BYTES_MAX) {
        jlx_fault_set(
            fault, FAULT_LIMIT,
            "a marquee holds at most %d characters and %d pixels; shorten it, or make it smaller",
            TEXT_MAX_CHARACTERS, MARQUEE_BYTES_MAX * 8);
        return NULL;
    }
    /* One too long to be smooth is still shown. */
    int depth = 2 * bitmap_size(&strip) <= MARQUEE_BYTES_MAX ? text_depth(&whole, screen_depth) : 1;
    struct widget *widget = widget_new(WIDGET_MARQUEE, fault);
    bool is_made = widget && bitmap_init(&widget->picture, strip.width, strip.height, depth);
    /* The gap follows the end of the text, which may be on the left. */
    bool moves_right = layout.is_bidirectional && bidi_starts_at_right(text, 0);
    layout.area.x -= moves_right ? gap : 0;
    if (is_made)
        layout_draw(&layout, typesetter, &widget->picture);
    if (!is_made || (has_rest && !draw_rest(&widget->picture, length, &rest, typesetter))) {
        widget_release(widget);
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    widget->area = box;
    widget->blend = text_blend(&whole);
    widget->marquee =
        (struct marquee){.motion = motion, .length = length, .moves_right = moves_right};
    return widget;
}

/* Distances are in thousandths of a pixel, and the rest counts as the way that it could have gone.
 */
static int64_t rest_distance(const struct marquee *marquee)
{
    return marquee->motion.pause * marquee->motion.speed;
}

static int64_t round_distance(const struct marquee *marquee)
{
    return rest_distance(marquee) + marquee->length * INT64_C(1000);
}

static int64_t whole_distance(const struct marquee *marquee, struct moment now)
{
    return MAX(now.uptime - marquee->started, 0) * marquee->motion.speed;
}

/* Within the present round. It is negative during the rest. */
static int64_t distance_gone(const struct marquee *marquee, struct moment now)
{
    return whole_distance(marquee, now) % round_distance(marquee) - rest_distance(marquee);
}

static bool is_alike(const struct widget *a, const struct widget *b)
{
    return rect_equal(a->area, b->area) && a->marquee.motion.speed == b->marquee.motion.speed &&
           a->marquee.motion.pause == b->marquee.motion.pause &&
           bitmap_equal(&a->picture, &b->picture);
}

/* It goes on from one of the layer's old marquees that is the same, or that it is told to. */
static void start(struct widget *widget, const struct arrival *arrival)
{
    struct marquee *marquee = &widget->marquee;
    struct moment now = arrival->around.now;
    const struct marquee *replaced = NULL;
    for (int i = 0; i < arrival->old_count; i++) {
        const struct widget *old = arrival->old[i];
        if (old->kind != widget->kind || !rect_overlaps(old->area, widget->area))
            continue;
        if (is_alike(old, widget)) {
            marquee->started = old->marquee.started;
            return;
        }
        replaced = replaced ? replaced : &old->marquee;
    }
    marquee->started = now.uptime;
    if (!replaced || !marquee->motion.keeps_position || marquee->motion.speed == 0)
        return;
    int64_t distance = distance_gone(replaced, now) + rest_distance(marquee);
    /* A text that does not reach so far starts from its beginning. */
    if (distance > 0 && distance < round_distance(marquee))
        marquee->started -= howmany(distance, marquee->motion.speed);
}

static bool update(struct widget *widget, struct typesetter *typesetter,
                   const struct surroundings *around)
{
    (void)typesetter;
    struct marquee *marquee = &widget->marquee;
    int before = marquee->offset;
    int length = marquee->length;
    int gone = (int)(MAX(distance_gone(marquee, around->now), 0) / 1000);
    if (gone == 0 && widget->picture.width > length)
        marquee->offset = length;
    else if (marquee->moves_right)
        marquee->offset = length - 1 - (gone + widget->area.width - 1) % length;
    else
        marquee->offset = gone;
    return marquee->offset != before;
}

static int64_t next_change(const struct widget *widget, struct moment now)
{
    const struct marquee *marquee = &widget->marquee;
    if (marquee->motion.speed == 0)
        return NEVER;
    int64_t stride = howmany(marquee->motion.speed * SHORTEST_STEP_MS, 1000) * INT64_C(1000);
    int64_t gone = distance_gone(marquee, now);
    int64_t next = MIN((MAX(gone, 0) / stride + 1) * stride, marquee->length * INT64_C(1000));
    return marquee->started +
           howmany(whole_distance(marquee, now) + next - gone, marquee->motion.speed);
}

static void carry_over(struct widget *widget, struct moment now, bool is_new_boot)
{
    widget->marquee.started = is_new_boot ? now.uptime : MIN(widget->marquee.started, now.uptime);
}

static void draw(const struct widget *widget, struct bitmap *target, struct rect clip, int x, int y,
                 enum blend blend)
{
    const struct marquee *marquee = &widget->marquee;
    int width = marquee->offset < marquee->length ? marquee->length : widget->picture.width;
    for (x -= marquee->offset; x < clip.x + clip.width; x += width)
        bitmap_draw(target,
                    rect_intersection(clip, (struct rect){x, y, width, widget->area.height}),
                    &widget->picture, x, y, blend);
}

const struct widget_type marquee_type = {.is_prerendered = true,
                                         .start = start,
                                         .update = update,
                                         .next_change = next_change,
                                         .carry_over = carry_over,
                                         .draw = draw};
