/* LAYER, DROP and LAYERS. */
#include "daemon/command/request.h"
#include "daemon/scene/focus.h"
#include "protocol/util/colour.h"

enum { DEFAULT_Z = 1 };

static struct layer_name named_layer(const struct request *request)
{
    const struct value *name = &request->command.arguments[0];
    return layer_name(name->text, name->length);
}

static void read_options(const struct request *request, struct op *op)
{
    static const struct {
        enum option_id option;
        unsigned change;
    } pairs[] = {{OPTION_Z, CHANGES_Z},         {OPTION_TTL, CHANGES_TTL},
                 {OPTION_UNTIL, CHANGES_UNTIL}, {OPTION_FOCUS, CHANGES_FOCUS},
                 {OPTION_DWELL, CHANGES_DWELL}, {OPTION_STALE, CHANGES_STALE},
                 {OPTION_OWNED, CHANGES_OWNER}, {OPTION_MODAL, CHANGES_MODAL},
                 {OPTION_FG, CHANGES_FG},       {OPTION_BG, CHANGES_BG}};
    const struct command *command = &request->command;
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (command_has(command, pairs[i].option))
            op->arrange.changes |= pairs[i].change;
    int fg = command_option(command, OPTION_FG, COLOUR_DEFAULT);
    int bg = command_option(command, OPTION_BG, COLOUR_DEFAULT);
    op->arrange.options = (struct layer_options){
        .has_fg = fg != COLOUR_DEFAULT,
        .has_bg = bg != COLOUR_DEFAULT,
        .fg = (uint32_t)MAX(fg, 0),
        .bg = (uint32_t)MAX(bg, 0),
        .is_modal = command_option(command, OPTION_MODAL, false),
        .z = command_option(command, OPTION_Z,
                            MIN(DEFAULT_Z, rights_z_max(&request->session->rights))),
        .ttl = command_has(command, OPTION_TTL) ? command->options[OPTION_TTL].number : 0,
        .dwell = command_has(command, OPTION_DWELL) ? command->options[OPTION_DWELL].number : 0,
        .has_until = command_has(command, OPTION_UNTIL) &&
                     command->options[OPTION_UNTIL].number != TIME_NEVER,
        .until = command_has(command, OPTION_UNTIL) ? command->options[OPTION_UNTIL].number : 0,
        .takes_focus = command_option(command, OPTION_FOCUS, false),
        .listener = command_option(command, OPTION_FOCUS, false) ? request->session->number : 0,
        .marks_stale = command_option(command, OPTION_STALE, 0) == 1,
        .owner = command_option(command, OPTION_OWNED, false) ? request->session->number : 0,
    };
}

static bool read_area(struct request *request, struct op *op)
{
    const struct command *command = &request->command;
    struct rect screen = bitmap_bounds(&request->display->scene.frame);
    if (command->count == 1) {
        bool is_there = scene_layer(&request->display->scene, &op->layer) ||
                        batch_find_layer(&request->session->batch, &op->layer);
        if (!is_there || !request_find_layer(request, &op->layer, &op->area))
            op->area = screen;
        return true;
    }
    op->arrange.changes |= CHANGES_AREA;
    op->area = (struct rect){command_argument(command, 1), command_argument(command, 2),
                             MIN(command_argument(command, 3), screen.width),
                             MIN(command_argument(command, 4), screen.height)};
    return rect_overlaps(op->area, screen) ||
           fail(&request->fault, FAULT_RANGE, "x must be 0..%d and y 0..%d", screen.width - 1,
                screen.height - 1);
}

/* If the layer goes before COMMIT, the batch must not make it anew without its options. */
static void keep_options(const struct request *request, struct op *op)
{
    const struct session *session = request->session;
    const struct layer *layer = scene_layer(&request->display->scene, &op->layer);
    if (!session->is_in_batch || !layer || batch_find_layer(&session->batch, &op->layer))
        return;
    struct layer_options kept = layer->options;
    layer_options_change(&kept, &op->arrange.options, op->arrange.changes);
    /* Another connection may be gone by then, and could not take the layer with it. */
    if (kept.owner != 0)
        kept.owner = session->number;
    if (!(op->arrange.changes & CHANGES_FOCUS) && kept.listener != session->number)
        kept.listener = 0;
    op->arrange.options = kept;
}

bool handle_layer(struct request *request)
{
    struct op op = {.kind = OP_LAYER, .layer = named_layer(request), .arrange = {0}};
    read_options(request, &op);
    keep_options(request, &op);
    if (!read_area(request, &op))
        return false;
    unsigned for_main = CHANGES_FOCUS | CHANGES_FG | CHANGES_BG;
    if (layer_name_is_main(&op.layer) && (op.arrange.changes & ~for_main) != 0)
        return fail(&request->fault, FAULT_STATE,
                    "main is always the whole screen at z 0, and takes no options but focus=, fg= "
                    "and bg=");
    if ((!layer_name_is_main(&op.layer) || op.arrange.changes != 0) &&
        !request_submit(request, &op))
        return false;
    request->session->layer = op.layer;
    return true;
}

bool handle_drop(struct request *request)
{
    struct session *session = request->session;
    struct op op = {.kind = OP_DROP, .layer = named_layer(request)};
    if (layer_name_is_main(&op.layer))
        return fail(&request->fault, FAULT_STATE, "main cannot be dropped; CLEAR blanks it");
    if (!command_option(&request->command, OPTION_MISSING, false) &&
        !request_find_layer(request, &op.layer, &op.area))
        return scene_fail_no_layer(&op.layer, &request->fault);
    if (!request_submit(request, &op))
        return false;
    if (layer_name_equal(&session->layer, &op.layer))
        session->layer = layer_name(MAIN_LAYER, strlen(MAIN_LAYER));
    return true;
}

static void describe_flags(struct request *request, const struct layer *layer)
{
    const struct {
        bool holds;
        const char *name;
    } flags[] = {{layer->options.owner != 0, "owned"},  {layer->options.ttl > 0, "ttl"},
                 {layer->options.has_until, "until"},   {layer->is_stale, "stale"},
                 {layer->options.dwell > 0, "dwell"},   {layer_is_waiting(layer), "waiting"},
                 {layer->options.takes_focus, "focus"}, {layer->options.is_modal, "modal"}};
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (flags[i].holds)
            request_reply(request, "%s%s", count++ ? "+" : ",", flags[i].name);
    if (count == 0)
        request_reply(request, ",-");
}

/* A layer that waits for its turn is not hidden, unless it would be so in its turn too. */
static void describe_hidden(struct request *request)
{
    const struct content *content = &request->display->scene.content;
    struct bitmap covered = scene_coverage(&request->display->scene);
    bool is_hidden[LAYERS_MAX];
    for (int end = content->layer_count, start; end > 0; end = start) {
        /* Those that take turns do not cover one another. */
        const struct layer_options *front = &content->layers[end - 1]->options;
        for (start = end - 1; start > 0 && front->dwell > 0; start--)
            if (content->layers[start - 1]->options.dwell == 0 ||
                content->layers[start - 1]->options.z != front->z)
                break;
        for (int i = start; i < end; i++)
            is_hidden[i] = !bitmap_has_white(&covered, content->layers[i]->area);
        for (int i = start; i < end; i++)
            if (!layer_is_waiting(content->layers[i]))
                bitmap_fill(&covered, content->layers[i]->area, INK_BLACK);
    }
    for (int i = 0, count = 0; i < content->layer_count; i++)
        if (is_hidden[i])
            request_reply(request, "%s%s",
                          count++ ? "," : " hidden=", content->layers[i]->name.text);
}

bool handle_layers(struct request *request)
{
    const struct content *content = &request->display->scene.content;
    display_flush(request->display);
    request_reply(request, " count=%d", content->layer_count);
    for (int i = 0; i < content->layer_count; i++)
        request_reply(request, "%s%s", i ? "," : " layers=", content->layers[i]->name.text);
    for (int i = 0; i < content->layer_count; i++) {
        const struct layer *layer = content->layers[i];
        request_reply(request, " layer.%s=%d,%d,%d,%d,%d", layer->name.text, layer->area.x,
                      layer->area.y, layer->area.width, layer->area.height, layer->options.z);
        describe_flags(request, layer);
    }
    describe_hidden(request);
    for (int i = 0, count = 0; i < content->layer_count; i++)
        if (content->layers[i]->template)
            request_reply(request, "%s%s",
                          count++ ? "," : " templates=", content->layers[i]->name.text);
    const struct layer *focus = focus_find(&request->display->scene);
    if (focus)
        request_reply(request, " focus=%s", focus->name.text);
    return true;
}
