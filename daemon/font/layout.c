#include "daemon/font/layout.h"

#include "daemon/font/bidi.h"
#include "daemon/font/numeral.h"
#include "daemon/font/reshape.h"
#include "daemon/font/unicode.h"
#include "daemon/font/wrap.h"

enum { UNLIMITED = 1 << 30 };

/* A text on its way into lines. */
struct setting {
    struct typesetter *typesetter;
    struct face face;
    const struct text *text;
    const struct text_style *style;
    bool is_bidirectional;
    int left, room;                  /* the box in which lines are wrapped and aligned */
    int visible_left, visible_right; /* what lies outside these is cut */
};

static inline struct setting begin(struct typesetter *typesetter, const struct text *text,
                                   const struct text_style *style, struct rect target)
{
    int left = style->x + style->dx;
    bool is_left_aligned = style->align == ALIGN_LEFT;
    bool keeps_edge = is_left_aligned || (style->wrap && style->dx > 0);
    return (struct setting){
        .typesetter = typesetter,
        .face = face_of(typesetter, style->font, style->size),
        .text = text,
        .style = style,
        .is_bidirectional = bidi_is_needed(text),
        .left = left,
        .room = style->field ? style->field : target.width - (keeps_edge ? left : style->x),
        /* Whoever moves the start of a line off the layer means to hide it. */
        .visible_left = is_left_aligned ? left : MAX(left, 0),
        .visible_right = style->field ? MIN(left + style->field, target.width) : target.width,
    };
}

static inline const struct packed_glyph *glyph_for(const struct setting *setting,
                                                   uint32_t character)
{
    return face_measure(setting->typesetter, &setting->face, character);
}

/* For a glyph at `x` from the start of its line. */
static inline int step_over(const struct setting *setting, const struct packed_glyph *glyph, int x)
{
    int step = packed_glyph_step(glyph, x == 0) * setting->style->scale;
    /* The ST7920 starts a wide character only on an even cell. */
    if (setting->style->font == CGROM_FONT && step > CELL_WIDTH)
        step += (setting->left + x) & CELL_WIDTH;
    return step;
}

/* Measures from line->start up to `end`, or to the first character that ends past `limit`. */
static void measure(const struct setting *setting, struct text_line *line, int end, int limit,
                    bool keeps_overflow)
{
    const uint32_t *characters = setting->text->characters;
    int width = 0;
    int pen = 0;
    int ascent = 0;
    int descent = 0;
    int at = line->start;
    line->is_rough = false;
    for (; at < end && characters[at] != '\n' && width <= limit; at++) {
        const struct packed_glyph *glyph = glyph_for(setting, characters[at]);
        if (glyph->advance == 0)
            continue;
        int after = pen + step_over(setting, glyph, pen);
        int reach =
            after + (glyph->width - glyph->overhang - glyph->advance) * setting->style->scale;
        if (reach > limit && !keeps_overflow)
            break;
        pen = after;
        width = MAX(width, reach);
        line->is_rough |= glyph->is_rough;
        ascent = MAX(ascent, glyph->ascent);
        descent = MAX(descent, glyph->height - glyph->ascent);
    }
    if (ascent == 0 || line->has_ellipsis) {
        const struct packed_glyph *last = glyph_for(setting, line->has_ellipsis ? ELLIPSIS : ' ');
        if (line->has_ellipsis)
            width = MAX(width, pen + step_over(setting, last, pen));
        ascent = MAX(ascent, last->ascent);
        descent = MAX(descent, last->height - last->ascent);
    }
    line->end = at;
    line->ascent = ascent;
    line->box.width = width;
    line->box.height = (ascent + descent) * setting->style->scale;
}

static void align(const struct setting *setting, struct text_line *line, int left, int room)
{
    const struct text_style *style = setting->style;
    int spare = room - line->box.width;
    int shift = style->align == ALIGN_LEFT ? 0 : style->align == ALIGN_RIGHT ? spare : spare / 2;
    if (style->font == CGROM_FONT) {
        int cells = line->has_ellipsis ? 2 : 1;
        for (int at = line->start; at < line->end && cells == 1; at++)
            cells = MAX(typesetter_cells(setting->typesetter, setting->text->characters[at]), 1);
        shift &= -(cells * CELL_WIDTH);
    }
    line->box.x = left + shift;
}

/* Keeps the whole characters from the start of the line that fit, up to `end`. */
static void shorten(const struct setting *setting, struct text_line *line, int end, bool is_marked)
{
    int room = setting->visible_right - setting->visible_left;
    int limit = room;
    line->has_ellipsis = is_marked;
    if (is_marked)
        limit -= glyph_for(setting, ELLIPSIS)->advance * setting->style->scale;
    measure(setting, line, end, limit, false);
    /* Only the ST7920's even cells can make the ellipsis wider than was allowed for. */
    if (line->box.width > room)
        measure(setting, line, end, limit - CELL_WIDTH, false);
    align(setting, line, setting->visible_left, MAX(room, line->box.width));
}

enum visibility { WHOLLY_SHOWN, PARTLY_SHOWN, HIDDEN };

/* By its ink: the blank column that ends most cells may be cut. */
static enum visibility visibility_of(const struct setting *setting, uint32_t character, int x)
{
    const struct packed_glyph *glyph = glyph_for(setting, character);
    int scale = setting->style->scale;
    struct rect visible = {setting->visible_left, 0, setting->visible_right - setting->visible_left,
                           1};
    struct rect place = {x, 0, glyph->width * scale, 1};
    if (setting->style->font != CGROM_FONT && rect_overlaps(visible, place) &&
        !rect_covers(visible, place)) {
        struct bitmap bitmap =
            packed_glyph_bitmap(face_glyph(setting->typesetter, &setting->face, character, 1));
        struct rect ink = ink_bounds(&bitmap);
        place = (struct rect){x + ink.x * scale, 0, ink.width * scale, 1};
    }
    return rect_covers(visible, place)     ? WHOLLY_SHOWN
           : rect_overlaps(visible, place) ? PARTLY_SHOWN
                                           : HIDDEN;
}

/* Whether clipping the line, whose text runs on to `end`, would lose what calls for an ellipsis. */
static bool needs_ellipsis(const struct setting *setting, const struct text_line *line, int end)
{
    const struct text *text = setting->text;
    int previous = -1;
    enum visibility before = WHOLLY_SHOWN;
    for (int at = line->start, x = 0; at < end && previous < line->end; at++) {
        uint32_t character = text->characters[at];
        enum visibility now = HIDDEN;
        bool is_blank = unicode_is_space(character);
        if (at < line->end) {
            const struct packed_glyph *glyph = glyph_for(setting, character);
            x += step_over(setting, glyph, x);
            is_blank |= glyph->advance == 0;
            now = visibility_of(setting, character,
                                line->box.x + x -
                                    (glyph->advance + glyph->overhang) * setting->style->scale);
        } else {
            is_blank |= unicode_is_invisible(character);
        }
        if (is_blank)
            continue;
        if (now != WHOLLY_SHOWN && setting->style->overflow == OVERFLOW_ELLIPSIS)
            return true;
        bool is_parted = previous >= 0 && now != before && text_has_numeral_at(text, previous);
        if ((now == PARTLY_SHOWN || is_parted) && text_has_numeral_at(text, at))
            return true;
        previous = at;
        before = now;
    }
    return false;
}

static void cut_at_sides(const struct setting *setting, struct text_line *line, int end)
{
    /* Either side of such a line may hold its start, so it is always cut at its end. */
    if (setting->is_bidirectional)
        line->box.x = setting->visible_left;
    if (setting->style->overflow != OVERFLOW_CLIP && needs_ellipsis(setting, line, end)) {
        /* It may only have been aligned to a point beyond the layer's edge. */
        shorten(setting, line, end, false);
        if (line->end < end)
            shorten(setting, line, end, true);
    } else if (setting->is_bidirectional) {
        shorten(setting, line, end, false);
    }
}

/* Measures and aligns the line that begins at line->start. After the last, `next` is the length. */
static inline struct line_break fill_line(const struct setting *setting, struct text_line *line)
{
    const struct text *text = setting->text;
    bool wraps = setting->style->wrap;
    int limit = wraps || setting->style->align == ALIGN_LEFT ? setting->room : UNLIMITED;
    line->has_ellipsis = false;
    measure(setting, line, text->length, limit, !wraps);
    struct line_break cut = {.end = line->end};
    if (wraps && cut.end < text->length && text->characters[cut.end] != '\n') {
        enum wrapping how = !setting->style->is_boxed ? WRAP_PLAIN
                            : setting->style->fits    ? WRAP_NEVER_SPLITTING
                                                      : WRAP_KEEPING_WORDS;
        cut = wrap_line(text, line->start, cut.end, how);
        measure(setting, line, cut.end, setting->room, true);
    } else {
        while (cut.end < text->length && text->characters[cut.end] != '\n')
            cut.end++;
        cut.next = MIN(cut.end + 1, text->length);
    }
    line->box.x = setting->left;
    if (setting->style->align != ALIGN_LEFT)
        align(setting, line, setting->left, setting->room);
    return cut;
}

static bool overflows(const struct setting *setting, const struct text_line *line)
{
    return line->box.x < setting->visible_left ||
           line->box.x + line->box.width > setting->visible_right;
}

/* For the last line that can be read, when more text follows it. */
static bool needs_last_ellipsis(const struct setting *setting, struct line_break cut)
{
    if (setting->style->overflow != OVERFLOW_AUTOMATIC)
        return setting->style->overflow == OVERFLOW_ELLIPSIS;
    return text_cut_is_in_number(setting->text, cut.end, cut.next);
}

static int line_pitch(const struct text_line *line, const struct text_style *style)
{
    return MAX(line->box.height + style->spacing, 1);
}

/* Whether the line after this one, from `next` on, would be too far below `bottom` to be read. */
static bool is_next_lost(const struct setting *setting, const struct text_line *line, int next,
                         int bottom)
{
    const struct text_style *style = setting->style;
    int y = line->box.y + line_pitch(line, style);
    if (!style->is_boxed)
        return y + line->ascent * style->scale > bottom;
    /* A box shows a line whole or not at all. */
    struct text_line following = {.start = next};
    fill_line(setting, &following);
    return y + following.box.height > bottom;
}

void layout_text(struct layout *layout, struct typesetter *typesetter, const struct text *text,
                 const struct text_style *style, struct rect target)
{
    const struct setting setting = begin(typesetter, text, style, target);
    struct rect inked = {0};
    layout->text = text;
    layout->style = style;
    layout->is_bidirectional = setting.is_bidirectional;
    layout->line_count = 0;
    int bottom = style->y;
    for (int start = 0, y = style->y;;) {
        struct text_line *line = &layout->lines[layout->line_count];
        line->start = start;
        line->box.y = y;
        struct line_break cut = fill_line(&setting, line);
        bool is_last = cut.next == text->length;
        bool is_cut = overflows(&setting, line);
        if (!is_last) {
            y += line_pitch(line, style);
            is_last = (is_next_lost(&setting, line, cut.next, target.height) ||
                       layout->line_count == LINES_MAX - 1) &&
                      needs_last_ellipsis(&setting, cut);
            if (is_last)
                shorten(&setting, line, cut.end, true);
        }
        if (is_cut && !line->has_ellipsis)
            cut_at_sides(&setting, line, cut.end);
        inked = rect_union(inked, line->box);
        /* Nothing old may show between an ellipsis and the edge. */
        if (line->has_ellipsis)
            inked = rect_union(inked, (struct rect){setting.visible_left, line->box.y,
                                                    setting.visible_right - setting.visible_left,
                                                    line->box.height});
        bottom = MAX(bottom, line->box.y + line->box.height);
        layout->line_count += line->box.y + line->box.height > 0;
        if (is_last || y >= target.height || layout->line_count == LINES_MAX)
            break;
        start = cut.next;
    }
    int width = style->field ? style->field : target.width - setting.left;
    struct rect box = {setting.left, style->y, width, bottom - style->y};
    layout->area = rect_intersection(style->field ? box : rect_intersection(box, inked), target);
}

static bool line_has_numeral(const struct text *text, const struct text_line *line)
{
    for (int at = line->start; at < line->end; at++)
        if (text_has_numeral_at(text, at))
            return true;
    return false;
}

static bool edge_cuts_number(struct typesetter *typesetter, const struct text *text,
                             const struct text_style *style, struct rect bounds, struct rect seen)
{
    struct layout layout;
    struct text_style automatic = *style;
    automatic.overflow = OVERFLOW_AUTOMATIC;
    const struct setting setting = begin(typesetter, text, &automatic, seen);
    layout_text(&layout, typesetter, text, style, bounds);
    for (int i = 0; i < layout.line_count && layout.lines[i].box.y < seen.height; i++) {
        const struct text_line *line = &layout.lines[i];
        bool is_last = i + 1 == layout.line_count;
        if (line->box.x >= seen.width)
            continue;
        int next = is_last || line->has_ellipsis ? line->end : line[1].start;
        /* A number that goes on in the next line, or in an ellipsis, must be seen to do so. */
        bool goes_on = text_cut_is_in_number(text, line->end, next);
        bool is_over = line->box.x + line->box.width > seen.width;
        if (is_over &&
            (goes_on || setting.is_bidirectional ? line_has_numeral(text, line)
                                                 : needs_ellipsis(&setting, line, line->end)))
            return true;
        if (goes_on && !line->has_ellipsis && is_next_lost(&setting, line, next, seen.height))
            return true;
    }
    return false;
}

struct rect layout_target(struct typesetter *typesetter, const struct text *text,
                          const struct text_style *style, struct rect bounds, struct rect seen)
{
    bool may_cut = !rect_equal(bounds, seen) && style->overflow != OVERFLOW_CLIP;
    return may_cut && edge_cuts_number(typesetter, text, style, bounds, seen) ? seen : bounds;
}

static struct text_extent measure_lines(struct typesetter *typesetter, const struct text *text,
                                        const struct text_style *style, int room, int height,
                                        bool shortens)
{
    /* Lines that are aligned to the left are measured only as far as they are seen. */
    struct text_style whole = *style;
    whole.align = ALIGN_RIGHT;
    whole.field = room;
    whole.x = whole.dx = 0;
    const struct setting setting =
        begin(typesetter, text, &whole, (struct rect){0, 0, whole.field, 0});
    struct text_extent extent = {.beyond = text->length};
    struct text_line line = {0};
    do {
        struct line_break cut = fill_line(&setting, &line);
        if (shortens && overflows(&setting, &line)) {
            line.box.x = 0;
            cut_at_sides(&setting, &line, cut.end);
        }
        extent.width = MAX(extent.width, line.box.width);
        extent.height = MAX(extent.height, line.box.y + line.box.height);
        extent.lines++;
        if (extent.height > height)
            extent.beyond = extent.lines > 1 ? line.start : cut.next;
        extent.is_rough |= line.is_rough;
        extent.splits_word |= cut.splits_word;
        line.box.y += line_pitch(&line, style);
        line.start = cut.next;
    } while (line.start < text->length && extent.height <= height);
    return extent;
}

struct text_extent layout_measure(struct typesetter *typesetter, const struct text *text,
                                  const struct text_style *style, struct rect target)
{
    return measure_lines(typesetter, text, style, begin(typesetter, text, style, target).room,
                         UNLIMITED, style->overflow == OVERFLOW_ELLIPSIS);
}

struct text_extent layout_measure_within(struct typesetter *typesetter, const struct text *text,
                                         const struct text_style *style, int width, int height)
{
    return measure_lines(typesetter, text, style, width, height, false);
}
