/* Makes cells and values, and refuses a cell that could never be shown. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/gfx/graph.h"
#include "daemon/gfx/icons.h"
#include "daemon/template/content.h"
#include "daemon/template/placeholder.h"

static bool check_options(const struct cell_options *options, bool has_values, struct fault *fault)
{
    enum cell_kind kind = options->kind;
    bool has_limit = !isnan(options->above) || !isnan(options->below);
    bool has_scale = !isnan(options->min) || !isnan(options->max);
    double low = isnan(options->min) && kind == SHOWS_BAR ? 0 : options->min;
    double high = isnan(options->max) && kind == SHOWS_BAR ? 100 : options->max;
    if (has_scale && kind != SHOWS_BAR && kind != SHOWS_GRAPH)
        return fail(fault, FAULT_SYNTAX, "min= and max= are for kind=bar and kind=graph");
    if (low >= high)
        return fail(fault, FAULT_RANGE, "min must be below max");
    if (options->is_filled && kind != SHOWS_GRAPH)
        return fail(fault, FAULT_SYNTAX, "fill= is for kind=graph");
    if (options->scrolls && kind != SHOWS_TEXT)
        return fail(fault, FAULT_SYNTAX, "scroll= is for kind=text");
    if ((options->module || options->level) && kind != SHOWS_QR)
        return fail(fault, FAULT_SYNTAX, "module= and level= are for kind=qr");
    if ((options->invert || has_limit) && kind == SHOWS_QR)
        return fail(fault, FAULT_SYNTAX, "a QR code cannot be inverted, as it would not scan");
    return has_values || !has_limit ||
           fail(fault, FAULT_SYNTAX, "above= and below= need a value in the text, such as {temp}");
}

/* `filled` has no values in it, or those of a template that has none. */
static bool check_text(enum cell_kind kind, const char *filled, bool has_values,
                       struct fault *fault)
{
    struct value word = value_trimmed((struct value){filled, strlen(filled), 0});
    double number = text_to_number(filled);
    struct clock_format format;
    struct graph graph;
    if (kind == SHOWS_TEXT)
        return true;
    if (word.length == 0)
        return fail(fault, FAULT_SYNTAX, "the text is missing; try %s",
                    kind == SHOWS_CLOCK ? "%H:%M" : "{name}");
    if (kind == SHOWS_CLOCK)
        return clock_format_of(filled, &format, fault);
    if (has_values || kind == SHOWS_QR)
        return true;
    if (kind == SHOWS_ICON)
        return icon_find(word.text, word.length, fault);
    if (kind == SHOWS_GRAPH)
        return graph_parse(word.text, word.length, &graph, fault);
    if (isnan(number))
        return fail(fault, FAULT_SYNTAX, "the text must be a number or a {name}, not %s",
                    jlx_quote(word.text, word.length).text);
    return kind == SHOWS_BAR || (number >= 0 && number <= COUNTDOWN_SECONDS_MAX) ||
           fail(fault, FAULT_RANGE, "seconds must be 0..%d", COUNTDOWN_SECONDS_MAX);
}

static bool check_cell(const struct cell *cell, struct fault *fault)
{
    if (!placeholders_check(cell->text, fault))
        return false;
    struct buffer filled = {0};
    bool has_values = !placeholders_fill(NULL, cell, CELL_TEXT_MAX_BYTES, &filled);
    bool is_sound = (!filled.has_failed || fail_no_memory(fault)) &&
                    check_options(&cell->options, has_values, fault) &&
                    check_text(cell->options.kind, filled.bytes, has_values, fault);
    jlx_buffer_release(&filled);
    return is_sound;
}

struct cell *cell_new(const struct cell_options *options, const char *text, const char *like,
                      struct fault *fault)
{
    size_t text_size = strlen(text) + 1;
    size_t like_size = strlen(like) + 1;
    struct cell *cell = malloc(sizeof *cell + text_size + like_size);
    if (!cell) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    *cell = (struct cell){.refs = 1, .options = *options};
    memcpy(cell->text, text, text_size);
    cell->like = memcpy(cell->text + text_size, like, like_size);
    if (check_cell(cell, fault))
        return cell;
    free(cell);
    return NULL;
}

struct named_value *value_new(const char *name, const char *text, struct fault *fault)
{
    size_t size = text ? strlen(text) + 1 : 1;
    struct named_value *value = calloc(1, sizeof *value + size);
    if (!value) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    value->refs = 1;
    value->is_present = text;
    snprintf(value->name, sizeof value->name, "%s", name);
    memcpy(value->text, text ? text : "", size);
    return value;
}

void cell_release(struct cell *cell)
{
    if (cell && --cell->refs == 0)
        free(cell);
}

void value_release(struct named_value *value)
{
    if (!value || --value->refs > 0)
        return;
    free(value->points);
    free(value);
}
