/* PRINT, TEXT, LABEL, LOG and MEASURE. */
#include "daemon/command/text.h"

#include "daemon/font/box.h"
#include "daemon/font/prepare.h"
#include "daemon/font/unicode.h"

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
    if (style->scale != 1 || (style->size && style->size != STANDARD_HEIGHT))
        return fail(fault, FAULT_UNSUPPORTED, "font=cgrom cannot be scaled");
    if (style->is_transparent || style->ink != INK_BLACK)
        return fail(fault, FAULT_UNSUPPORTED, "font=cgrom cannot take transparent= or ink=");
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
    enum ink ink = (enum ink)command_option(command, OPTION_INK, INK_BLACK);
    bool fits = command_option(command, OPTION_FIT, false);
    *style = (struct text_style){
        .font = DEFAULT_FONT,
        .size = command_option(command, OPTION_SIZE, 0),
        .align = (enum align)command_option(command, OPTION_ALIGN, ALIGN_LEFT),
        .scale = command_option(command, OPTION_SCALE, 1),
        .x = target->x,
        .y = target->y + command_option(command, OPTION_DY, 0),
        .dx = command_option(command, OPTION_DX, 0),
        .field = command_option(command, OPTION_WIDTH, 0),
        .spacing = command_option(command, OPTION_SPACING, 0),
        .overflow = OVERFLOW_CLIP + command_option(command, OPTION_OVERFLOW, -OVERFLOW_CLIP),
        .invert = command_option(command, OPTION_INVERT, false),
        .wrap = command_option(command, OPTION_WRAP, fits),
        .ink = ink,
        /* These two inks would show nothing new on a blanked cell. */
        .is_transparent =
            command_option(command, OPTION_TRANSPARENT, ink == INK_WHITE || ink == INK_XOR),
        .valign = (enum valign)command_option(command, OPTION_VALIGN, VALIGN_TOP),
        .fits = fits,
    };
    /* Dozens of lines of large glyphs on top of each other would hold up other clients. */
    int overlap_max = (style->size ? style->size : STANDARD_HEIGHT) * style->scale / 2;
    if ((style->size || fits) && style->spacing < -overlap_max)
        return fail(&request->fault, FAULT_RANGE, "spacing must be -%d or more at this size",
                    overlap_max);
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

static struct bitmap picture_for(const struct request *request, const struct text_style *style,
                                 int width, int height)
{
    return request_picture(request, width, height,
                           text_depth(style, request->display->traits.depth));
}

bool request_draw_text(struct request *request, struct writing *writing)
{
    struct typesetter *typesetter = &writing->typesetter;
    struct layout layout;
    const struct text_style *style = &writing->style;
    const struct target *target = &writing->target;
    layout_text(&layout, typesetter, &writing->text, style,
                layout_target(typesetter, &writing->text, style, target->bounds, target->seen));
    struct cells cells;
    struct op op = {.kind = OP_BLIT, .layer = writing->target.layer, .area = layout.area};
    op.blit.picture = picture_for(request, style, layout.area.width, layout.area.height);
    op.blit.blend = text_blend(style);
    layout_draw(&layout, typesetter, &op.blit.picture);
    if (writing->style.font == CGROM_FONT) {
        cells_from_layout(&cells, &layout, typesetter);
        op.blit.cells = &cells;
    }
    if (typesetter->is_provisional)
        return request_await_glyphs(request, typesetter);
    return request_submit(request, &op);
}

static void mark_if_cut(struct text *text)
{
    if (text->is_cut && text->length > 0)
        text->characters[text->length - 1] = ELLIPSIS;
    text->is_cut = false;
}

bool handle_print(struct request *request)
{
    struct writing writing;
    return request_read_writing(request, ORIGIN_CELL, &writing) &&
           request_draw_text(request, &writing);
}

bool handle_text(struct request *request)
{
    if (handle_print(request))
        return true;
    struct fault *fault = &request->fault;
    if (!request->session->is_waiting && fault->code == FAULT_SYNTAX)
        jlx_fault_set(fault, FAULT_SYNTAX, "%s; TEXT takes hex, so use PRINT for plain text",
                      fault->message);
    return false;
}

static bool check_label(struct request *request, const struct writing *writing, struct rect box)
{
    const struct command *command = &request->command;
    const struct rect bounds = writing->target.bounds;
    struct fault *fault = &request->fault;
    if (writing->style.font == CGROM_FONT)
        return fail(fault, FAULT_UNSUPPORTED, "LABEL cannot use font=cgrom");
    if (!rect_covers(bounds, box))
        return fail(fault, FAULT_RANGE, "the box must lie inside the layer, which is %dx%d",
                    bounds.width, bounds.height);
    if (command_option(command, OPTION_WIDTH, box.width) != box.width)
        return fail(fault, FAULT_RANGE, "the box has a width already; leave width= out");
    if (command_has(command, OPTION_PART) && writing->style.fits)
        return fail(fault, FAULT_RANGE, "part= needs a fixed size; leave fit= out");
    return true;
}

/* `room` is the part of the box that the text may use, and shares its corner. */
static bool paint_label(struct request *request, struct writing *writing, struct rect box,
                        struct rect room)
{
    struct text_style style = writing->style;
    struct op op = {.kind = OP_BLIT, .layer = writing->target.layer, .area = box};
    struct bitmap *picture = &op.blit.picture;
    *picture = picture_for(request, &style, box.width, box.height);
    op.blit.blend = text_blend(&style);
    if (style.is_transparent) {
        style.ink = INK_BLACK;
        style.invert = style.is_transparent = false;
    } else if (style.invert) {
        bitmap_fill(picture, bitmap_bounds(picture), INK_BLACK);
    }
    bool has_room = box_paint(picture, rect_moved(room, -box.x, -box.y), &writing->typesetter,
                              &writing->text, &style);
    if (writing->typesetter.is_provisional)
        return request_await_glyphs(request, &writing->typesetter);
    if (!has_room)
        return fail(&request->fault, FAULT_RANGE,
                    "%d rows are too few for this text; make the box higher%s", room.height,
                    style.size && !style.fits ? ", or add fit=yes" : "");
    return request_submit(request, &op);
}

static bool blank_label(struct request *request, const struct writing *writing, struct rect area)
{
    struct op op = {.kind = OP_BLIT, .layer = writing->target.layer, .area = area};
    op.blit.picture = request_picture(request, area.width, area.height, 1);
    if (writing->style.invert)
        bitmap_fill(&op.blit.picture, bitmap_bounds(&op.blit.picture), INK_BLACK);
    return writing->style.is_transparent || rect_is_empty(area) || request_submit(request, &op);
}

static bool scroll_label(struct request *request, struct writing *writing, struct rect box,
                         struct rect room)
{
    struct text_style *style = &writing->style;
    int size = box_scrolling_size(&writing->typesetter, &writing->text, style, room.height);
    if (size == 0 || writing->typesetter.is_provisional)
        return paint_label(request, writing, box, room);
    int height = size * style->scale;
    int above = box_top(style, room.height - height);
    style->size = size;
    style->y += above;
    style->field = room.width;
    /* The marquee comes first, as it may be refused. */
    return request_draw_marquee(request, writing) &&
           blank_label(request, writing, (struct rect){box.x, box.y, box.width, above}) &&
           blank_label(
               request, writing,
               (struct rect){box.x, style->y + height, box.width, box.height - above - height});
}

bool handle_label(struct request *request)
{
    const struct command *command = &request->command;
    struct writing writing;
    struct typesetter *typesetter = &writing.typesetter;
    struct text_style *style = &writing.style;
    if (!request_read_writing(request, ORIGIN_POINT, &writing))
        return false;
    struct rect box = {style->x + style->dx, style->y, command_argument(command, 2),
                       command_argument(command, 3)};
    if (!check_label(request, &writing, box))
        return false;
    mark_if_cut(&writing.text);
    /* The text keeps to the part of its box that is on the screen. */
    struct rect room = rect_intersection(box, writing.target.seen);
    room = rect_is_empty(room) ? box : room;
    int part = command_option(command, OPTION_PART, 0);
    int parts =
        part ? box_keep_part(typesetter, &writing.text, style, room.width, room.height, part) : 0;
    bool scrolls = command_option(command, OPTION_SCROLL, false) &&
                   !box_try_whole(typesetter, &writing.text, style, room.width, room.height);
    if (!(scrolls ? scroll_label : paint_label)(request, &writing, box, room))
        return false;
    if (part)
        request_reply(request, " parts=%d", parts);
    return true;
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
    mark_if_cut(&text);
    style.wrap = true;
    /* Every line passes the screen's right edge in time, wherever the layer ends below. */
    struct rect bounds = {0, 0, target.bounds.width, COORDINATE_MAX};
    struct rect seen = {0, 0, target.seen.width, COORDINATE_MAX};
    style.field = layout_target(&typesetter, &text, &style, bounds, seen).width;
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
        picture_for(request, &style, target.bounds.width, MIN(extent.height, target.bounds.height));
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
