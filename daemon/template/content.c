#include "daemon/template/content.h"

#include <inttypes.h>
#include <stdio.h>

#include "daemon/font/prepare.h"
#include "daemon/template/placeholder.h"

/* More than any QR code holds, so that a text that was cut here is refused as one. */
enum { FILLED_BYTES_MAX = 8 * 1024 };

/* More than any screen holds in so many cells, and a bound on the time that a layout takes. */
static int characters_max(const struct template *template)
{
    enum { IN_ONE_CELL = 512, IN_ALL_CELLS = 4096 };
    return MIN(IN_ONE_CELL, IN_ALL_CELLS / template->slot_count);
}

static void decode(const char *utf8, struct text *text)
{
    struct fault ignored;
    if (!charset_decode(ENCODING_UTF8, utf8, strlen(utf8), text, &ignored))
        text->length = 0;
}

static struct text_range keep(struct contents *contents, struct text *text)
{
    text_prepare(text);
    /* What a program prints often ends in a line feed, or in spaces. */
    while (text->length > 0 && text->characters[text->length - 1] <= ' ')
        text->length--;
    if (text->length > characters_max(contents->template)) {
        text->length = characters_max(contents->template);
        text->characters[text->length - 1] = 0x2026; /* an ellipsis */
    }
    struct text_range span = {contents->characters.end, (size_t)text->length};
    jlx_buffer_append(&contents->characters, text->characters,
                      span.length * sizeof *text->characters);
    return span;
}

void contents_read(const struct contents *contents, struct text_range characters, struct text *text)
{
    text->length = (int)characters.length;
    text->is_cut = false;
    memcpy(text->characters, contents->characters.bytes + characters.start,
           characters.length * sizeof *text->characters);
}

bool clock_format_of(const char *filled, struct clock_format *format, struct fault *fault)
{
    struct text text;
    decode(filled, &text);
    return clock_format_parse(text.characters, text.length, format, fault);
}

/* So that the size of a clock does not change with the hour, the day or the month. */
static void write_longest_time(const struct clock_format *format, struct text *text)
{
    enum { DAY_S = 24 * 3600, HOUR_S = 3600 };
    static const int64_t december_20 = 1797724800;
    int64_t longest = december_20;
    int length = 0;
    /* Steps of an hour meet two-digit hours in any zone, and of 11 days every month and weekday. */
    for (int pass = 0; pass < (format->uses_locale ? 2 : 1); pass++) {
        int64_t start = longest;
        for (int i = 0; i < (pass == 0 ? 12 : 70); i++) {
            int64_t time = start + (int64_t)i * (pass == 0 ? 2 * HOUR_S : 11 * DAY_S);
            clock_format_expand(format, time + HOUR_S - 2, text);
            longest = text->length > length ? time : longest;
            length = MAX(length, text->length);
        }
    }
    clock_format_expand(format, longest + HOUR_S - 2, text);
}

static bool is_beyond_limits(const struct template *template, const struct cell *cell)
{
    const char *text = cell->text;
    struct piece piece;
    const struct named_value *first =
        placeholder_next(&text, &piece) ? template_value(template, piece.name) : NULL;
    double number = text_to_number(first ? first->text : NULL);
    return number > cell->options.above || number < cell->options.below;
}

static bool write_shown(struct contents *contents, int index, struct text *text,
                        struct fault *fault)
{
    struct cell_content *content = &contents->cells[index];
    const struct countdown *countdown = &contents->template->slots[index].countdown;
    struct clock_format format;
    char digits[32];
    text->length = 0;
    if (content->kind == SHOWS_TEXT) {
        decode(contents_filled(contents, index), text);
    } else if (content->kind == SHOWS_CLOCK) {
        if (!clock_format_of(contents_filled(contents, index), &format, fault))
            return false;
        write_longest_time(&format, text);
    } else if (content->kind == SHOWS_COUNTDOWN) {
        snprintf(digits, sizeof digits, "%" PRId64 ":00", howmany(countdown->length, 1000) / 60);
        decode(countdown->is_set ? digits : MISSING_VALUE, text);
        content->kind = countdown->is_set ? SHOWS_COUNTDOWN : SHOWS_TEXT;
    }
    return true;
}

bool contents_fill(struct contents *contents, const struct template *template,
                   const struct fonts *fonts, struct fault *fault)
{
    contents->template = template;
    contents->bytes = contents->characters = (struct buffer){0};
    for (int i = 0; i < template->slot_count; i++) {
        const struct cell *cell = template->slots[i].cell;
        struct cell_content *content = &contents->cells[i];
        *content = (struct cell_content){
            .kind = cell->options.kind,
            .is_inverted = cell->options.invert != is_beyond_limits(template, cell),
            .font = MAX(fonts_find(fonts, cell->options.font), DEFAULT_FONT),
            .filled.start = contents->bytes.end};
        content->has_values = placeholders_fill(template, cell, FILLED_BYTES_MAX, &contents->bytes);
        if (contents->bytes.has_failed)
            return fail_no_memory(fault);
        content->filled.length = strlen(contents_filled(contents, i));
        struct text text;
        if (!write_shown(contents, i, &text, fault))
            return false;
        content->is_cut = text.length > characters_max(template);
        content->shown = keep(contents, &text);
        decode(cell->like, &text);
        content->like = keep(contents, &text);
    }
    return !contents->characters.has_failed || fail_no_memory(fault);
}

void contents_release(struct contents *contents)
{
    jlx_buffer_release(&contents->bytes);
    jlx_buffer_release(&contents->characters);
}
