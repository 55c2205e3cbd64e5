/* How an entry field looks. */
#include "daemon/gfx/shapes.h"
#include "daemon/widget/entry.h"

enum { PADDING = 2, CUT_MARK_WIDTH = 4 };

/* The field's text, and the characters of it that stand out as the cursor. */
struct field {
    struct label text;
    int cursor_start, cursor_end;
};

static struct field field_of(const struct entry *entry)
{
    struct field field = {entry->value, entry->value.length, entry->value.length};
    struct label *text = &field.text;
    for (int i = 0; entry->is_secret && i < text->length; i++)
        text->characters[i] = '*';
    if (entry->kind == ENTRY_IP) {
        field.cursor_start = 0;
        for (int i = 0, dots = 0; i < text->length && field.cursor_end == text->length; i++)
            if (text->characters[i] == '.' && ++dots == entry->part)
                field.cursor_start = i + 1;
            else if (dots > entry->part)
                field.cursor_end = i;
    } else if (entry->kind != ENTRY_NUMBER && entry->wheel != 0) {
        text->characters[text->length++] = entry_wheel_shows(entry);
        field.cursor_end++;
    } else if (text->length < entry->length_max &&
               (entry->kind != ENTRY_NUMBER || entry->is_touched || text->length == 0)) {
        label_append(text, "_");
    }
    return field;
}

static int width_up_to(const struct pen *pen, struct label text, int end)
{
    text.length = MIN(end, text.length);
    return pen_width(pen, &text);
}

/* An arrowhead, so that a number that has scrolled is not taken for the whole. */
static void mark_cut(struct bitmap *picture, struct rect line, bool is_left)
{
    int x = is_left ? line.x : line.x + line.width - CUT_MARK_WIDTH;
    bitmap_fill(picture, (struct rect){x, line.y, CUT_MARK_WIDTH, line.height}, INK_WHITE);
    for (int i = 0; i < CUT_MARK_WIDTH - 1; i++)
        bitmap_fill(picture,
                    (struct rect){is_left ? x + i : x + CUT_MARK_WIDTH - 1 - i,
                                  line.y + line.height / 2 - i, 1, 2 * i + 1},
                    INK_BLACK);
}

static void paint_field(struct entry *entry, struct pen pen, struct rect line)
{
    struct field field = field_of(entry);
    if (entry->kind == ENTRY_IP && pen_width(&pen, &field.text) > line.width) {
        struct pen small = pen_for(pen.picture, pen.typesetter, "5x7");
        line.y += MAX(pen.height - small.height, 0) / 2;
        pen = small.height < pen.height ? small : pen;
        line.height = pen.height;
    }
    int width = pen_width(&pen, &field.text);
    int start = width_up_to(&pen, field.text, field.cursor_start);
    int end = width_up_to(&pen, field.text, field.cursor_end);
    int seen = entry->kind == ENTRY_IP ? MIN(end + CUT_MARK_WIDTH, width) : width;
    int offset = MAX(seen - line.width, 0);
    pen_write_scrolled(&pen, &field.text, line.x, line.y, line.width, offset);
    struct rect cursor = rect_intersection(
        (struct rect){line.x + start - offset, line.y, end - start, line.height}, line);
    bitmap_fill(pen.picture, cursor, INK_XOR);
    entry->hidden = entry->is_secret && entry->wheel != 0 ? line : (struct rect){0};
    if (offset > 0)
        mark_cut(pen.picture, line, true);
    if (width - offset > line.width)
        mark_cut(pen.picture, line, false);
}

static struct label heading_of(const struct entry *entry)
{
    bool has_min = entry->min > -ENTRY_NUMBER_MAX;
    bool has_max = entry->max < ENTRY_NUMBER_MAX;
    if (!entry->shows_range || (!has_min && !has_max))
        return entry->prompt;
    struct label range = {0};
    label_append(&range, has_min && has_max ? "" : has_min ? ">= " : "<= ");
    entry_append_number(&range, has_min ? entry->min : entry->max, entry->decimals);
    if (has_min && has_max) {
        label_append(&range, " .. ");
        entry_append_number(&range, entry->max, entry->decimals);
    }
    return range;
}

void entry_paint(struct entry *entry, const struct pen *pen)
{
    struct rect rest = bitmap_bounds(pen->picture);
    struct label heading = heading_of(entry);
    if (rest.height >= 2 * pen->height && (entry->prompt.length > 0 || entry->shows_range)) {
        pen_write(pen, &heading, 1, 0, rest.width - 2);
        if (entry->shows_range)
            bitmap_fill(pen->picture, (struct rect){0, 0, rest.width, pen->height}, INK_XOR);
        rest = (struct rect){0, pen->height, rest.width, rest.height - pen->height};
    }
    int padding = rest.height >= pen->height + 2 * PADDING ? PADDING : 0;
    struct rect line = {PADDING + 1, rest.y + MAX(rest.height - pen->height, 0) / 2,
                        rest.width - 2 * (PADDING + 1), pen->height};
    if (padding > 0)
        shape_outline(pen->picture,
                      (struct rect){0, line.y - padding, rest.width, line.height + 2 * padding},
                      INK_BLACK);
    paint_field(entry, *pen, line);
}
