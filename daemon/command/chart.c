/* BAR and GRAPH. */
#include "daemon/command/request.h"
#include "daemon/gfx/graph.h"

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

bool handle_graph(struct request *request)
{
    const struct command *command = &request->command;
    const struct value *list = &command->arguments[4];
    double min = command_real(command, OPTION_MIN);
    double max = command_real(command, OPTION_MAX);
    struct graph graph;
    if (!graph_parse(list->text, list->length, &graph, &request->fault))
        return false;
    if (min >= max)
        return fail(&request->fault, FAULT_RANGE, "min must be below max");
    graph.is_filled = command_option(command, OPTION_FILL, false);
    graph_choose_scale(&graph, min, max);
    return draw_chart(request, &graph);
}
