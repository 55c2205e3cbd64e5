#include "daemon/gfx/graph.h"

#include <math.h>

#include "protocol/util/number.h"
#include "protocol/util/words.h"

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

bool graph_parse(const char *list, size_t length, struct graph *graph, struct fault *fault)
{
    const char *end = list + length;
    graph->count = 0;
    for (const char *at = list; at;) {
        const char *comma = memchr(at, ',', (size_t)(end - at));
        if (!parse_value((struct value){at, (size_t)((comma ? comma : end) - at), 0}, graph, fault))
            return false;
        at = comma ? comma + 1 : NULL;
    }
    return true;
}

void graph_choose_scale(struct graph *graph, double min, double max)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < graph->count; i++) {
        low = graph->values[i] < low ? graph->values[i] : low;
        high = graph->values[i] > high ? graph->values[i] : high;
    }
    bool has_min = !isnan(min);
    bool has_max = !isnan(max);
    graph->low = has_min ? min : low;
    graph->high = has_max ? max : high;
    if (graph->low < graph->high)
        return;
    /* A level series runs along the edge that was given. Otherwise zeros are at the bottom. */
    double level = has_max ? graph->high : graph->low;
    double span = MAX(MAX(level, -level), 1);
    graph->low = level - (has_min || (level == 0 && !has_max) ? 0 : span);
    graph->high = level + (has_max ? 0 : span);
}
