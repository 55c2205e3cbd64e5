#include "daemon/template/paint.h"

#include <math.h>

#include "daemon/font/box.h"
#include "daemon/gfx/graph.h"
#include "daemon/gfx/icons.h"
#include "daemon/template/placeholder.h"

struct job {
    const struct painter *painter;
    const struct slot *slot;
    const struct cell_content *content;
    const char *filled;
    const struct placement *placement;
    struct rect box; /* the placement's inner one, in the picture */
    struct painting *painting;
    struct fault *fault;
};

static struct text_style style_of(const struct job *job)
{
    /* As a last resort, a figure is better small than cut or on two lines. */
    bool shrinks = job->placement->overflows && job->placement->is_figure;
    return (struct text_style){.font = job->content->font,
                               .size = job->placement->size,
                               .scale = 1,
                               .align = (enum align)job->placement->align,
                               .valign = VALIGN_MIDDLE,
                               .fits = shrinks,
                               .wrap = !shrinks};
}

static struct rect square_in(const struct job *job, int side)
{
    struct rect box = job->box;
    return (struct rect){box.x + (box.width - side) * job->placement->align / ALIGN_RIGHT,
                         box.y + (box.height - side) / 2, side, side};
}

static bool paint_missing(const struct job *job, struct rect box)
{
    int dash = MAX(MIN(box.width / 3, box.height / 2), 1);
    int gap = MAX(dash / 4, 1);
    struct rect left = {box.x + (box.width - gap) / 2 - dash, box.y + box.height / 2, dash,
                        MAX(dash / 6, 1)};
    bitmap_fill(&job->painting->picture, left, INK_BLACK);
    bitmap_fill(&job->painting->picture, rect_moved(left, dash + gap, 0), INK_BLACK);
    return true;
}

/* False if it need not scroll, or is too long to. */
static bool start_scrolling(const struct job *job, struct text *text)
{
    enum { REST_MS = 1500 };
    const struct painter *painter = job->painter;
    struct text_style style = style_of(job);
    style.invert = job->content->is_inverted;
    style.wrap = style.fits = false;
    for (int i = 0; i < text->length; i++)
        text->characters[i] = text->characters[i] == '\n' ? ' ' : text->characters[i];
    if (box_measure_line(painter->typesetter, text, style.font, style.size).width <= job->box.width)
        return false;
    struct marquee_motion motion = {MAX(2 * style.size, MARQUEE_DEFAULT_SPEED), REST_MS, false};
    struct fault ignored;
    job->painting->widget =
        widget_new_marquee(painter->typesetter, text, &style, job->placement->inner,
                           painter->around.depth, motion, &ignored);
    return job->painting->widget;
}

static bool is_whole(const struct job *job, const struct text *text, struct text_style style)
{
    int size = box_fit(job->painter->typesetter, text, &style, job->box.width, job->box.height);
    return style.fits ? size > 0 : size == style.size;
}

static bool check_whole(const struct job *job, bool is_cut)
{
    return !is_cut || !job->painter->contents->template->is_strict ||
           fail(job->fault, FAULT_RANGE, "%s does not fit, and the template is strict",
                jlx_quote(job->filled, strlen(job->filled)).text);
}

static bool paint_text(const struct job *job)
{
    struct text text;
    contents_read(job->painter->contents, job->content->shown, &text);
    if (!check_whole(job, job->content->is_cut))
        return false;
    if (job->placement->overflows && job->slot->cell->options.scrolls &&
        start_scrolling(job, &text))
        return true;
    struct text_style style = style_of(job);
    if (!check_whole(job, job->placement->overflows && !is_whole(job, &text, style)))
        return false;
    box_paint(&job->painting->picture, job->box, job->painter->typesetter, &text, &style);
    return true;
}

static bool paint_bar(const struct job *job)
{
    const struct cell_options *options = &job->slot->cell->options;
    double low = isnan(options->min) ? 0 : options->min;
    double high = isnan(options->max) ? 100 : options->max;
    double number = text_to_number(job->content->has_values ? job->filled : NULL);
    if (isnan(number))
        shape_unknown_bar(&job->painting->picture, job->box);
    else
        shape_bar(&job->painting->picture, job->box,
                  (MAX(MIN(number, high), low) - low) / (high - low) * 100, INK_BLACK);
    return true;
}

/* False if there is nothing to plot. */
static bool read_series(const struct job *job, struct graph *graph)
{
    struct piece piece;
    struct fault ignored;
    if (!job->content->has_values)
        return false;
    if (strchr(job->filled, ',') || !placeholder_is_alone(job->slot->cell->text, &piece))
        return graph_parse(job->filled, strlen(job->filled), graph, &ignored);
    const struct named_value *value = template_value(job->painter->contents->template, piece.name);
    graph->values[0] = text_to_number(value->text);
    graph->count = MAX(MIN(value->point_count, job->box.width), 1);
    for (int i = 0; i < graph->count && value->point_count > 0; i++)
        graph->values[i] = value->points[value->point_count - graph->count + i];
    return !isnan(graph->values[graph->count - 1]);
}

static bool paint_graph(const struct job *job)
{
    const struct cell_options *options = &job->slot->cell->options;
    struct graph graph;
    if (!read_series(job, &graph)) {
        int side = MIN(MIN(job->box.width, job->box.height), 2 * ICON_SIDE);
        struct rect middle = {job->box.x + (job->box.width - side) / 2,
                              job->box.y + (job->box.height - side) / 2, side, side};
        return paint_missing(job, middle);
    }
    graph.is_filled = options->is_filled;
    graph_choose_scale(&graph, options->min, options->max);
    shape_graph(&job->painting->picture, job->box, &graph, INK_BLACK);
    return true;
}

static bool paint_icon(const struct job *job)
{
    int scale = MAX(MIN(job->box.width, job->box.height) / ICON_SIDE, 1);
    struct rect square = square_in(job, scale * ICON_SIDE);
    struct value name = value_trimmed((struct value){job->filled, strlen(job->filled), 0});
    if (!job->content->has_values)
        return paint_missing(job, square);
    if (name.length == 0)
        return true;
    const struct icon *icon = icon_find(name.text, name.length, job->fault);
    if (icon)
        icon_draw(icon, &job->painting->picture, square.x, square.y, scale, false);
    return icon;
}

static bool paint_code(const struct job *job)
{
    const struct cell_options *options = &job->slot->cell->options;
    size_t length = strlen(job->filled);
    if (!job->content->has_values ||
        value_trimmed((struct value){job->filled, length, 0}).length == 0)
        return true;
    struct qr_request request = {.size = MIN(job->box.width, job->box.height),
                                 .module = options->module,
                                 .level = options->level,
                                 .ink_is_light = job->painter->ink_is_light};
    if (!picture_of_qr(job->filled, length, &request, &job->painting->code, job->fault))
        return false;
    job->painting->code_area =
        rect_moved(square_in(job, request.size), job->placement->tile.x, job->placement->tile.y);
    return true;
}

static bool paint_clock(const struct job *job)
{
    const struct painter *painter = job->painter;
    struct clock clock = {.style = style_of(job), .box = job->placement->inner};
    clock.style.invert = job->content->is_inverted;
    /* The cell's own countdown is the one that reports. */
    if (job->content->kind == SHOWS_COUNTDOWN)
        clock.countdown = (struct countdown){
            .is_set = true, .ends = job->slot->countdown.ends, .is_reported = true};
    else if (!clock_format_of(job->filled, &clock.format, job->fault))
        return false;
    job->painting->widget = widget_new_clock(painter->typesetter->fonts, &clock, job->fault);
    /* An update starts by forgetting that a glyph was lacking. */
    if (job->painting->widget && !painter->typesetter->is_provisional)
        widget_update(job->painting->widget, painter->typesetter, &painter->around);
    return job->painting->widget;
}

bool cell_paint(const struct painter *painter, int cell, const struct placement *placement,
                struct painting *painting, struct fault *fault)
{
    static bool (*const painters[])(const struct job *job) = {
        [SHOWS_TEXT] = paint_text,      [SHOWS_BAR] = paint_bar, [SHOWS_GRAPH] = paint_graph,
        [SHOWS_ICON] = paint_icon,      [SHOWS_QR] = paint_code, [SHOWS_CLOCK] = paint_clock,
        [SHOWS_COUNTDOWN] = paint_clock};
    const struct contents *contents = painter->contents;
    const struct job job = {painter,
                            &contents->template->slots[cell],
                            &contents->cells[cell],
                            contents_filled(contents, cell),
                            placement,
                            rect_moved(placement->inner, -placement->tile.x, -placement->tile.y),
                            painting,
                            fault};
    if (!painters[job.content->kind](&job))
        return false;
    if (job.content->is_inverted)
        bitmap_fill(&painting->picture, bitmap_bounds(&painting->picture), INK_XOR);
    return true;
}
