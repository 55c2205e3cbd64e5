#include "daemon/template/layout.h"

#include "daemon/font/box.h"
#include "daemon/gfx/icons.h"
#include "daemon/template/placeholder.h"
#include "daemon/template/row.h"

/* Below this, a row wraps or scrolls rather than shrink. */
enum { COMFORTABLE_SIZE = 12 };

struct planned_row {
    struct row_box box;
    struct row given;
    bool is_shown, has_text, has_values, scrolls, is_scrolling;
    bool is_split;         /* at any height, so no other row is left out for its sake */
    enum row_fit best_fit; /* what no size can mend need not make the others small */
    bool lines_up;         /* with the rows of its size that have the same kinds of cell */
    int least_size;        /* of all the rows of its weight */
    int need;              /* the least height that it will get */
    int whole;             /* the height at which it shows all the text that it can, or 0 */
    int size;
};

struct plan {
    struct layout_input input;
    struct rect area; /* of the rows, within the margins */
    int count;
    struct planned_row rows[TEMPLATE_ROWS_MAX];
    struct placement *placements;
};

static int margin_of(struct rect area)
{
    return area.width <= 3 * STANDARD_HEIGHT ? 0 : MAX(MIN(area.width, area.height) / 36, 1);
}

static int side_of_square(enum cell_kind kind, int across, int along)
{
    /* A code is worth a little more than half, as its squares must be whole pixels. */
    if (kind == SHOWS_QR)
        return MIN(across, along * 11 / 20);
    return MIN(across, kind == SHOWS_ICON ? MAX(along / 3, ICON_SIDE) : along / 2);
}

/* Places a cell that stands before the first row, and takes its square from `area`. */
static bool place_in_square(struct plan *plan, int cell, struct rect *area, struct fault *fault)
{
    const struct template *template = plan->input.contents->template;
    enum cell_kind kind = plan->input.contents->cells[cell].kind;
    bool is_tall = area->height > area->width;
    int side = side_of_square(kind, MIN(area->width, area->height), MAX(area->width, area->height));
    struct rect tile = *area;
    if (template->row_count > 0 || cell + 1 < template->slot_count) {
        *(is_tall ? &tile.height : &tile.width) = side;
        *(is_tall ? &area->y : &area->x) += side;
        *(is_tall ? &area->height : &area->width) -= side;
    }
    /* Two figures side by side must not read as one. */
    int margin = kind == SHOWS_QR     ? 0
                 : kind == SHOWS_ICON ? margin_of(tile)
                                      : MIN(tile.width, tile.height) / 10;
    struct layout_input input = plan->input;
    input.left = tile.x + margin;
    input.width = tile.width - 2 * margin;
    input.margin = margin;
    struct row_box box = {cell, cell + 1, tile.y, tile.height, VALIGN_MIDDLE};
    int least = MAX(row_least_size(&input, box), 1);
    int size = MAX(MIN(tile.height - 2 * margin, TEXT_SIZE_MAX), least);
    while (size > least && row_arrange(&input, box, size, plan->placements) > ROW_WRAPS)
        size -= MAX(size / STANDARD_HEIGHT, 1);
    return row_arrange(&input, box, MAX(size, least), plan->placements) != ROW_IMPOSSIBLE ||
           fail(fault, FAULT_RANGE, "the cell before the first row does not fit in %dx%d",
                tile.width, tile.height);
}

static void list_rows(struct plan *plan, int first)
{
    const struct template *template = plan->input.contents->template;
    for (plan->count = 0; plan->count < template->row_count; plan->count++) {
        struct planned_row *row = &plan->rows[plan->count];
        *row = (struct planned_row){.box = {first, first, .valign = VALIGN_MIDDLE},
                                    .given = template->rows[plan->count],
                                    .is_shown = true};
        for (; first < template->slot_count && template->slots[first].row == plan->count; first++) {
            const char *text = template->slots[first].cell->text;
            row->has_values |= placeholder_next(&text, &(struct piece){0});
            row->scrolls |= template->slots[first].cell->options.scrolls;
        }
        row->box.end = first;
    }
}

static bool shares_size(const struct planned_row *a, const struct planned_row *b)
{
    return a == b || (a->is_shown && b->is_shown && a->has_text && b->has_text &&
                      a->given.weight == b->given.weight);
}

static int total_need(const struct plan *plan)
{
    int total = 0;
    for (int i = 0; i < plan->count; i++)
        total += plan->rows[i].is_shown ? plan->rows[i].need : 0;
    return total;
}

static void measure_rows(struct plan *plan)
{
    struct planned_row *end = plan->rows + plan->count;
    for (struct planned_row *row = plan->rows; row < end; row++) {
        row->least_size = row->is_shown ? row_least_size(&plan->input, row->box) : 0;
        row->has_text = row->least_size > 0;
    }
    for (struct planned_row *row = plan->rows; row < end; row++) {
        for (const struct planned_row *other = plan->rows; other < end; other++)
            if (shares_size(row, other))
                row->least_size = MAX(row->least_size, MAX(other->least_size, 1));
        struct row_heights heights = row_heights(&plan->input, row->box, row->least_size);
        row->need = heights.least;
        /* A heading that can be left out is not worth another row's height. */
        bool is_modest = row->scrolls || (row->given.is_optional && !row->has_values);
        row->whole = is_modest ? 0 : heights.whole;
        row->is_split = heights.is_split;
    }
}

/* Rows get their shares by weight, but none less than it needs. */
static void share_height(struct plan *plan)
{
    bool is_fixed[TEMPLATE_ROWS_MAX] = {false};
    int height = plan->area.height;
    int weights = 0;
    for (int i = 0; i < plan->count; i++)
        weights += plan->rows[i].is_shown ? plan->rows[i].given.weight : 0;
    for (int i = 0; i < plan->count; i++) {
        const struct planned_row *row = &plan->rows[i];
        if (!row->is_shown || is_fixed[i] || height * row->given.weight >= row->need * weights)
            continue;
        is_fixed[i] = true;
        height -= row->need;
        weights -= row->given.weight;
        i = -1; /* the others' shares have shrunk */
    }
    int top = plan->area.y;
    for (int i = 0; i < plan->count; i++) {
        struct planned_row *row = &plan->rows[i];
        bool takes_share = row->is_shown && !is_fixed[i] && weights > 0;
        row->box.top = top;
        row->box.height = takes_share   ? height * row->given.weight / weights
                          : is_fixed[i] ? row->need
                                        : 0;
        height -= takes_share ? row->box.height : 0;
        weights -= takes_share ? row->given.weight : 0;
        top += row->box.height;
    }
}

/*
 * Lets rows that must wrap take height from the others, down to half of their shares. False if a
 * required row goes short, or an optional one that would not without the optional rows after it.
 */
static bool make_room_to_wrap(struct plan *plan)
{
    int kept[TEMPLATE_ROWS_MAX];
    int spare = plan->area.height;
    int dispensable = 0;
    share_height(plan);
    for (int i = 0; i < plan->count; i++) {
        int share = plan->rows[i].box.height;
        kept[i] = MAX(plan->rows[i].need, MAX(share / 2, MIN(share, COMFORTABLE_SIZE)));
        spare -= plan->rows[i].is_shown ? kept[i] : 0;
        dispensable += plan->rows[i].is_shown && plan->rows[i].given.is_optional ? kept[i] : 0;
    }
    bool is_roomy = true;
    for (int is_optional = 0; is_optional <= 1; is_optional++) {
        for (int i = 0; i < plan->count; i++) {
            struct planned_row *row = &plan->rows[i];
            if (!row->is_shown || row->given.is_optional != is_optional)
                continue;
            int lack = MAX(row->whole - kept[i], 0);
            dispensable -= is_optional ? kept[i] : 0;
            if (lack <= spare) {
                row->need = MAX(row->need, row->whole);
                spare -= lack;
            } else if (!row->is_split && (!is_optional || lack <= spare + dispensable)) {
                is_roomy = false;
            }
        }
    }
    share_height(plan);
    return is_roomy;
}

/* False if there is none left. */
static bool leave_out_last_optional(struct plan *plan)
{
    for (int i = plan->count - 1; i >= 0; i--) {
        if (plan->rows[i].is_shown && plan->rows[i].given.is_optional) {
            plan->rows[i].is_shown = false;
            return true;
        }
    }
    return false;
}

/* Whether optional rows push a required one below the size of a lighter row's text. */
static bool crowds_heavy_row(const struct plan *plan)
{
    const struct planned_row *end = plan->rows + plan->count;
    for (const struct planned_row *heavy = plan->rows; heavy < end; heavy++)
        for (const struct planned_row *light = plan->rows; light < end; light++)
            if (heavy->has_text && !heavy->given.is_optional && light->has_text &&
                light->given.weight < heavy->given.weight && heavy->box.height < light->least_size)
                return true;
    return false;
}

/* An optional heading is better left out than cut, as is any such row of a strict template. */
static bool leave_out_cut_row(struct plan *plan)
{
    bool is_strict = plan->input.contents->template->is_strict;
    for (int i = plan->count - 1; i >= 0; i--) {
        struct planned_row *row = &plan->rows[i];
        if (!row->is_shown || !row->given.is_optional || row->scrolls ||
            (row->has_values && !is_strict))
            continue;
        struct placement ignored[TEMPLATE_CELLS_MAX];
        if (row_arrange(&plan->input, row->box, MAX(row->least_size, 1), ignored) > ROW_WRAPS) {
            row->is_shown = false;
            return true;
        }
    }
    return false;
}

/* False if the rows that are shown need more height than there is. */
static bool fit_rows(struct plan *plan, bool *is_roomy)
{
    do {
        measure_rows(plan);
        if (total_need(plan) > plan->area.height)
            return false;
        *is_roomy = make_room_to_wrap(plan) && !crowds_heavy_row(plan);
    } while (leave_out_cut_row(plan));
    return true;
}

/* Optional rows go until the rest fit, and further if that gives the rest all that they want. */
static bool choose_rows(struct plan *plan)
{
    struct planned_row fullest[TEMPLATE_ROWS_MAX];
    bool has_fitted = false;
    do {
        bool is_roomy = false;
        if (!fit_rows(plan, &is_roomy))
            continue;
        if (is_roomy)
            return true;
        if (!has_fitted)
            memcpy(fullest, plan->rows, sizeof fullest);
        has_fitted = true;
    } while (leave_out_last_optional(plan));
    if (has_fitted)
        memcpy(plan->rows, fullest, sizeof fullest);
    return has_fitted;
}

static bool is_cramped(const struct planned_row *row)
{
    return row->best_fit == ROW_SPLITS || row->best_fit == ROW_OVERFLOWS;
}

static bool are_alike(const struct plan *plan, const struct planned_row *a,
                      const struct planned_row *b)
{
    const struct cell_content *cells = plan->input.contents->cells;
    int count = a->box.end - a->box.first;
    bool is_alike = a != b && a->lines_up && b->lines_up && shares_size(a, b) &&
                    count == b->box.end - b->box.first;
    for (int i = 0; i < count && is_alike; i++)
        is_alike = cells[a->box.first + i].kind == cells[b->box.first + i].kind;
    return is_alike;
}

/* Each text of a table asks for the width of the widest in its column. */
static void line_up_columns(struct plan *plan, const struct planned_row *leader, int size)
{
    const struct planned_row *end = plan->rows + plan->count;
    int *widths = plan->input.column_widths;
    bool is_measured[TEMPLATE_CELLS_MAX] = {false};
    memset(plan->input.column_widths, 0, sizeof plan->input.column_widths);
    for (const struct planned_row *row = plan->rows; row < end; row++) {
        for (const struct planned_row *other = plan->rows; other < end; other++) {
            if (!shares_size(leader, row) || !are_alike(plan, row, other))
                continue;
            for (int own = row->box.first, peer = other->box.first; own < row->box.end;
                 own++, peer++) {
                if (!is_measured[peer])
                    widths[peer] = MAX(widths[peer], cell_text_width(&plan->input, peer, size));
                is_measured[peer] = true;
                widths[own] = MAX(widths[own], widths[peer]);
            }
        }
    }
}

/* Two texts keep to the two edges, and line up without help. */
static bool has_columns(const struct plan *plan, const struct planned_row *row)
{
    int count = row->box.end - row->box.first;
    for (int cell = row->box.first; cell < row->box.end; cell++) {
        enum cell_kind kind = plan->input.contents->cells[cell].kind;
        count += kind == SHOWS_BAR || kind == SHOWS_GRAPH;
    }
    return count > 2;
}

/* The worst fit among the rows that share their size with this one. */
static enum row_fit try_size(struct plan *plan, const struct planned_row *leader, int size)
{
    enum row_fit worst = ROW_FITS;
    line_up_columns(plan, leader, size);
    for (const struct planned_row *row = plan->rows; row < plan->rows + plan->count; row++) {
        if (!shares_size(leader, row))
            continue;
        enum row_fit fit = row_arrange(&plan->input, row->box, size, plan->placements);
        worst = MAX(worst, is_cramped(row) && fit <= row->best_fit ? ROW_FITS : fit);
    }
    return worst;
}

/* The largest size from `least` to `most` that fits at least so well, or 0. */
static int largest_size(struct plan *plan, const struct planned_row *leader, int least, int most,
                        enum row_fit wanted)
{
    int best = 0;
    /* Most rows are held back by their height alone, so the largest is tried first. */
    for (int low = MAX(least, STANDARD_HEIGHT + 1), high = most, size = high; low <= high;
         size = (low + high) / 2) {
        if (try_size(plan, leader, size) <= wanted) {
            best = size;
            low = size + 1;
        } else {
            high = size - 1;
        }
    }
    /* The small sizes are different fonts, so each must be tried. */
    for (int size = MIN(most, STANDARD_HEIGHT); best == 0 && size >= least; size--)
        best = try_size(plan, leader, size) <= wanted ? size : 0;
    return best;
}

static int choose_size(struct plan *plan, const struct planned_row *leader, int most)
{
    int least = leader->least_size;
    int single = largest_size(plan, leader, least, most, ROW_FITS);
    if (single == most)
        return single;
    /* One line is the tidier, unless wrapping gains much. */
    int worthwhile = single >= COMFORTABLE_SIZE ? single * 5 / 3 + 1
                     : single > 0               ? MAX(COMFORTABLE_SIZE, least)
                                                : least;
    int wrapped = largest_size(plan, leader, worthwhile, most, ROW_WRAPS);
    return wrapped ? wrapped : single ? single : least;
}

/* A cell with scroll=yes scrolls if its row cannot show it whole at a comfortable size. */
static void find_scrolling_cells(struct plan *plan, struct planned_row *row)
{
    const struct template *template = plan->input.contents->template;
    int size = MAX(MIN(COMFORTABLE_SIZE, row->box.height), row->least_size);
    if (row_arrange(&plan->input, row->box, size, plan->placements) == ROW_IMPOSSIBLE)
        row_arrange(&plan->input, row->box, row->least_size, plan->placements);
    for (int cell = row->box.first; cell < row->box.end; cell++) {
        plan->input.must_scroll[cell] =
            template->slots[cell].cell->options.scrolls && plan->placements[cell].overflows;
        row->is_scrolling |= plan->input.must_scroll[cell];
    }
}

/* No text is larger than that of a heavier row, where it can be read without. */
static int size_limit(const struct plan *plan, const struct planned_row *leader)
{
    int limit = TEXT_SIZE_MAX;
    int modest = MAX(MIN(plan->area.width, plan->area.height) / 8, COMFORTABLE_SIZE);
    for (const struct planned_row *row = plan->rows; row < plan->rows + plan->count; row++) {
        int height = is_cramped(row) ? MIN(row->box.height, modest) : row->box.height;
        if (shares_size(leader, row))
            limit = MIN(limit, height - MAX(height - STANDARD_HEIGHT, 0) / 6);
        else if (leader->has_text && row->has_text && row->given.weight > leader->given.weight)
            limit =
                MIN(limit, MAX(row->size * 3 / 4, MIN(row->size, MAX(modest, STANDARD_HEIGHT))));
        /* Text that scrolls can be read only if several letters show at once. */
        if (shares_size(leader, row) && row->is_scrolling)
            limit = MIN(limit, MAX(plan->area.width / 4, COMFORTABLE_SIZE));
    }
    return MAX(limit, leader->least_size);
}

static struct planned_row *heaviest_unsized(struct plan *plan)
{
    struct planned_row *found = NULL;
    for (struct planned_row *row = plan->rows; row < plan->rows + plan->count; row++)
        if (row->is_shown && row->size == 0 && (!found || row->given.weight > found->given.weight))
            found = row;
    return found;
}

/* A light row above or below a heavier one is a header or a footer, and keeps to its edge. */
static void anchor_outer_rows(struct plan *plan)
{
    struct planned_row *first = NULL;
    struct planned_row *last = NULL;
    int heaviest = 0;
    for (struct planned_row *row = plan->rows; row < plan->rows + plan->count; row++) {
        if (!row->is_shown)
            continue;
        first = first ? first : row;
        last = row;
        heaviest = MAX(heaviest, row->given.weight);
    }
    if (first && first->given.weight < heaviest)
        first->box.valign = VALIGN_TOP;
    if (last && last->given.weight < heaviest)
        last->box.valign = VALIGN_BOTTOM;
}

/* For when they would cost a row some of its text. False if there were none. */
static bool give_up_columns(struct plan *plan, const struct planned_row *leader)
{
    bool had_any = false;
    for (struct planned_row *row = plan->rows; row < plan->rows + plan->count; row++) {
        if (shares_size(leader, row)) {
            had_any |= row->lines_up;
            row->lines_up = false;
        }
    }
    return had_any;
}

static bool place_rows(struct plan *plan)
{
    anchor_outer_rows(plan);
    for (struct planned_row *row = plan->rows; row < plan->rows + plan->count; row++) {
        if (!row->is_shown)
            continue;
        if (row->scrolls)
            find_scrolling_cells(plan, row);
        row->best_fit = row_arrange(&plan->input, row->box, row->least_size, plan->placements);
        row->lines_up = !is_cramped(row) && !row->is_scrolling && has_columns(plan, row);
    }
    for (const struct planned_row *leader; (leader = heaviest_unsized(plan));) {
        int size = choose_size(plan, leader, size_limit(plan, leader));
        enum row_fit fit = try_size(plan, leader, size);
        if (fit > ROW_WRAPS && give_up_columns(plan, leader))
            continue;
        if (fit == ROW_IMPOSSIBLE)
            return false;
        for (int i = 0; i < plan->count; i++)
            if (shares_size(leader, &plan->rows[i]))
                plan->rows[i].size = size;
    }
    return true;
}

/* So that an inverted row at the top or the bottom leaves no rim. */
static void extend_to_edges(const struct plan *plan, int first, int margin)
{
    for (int i = first; i < plan->input.contents->template->slot_count; i++) {
        struct rect *tile = &plan->placements[i].tile;
        int above = tile->y == plan->area.y ? margin : 0;
        int below = tile->y + tile->height == plan->area.y + plan->area.height ? margin : 0;
        if (!rect_is_empty(*tile))
            *tile =
                (struct rect){tile->x, tile->y - above, tile->width, tile->height + above + below};
    }
}

bool template_lay_out(const struct contents *contents, struct typesetter *typesetter,
                      struct rect area, struct placement *placements, struct fault *fault)
{
    const struct template *template = contents->template;
    struct plan plan = {.input = {contents, typesetter, area.height}, .placements = placements};
    memset(placements, 0, (size_t)template->slot_count * sizeof *placements);
    int first = 0;
    for (; first < template->slot_count && template->slots[first].row == NO_ROW; first++)
        if (!place_in_square(&plan, first, &area, fault))
            return false;
    int margin = margin_of(area);
    /* On a small panel, each row of pixels may decide whether a font fits. */
    int top = MIN(area.width, area.height) > 4 * STANDARD_HEIGHT ? margin / 2 : 0;
    plan.area = (struct rect){area.x + margin, area.y + top, area.width - 2 * margin,
                              area.height - 2 * top};
    plan.input.left = plan.area.x;
    plan.input.width = plan.area.width;
    plan.input.margin = margin;
    for (int accepts_rough = 0; accepts_rough <= 1 && plan.area.width > 0; accepts_rough++) {
        plan.input.accepts_rough = accepts_rough;
        memset(plan.input.column_widths, 0, sizeof plan.input.column_widths);
        list_rows(&plan, first);
        if (choose_rows(&plan) && place_rows(&plan)) {
            extend_to_edges(&plan, first, top);
            return true;
        }
    }
    return template->row_count == 0 ||
           fail(fault, FAULT_RANGE,
                "the rows do not fit in %dx%d pixels; give some of them optional=yes", area.width,
                area.height);
}
