#include "daemon/command/request.h"

#include <stdarg.h>
#include <stdio.h>

#include "protocol/util/base64.h"
#include "protocol/util/hex.h"
#include "protocol/util/percent.h"

static handler *const handlers[VERB_COUNT] = {
#define VERB(name, function, ...) function,
#include "protocol/verbs.def"
};

/* A framebuffer's size can change, and programs ask for it only as they connect. */
static bool knows_the_screen(struct request *request)
{
    struct session *session = request->session;
    session->is_disconnected |=
        verbs[request->command.verb].kind == KIND_DRAWS && !rect_is_empty(session->told_screen) &&
        !rect_equal(session->told_screen, bitmap_bounds(&request->display->scene.frame));
    return !session->is_disconnected ||
           fail(&request->fault, FAULT_STATE,
                "the screen's size has changed since INFO; connect again");
}

void request_carry_out(struct request *request, struct session *session, bool is_parsed)
{
    request->session = session;
    request->display = session->display;
    request->has_fields = false;
    enum verb_id verb = is_parsed ? request->command.verb : VERB_COUNT;
    bool is_done = false;
    if (session_lacks_token(session) && verb != VERB_AUTH && verb != VERB_QUIT)
        jlx_fault_set(&request->fault, FAULT_AUTH, "send AUTH and the token first");
    else if (is_parsed && (!session->rights.client[0] ||
                           rights_check(session, &request->command, &request->fault)))
        is_done = knows_the_screen(request) && order_admits(request) && handlers[verb](request);
    if (session->is_waiting)
        return;
    /* A command that waited for its picture may have been refused since. */
    picture_job_abandon(session);
    session->glyphs_made = 0;
    session->display->commands++;
    if (!is_done)
        session_write_error(session, &request->fault);
    else if (request->has_fields)
        session_write(session, "\n", 1);
    else if (!session->is_quiet || verbs[verb].kind == KIND_ASKS)
        session_write(session, "OK\n", 3);
}

void request_reply(struct request *request, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!request->has_fields)
        session_write(request->session, "OK", 2);
    request->has_fields = true;
    session_write(request->session, text, strlen(text));
}

bool request_postpone(struct request *request)
{
    request->session->is_waiting = true;
    return false;
}

bool request_yield(struct request *request)
{
    request->session->has_yielded = true;
    return request_postpone(request);
}

bool request_find_layer(const struct request *request, const struct layer_name *name,
                        struct rect *area)
{
    const struct planned_layer *plan = batch_find_layer(&request->session->batch, name);
    *area = plan ? plan->area : scene_layer_area(&request->display->scene, name);
    return !rect_is_empty(*area);
}

static bool check_below(struct request *request, int index, int limit)
{
    return command_argument(&request->command, index) < limit ||
           fail(&request->fault, FAULT_RANGE, "%s must be 0..%d",
                verbs[request->command.verb].arguments[index]->name, limit - 1);
}

static bool suits_template(const struct command *command)
{
    switch (command->verb) {
    case VERB_TEMPLATE:
    case VERB_ROW:
    case VERB_CELL:
    case VERB_SET:
    case VERB_UNSET:
    case VERB_CLEAR:
    case VERB_MENU:
    case VERB_ENTRY:
        return true;
    default:
        return command_kind(command) != KIND_DRAWS;
    }
}

bool request_target(struct request *request, enum origin origin, struct target *target)
{
    const struct command *command = &request->command;
    const struct value *name = &command->options[OPTION_LAYER];
    target->layer = command_has(command, OPTION_LAYER) ? layer_name(name->text, name->length)
                                                       : request->session->layer;
    if (!request_find_layer(request, &target->layer, &target->area))
        return scene_fail_no_layer(&target->layer, &request->fault);
    target->has_template =
        batch_template(&request->session->batch, &request->display->scene, &target->layer);
    if (target->has_template && !suits_template(command))
        return scene_fail_has_template(&request->fault);
    target->bounds = (struct rect){0, 0, target->area.width, target->area.height};
    target->seen = scene_surroundings(&request->display->scene, target->area).seen;
    target->x = target->y = 0;
    if (origin == ORIGIN_NONE)
        return true;
    bool is_cell = origin == ORIGIN_CELL;
    target->x = command_argument(command, is_cell ? 1 : 0);
    target->y = is_cell ? 8 * command_argument(command, 0) : command_argument(command, 1);
    return check_below(request, 0,
                       is_cell ? howmany(target->area.height, 8) : target->area.width) &&
           check_below(request, 1, is_cell ? target->area.width : target->area.height);
}

bool request_submit(struct request *request, const struct op *op)
{
    struct scene *scene = &request->display->scene;
    struct batch *batch = &request->session->batch;
    if (op && request->session->is_in_batch)
        return batch_add(batch, scene, op, &request->fault);
    if (op && op->kind != OP_TEMPLATE && op->kind != OP_LAYER)
        return scene_apply(scene, op, &request->fault);
    /* A template may need glyphs that are not at hand. All is then undone, and tried again. */
    struct typesetter typesetter = request_typesetter(request);
    scene->typesetter = &typesetter;
    bool is_done =
        op ? scene_apply(scene, op, &request->fault) : batch_commit(batch, scene, &request->fault);
    scene->typesetter = NULL;
    return is_done || (typesetter.is_provisional && request_await_glyphs(request, &typesetter));
}

struct bitmap request_picture(const struct request *request, int width, int height, int depth)
{
    return bitmap_over(request->display->picture.bits, width, height, depth);
}

struct bitmap request_visible_part(const struct request *request, const struct target *target,
                                   int width, int height, int depth)
{
    struct rect part =
        rect_intersection((struct rect){target->x, target->y, width, height}, target->bounds);
    return rect_is_empty(part) ? request_picture(request, 0, 0, depth)
                               : request_picture(request, part.width, part.height, depth);
}

bool request_blit(struct request *request, const struct target *target,
                  const struct bitmap *picture, enum blend blend)
{
    struct rect area = rect_moved(bitmap_bounds(picture), MAX(target->x, 0), MAX(target->y, 0));
    return request_submit(request, &(struct op){.kind = OP_BLIT,
                                                .layer = target->layer,
                                                .area = rect_intersection(area, target->bounds),
                                                .blit = {*picture, blend, NULL}});
}

bool request_decode_hex(struct request *request, const struct value *digits, struct bytes *bytes)
{
    uint8_t *room =
        (uint8_t *)jlx_buffer_reserve(&request->display->scratch, digits->length / 2 + 1);
    if (!room)
        return fail_no_memory(&request->fault);
    size_t wrong = jlx_hex_decode(digits->text, digits->length, room);
    if (wrong < digits->length && jlx_hex_digit(digits->text[wrong]) < 0)
        return fail(&request->fault, FAULT_SYNTAX, "%s is not a hex digit (position %zu)",
                    jlx_quote(digits->text + wrong, 1).text, wrong + 1);
    if (digits->length % 2 != 0)
        return fail(&request->fault, FAULT_SYNTAX, "an odd number of hex digits (%zu)",
                    digits->length);
    *bytes = (struct bytes){room, digits->length / 2};
    return true;
}

bool request_decode_base64(struct request *request, const struct value *text, struct bytes *bytes)
{
    uint8_t *room = (uint8_t *)jlx_buffer_reserve(&request->display->scratch, text->length + 1);
    if (!room)
        return fail_no_memory(&request->fault);
    *bytes = (struct bytes){room, 0};
    size_t wrong = jlx_base64_decode(text->text, text->length, room, &bytes->size);
    return wrong == text->length ||
           fail(&request->fault, FAULT_SYNTAX, "%s does not belong in base64 (position %zu)",
                jlx_quote(text->text + wrong, 1).text, wrong + 1);
}

bool request_decode_percent(struct request *request, enum option_id option, struct bytes *bytes)
{
    struct value word = command_has(&request->command, option) ? request->command.options[option]
                                                               : (struct value){"", 0, 0};
    char *room = jlx_buffer_reserve(&request->display->scratch, word.length + 1);
    if (!room)
        return fail_no_memory(&request->fault);
    *bytes =
        (struct bytes){(const uint8_t *)room, jlx_percent_decode(word.text, word.length, room)};
    return !memchr(room, '\0', bytes->size) ||
           fail(&request->fault, FAULT_ENCODING, "%s= cannot hold a zero byte",
                verb_options[option].name);
}

bool request_text_bytes(struct request *request, struct bytes *bytes)
{
    const struct command *command = &request->command;
    const struct value *text = &command->arguments[command->count - 1];
    if (command->verb == VERB_TEXT || command_option(command, OPTION_HEX, false))
        return request_decode_hex(request, text, bytes);
    *bytes = (struct bytes){(const uint8_t *)text->text, text->length};
    return true;
}

bool request_decode_text(struct request *request, struct bytes bytes, struct text *text)
{
    struct fault *fault = &request->fault;
    bool is_fixed = request->command.verb == VERB_TEXT;
    enum encoding encoding = is_fixed ? ENCODING_GBK : request->session->encoding;
    if (charset_decode(encoding, (const char *)bytes.data, bytes.size, text, fault))
        return true;
    if (fault->code != FAULT_ENCODING || is_fixed)
        return false;
    return fail(fault, FAULT_ENCODING, "%s; if it is %s, send ENCODING %s first", fault->message,
                encoding == ENCODING_UTF8 ? "GB2312 or GBK" : "UTF-8",
                encoding == ENCODING_UTF8 ? "gbk" : "utf-8");
}
