/* The panel's settings, its keys, and SYNC. */
#include "daemon/command/request.h"

static bool change(struct request *request, enum setting which, int row, int cell)
{
    int value = command_argument(&request->command, 0);
    return request_submit(request,
                          &(struct op){.kind = OP_SETTING, .setting = {which, value, row, cell}});
}

static bool change_or_report(struct request *request, enum setting which, int value)
{
    if (request->command.count > 0)
        return change(request, which, 0, 0);
    request_reply(request, " %s=%d", verbs[request->command.verb].arguments[0]->name, value);
    return true;
}

bool handle_contrast(struct request *request)
{
    const struct display *display = request->display;
    if (!display->traits.has_contrast &&
        strcmp(display->traits.model, framebuffer_module.name) == 0)
        return fail(&request->fault, FAULT_UNSUPPORTED,
                    "a framebuffer has no contrast; use BACKLIGHT, or the colours of LAYER");
    if (!display->traits.has_contrast)
        return fail(&request->fault, FAULT_UNSUPPORTED,
                    "the contrast of the %s is set with its potentiometer", display->traits.model);
    return change_or_report(request, SET_CONTRAST, display->scene.content.settings.contrast);
}

bool handle_backlight(struct request *request)
{
    const struct display *display = request->display;
    if (!display->traits.has_backlight)
        return fail(&request->fault, FAULT_UNSUPPORTED,
                    "BACKLIGHT needs gpio or sysfs under [backlight] in the configuration");
    return change_or_report(request, SET_BACKLIGHT, display->scene.content.settings.backlight);
}

bool handle_invert(struct request *request)
{
    return change(request, SET_INVERT, 0, 0);
}

bool handle_display(struct request *request)
{
    return change(request, SET_DISPLAY, 0, 0);
}

bool handle_cursor(struct request *request)
{
    const struct command *command = &request->command;
    const struct panel_traits *traits = &request->display->traits;
    if (!traits->has_text || !traits->is_upright)
        return fail(&request->fault, FAULT_UNSUPPORTED,
                    "CURSOR needs an ST7920 that is neither rotated nor mirrored");
    if (command->count == 1)
        return change(request, SET_CURSOR, -1, -1);
    struct target target;
    if (!request_target(request, ORIGIN_NONE, &target))
        return false;
    struct rect cell = {target.area.x + command_argument(command, 2),
                        target.area.y + 8 * command_argument(command, 1), 1, 1};
    if (cell.x % CELL_WIDTH != 0 || cell.y % STANDARD_HEIGHT != 0 ||
        !rect_covers(rect_intersection(target.area, bitmap_bounds(&request->display->scene.frame)),
                     cell))
        return fail(
            &request->fault, FAULT_RANGE,
            "the cursor needs an even page and a col that is a multiple of 8, on the screen");
    return change(request, SET_CURSOR, cell.y / STANDARD_HEIGHT, cell.x / CELL_WIDTH);
}

bool handle_sync(struct request *request)
{
    struct session *session = request->session;
    struct display *display = request->display;
    struct panel_status status;
    panel_status(display->panel, &status);
    /* The ticket is fixed at the first try, so that others' drawing cannot keep SYNC waiting. */
    if (session->awaited_ticket == 0) {
        display_flush(display);
        const struct fault *failure = &display->scene.widget_failure;
        if (failure->code != FAULT_NONE)
            return fail(&request->fault, failure->code, "a widget cannot be drawn: %s",
                        failure->message);
        if (display->scene.awaits_glyphs && !status.is_down)
            return request_postpone(request);
        session->awaited_ticket = display->ticket;
        session->awaited_revision = display->scene.revision;
    }
    bool is_stored = !display->state.context ||
                     display->state.has_stored(display->state.context, session->awaited_revision);
    if (!status.is_down && status.shown < session->awaited_ticket) {
        panel_notify_when_shown(display->panel, session->awaited_ticket);
        return request_postpone(request);
    }
    if (!is_stored)
        return request_postpone(request);
    session->awaited_ticket = 0;
    return !status.is_down ||
           fail(&request->fault, FAULT_BUS, "the panel is down: %s", status.trouble.message);
}

bool handle_key(struct request *request)
{
    const struct command *command = &request->command;
    if (!request->display->traits.is_simulated)
        return fail(&request->fault, FAULT_UNSUPPORTED, "KEY works only with bus = sim");
    char name[NAME_MAX_BYTES + 1] = {0};
    memcpy(name, command->arguments[0].text, command->arguments[0].length);
    bool is_whole_press = command->count == 1;
    if (is_whole_press || command_argument(command, 1) == 0)
        input_press(request->display->input, name, true);
    if (is_whole_press || command_argument(command, 1) == 1)
        input_press(request->display->input, name, false);
    return true;
}
