/* TEMPLATE, ROW, CELL, SET, UNSET, GET and VALUES. */
#include <math.h>
#include <stdio.h>

#include "daemon/command/text.h"
#include "daemon/template/content.h"
#include "protocol/util/percent.h"
#include "protocol/util/utf8.h"

static struct template *template_of(const struct request *request, const struct target *target)
{
    return batch_template(&request->session->batch, &request->display->scene, &target->layer);
}

static bool submit(struct request *request, const struct target *target, struct edit edit)
{
    edit.sender = request->session->number;
    struct op op = {.kind = OP_TEMPLATE, .layer = target->layer, .edit = edit};
    return request_submit(request, &op);
}

/* From the connection's encoding to UTF-8. `utf8` has room for `limit` bytes and a terminator. */
static bool to_utf8(struct request *request, struct bytes bytes, const char *what, char *utf8,
                    size_t limit)
{
    struct text text;
    if (!request_decode_text(request, bytes, &text))
        return false;
    size_t size = 0;
    for (int i = 0; i < text.length; i++) {
        char character[4];
        size_t length = jlx_utf8_encode(charset_plain(text.characters[i]), character);
        if (text.characters[i] == 0)
            return fail(&request->fault, FAULT_ENCODING, "%s cannot hold a zero byte", what);
        if (size + length > limit)
            return fail(&request->fault, FAULT_LIMIT, "%s has at most %zu bytes", what, limit);
        memcpy(utf8 + size, character, length);
        size += length;
    }
    utf8[size] = '\0';
    return true;
}

bool handle_template(struct request *request)
{
    struct target target;
    bool is_strict = command_option(&request->command, OPTION_STRICT, false);
    return request_target(request, ORIGIN_NONE, &target) &&
           submit(request, &target, (struct edit){.kind = EDIT_START, .is_strict = is_strict});
}

bool handle_row(struct request *request)
{
    struct target target;
    struct row row = {command_option(&request->command, OPTION_WEIGHT, 1),
                      command_option(&request->command, OPTION_OPTIONAL, false)};
    return request_target(request, ORIGIN_NONE, &target) &&
           submit(request, &target, (struct edit){.kind = EDIT_ROW, .row = row});
}

static bool read_options(struct request *request, const struct target *target,
                         struct cell_options *options)
{
    const struct command *command = &request->command;
    struct text_style style;
    *options = (struct cell_options){
        .kind = (enum cell_kind)command_option(command, OPTION_CELL_KIND, SHOWS_TEXT),
        .align = command_option(command, OPTION_ALIGN, ALIGN_BY_PLACE),
        .invert = command_option(command, OPTION_INVERT, false),
        .scrolls = command_option(command, OPTION_SCROLL, false),
        .is_filled = command_option(command, OPTION_FILL, false),
        .min = command_real(command, OPTION_MIN),
        .max = command_real(command, OPTION_MAX),
        .above = command_real(command, OPTION_ABOVE),
        .below = command_real(command, OPTION_BELOW),
        .module = command_option(command, OPTION_MODULE, 0),
        .level = (enum qr_level)command_option(command, OPTION_LEVEL, QR_LEVEL_L)};
    if (!command_has(command, OPTION_FONT))
        return true;
    if (!request_read_pixel_style(request, target, &style))
        return false;
    snprintf(options->font, sizeof options->font, "%s",
             fonts_name(request->display->scene.fonts, style.font));
    return true;
}

bool handle_cell(struct request *request)
{
    struct target target;
    struct cell_options options;
    struct bytes bytes;
    char text[CELL_TEXT_MAX_BYTES + 1];
    char like[CELL_TEXT_MAX_BYTES + 1];
    if (!request_target(request, ORIGIN_NONE, &target) ||
        !read_options(request, &target, &options) || !request_text_bytes(request, &bytes) ||
        !to_utf8(request, bytes, "a cell's text", text, CELL_TEXT_MAX_BYTES) ||
        !request_decode_percent(request, OPTION_LIKE, &bytes) ||
        !to_utf8(request, bytes, "like=", like, CELL_TEXT_MAX_BYTES))
        return false;
    /* Spaces that nobody sees in a file must not move the text. */
    struct value kept = {text, strlen(text), 0};
    if (!command_option(&request->command, OPTION_HEX, false))
        kept = value_trimmed(kept);
    text[kept.text - text + (ptrdiff_t)kept.length] = '\0';
    struct cell *cell = cell_new(&options, kept.text, like, &request->fault);
    struct clock_format format;
    struct fault ignored;
    if (cell && options.kind == SHOWS_CLOCK && clock_format_of(text, &format, &ignored))
        warn_of_missing_locale(&format);
    bool is_done = cell && submit(request, &target, (struct edit){.kind = EDIT_CELL, .cell = cell});
    cell_release(cell);
    return is_done;
}

struct value_name {
    char text[LONG_NAME_MAX_BYTES + 1];
};

static struct value_name read_name(const struct request *request)
{
    struct value_name name = {""};
    memcpy(name.text, request->command.arguments[0].text, request->command.arguments[0].length);
    return name;
}

static bool change_value(struct request *request, bool is_present)
{
    const struct command *command = &request->command;
    struct target target;
    if (!request_target(request, ORIGIN_NONE, &target))
        return false;
    struct value_name name = read_name(request);
    const struct template *template = template_of(request, &target);
    bool may_be_unused = command_option(command, OPTION_MISSING, false);
    /* A sensor's other fields are of no concern, whatever they hold. */
    if (template && may_be_unused && template_ignores(template, name.text, is_present))
        return true;
    struct bytes bytes;
    char text[VALUE_MAX_BYTES + 1];
    if (is_present && (!request_text_bytes(request, &bytes) ||
                       !to_utf8(request, bytes, "a value", text, VALUE_MAX_BYTES)))
        return false;
    struct named_value *value = value_new(name.text, is_present ? text : NULL, &request->fault);
    if (!value)
        return false;
    value->ttl = command_has(command, OPTION_TTL) ? command->options[OPTION_TTL].number : 0;
    value->is_transient = !command_option(command, OPTION_KEEP, true);
    bool is_done =
        submit(request, &target,
               (struct edit){.kind = EDIT_VALUE, .value = value, .may_be_unused = may_be_unused});
    value_release(value);
    return is_done;
}

bool handle_set(struct request *request)
{
    return change_value(request, true);
}

bool handle_unset(struct request *request)
{
    return change_value(request, false);
}

/* What is on the screen, whatever an open batch holds. NULL if it has failed. */
static const struct template *shown_template(struct request *request)
{
    struct scene *scene = &request->display->scene;
    struct layer_name name = command_layer(&request->command, &request->session->layer);
    scene_expire(scene);
    const struct layer *layer = scene_layer(scene, &name);
    if (!layer)
        scene_fail_no_layer(&name, &request->fault);
    else if (!layer->template)
        template_fail_none(&request->fault);
    return layer ? layer->template : NULL;
}

static void reply_with_text(struct request *request, const struct named_value *value)
{
    char encoded[3 * VALUE_MAX_BYTES + 1];
    jlx_percent_encode(value->text, strlen(value->text), encoded);
    session_write(request->session, encoded, strlen(encoded));
}

bool handle_get(struct request *request)
{
    const struct template *template = shown_template(request);
    if (!template)
        return false;
    struct value_name name = read_name(request);
    const struct named_value *value = template_value(template, name.text);
    if (!value)
        return fail(&request->fault, FAULT_STATE, "%s has no value; it may have expired",
                    jlx_quote(name.text, strlen(name.text)).text);
    request_reply(request, " value=");
    reply_with_text(request, value);
    return true;
}

bool handle_values(struct request *request)
{
    const struct template *template = shown_template(request);
    if (!template)
        return false;
    struct buffer names = {0};
    template_list_names(template, &names);
    bool has_names = !names.has_failed;
    if (has_names) {
        request_reply(request, " names=");
        session_write(request->session, names.bytes ? names.bytes : "", names.end);
    }
    jlx_buffer_release(&names);
    for (int i = 0; has_names && i < template->value_count; i++) {
        if (!template->values[i]->is_present)
            continue;
        request_reply(request, " value.%s=", template->values[i]->name);
        reply_with_text(request, template->values[i]);
    }
    return has_names || fail_no_memory(&request->fault);
}
