/* CLEAR, BLIT, SCROLL, ICON and the shapes. */
#include "daemon/command/request.h"
#include "daemon/gfx/icons.h"
#include "daemon/gfx/packing.h"

static enum ink ink_of(const struct request *request)
{
    return (enum ink)command_option(&request->command, OPTION_INK, INK_BLACK);
}

static bool submit_shape(struct request *request, const struct target *target, enum op_kind kind,
                         int width, int height, enum ink ink)
{
    return request_submit(request, &(struct op){.kind = kind,
                                                .layer = target->layer,
                                                .area = {target->x, target->y, width, height},
                                                .ink = ink});
}

bool handle_clear(struct request *request)
{
    const struct command *command = &request->command;
    bool is_block = command->count > 0;
    struct target target;
    if (!request_target(request, is_block ? ORIGIN_CELL : ORIGIN_NONE, &target))
        return false;
    /* What a block would leave of a template could never be brought up to date. */
    if (is_block && !target.has_template)
        return submit_shape(request, &target, OP_FILL, command_argument(command, 2),
                            8 * command_argument(command, 3), INK_WHITE);
    target.x = target.y = 0;
    return submit_shape(request, &target, OP_FILL, target.bounds.width, target.bounds.height,
                        INK_WHITE);
}

bool handle_rect(struct request *request)
{
    const struct command *command = &request->command;
    struct target target;
    return request_target(request, ORIGIN_POINT, &target) &&
           submit_shape(
               request, &target, command_option(command, OPTION_FILL, false) ? OP_FILL : OP_OUTLINE,
               command_argument(command, 2), command_argument(command, 3), ink_of(request));
}

bool handle_line(struct request *request)
{
    const struct command *command = &request->command;
    struct target target;
    return request_target(request, ORIGIN_POINT, &target) &&
           submit_shape(request, &target, OP_LINE, command_argument(command, 2) - target.x,
                        command_argument(command, 3) - target.y, ink_of(request));
}

bool handle_pixel(struct request *request)
{
    struct target target;
    return request_target(request, ORIGIN_POINT, &target) &&
           submit_shape(request, &target, OP_LINE, 0, 0, ink_of(request));
}

bool handle_scroll(struct request *request)
{
    struct target target;
    return request_target(request, ORIGIN_NONE, &target) &&
           request_submit(request, &(struct op){.kind = OP_SCROLL,
                                                .layer = target.layer,
                                                .rows = command_argument(&request->command, 0)});
}

bool handle_blit(struct request *request)
{
    const struct command *command = &request->command;
    struct target target;
    struct bytes bytes;
    if (!request_target(request, ORIGIN_CELL, &target) ||
        !request_decode_hex(request, &command->arguments[3], &bytes))
        return false;
    struct packed packed = {bytes.data, bytes.size,
                            (enum packing)command_option(command, OPTION_FORMAT, PACKING_PAGES),
                            command_argument(command, 2), command_option(command, OPTION_DEPTH, 1)};
    if (packed.depth > request->display->traits.depth)
        return fail(&request->fault, FAULT_UNSUPPORTED,
                    "depth=2 needs a module with greys, and grey = yes in the configuration");
    if (bytes.size % packed_stride(&packed) != 0)
        return fail(&request->fault, FAULT_SYNTAX,
                    "%zu bytes are not whole %s: at width %d each takes %zu", bytes.size,
                    packed.packing == PACKING_ROWS ? "rows" : "pages", packed.width,
                    packed_stride(&packed));
    struct bitmap picture =
        request_visible_part(request, &target, packed.width, packed_height(&packed), packed.depth);
    packed_read(&packed, MAX(-target.x, 0), MAX(-target.y, 0), &picture);
    return request_blit(request, &target, &picture,
                        (enum blend)command_option(command, OPTION_MODE, BLEND_COPY));
}

bool handle_icon(struct request *request)
{
    const struct command *command = &request->command;
    const struct value *name = &command->arguments[2];
    const struct icon *icon = icon_find(name->text, name->length, &request->fault);
    struct target target;
    if (!icon || !request_target(request, ORIGIN_POINT, &target))
        return false;
    int scale = command_option(command, OPTION_SCALE, 1);
    struct bitmap picture =
        request_visible_part(request, &target, ICON_SIDE * scale, ICON_SIDE * scale, 1);
    icon_draw(icon, &picture, MIN(target.x, 0), MIN(target.y, 0), scale,
              command_option(command, OPTION_INVERT, false));
    return request_blit(request, &target, &picture, BLEND_COPY);
}
