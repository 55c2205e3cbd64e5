/* The second half of layout.h: from lines to pixels. */
#include "daemon/font/bidi.h"
#include "daemon/font/layout.h"
#include "daemon/font/reshape.h"
#include "daemon/font/unicode.h"

void layout_show_line(const struct layout *layout, const struct text_line *line,
                      struct typesetter *typesetter, struct shown_line *shown)
{
    shown->characters = layout->text->characters + line->start;
    shown->length = line->end - line->start;
    if (!layout->is_bidirectional && !line->has_ellipsis)
        return;
    static const struct fault no_memory = {FAULT_LIMIT, "out of memory"};
    bool ends_at_left = layout->is_bidirectional && line->has_ellipsis &&
                        bidi_starts_at_right(layout->text, line->start);
    uint32_t *characters = shown->storage + ends_at_left;
    /* Ordering is slow, and what is provisional is thrown away. */
    if (!layout->is_bidirectional || typesetter->is_provisional) {
        memcpy(characters, shown->characters, (size_t)shown->length * sizeof *characters);
    } else if (!bidi_order_line(layout->text, line->start, line->end, characters)) {
        typesetter->is_provisional = true;
        typesetter->failure = &no_memory;
        return;
    }
    if (line->has_ellipsis) {
        shown->storage[ends_at_left ? 0 : shown->length] = ELLIPSIS;
        shown->length++;
    }
    shown->characters = shown->storage;
}

/* Where and how the glyphs of a layout go. */
struct canvas {
    struct typesetter *typesetter;
    struct face face;
    struct bitmap *picture;
    struct rect clip;
    int x, y; /* of the target's corner */
    int scale;
    enum ink ink;
};

static inline const struct packed_glyph *glyph_for(const struct canvas *canvas, uint32_t character)
{
    /* Enlarged pixels are meant to look so, and are not smoothed. */
    return face_glyph(canvas->typesetter, &canvas->face, character,
                      canvas->scale == 1 ? canvas->picture->depth : 1);
}

static void draw_enlarged(const struct canvas *canvas, struct bitmap bitmap, int x, int y)
{
    const int scale = canvas->scale;
    struct rect shown = rect_intersection(
        (struct rect){x, y, bitmap.width * scale, bitmap.height * scale}, canvas->clip);
    for (int row = (shown.y - y) / scale; y + row * scale < shown.y + shown.height; row++) {
        for (int column = (shown.x - x) / scale; x + column * scale < shown.x + shown.width;
             column++) {
            struct rect block = {x + column * scale, y + row * scale, scale, scale};
            if (bitmap_get(&bitmap, column, row))
                bitmap_fill(canvas->picture, rect_intersection(block, shown), canvas->ink);
        }
    }
}

static inline void draw_glyph(const struct canvas *canvas, const struct packed_glyph *glyph, int x,
                              int y)
{
    struct bitmap bitmap = packed_glyph_bitmap(glyph);
    if (canvas->scale > 1)
        draw_enlarged(canvas, bitmap, x, y);
    else if (canvas->ink == INK_BLACK)
        bitmap_draw(canvas->picture, canvas->clip, &bitmap, x, y, BLEND_OR);
    else
        bitmap_draw(canvas->picture, canvas->clip, &bitmap, x, y, blend_with_ink(canvas->ink));
}

/* From the pen after the glyph, on the baseline. */
static struct rect ink_before_pen(const struct packed_glyph *glyph)
{
    struct bitmap bitmap = packed_glyph_bitmap(glyph);
    return rect_moved(ink_bounds(&bitmap),
                      glyph->advance ? -glyph->advance - glyph->overhang : -glyph->width,
                      -glyph->ascent);
}

/*
 * Draws the characters that take no room, from `at` on, over the one before them, which ends at
 * `x`. Returns the place after them.
 */
static int draw_marks(const struct canvas *canvas, const struct text_line *line,
                      const struct shown_line *shown, int at, int x)
{
    const struct packed_glyph *glyph = glyph_for(canvas, shown->characters[at - 1]);
    struct rect letter = ink_before_pen(glyph);
    bool is_odd_width = glyph->advance != CELL_WIDTH;
    int top = letter.y;
    for (int drawn = 0; at < shown->length; at++) {
        uint32_t character = shown->characters[at];
        glyph = glyph_for(canvas, character);
        if (glyph->advance > 0)
            break;
        if (glyph->width == 0 || drawn++ >= CLUSTER_MAX)
            continue;
        struct rect ink = ink_before_pen(glyph);
        struct rect place = ink;
        /* A script's own marks are drawn to suit its letters, but accents go on any letter. */
        if (character >> 8 == 0x03 && !rect_is_empty(letter)) {
            bool is_above = ink.y + ink.height <= -line->ascent / 2;
            if (is_odd_width)
                place.x = letter.x + (letter.width - ink.width) / 2;
            if (is_above)
                top = place.y = MIN(ink.y, top - ink.height);
        }
        int descent = line->box.height / canvas->scale - line->ascent;
        place.y = MAX(MIN(place.y, descent - ink.height), -line->ascent);
        int column = place.x - ink.x - glyph->width;
        int row = line->ascent + place.y - ink.y - glyph->ascent;
        draw_glyph(canvas, glyph, x + column * canvas->scale,
                   canvas->y + line->box.y + row * canvas->scale);
    }
    return at;
}

/*
 * Most text is cached glyphs of whole pages, which land on pages. This draws such a start of a line
 * in a third of the time. It moves `x` on, and returns how many characters it has drawn.
 */
static int draw_whole_pages(const struct canvas *canvas, const struct text_line *line,
                            const struct shown_line *shown, int *x)
{
    enum { WORD = sizeof(uint64_t) };
    const struct glyph_cache *cache = canvas->face.ready;
    const struct rect room = rect_intersection(canvas->clip, bitmap_bounds(canvas->picture));
    const int top = canvas->y + line->box.y;
    const int height = line->box.height;
    if (!cache || canvas->scale != 1 || canvas->ink != INK_BLACK || canvas->picture->depth != 1 ||
        (top | height) % 8 != 0 || !rect_covers(room, (struct rect){*x, top, 1, height}))
        return 0;
    uint8_t *const first_page = bitmap_page(canvas->picture, 0, top / 8);
    const size_t stride = (size_t)canvas->picture->width;
    const size_t end = stride * (size_t)(height / 8);
    const int font = canvas->face.font;
    int at = 0;
    for (; at < shown->length; at++) {
        const struct packed_glyph *glyph =
            glyph_cache_find(cache, glyph_cache_key(font, shown->characters[at]));
        const int pen = *x;
        const int width = glyph ? glyph->width : 0;
        if ((width != WORD && width != 2 * WORD) || width != glyph->advance ||
            glyph->height != height || glyph->has_greys || pen + width > room.x + room.width)
            break;
        const uint8_t *from = glyph->bits;
        for (size_t row = 0; row < end; row += stride, from += width) {
            blend_word(first_page + row + pen, from, BLEND_OR);
            if (width > WORD)
                blend_word(first_page + row + pen + WORD, from + WORD, BLEND_OR);
        }
        *x = pen + width;
    }
    return at;
}

static void draw_line(const struct canvas *canvas, const struct layout *layout,
                      const struct text_line *line)
{
    const int scale = canvas->scale;
    const int left = canvas->clip.x;
    struct shown_line shown;
    layout_show_line(layout, line, canvas->typesetter, &shown);
    const int start = canvas->x + line->box.x;
    int x = start;
    int baseline = canvas->y + line->box.y + line->ascent * scale;
    for (int at = draw_whole_pages(canvas, line, &shown, &x); at < shown.length; at++) {
        /* A long line may start far to the left, and large glyphs are slow to make. */
        const struct packed_glyph *glyph =
            x < left ? face_measure(canvas->typesetter, &canvas->face, shown.characters[at]) : NULL;
        if (glyph && x + glyph->width * scale <= left) {
            x += packed_glyph_step(glyph, x == start) * scale;
            continue;
        }
        glyph = glyph_for(canvas, shown.characters[at]);
        if (glyph->advance == 0) {
            if (at > 0 && x > left)
                at = draw_marks(canvas, line, &shown, at, x) - 1;
            continue;
        }
        if (x >= left + canvas->clip.width)
            break;
        x += packed_glyph_step(glyph, x == start) * scale;
        draw_glyph(canvas, glyph, x - (glyph->advance + glyph->overhang) * scale,
                   baseline - glyph->ascent * scale);
    }
}

static void draw_lines(const struct layout *layout, struct typesetter *typesetter,
                       struct bitmap *picture, struct rect clip, int x, int y, enum ink ink)
{
    const struct text_style *style = layout->style;
    const struct canvas canvas = {typesetter,
                                  face_of(typesetter, style->font, style->size),
                                  picture,
                                  clip,
                                  x,
                                  y,
                                  style->scale,
                                  ink};
    for (int i = 0; style->font != CGROM_FONT && i < layout->line_count; i++)
        draw_line(&canvas, layout, &layout->lines[i]);
}

void layout_draw_at(const struct layout *layout, struct typesetter *typesetter,
                    struct bitmap *picture, struct rect clip, int x, int y)
{
    const struct text_style *style = layout->style;
    if (!style->is_transparent)
        bitmap_fill(picture, clip, style->invert ? INK_BLACK : INK_WHITE);
    draw_lines(layout, typesetter, picture, clip, x, y, text_ink(style));
}

void layout_draw(const struct layout *layout, struct typesetter *typesetter, struct bitmap *picture)
{
    const struct text_style *style = layout->style;
    if (style->invert && !style->is_transparent)
        bitmap_fill(picture, bitmap_bounds(picture), INK_BLACK);
    draw_lines(layout, typesetter, picture, bitmap_bounds(picture), -layout->area.x,
               -layout->area.y, style->is_transparent ? INK_BLACK : text_ink(style));
}

struct rect layout_paint(struct bitmap *picture, struct typesetter *typesetter,
                         const struct text *text, const struct text_style *style)
{
    struct layout layout;
    layout_text(&layout, typesetter, text, style, bitmap_bounds(picture));
    layout_draw_at(&layout, typesetter, picture, layout.area, 0, 0);
    return layout.area;
}
