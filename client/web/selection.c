#include "client/web/selection.h"

#include <stdio.h>

#include "protocol/util/buffer.h"
#include "protocol/util/percent.h"

static struct value layer_after(const struct command *command, struct value layer)
{
    struct value name = command->arguments[0];
    if (command->verb == VERB_DROP && name.length == layer.length &&
        memcmp(name.text, layer.text, name.length) == 0)
        return (struct value){"main", strlen("main"), 0};
    return command->verb == VERB_LAYER ? name : layer;
}

/* Gives the line the option layer=, if its verb takes that. */
static void rewrite_line(const struct script_line *line, struct value *layer, struct buffer *out)
{
    struct command command = {0};
    struct fault fault;
    size_t copied = 0;
    if (script_parse(line, &command, &fault)) {
        *layer = layer_after(&command, *layer);
        if (verb_takes(&verbs[command.verb], OPTION_LAYER) &&
            !command_has(&command, OPTION_LAYER)) {
            struct value verb = line_first_word(line->text, line->length);
            copied = (size_t)(verb.text - line->text) + verb.length;
            jlx_buffer_append(out, line->text, copied);
            jlx_buffer_append_string(out, " layer=");
            jlx_buffer_append(out, layer->text, layer->length);
        }
    }
    jlx_buffer_append(out, line->text + copied, line->length - copied);
    /* A CR at the end of the line must stay a part of it. */
    jlx_buffer_append_string(out, "\r\n");
}

bool selection_apply(struct selection *selection, struct script *script, struct fault *fault)
{
    struct value layer = {selection->first, strlen(selection->first), 0};
    if (!jlx_word_is_name(layer.text, layer.length))
        return fail(fault, FAULT_SYNTAX, "layer= must be a layer's name, not %s",
                    jlx_quote(layer.text, layer.length).text);
    selection->now.layer = layer;
    struct buffer text = {0};
    struct value after_abort = {0}; /* empty outside a batch */
    for (int i = 0, number = 1; i < script->count; i++, number++) {
        for (; number < script->lines[i].number; number++)
            jlx_buffer_append_string(&text, "\n");
        const struct script_line *line = &script->lines[i];
        if (line->verb == VERB_BEGIN && after_abort.length == 0)
            after_abort = layer;
        if (line->verb == VERB_ABORT && after_abort.length > 0)
            layer = after_abort;
        if (line->verb == VERB_ABORT || line->verb == VERB_COMMIT)
            after_abort.length = 0;
        rewrite_line(line, &layer, &text);
    }
    script_release(script);
    bool is_applied = text.has_failed
                          ? fail_no_memory(fault)
                          : script_init(script, text.bytes, jlx_buffer_size(&text), fault);
    jlx_buffer_release(&text);
    return is_applied;
}

void selection_follow(struct selection *selection, const struct script_line *line)
{
    struct command command = {0};
    struct fault fault;
    if (line->verb == VERB_BEGIN && !selection->is_in_batch) {
        selection->before_batch = selection->now;
        selection->is_in_batch = true;
    } else if ((line->verb == VERB_COMMIT || line->verb == VERB_ABORT) && selection->is_in_batch) {
        if (line->verb == VERB_ABORT || !line->is_accepted)
            selection->now = selection->before_batch;
        selection->is_in_batch = false;
    } else if (line->is_accepted && line->kind == KIND_DRAWS &&
               script_parse(line, &command, &fault)) {
        selection->now.layer = layer_after(&command, selection->now.layer);
        if (command_has(&command, OPTION_LAYER))
            selection->now.drawing = line;
    }
}

static void add_layer_header(struct peer *peer, const char *header, struct value layer,
                             const char *rest)
{
    char name[3 * NAME_MAX_BYTES + 1], text[sizeof name + 80];
    jlx_percent_encode(layer.text, layer.length, name);
    snprintf(text, sizeof text, "layer=%s%s", name, rest);
    peer_add_header(peer, header, text);
}

static void report_drawing(const struct command *command, struct peer *peer)
{
    const char *first = command->count >= 2 ? verbs[command->verb].arguments[0]->name : "";
    bool is_cell = strcmp(first, "page") == 0;
    char origin[64] = "";
    if (is_cell || strcmp(first, "x") == 0 || strcmp(first, "x0") == 0)
        snprintf(origin, sizeof origin, " x=%d y=%d align=%d",
                 command_argument(command, is_cell) + command_option(command, OPTION_DX, 0),
                 (is_cell ? 8 * command_argument(command, 0) : command_argument(command, 1)) +
                     command_option(command, OPTION_DY, 0),
                 is_cell ? command_option(command, OPTION_ALIGN, 0) : 0);
    add_layer_header(peer, "Jlx-Drawn", command->options[OPTION_LAYER], origin);
}

void selection_report(const struct selection *selection, struct peer *peer)
{
    const struct selection_state *state =
        selection->is_in_batch ? &selection->before_batch : &selection->now;
    struct command command = {0};
    struct fault fault;
    add_layer_header(peer, "Jlx-Selected", state->layer, "");
    if (state->drawing && script_parse(state->drawing, &command, &fault))
        report_drawing(&command, peer);
}
