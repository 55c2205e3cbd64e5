/* MARQUEE, CLOCK and COUNTDOWN. */
#include "daemon/command/text.h"

/* Lets go of the widget, whatever the outcome. */
static bool submit_widget(struct request *request, const struct writing *writing,
                          struct widget *widget)
{
    struct op op = {.kind = OP_WIDGET, .layer = writing->target.layer, .widget = widget};
    bool is_done = false;
    if (writing->typesetter.is_provisional)
        request_await_glyphs(request, &writing->typesetter);
    else if (widget->is_outdated)
        jlx_fault_set(&request->fault, FAULT_LIMIT, "out of memory");
    else if (!rect_overlaps(widget->area, writing->target.bounds))
        jlx_fault_set(&request->fault, FAULT_RANGE, "none of this %s would be inside the layer",
                      verbs[request->command.verb].name);
    else
        is_done = request_submit(request, &op);
    widget_release(widget);
    return is_done;
}

bool request_draw_marquee(struct request *request, struct writing *writing)
{
    for (int i = 0; i < writing->text.length; i++)
        if (writing->text.characters[i] == '\n')
            writing->text.characters[i] = ' ';
    struct text_style *style = &writing->style;
    int left = style->x + style->dx;
    /* It scrolls in what is on the screen, or its end might never be seen. */
    const struct target *target = &writing->target;
    int room = MAX((left < target->seen.width ? target->seen : target->bounds).width - left, 1);
    style->field = style->field ? MIN(style->field, room) : room;
    style->wrap = false;
    style->overflow = OVERFLOW_CLIP;

    struct text_extent extent =
        layout_measure(&writing->typesetter, &writing->text, style, writing->target.bounds);
    if (writing->typesetter.is_provisional)
        return request_await_glyphs(request, &writing->typesetter);
    struct rect box = rect_intersection((struct rect){left, style->y, style->field, extent.height},
                                        writing->target.bounds);
    bool fits = extent.width <= style->field;
    /* Transparent text blanks nothing, so only as a widget can it give way to the next. */
    if ((fits && (!style->is_transparent || style->font == CGROM_FONT)) || rect_is_empty(box))
        return request_draw_text(request, writing);
    if (style->font == CGROM_FONT)
        return fail(&request->fault, FAULT_UNSUPPORTED,
                    "font=cgrom cannot scroll, and this text does not fit");
    const struct command *command = &request->command;
    struct marquee_motion motion = {
        .speed = fits ? 0 : command_option(command, OPTION_SPEED, MARQUEE_DEFAULT_SPEED),
        .pause = command_has(command, OPTION_PAUSE) ? command->options[OPTION_PAUSE].number : 0,
        .keeps_position = command_option(command, OPTION_KEEP, false)};
    /* The layer may grow. */
    box.height = MIN(style->y + extent.height, SCREEN_SIDE_MAX) - box.y;
    struct widget *widget =
        widget_new_marquee(&writing->typesetter, &writing->text, style, box,
                           request->display->scene.frame.depth, motion, &request->fault);
    return widget && submit_widget(request, writing, widget);
}

bool handle_marquee(struct request *request)
{
    struct writing writing;
    return request_read_writing(request, ORIGIN_CELL, &writing) &&
           request_draw_marquee(request, &writing);
}

static bool submit_clock(struct request *request, struct writing *writing, struct clock clock)
{
    const struct scene *scene = &request->display->scene;
    clock.style = writing->style;
    struct widget *widget = widget_new_clock(scene->fonts, &clock, &request->fault);
    if (!widget)
        return false;
    struct surroundings around = scene_surroundings(scene, writing->target.area);
    widget_update(widget, &writing->typesetter, &around);
    return submit_widget(request, writing, widget);
}

bool handle_clock(struct request *request)
{
    struct writing writing;
    struct clock clock = {0};
    if (!request_read_writing(request, ORIGIN_CELL, &writing) ||
        !clock_format_parse(writing.text.characters, writing.text.length, &clock.format,
                            &request->fault))
        return false;
    if (writing.text.length == 0)
        return fail(&request->fault, FAULT_SYNTAX, "format is missing; try %%H:%%M:%%S");
    warn_of_missing_locale(&clock.format);
    return submit_clock(request, &writing, clock);
}

bool handle_countdown(struct request *request)
{
    int64_t length = request->command.arguments[2].number;
    struct writing writing;
    writing.typesetter = request_typesetter(request);
    struct countdown countdown = {.is_set = true,
                                  .length = length,
                                  .ends = request->display->scene.now.uptime + length,
                                  .sender = request->session->number};
    return request_target(request, ORIGIN_CELL, &writing.target) &&
           request_read_style(request, &writing.target, &writing.style) &&
           submit_clock(request, &writing, (struct clock){.countdown = countdown});
}
