/* BAR and GRAPH. */
#include <math.h>

#include "daemon/command/request.h"
#include "daemon/gfx/shapes.h"
#include "protocol/util/number.h"

/* A chart replaces its whole box, so that it can be sent again with new values. */
static bool draw_chart(struct request *request, const struct graph *graph)
{
    const struct command *command = &request->command;
    struct target target;
    if (!request_target(request, ORIGIN_POINT, &target))
        return false;
    struct rect box = {MIN(target.x, 0), MIN(target.y, 0), command_argument(command, 2),
                       command_argument(command, 3)};
    struct bitmap picture = request_visible_part(request, &target, box.width, box.height,
                                                 request->display->traits.depth);
    enum ink ink = (enum ink)command_option(command, OPTION_INK, INK_BLACK);
    if (ink == INK_WHITE)
        bitmap_fill(&picture, box, INK_BLACK);
    if (graph)
        shape_graph(&picture, box, graph, ink);
    else
        shape_bar(&picture, box, value_real(&command->arguments[4]), ink);
    return request_blit(request, &target, &picture, ink == INK_XOR ? BLEND_XOR : BLEND_COPY);
}

bool handle_bar(struct request *request)
{
    return draw_chart(request, NULL);
}

static bool parse_value(struct value word, struct graph *graph, struct fault *fault)
{
    /* What C, Python, JavaScript, rrdtool and Home Assistant print where they have no number. */
    static const char gaps[] =
        "|-|nan|-nan|inf|-inf|+inf|infinity|-infinity|null|none|u|unknown|unavailable";
    word = value_trimmed(word);
    if (graph->count == GRAPH_VALUES_MAX)
        return fail(fault, FAULT_LIMIT, "a graph takes at most %d values", GRAPH_VALUES_MAX);
    double *value = &graph->values[graph->count++];
    *value = NAN;
    if (number_parse(word.text, word.length, value) ||
        jlx_word_to_choice(word.text, word.length, gaps) >= 0)
        return true;
    jlx_fault_set(fault, FAULT_SYNTAX, "value %d must be a number, not %s", graph->count,
                  jlx_quote(word.text, word.length).text);
    return value_explain_wide(word, fault);
}

static bool parse_values(const struct value *list, struct graph *graph, struct fault *fault)
{
    const char *end = list->text + list->length;
    graph->count = 0;
    for (const char *at = list->text; at;) {
        const char *comma = memchr(at, ',', (size_t)(end - at));
        if (!parse_value((struct value){at, (size_t)((comma ? comma : end) - at), 0}, graph, fault))
            return false;
        at = comma ? comma + 1 : NULL;
    }
    return true;
}

static bool choose_scale(const struct command *command, struct graph *graph, struct fault *fault)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < graph->count; i++) {
        low = graph->values[i] < low ? graph->values[i] : low;
        high = graph->values[i] > high ? graph->values[i] : high;
    }
    bool has_min = command_has(command, OPTION_MIN);
    bool has_max = command_has(command, OPTION_MAX);
    graph->low = has_min ? value_real(&command->options[OPTION_MIN]) : low;
    graph->high = has_max ? value_real(&command->options[OPTION_MAX]) : high;
    if (graph->low < graph->high)
        return true;
    if (has_min && has_max)
        return fail(fault, FAULT_RANGE, "min must be below max");
    /* A level series runs along the edge that was given. Otherwise zeros are at the bottom. */
    double level = has_max ? graph->high : graph->low;
    double span = MAX(MAX(level, -level), 1);
    graph->low = level - (has_min || (level == 0 && !has_max) ? 0 : span);
    graph->high = level + (has_max ? 0 : span);
    return true;
}

bool handle_graph(struct request *request)
{
    const struct command *command = &request->command;
    struct graph graph;
    graph.is_filled = command_option(command, OPTION_FILL, false);
    return parse_values(&command->arguments[4], &graph, &request->fault) &&
           choose_scale(command, &graph, &request->fault) && draw_chart(request, &graph);
}
