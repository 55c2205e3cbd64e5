#include "daemon/template/row.h"

#include "daemon/font/box.h"
#include "daemon/font/sized.h"
#include "daemon/gfx/icons.h"

enum {
    ROUGH_SIZE_MIN = 12,
    BAR_HEIGHT_MIN = 5,
    GRAPH_HEIGHT_MIN = 10,
    CHART_WIDTH_MIN = 16,
    CODE_SIDE_MIN = 23,
    FIGURE_CHARACTERS_MAX = 16,
    /* In multiples of the size. */
    SHRUNK_WIDTH = 2,
    SCROLLING_WIDTH = 5,
    TOO_HIGH = 4 * SCREEN_SIDE_MAX,
};

/* One cell, measured. */
struct item {
    int cell;
    enum cell_kind kind;
    int size;                 /* of its text, or 0 if it has none */
    int natural, least;       /* widths */
    int height;               /* the least */
    bool grows;               /* it takes the width that is left */
    bool is_figure;           /* it is cut after the others */
    int width, wanted_height; /* on its line */
    bool is_split;            /* a word of it is wider than that */
};

struct line {
    struct item *first, *end;
    int height, wanted_height;
    bool grows; /* it takes the height that is left */
};

struct arrangement {
    const struct layout_input *input;
    int gap;
    int item_count, line_count;
    struct item items[ROW_CELLS_MAX];
    struct line lines[ROW_CELLS_MAX];
};

static bool has_text(enum cell_kind kind)
{
    return kind == SHOWS_TEXT || kind == SHOWS_CLOCK || kind == SHOWS_COUNTDOWN;
}

static bool is_figure(const struct text *text)
{
    for (int i = 0; i < text->length && text->length <= FIGURE_CHARACTERS_MAX; i++)
        if (text->characters[i] >= '0' && text->characters[i] <= '9')
            return true;
    return false;
}

/* False if it cannot be read at that size. */
static bool measure_text(const struct layout_input *input, int limit, struct item *item)
{
    const struct cell_content *content = &input->contents->cells[item->cell];
    item->size = item->height = text_size_at_most(input->typesetter, content->font, limit);
    bool is_rough = false;
    const struct text_range texts[] = {content->like, content->shown};
    for (size_t i = 0; i < COUNT_OF(texts) && item->size > 0; i++) {
        if (texts[i].length == 0)
            continue;
        struct text text;
        contents_read(input->contents, texts[i], &text);
        struct text_extent extent =
            box_measure_line(input->typesetter, &text, content->font, item->size);
        item->natural = MAX(item->natural, extent.width);
        item->wanted_height = extent.height;
        item->is_figure = is_figure(&text);
        is_rough |= extent.is_rough;
    }
    item->grows = input->must_scroll[item->cell];
    if (item->grows)
        item->natural = MIN(item->natural, SCROLLING_WIDTH * item->size);
    item->least = MIN(item->natural, MIN(SHRUNK_WIDTH * item->size, input->width));
    return item->size > 0 && (!is_rough || (input->accepts_rough && item->size >= ROUGH_SIZE_MIN));
}

static void measure_picture(const struct arrangement *row, struct row_box box, int size,
                            struct item *item)
{
    const struct layout_input *input = row->input;
    int count = box.end - box.first;
    if (item->kind == SHOWS_ICON) {
        item->natural = item->height = MAX(size / ICON_SIDE, 1) * ICON_SIDE;
        item->least = item->natural;
    } else if (item->kind == SHOWS_QR) {
        item->height = CODE_SIDE_MIN;
        int width = count == 1 ? input->width : (input->width - row->gap) / 2;
        item->wanted_height = MAX(MIN(box.height, width), item->height);
        item->natural = item->least = item->wanted_height;
    } else {
        item->height = item->kind == SHOWS_BAR ? BAR_HEIGHT_MIN : GRAPH_HEIGHT_MIN;
        item->least = MIN(CHART_WIDTH_MIN, input->width);
        item->natural = MAX(input->width / MAX(count + 1, 3), item->least);
        item->grows = true;
    }
}

static bool measure(struct arrangement *row, const struct layout_input *input, struct row_box box,
                    int size)
{
    /* The outline font's spaces are narrow, so its cells need more than one to stand apart. */
    int gap = size > STANDARD_HEIGHT ? MIN(size / 2, input->width / 14)
                                     : MIN(size / 3, input->width / 16);
    *row = (struct arrangement){.input = input, .gap = MAX(gap, 3)};
    for (int cell = box.first; cell < box.end; cell++) {
        struct item *item = &row->items[row->item_count++];
        *item = (struct item){.cell = cell, .kind = input->contents->cells[cell].kind};
        if (!has_text(item->kind))
            measure_picture(row, box, size, item);
        else if (!measure_text(input, size, item))
            return false;
        item->natural = MAX(item->natural, input->column_widths[cell]);
        /* A large text on its own would look pinched between the edges. */
        if (box.end - box.first == 1 && item->size > STANDARD_HEIGHT)
            item->natural += item->size / 6;
        if (item->least > input->width)
            return false;
    }
    return true;
}

/* As many cells on each line as it holds, at their natural or their least widths. */
static void break_lines(struct arrangement *row, bool shrinks)
{
    row->line_count = 0;
    int used = 0;
    for (struct item *item = row->items; item < row->items + row->item_count; item++) {
        int width = shrinks ? item->least : item->natural;
        used += row->gap + width;
        if (row->line_count == 0 || used > row->input->width) {
            row->lines[row->line_count++] = (struct line){.first = item};
            used = width;
        }
        row->lines[row->line_count - 1].end = item + 1;
    }
}

/* Widens the figures, or else all, towards their natural widths by equal parts. Returns the rest.
 */
static int widen(const struct line *line, int spare, bool only_figures)
{
    for (int count = 1; spare > 0 && count > 0;) {
        count = 0;
        for (struct item *item = line->first; item < line->end; item++)
            count += item->width < item->natural && (item->is_figure || !only_figures);
        int part = MAX(spare / MAX(count, 1), 1);
        for (struct item *item = line->first; item < line->end; item++) {
            bool is_chosen = item->is_figure || !only_figures;
            int added = is_chosen ? MIN(MIN(part, spare), item->natural - item->width) : 0;
            item->width += added;
            spare -= added;
        }
    }
    return spare;
}

/* Width that no cell needs. Equal columns come first, so that rows line up. */
static void hand_out(const struct line *line, int spare)
{
    int count = (int)(line->end - line->first);
    int growing = 0;
    int total = spare;
    int widest = 0;
    for (const struct item *item = line->first; item < line->end; item++) {
        growing += item->grows;
        total += item->width;
        widest = MAX(widest, item->width);
    }
    bool are_columns = growing == 0 && widest * count <= total;
    /* Otherwise the gaps are made equal, and the cells at the ends have only one. */
    int shares = growing ? growing : MAX(2 * (count - 1), 1);
    for (struct item *item = line->first; item < line->end; item++, count--) {
        bool is_at_end = item == line->first || count == 1;
        int own = growing ? item->grows : is_at_end ? 1 : 2;
        int added = are_columns ? total / count - item->width : shares ? spare * own / shares : 0;
        item->width += added;
        total -= item->width;
        spare -= added;
        shares -= own;
    }
}

/* How high a text is when it wraps in the width that it has got. */
static void wrap_text(const struct layout_input *input, struct item *item)
{
    const struct cell_content *content = &input->contents->cells[item->cell];
    struct text text;
    contents_read(input->contents, content->shown, &text);
    struct text_style style = {.font = content->font,
                               .size = item->size,
                               .scale = 1,
                               .field = MAX(item->width, 1),
                               .wrap = true,
                               .is_boxed = true};
    struct text_extent extent =
        layout_measure_within(input->typesetter, &text, &style, style.field, input->height);
    item->wanted_height = extent.height;
    /* The room that like= keeps is for one line, so a text that has less has too little. */
    bool lacks_room = content->like.length > 0 && extent.lines <= 1;
    item->is_split = extent.splits_word || extent.width > item->width || lacks_room;
}

static void share_width(const struct arrangement *row, struct line *line)
{
    int spare = row->input->width - row->gap * (int)(line->end - line->first - 1);
    for (struct item *item = line->first; item < line->end; item++) {
        item->width = item->least;
        spare -= item->least;
    }
    hand_out(line, widen(line, widen(line, spare, true), false));
    for (struct item *item = line->first; item < line->end; item++) {
        bool scrolls = item->size > 0 && item->grows;
        item->is_split = false;
        if (item->size > 0 && !scrolls && item->width < item->natural)
            wrap_text(row->input, item);
        line->height = MAX(line->height, item->height);
        line->wanted_height = MAX(line->wanted_height, scrolls ? 0 : item->wanted_height);
        line->grows |= item->kind == SHOWS_GRAPH;
    }
    line->wanted_height = MAX(line->wanted_height, line->height);
}

/* A bar among texts is a little lower than they are. One on a line of its own can be thicker. */
static int bar_height(const struct line *line, const struct item *bar)
{
    int size = 0;
    for (const struct item *item = line->first; item < line->end; item++)
        size = MAX(size, item->size);
    int height = size ? size / 2 + 1 : line->height - line->height / 4;
    height = MIN(height, MAX(bar->width / 4, BAR_HEIGHT_MIN + 2));
    return MIN(MAX(height, BAR_HEIGHT_MIN), MIN(line->height, bar->width - 1));
}

static bool has_only_bars(const struct line *line)
{
    for (const struct item *item = line->first; item < line->end; item++)
        if (item->kind != SHOWS_BAR)
            return false;
    return true;
}

/* Returns the height that is left over, which is negative if the lines do not fit. */
static int share_height(struct arrangement *row, int height)
{
    int growing = 0;
    for (int i = 0; i < row->line_count; i++) {
        height -= row->lines[i].height;
        growing += row->lines[i].grows;
    }
    for (struct line *line = row->lines; line < row->lines + row->line_count && height > 0;
         line++) {
        int added = MIN(line->wanted_height - line->height, height);
        line->height += added;
        height -= added;
    }
    for (struct line *line = row->lines; line < row->lines + row->line_count && height > 0;
         line++) {
        int added = 0;
        if (line->grows)
            added = height / growing--;
        else if (has_only_bars(line))
            added = MIN(height, MAX(row->input->width / 7 - line->height, 0));
        line->height += added;
        height -= added;
    }
    return height;
}

static enum row_fit arrange(struct arrangement *row, bool shrinks, int height, int *spare)
{
    break_lines(row, shrinks);
    for (int i = 0; i < row->line_count; i++)
        share_width(row, &row->lines[i]);
    if ((*spare = share_height(row, height)) < 0)
        return ROW_IMPOSSIBLE;
    enum row_fit fit = row->line_count > 1 ? ROW_WRAPS : ROW_FITS;
    for (const struct line *line = row->lines; line < row->lines + row->line_count; line++) {
        for (const struct item *item = line->first; item < line->end; item++) {
            bool is_text = item->size > 0 && !item->grows;
            if (is_text &&
                ((item->is_split && item->is_figure) || item->wanted_height > line->height))
                return ROW_OVERFLOWS;
            if (item->width < item->natural)
                fit = MAX(fit, item->is_split ? ROW_SPLITS : ROW_WRAPS);
        }
    }
    return fit;
}

static int align_of(const struct arrangement *row, const struct item *item)
{
    int given = row->input->contents->template->slots[item->cell].cell->options.align;
    if (given != ALIGN_BY_PLACE)
        return given;
    if (row->item_count > 1 && item == row->items)
        return ALIGN_LEFT;
    return row->item_count > 1 && item == &row->items[row->item_count - 1] ? ALIGN_RIGHT
                                                                           : ALIGN_CENTER;
}

/* `tile` is that of the whole line. */
static void place_line(const struct arrangement *row, const struct line *line, int top,
                       struct rect tile, struct placement *placements)
{
    int x = row->input->left;
    for (const struct item *item = line->first; item < line->end; item++) {
        int end = item + 1 == line->end ? tile.x + tile.width : x + item->width + row->gap / 2;
        int height = item->kind == SHOWS_BAR     ? bar_height(line, item)
                     : item->kind == SHOWS_GRAPH ? line->height - line->height / 8
                                                 : line->height;
        bool is_cut = item->is_split || item->wanted_height > line->height;
        placements[item->cell] =
            (struct placement){.tile = {tile.x, tile.y, end - tile.x, tile.height},
                               .inner = {x, top + (line->height - height) / 2, item->width, height},
                               .size = item->size,
                               .align = align_of(row, item),
                               .is_figure = item->is_figure,
                               .overflows = item->size > 0 && (item->grows || is_cut)};
        tile.width -= end - tile.x;
        tile.x = end;
        x += item->width + row->gap;
    }
}

static void place(const struct arrangement *row, struct row_box box, int spare,
                  struct placement *placements)
{
    const struct layout_input *input = row->input;
    int unused = box.valign == VALIGN_MIDDLE ? 0 : MAX(spare - 2 * row->gap, 0);
    spare -= unused;
    int top = box.top + spare / 2 + (box.valign == VALIGN_BOTTOM ? unused : 0);
    for (int i = 0; i < row->line_count; i++) {
        int above = i == 0 ? spare / 2 : 0;
        int below = i == row->line_count - 1 ? spare - spare / 2 : 0;
        struct rect tile = {input->left - input->margin, top - above,
                            input->width + 2 * input->margin, row->lines[i].height + above + below};
        place_line(row, &row->lines[i], top, tile, placements);
        top += row->lines[i].height;
    }
}

enum row_fit row_arrange(const struct layout_input *input, struct row_box box, int size,
                         struct placement *placements)
{
    struct arrangement row;
    enum row_fit best = ROW_IMPOSSIBLE;
    for (int shrinks = 0; shrinks <= 1 && best > ROW_WRAPS; shrinks++) {
        int spare = 0;
        enum row_fit fit = measure(&row, input, box, size)
                               ? arrange(&row, shrinks, box.height, &spare)
                               : ROW_IMPOSSIBLE;
        if (fit < best)
            place(&row, box, spare, placements);
        best = MIN(best, fit);
        if (row.item_count == 1)
            break;
    }
    return best;
}

int row_least_size(const struct layout_input *input, struct row_box box)
{
    int least = 0;
    for (int cell = box.first; cell < box.end; cell++) {
        if (!has_text(input->contents->cells[cell].kind))
            continue;
        least = MAX(least, TEXT_SIZE_MIN);
        while (least < TEXT_SIZE_MAX && !measure_text(input, least, &(struct item){.cell = cell}))
            least++;
    }
    return least;
}

int cell_text_width(const struct layout_input *input, int cell, int size)
{
    struct item item = {.cell = cell};
    if (has_text(input->contents->cells[cell].kind))
        measure_text(input, size, &item);
    return item.natural;
}

/* A figure that is too wide stays on one line. */
static int wanted_height(const struct arrangement *row)
{
    int total = 0;
    for (const struct line *line = row->lines; line < row->lines + row->line_count; line++) {
        int height = line->height;
        for (const struct item *item = line->first; item < line->end; item++)
            if (!(item->is_split && item->is_figure))
                height = MAX(height, item->wanted_height);
        total += height;
    }
    return total;
}

struct row_heights row_heights(const struct layout_input *input, struct row_box box, int size)
{
    struct row_heights heights = {.least = TOO_HIGH};
    box.height = 0;
    for (int shrinks = 0; shrinks <= 1; shrinks++) {
        struct arrangement row;
        int spare = 0;
        if (!measure(&row, input, box, size))
            break;
        arrange(&row, shrinks, 0, &spare);
        heights.least = MIN(heights.least, -spare);
        bool is_split = false;
        for (int i = 0; i < row.item_count; i++)
            is_split |= row.items[i].is_split;
        if (!shrinks || (!is_split && (heights.is_split || wanted_height(&row) < heights.whole))) {
            heights.whole = wanted_height(&row);
            heights.is_split = is_split;
        }
    }
    return heights;
}
