/* How an entry field looks. */
#include "daemon/widget/entry.h"

/* In strokes of the pen. */
enum { PADDING = 2, CUT_MARK_WIDTH = 4 };

/* The field's text, and the characters of it that stand out as the cursor. */
struct field {
    struct phrase text;
    int cursor_start, cursor_end;
};

static void find_part(struct field *field, int part)
{
    const struct phrase *text = &field->text;
    field->cursor_start = 0;
    for (int i = 0, dots = 0; i < text->length && field->cursor_end == text->length; i++)
        if (text->characters[i] == '.' && ++dots == part)
            field->cursor_start = i + 1;
        else if (dots > part)
            field->cursor_end = i;
}

static struct field field_of(const struct entry *entry)
{
    struct field field = {.text = entry_value(entry)};
    struct phrase *text = &field.text;
    field.cursor_start = field.cursor_end = text->length;
    for (int i = 0; entry->is_secret && i < text->length; i++)
        text->characters[i] = '*';
    bool takes_more = entry->kind != ENTRY_AMOUNT && text->length < entry->length_max &&
                      (entry->kind != ENTRY_NUMBER || !entry->starts_afresh || text->length == 0);
    if (entry->refusal == REFUSAL_KEY || entry->refusal == REFUSAL_VALUE) {
        phrase_append(text, "×");
    } else if (entry->kind == ENTRY_IP) {
        find_part(&field, entry->address.part);
    } else if (entry->wheel != 0) {
        phrase_add(text, entry_wheel_shows(entry));
        field.cursor_end++;
    } else if (takes_more) {
        phrase_append(text, "_");
    }
    return field;
}

static int width_up_to(const struct pen *pen, struct phrase text, int end)
{
    text.length = MIN(end, text.length);
    return pen_width(pen, &text);
}

/* An arrowhead, so that a number that has scrolled is not taken for the whole. */
static void mark_cut(const struct pen *pen, struct rect line, bool is_left)
{
    int width = CUT_MARK_WIDTH * pen->stroke;
    int x = is_left ? line.x : line.x + line.width - width;
    bitmap_fill(pen->picture, (struct rect){x, line.y, width, line.height}, INK_WHITE);
    for (int i = 0; i < width - pen->stroke; i++)
        bitmap_fill(pen->picture,
                    (struct rect){is_left ? x + i : x + width - 1 - i, line.y + line.height / 2 - i,
                                  1, 2 * i + 1},
                    INK_BLACK);
}

int entry_line_width(const struct entry *entry, const struct pen *pen)
{
    struct field field = field_of(entry);
    return pen_width(pen, &field.text);
}

void entry_paint_line(const struct entry *entry, struct pen pen, struct rect line)
{
    struct field field = field_of(entry);
    bool is_address = entry->kind == ENTRY_IP;
    if (is_address && pen_width(&pen, &field.text) > line.width) {
        struct pen small = pen_for_remarks(&pen);
        line.y += MAX(pen.height - small.height, 0) / 2;
        pen = small.height < pen.height ? small : pen;
        line.height = pen.height;
    }
    int width = pen_width(&pen, &field.text);
    int start = width_up_to(&pen, field.text, field.cursor_start);
    int end = width_up_to(&pen, field.text, field.cursor_end);
    int seen = is_address && start < end ? MIN(end + CUT_MARK_WIDTH * pen.stroke, width) : width;
    int offset = MAX(seen - line.width, 0);
    /* So that the point of an amount stands still. */
    int indent = entry->kind == ENTRY_AMOUNT ? MAX(line.width - width, 0) : 0;
    pen_write_scrolled(&pen, &field.text, line.x + indent, line.y, line.width - indent, offset);
    struct rect cursor = rect_intersection(
        (struct rect){line.x + start - offset, line.y, end - start, line.height}, line);
    bitmap_fill(pen.picture, cursor, INK_XOR);
    if (offset > 0)
        mark_cut(&pen, line, true);
    if (width - offset > line.width)
        mark_cut(&pen, line, false);
}

struct phrase entry_complaint(const struct entry *entry)
{
    struct phrase complaint = {0};
    if (entry->refusal == REFUSAL_RANGE)
        complaint = decimal_range_phrase(&entry->range);
    if (entry->refusal == REFUSAL_SHORT) {
        decimal_append(&complaint, entry->value.length, 0);
        phrase_append(&complaint, " / ");
        decimal_append(&complaint, entry->length_min, 0);
    }
    return complaint;
}

/* As wide as its value is likely to get, so that the size seldom changes under the fingers. */
static struct phrase likely_value(const struct entry *entry)
{
    enum { LIKELY_LENGTH = 12, LIKELY_DIGITS = 8 };
    const struct decimal_range *range = &entry->range;
    struct phrase likely = {0};
    int length = MIN(entry->length_max, entry->kind == ENTRY_TEXT ? LIKELY_LENGTH : LIKELY_DIGITS);
    if (entry_is_numeric(entry) && range->max < DECIMAL_MAX && range->min > -DECIMAL_MAX) {
        decimal_append(&likely, MAX(range->max, -range->min), range->decimals);
        length = likely.length + (range->min < 0) + 1;
    } else if (entry->kind == ENTRY_DIGITS && entry->length_max < ENTRY_LENGTH_MAX) {
        length = entry->length_max;
    }
    phrase_append(&likely, entry->kind == ENTRY_IP ? "000.000.000.000" : "");
    while (likely.length < length)
        phrase_append(&likely, "0");
    return likely;
}

static int room_in_field(const struct pen *pen)
{
    return pen->picture->width - 2 * (PADDING + 1) * pen->stroke;
}

static struct pen fit_value(const struct entry *entry, const struct pen *plain, int height)
{
    struct phrase likely = likely_value(entry);
    /* The size must not give away how wide the character on a secret's wheel is. */
    struct entry measured = *entry;
    measured.wheel = entry->is_secret ? 0 : entry->wheel;
    struct pen pen = pen_fitted(plain, &entry->lettering, height);
    for (bool shrinks = true; shrinks;) {
        int likely_width = pen_width(&pen, &likely);
        int width = entry_line_width(&measured, &pen);
        shrinks =
            pen_shrink(&pen, &entry->lettering, MAX(likely_width, width), room_in_field(&pen));
    }
    return pen;
}

/* Returns the rows that it takes. A complaint stands in the place of the prompt, inverted. */
static int paint_heading(const struct entry *entry, struct pen pen)
{
    struct rect bounds = bitmap_bounds(pen.picture);
    struct phrase complaint = entry_complaint(entry);
    const struct phrase *heading = complaint.length > 0 ? &complaint : &entry->prompt;
    if (entry->lettering.fits)
        pen = pen_fitted(&pen, &entry->lettering, MIN(bounds.height / 4, bounds.width / 6));
    int height = pen.height;
    if (heading->length == 0 || bounds.height < 2 * height)
        return 0;
    for (bool shrinks = entry->lettering.fits; shrinks;)
        shrinks = pen_shrink(&pen, &entry->lettering, pen_width(&pen, heading),
                             bounds.width - 2 * pen.stroke);
    if (complaint.length > 0)
        pen = pen_for_complaint(&pen, heading, bounds.width - 2 * pen.stroke);
    pen_write(&pen, heading, pen.stroke, (height - pen.height) / 2, bounds.width - 2 * pen.stroke);
    if (complaint.length > 0)
        bitmap_fill(pen.picture, (struct rect){0, 0, bounds.width, height}, INK_XOR);
    return height;
}

struct rect entry_paint(const struct entry *entry, struct pen pen)
{
    struct rect bounds = bitmap_bounds(pen.picture);
    int top = paint_heading(entry, pen);
    int rows = bounds.height - top;
    if (entry->lettering.fits)
        pen = fit_value(entry, &pen, rows * 2 / 3);
    int padding = rows >= pen.height + 2 * PADDING * pen.stroke ? PADDING * pen.stroke : 0;
    struct rect line = {(PADDING + 1) * pen.stroke, top + MAX(rows - pen.height, 0) / 2,
                        room_in_field(&pen), pen.height};
    struct rect box = {0, line.y - padding, bounds.width, line.height + 2 * padding};
    bool is_explained = top > 0 && entry_complaint(entry).length > 0;
    bool is_inverted = entry->refusal != REFUSAL_NONE && !is_explained;
    if (padding > 0 && !is_inverted)
        pen_outline(&pen, box);
    entry_paint_line(entry, pen, line);
    if (is_inverted)
        bitmap_fill(pen.picture, box, INK_XOR);
    return line;
}
