/* PRINT, TEXT, LOG and MEASURE. */
#include "daemon/command/text.h"

#include "daemon/font/prepare.h"

static const char cgrom[] = "cgrom";

static bool check_cgrom(struct request *request, const struct rect *layer,
                        const struct text_style *style)
{
    const struct panel_traits *traits = &request->display->traits;
    struct fault *fault = &request->fault;
    if (!traits->has_text)
        return fail(fault, FAULT_UNSUPPORTED, "font=cgrom needs an ST7920, and this is a %s",
                    traits->model);
    if (!traits->is_upright)
        return fail(fault, FAULT_UNSUPPORTED, "font=cgrom cannot be rotated or mirrored");
    if (style->scale != 1)
        return fail(fault, FAULT_UNSUPPORTED, "font=cgrom cannot be scaled");
    if (style->y % STANDARD_HEIGHT != 0 || (style->x | style->dx) % CELL_WIDTH != 0 ||
        style->spacing % STANDARD_HEIGHT != 0 || style->spacing < 0)
        return fail(fault, FAULT_RANGE,
                    "font=cgrom needs an even page, col and dx in steps of 8, and dy and spacing "
                    "in steps of 16");
    if (layer->x % (2 * CELL_WIDTH) != 0 || layer->y % STANDARD_HEIGHT != 0)
        return fail(fault, FAULT_RANGE,
                    "font=cgrom needs a layer whose x and y are multiples of 16");
    return true;
}

static bool choose_font(struct request *request, const struct target *target,
                        struct text_style *style)
{
    const struct value *wanted = &request->command.options[OPTION_FONT];
    const struct fonts *fonts = request->display->scene.fonts;
    if (jlx_word_is(wanted->text, wanted->length, cgrom)) {
        style->font = CGROM_FONT;
        return check_cgrom(request, &target->area, style);
    }
    char name[NAME_MAX_BYTES + 1] = {0};
    style->font = fonts_find(fonts, memcpy(name, wanted->text, wanted->length));
    if (style->font >= 0)
        return true;
    struct fault *fault = &request->fault;
    jlx_fault_set(fault, FAULT_RANGE, "there is no font %s; the fonts are",
                  jlx_quote(wanted->text, wanted->length).text);
    for (int font = 0; fonts_name(fonts, font) && strlen(fault->message) < 400; font++)
        jlx_fault_set(fault, FAULT_RANGE, "%s %s", fault->message, fonts_name(fonts, font));
    return false;
}

bool request_read_style(struct request *request, const struct target *target,
                        struct text_style *style)
{
    const struct command *command = &request->command;
    *style = (struct text_style){
        .font = DEFAULT_FONT,
        .align = (enum align)command_option(command, OPTION_ALIGN, ALIGN_LEFT),
        .scale = command_option(command, OPTION_SCALE, 1),
        .x = target->x,
        .y = target->y + command_option(command, OPTION_DY, 0),
        .dx = command_option(command, OPTION_DX, 0),
        .field = command_option(command, OPTION_WIDTH, 0),
        .spacing = command_option(command, OPTION_SPACING, 0),
        .overflow = OVERFLOW_CLIP + command_option(command, OPTION_OVERFLOW, -OVERFLOW_CLIP),
        .invert = command_option(command, OPTION_INVERT, false),
        .wrap = command_option(command, OPTION_WRAP, false),
    };
    return !command_has(command, OPTION_FONT) || choose_font(request, target, style);
}

bool request_read_pixel_style(struct request *request, const struct target *target,
                              struct text_style *style)
{
    return request_read_style(request, target, style) &&
           (style->font != CGROM_FONT ||
            fail(&request->fault, FAULT_UNSUPPORTED, "%s cannot use font=cgrom",
                 verbs[request->command.verb].name));
}

bool request_read_text(struct request *request, struct text *text)
{
    struct bytes bytes;
    if (!request_text_bytes(request, &bytes) || !request_decode_text(request, bytes, text))
        return false;
    text_prepare(text);
    return true;
}

bool request_read_writing(struct request *request, enum origin origin, struct writing *writing)
{
    writing->typesetter = request_typesetter(request);
    /* It has been given no time in this turn, so even decoding would be wasted. */
    if (writing->typesetter.spent_us > 0) {
        request_yield(request);
        return false;
    }
    return request_target(request, origin, &writing->target) &&
           request_read_style(request, &writing->target, &writing->style) &&
           request_read_text(request, &writing->text);
}

bool request_draw_text(struct request *request, struct writing *writing)
{
    struct typesetter *typesetter = &writing->typesetter;
    struct layout layout;
    layout_text(&layout, typesetter, &writing->text, &writing->style, writing->target.bounds);
    struct cells cells;
    struct op op = {.kind = OP_BLIT, .layer = writing->target.layer, .area = layout.area};
    op.blit.picture = request_picture(request, layout.area.width, layout.area.height, 1);
    layout_draw(&layout, typesetter, &op.blit.picture);
    if (writing->style.font == CGROM_FONT) {
        cells_from_layout(&cells, &layout, typesetter);
        op.blit.cells = &cells;
    }
    if (typesetter->is_provisional)
        return request_await_glyphs(request, typesetter);
    return request_submit(request, &op);
}

bool handle_print(struct request *request)
{
    struct writing writing;
    return request_read_writing(request, ORIGIN_CELL, &writing) &&
           request_draw_text(request, &writing);
}

bool handle_text(struct request *request)
{
    return handle_print(request);
}

bool handle_measure(struct request *request)
{
    struct writing writing;
    if (!request_read_writing(request, ORIGIN_NONE, &writing))
        return false;
    if (writing.text.is_cut)
        return fail(&request->fault, FAULT_LIMIT, "a text has at most %d characters",
                    TEXT_MAX_CHARACTERS);
    struct text_extent extent =
        layout_measure(&writing.typesetter, &writing.text, &writing.style, writing.target.bounds);
    if (writing.typesetter.is_provisional)
        return request_await_glyphs(request, &writing.typesetter);
    request_reply(request, " width=%d height=%d lines=%d", extent.width, extent.height,
                  extent.lines);
    return true;
}

bool handle_log(struct request *request)
{
    struct target target;
    struct text_style style;
    struct text text;
    if (!request_target(request, ORIGIN_NONE, &target) ||
        !request_read_pixel_style(request, &target, &style) || !request_read_text(request, &text))
        return false;
    struct typesetter typesetter = request_typesetter(request);
    if (text.is_cut && text.length > 0)
        text.characters[text.length - 1] = 0x2026; /* an ellipsis */
    style.wrap = true;
    style.field = target.bounds.width;
    struct text_extent extent = layout_measure(&typesetter, &text, &style, target.bounds);
    /* Only the end of so long a text can be seen, and a layout holds only so many lines. */
    while (extent.lines > LINES_MAX) {
        int dropped = MAX(text.length / 8, 1);
        text.length -= dropped;
        memmove(text.characters, text.characters + dropped,
                (size_t)text.length * sizeof *text.characters);
        extent = layout_measure(&typesetter, &text, &style, target.bounds);
    }
    struct bitmap picture =
        request_picture(request, target.bounds.width, MIN(extent.height, target.bounds.height), 1);
    style.y = picture.height - extent.height;
    layout_paint(&picture, &typesetter, &text, &style);
    if (typesetter.is_provisional)
        return request_await_glyphs(request, &typesetter);
    target.y = target.bounds.height - picture.height;
    return request_submit(
               request,
               &(struct op){.kind = OP_SCROLL, .layer = target.layer, .rows = picture.height}) &&
           request_blit(request, &target, &picture, BLEND_COPY);
}
