/* How a menu looks. */
#include "daemon/widget/menu.h"

/* In strokes of the pen. */
enum { MARGIN = 1, GAP = 4, SCROLLBAR_WIDTH = 4 };

enum { MS_PER_PIXEL = 33, REST_MS = 1000 };

int menu_offset(const struct menu *menu, struct moment now, int64_t *next)
{
    *next = NEVER;
    if (menu->overhang <= 0)
        return 0;
    /* It rests at the start, moves to its end, rests again and jumps back. */
    int64_t period = (int64_t)menu->overhang * MS_PER_PIXEL + 2 * (int64_t)REST_MS;
    int64_t into = MAX(now.uptime - menu->selected_at, 0) % period;
    int offset = (int)MIN(MAX(into - REST_MS, 0) / MS_PER_PIXEL, menu->overhang);
    *next = now.uptime - into +
            (offset == menu->overhang ? period : REST_MS + (int64_t)(offset + 1) * MS_PER_PIXEL);
    return offset;
}

/* The title with a rule after it, and then the position, if there is room for that. */
static void paint_title(const struct menu *menu, const struct pen *pen)
{
    struct pen small = pen_for_remarks(pen);
    struct phrase position = {0};
    decimal_append(&position, menu->selected + 1, 0);
    phrase_append(&position, "/");
    decimal_append(&position, menu->count, 0);
    int margin = MARGIN * pen->stroke;
    int right = pen->picture->width - margin;
    int end = margin + pen_width(pen, &menu->title) + GAP * pen->stroke;
    int width = pen_width(&small, &position);
    pen_write(pen, &menu->title, margin, 0, right - margin);
    if (menu->count > menu->rows && end + width <= right && small.height <= pen->height) {
        pen_write(&small, &position, right - width, (pen->height - small.height + 1) / 2, width);
        right -= width + GAP * pen->stroke / 2;
    }
    bitmap_fill(pen->picture, (struct rect){end, pen->height / 2 - 1, right - end, pen->stroke},
                INK_BLACK);
}

static void paint_scrollbar(const struct menu *menu, const struct pen *pen, struct rect track)
{
    int dot = pen->stroke;
    int length = MAX(track.height * menu->rows / menu->count, 3 * dot);
    int start = (track.height - length) * menu->selected / (menu->count - 1);
    for (int y = 0; y < track.height; y += 2 * dot)
        bitmap_fill(pen->picture, (struct rect){track.x + dot, track.y + y, dot, dot}, INK_BLACK);
    bitmap_fill(pen->picture, (struct rect){track.x, track.y + start, track.width, length},
                INK_BLACK);
}

static int tick_box_side(const struct pen *pen)
{
    return MAX(pen->height * 3 / 4, 7);
}

/* A box with a tick needs no language, and unlike a filled one reads the same when inverted. */
static void paint_tick_box(const struct pen *pen, struct rect box, bool is_ticked)
{
    pen_outline(pen, box);
    int inset = box.width < 10 ? 1 : 2 * pen->stroke;
    int side = box.width - 2 * inset;
    int weight = MAX((side + 4) / 4, 1);
    int corner = side / 3;
    for (int x = 0; is_ticked && x < side; x++) {
        int rise = MIN(x < corner ? corner - x : x - corner, side - weight);
        bitmap_fill(
            pen->picture,
            (struct rect){box.x + inset + x, box.y + inset + side - weight - rise, 1, weight},
            INK_BLACK);
    }
}

static int value_width(const struct menu_item *item, int64_t setting, const struct pen *pen)
{
    struct phrase value = item_shown_value(item, setting);
    return item->kind == ITEM_TOGGLE ? tick_box_side(pen) : pen_width(pen, &value);
}

/* Only the number is inverted, where a selected item is so as a whole. */
static void paint_edit(const struct menu *menu, const struct pen *pen, struct rect row)
{
    int margin = MARGIN * pen->stroke;
    struct phrase complaint = entry_complaint(&menu->editor);
    struct phrase unit = item_unit(menu->edited);
    int room = row.width - 3 * margin;
    int width = entry_line_width(&menu->editor, pen);
    int unit_width = pen_width(pen, &unit);
    width = MIN(width, room);
    unit_width = width + unit_width <= room ? unit_width : 0;
    struct rect line = {2 * margin + room - unit_width - width, row.y, width, row.height};
    struct phrase text = complaint.length > 0 ? complaint : menu->edited->text;
    int text_room = line.x - (MARGIN + GAP) * pen->stroke;
    struct pen text_pen = complaint.length > 0 ? pen_for_complaint(pen, &text, text_room) : *pen;
    pen_write(&text_pen, &text, margin, row.y + (row.height - text_pen.height) / 2, text_room);
    pen_write(pen, &unit, line.x + width, row.y, unit_width);
    entry_paint_line(&menu->editor, *pen, line);
    /* With no room to say why, a refusal shows as a change from inverted to framed. */
    struct rect field = {line.x - margin, row.y, row.width - line.x + margin, row.height};
    if (menu->editor.refusal == REFUSAL_NONE)
        bitmap_fill(pen->picture, field, INK_XOR);
    else
        pen_outline(pen, field);
}

static void paint_item(struct menu *menu, const struct pen *pen, int index, struct rect row,
                       struct moment now)
{
    const struct menu_item *item = menu->items[index];
    struct phrase text = item->text;
    struct phrase value = item_shown_value(item, item->setting);
    int margin = MARGIN * pen->stroke, gap = GAP * pen->stroke;
    int room = row.width - 2 * margin;
    int width = value_width(item, item->setting, pen);
    int x = margin + room - width;
    if (item->kind == ITEM_TOGGLE) {
        paint_tick_box(pen, (struct rect){x, row.y + (row.height - width) / 2, width, width},
                       item->setting);
        room -= width + gap;
    } else if (width + gap + 2 * pen->height <= room ||
               width + gap + pen_width(pen, &text) <= room) {
        pen_write(pen, &value, x, row.y, width);
        room -= width > 0 ? width + gap : 0;
    } else if (value.length > 0) {
        /* It is often a price. With no room of its own, it scrolls into view with the text. */
        text.length = MIN(text.length, PHRASE_MAX - 1 - value.length);
        phrase_append(&text, " ");
        phrase_join(&text, &value);
    }
    if (index == menu->selected) {
        menu->overhang = room > 0 ? pen_width(pen, &text) - room : 0;
        menu->offset = menu_offset(menu, now, &(int64_t){0});
    }
    if (index == menu->selected && menu->offset > 0)
        pen_write_scrolled(pen, &text, margin, row.y, room, menu->offset);
    else
        pen_write(pen, &text, margin, row.y, room);
    if (index == menu->selected)
        bitmap_fill(pen->picture, row, INK_XOR);
}

int item_width(const struct menu_item *item, const struct pen *pen)
{
    int widest = value_width(item, item->setting, pen);
    int64_t ends[] = {item->range.min, item->range.max};
    int count = item->kind == ITEM_CHOICE ? item->choice_count : item->kind == ITEM_NUMBER ? 2 : 0;
    for (int i = 0; i < count; i++) {
        int64_t setting = item->kind == ITEM_CHOICE ? i : ends[i];
        int width =
            setting > -DECIMAL_MAX && setting < DECIMAL_MAX ? value_width(item, setting, pen) : 0;
        widest = MAX(widest, width);
    }
    return pen_width(pen, &item->text) + (widest > 0 ? widest + GAP * pen->stroke : 0);
}

/* In half-width characters, with no look at a font. */
static int rough_width(const struct menu_item *item)
{
    enum { FIRST_WIDE = 0x1100 };
    struct phrase line = item_shown_value(item, item->setting);
    phrase_join(&line, &item->text);
    int width = line.length;
    for (int i = 0; i < line.length; i++)
        width += line.characters[i] >= FIRST_WIDE;
    return width;
}

/* For the title if `item` is NULL. */
static void shrink_for(const struct menu *menu, const struct menu_item *item, struct pen *pen)
{
    for (bool shrinks = true; shrinks;) {
        int width = item ? item_width(item, pen) : pen_width(pen, &menu->title);
        shrinks =
            pen_shrink(pen, &menu->lettering, width + (2 * MARGIN + SCROLLBAR_WIDTH) * pen->stroke,
                       pen->picture->width);
    }
}

/* With fewer than four lines it would not look like a list, and more than five make it small. */
static int fitted_height(const struct menu *menu, struct pen pen)
{
    enum { LINES_LEAST = 4, LINES_MOST = 5, MEASURED_MAX = 12 };
    int lines = MIN(MAX(menu->count + (menu->title.length > 0), LINES_LEAST), LINES_MOST);
    pen = pen_fitted(&pen, &menu->lettering, pen.picture->height / lines);
    int smallest = pen_fitted(&pen, &menu->lettering, pen.picture->height / PEN_LINES_MOST).height;
    shrink_for(menu, NULL, &pen);
    /* Measuring hundreds of items in an outline font would hold up other clients. */
    int widths[MENU_ITEMS_MAX] = {0};
    for (int i = 0; i < menu->count; i++)
        widths[i] = rough_width(menu->items[i]);
    for (int left = MIN(menu->count, MEASURED_MAX); left > 0 && pen.height > smallest; left--) {
        int widest = 0;
        for (int i = 1; i < menu->count; i++)
            widest = widths[i] > widths[widest] ? i : widest;
        shrink_for(menu, menu->items[widest], &pen);
        widths[widest] = -1;
    }
    return pen.height;
}

static struct pen fit(struct menu *menu, const struct pen *pen)
{
    struct rect bounds = bitmap_bounds(pen->picture);
    if (menu->fitted_height == 0 || !rect_equal(menu->fitted_to, bounds)) {
        menu->fitted_height = fitted_height(menu, *pen);
        menu->fitted_to = pen->typesetter->is_provisional ? (struct rect){0} : bounds;
    }
    return pen_fitted(pen, &menu->lettering, menu->fitted_height);
}

void menu_paint(struct menu *menu, struct pen pen, struct moment now)
{
    struct bitmap *picture = pen.picture;
    if (menu->lettering.fits)
        pen = fit(menu, &pen);
    int lines = MAX(picture->height / pen.height, 1);
    bool has_title = menu->title.length > 0 && lines > 1;
    menu->rows = lines - has_title;
    menu->top = MAX(MIN(menu->top, menu->selected), menu->selected - menu->rows + 1);
    /* The items that would fill the screen from there may be yet to come. */
    int top = MAX(MIN(menu->top, menu->count - menu->rows), 0);
    menu->overhang = menu->offset = 0;
    if (has_title)
        paint_title(menu, &pen);
    /* Spare rows of pixels go under the title. */
    struct rect row = {0, has_title ? picture->height - menu->rows * pen.height : 0, picture->width,
                       pen.height};
    if (menu->count > menu->rows) {
        row.width -= SCROLLBAR_WIDTH * pen.stroke;
        paint_scrollbar(menu, &pen,
                        (struct rect){row.width + pen.stroke, row.y,
                                      (SCROLLBAR_WIDTH - 1) * pen.stroke, picture->height - row.y});
    }
    for (int i = top; i < MIN(top + menu->rows, menu->count); i++, row.y += row.height)
        if (i == menu->selected && menu_is_editing(menu))
            paint_edit(menu, &pen, row);
        else
            paint_item(menu, &pen, i, row, now);
}
