#include "daemon/command/widgets.h"

#include <stdio.h>
#include <stdlib.h>

static bool to_phrase(struct request *request, const struct text *text, const char *what,
                      int length_max, struct phrase *phrase)
{
    if (text->length > length_max)
        return fail(&request->fault, FAULT_LIMIT, "%s has at most %d characters", what, length_max);
    phrase->length = text->length;
    memcpy(phrase->characters, text->characters, (size_t)text->length * sizeof *text->characters);
    return true;
}

bool request_read_phrase(struct request *request, const char *what, struct phrase *phrase)
{
    struct text text;
    return request_read_text(request, &text) && to_phrase(request, &text, what, PHRASE_MAX, phrase);
}

bool request_option_phrase(struct request *request, enum option_id option, const char *what,
                           int length_max, struct phrase *phrase)
{
    struct bytes bytes;
    struct text text;
    return request_decode_percent(request, option, &bytes) &&
           request_decode_text(request, bytes, &text) &&
           to_phrase(request, &text, what, length_max, phrase);
}

static int decimals_of(const struct phrase *number)
{
    int point = phrase_find(number, '.');
    return point < 0 ? 0 : MIN(number->length - 1 - point, DECIMAL_PLACES_MAX);
}

/* An exponent's decimals are those that it needs. Otherwise they are those that are written. */
static struct phrase option_number(const struct command *command, enum option_id option)
{
    struct phrase number = {0};
    const struct value *word = &command->options[option];
    if (!command_has(command, option))
        return number;
    for (size_t i = 0; i < word->length; i++)
        phrase_add(&number, (unsigned char)word->text[i]);
    if (decimal_parse(&number, decimals_of(&number), &(int64_t){0}))
        return number;
    char digits[64];
    double real = value_real(word);
    snprintf(digits, sizeof digits, "%.15g", real);
    /* That gives 1e-05 an exponent too. */
    for (int decimals = 1; strchr(digits, 'e') && decimals <= DECIMAL_PLACES_MAX; decimals++) {
        char plain[sizeof digits];
        snprintf(plain, sizeof plain, "%.*f", decimals, real);
        if (strtod(plain, NULL) == real)
            memcpy(digits, plain, sizeof digits);
    }
    number.length = 0;
    phrase_append(&number, digits);
    return number;
}

bool request_read_range(struct request *request, const struct phrase *value, bool is_amount,
                        struct decimal_range *range, int64_t *number)
{
    enum { USUAL_CURRENCY_DECIMALS = 2 };
    const struct command *command = &request->command;
    struct fault *fault = &request->fault;
    const struct phrase given[] = {option_number(command, OPTION_MAX),
                                   option_number(command, OPTION_MIN),
                                   option_number(command, OPTION_STEP), *value};
    int64_t *numbers[] = {&range->max, &range->min, &range->step, number};
    *range =
        (struct decimal_range){.min = is_amount ? 0 : -DECIMAL_MAX, .max = DECIMAL_MAX, .step = 1};
    *number = 0;
    for (size_t i = 0; i < COUNT_OF(given); i++)
        range->decimals = MAX(range->decimals, decimals_of(&given[i]));
    int most_decimals = range->decimals;
    if (is_amount)
        range->decimals = given[0].length ? decimals_of(&given[0]) : USUAL_CURRENCY_DECIMALS;
    if (most_decimals > range->decimals)
        return fail(fault, FAULT_SYNTAX,
                    "this amount has %d decimals, and min=, step= or value= has more; write max= "
                    "with as many",
                    range->decimals);
    for (size_t i = 0; i < COUNT_OF(given); i++)
        if (given[i].length > 0 && !decimal_parse(&given[i], range->decimals, numbers[i]))
            return fail(fault, FAULT_SYNTAX,
                        "min=, max=, step= and value= must be like -12.5, with at most %d digits "
                        "and %d decimals",
                        DECIMAL_DIGITS_MAX, DECIMAL_PLACES_MAX);
    if (range->min > range->max)
        return fail(fault, FAULT_RANGE, "min must not be above max");
    if (range->step <= 0)
        return fail(fault, FAULT_RANGE, "step must be above 0");
    return value->length == 0 || *number == decimal_clamp(range, *number) ||
           fail(fault, FAULT_RANGE, "value must be between min and max");
}

bool request_forbid(struct request *request, const enum option_id *options, const char *kinds)
{
    for (; *options != OPTION_COUNT; options++)
        if (command_has(&request->command, *options))
            return fail(&request->fault, FAULT_SYNTAX, "%s= is for %s", verb_options[*options].name,
                        kinds);
    return true;
}

static bool read_lettering(struct request *request, const struct target *target,
                           struct lettering *lettering)
{
    struct text_style style;
    if (!request_read_pixel_style(request, target, &style))
        return false;
    *lettering = (struct lettering){.size = style.size, .fits = style.fits};
    snprintf(lettering->font, sizeof lettering->font, "%s",
             fonts_name(request->display->scene.fonts, style.font));
    return style.fits || style.size <= target->seen.height ||
           fail(&request->fault, FAULT_RANGE,
                "a line of size=%d is higher than the layer's %d rows; try fit=yes", style.size,
                target->seen.height);
}

/* Draws it once, so that its glyphs are at hand for the frame that shows it. */
static bool draw_and_submit(struct request *request, const struct target *target,
                            struct widget *widget)
{
    struct typesetter typesetter = request_typesetter(request);
    struct surroundings around = scene_surroundings(&request->display->scene, target->area);
    widget_update(widget, &typesetter, &around);
    if (typesetter.is_provisional)
        return request_await_glyphs(request, &typesetter);
    return request_submit(
        request, &(struct op){.kind = OP_WIDGET, .layer = target->layer, .widget = widget});
}

bool request_submit_control(struct request *request, enum widget_kind kind,
                            bool (*set_up)(struct request *request, struct widget *widget,
                                           const struct lettering *lettering))
{
    struct target target;
    struct lettering lettering;
    if (!request_target(request, ORIGIN_NONE, &target) ||
        !read_lettering(request, &target, &lettering))
        return false;
    struct widget *widget = widget_new(kind, &request->fault);
    bool is_done =
        widget && set_up(request, widget, &lettering) && draw_and_submit(request, &target, widget);
    widget_release(widget);
    return is_done;
}
