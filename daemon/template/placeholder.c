#include "daemon/template/placeholder.h"

#include <math.h>
#include <stdio.h>

#include "protocol/command.h"
#include "protocol/util/number.h"

enum { DECIMALS_MAX = 9 };

static bool read_format(const char *format, size_t length, int *decimals)
{
    if (length != strlen(":.1f") || format[1] != '.' || format[3] != 'f')
        return false;
    *decimals = format[2] - '0';
    return *decimals >= 0 && *decimals <= DECIMALS_MAX;
}

static bool take_placeholder(const char **text, struct piece *piece, struct fault *fault)
{
    const char *start = *text + 1;
    size_t length = strcspn(start, "}");
    size_t name_length = strcspn(start, ":}");
    if (start[length] != '}')
        return fail(fault, FAULT_SYNTAX, "a { has no }; write {{ for the sign itself");
    *text = start + length + 1;
    if (!jlx_word_is_value_name(start, name_length) ||
        memmem(start, name_length, "：", strlen("："))) {
        jlx_fault_set(fault, name_length > LONG_NAME_MAX_BYTES ? FAULT_LIMIT : FAULT_SYNTAX,
                      "a value's name is up to %d bytes of letters, digits and _-., not %s",
                      LONG_NAME_MAX_BYTES, jlx_quote(start, name_length).text);
        return value_explain_wide((struct value){start, name_length, 0}, fault);
    }
    memcpy(piece->name, start, name_length);
    return name_length == length ||
           read_format(start + name_length, length - name_length, &piece->decimals) ||
           fail(fault, FAULT_SYNTAX, "a format is :.0f to :.%df, as in {temp:.1f}, not %s",
                DECIMALS_MAX, jlx_quote(start + name_length, length - name_length).text);
}

/* The text must not be at its end. */
static bool take_piece(const char **text, struct piece *piece, struct fault *fault)
{
    const char *at = *text;
    *piece = (struct piece){.decimals = AS_GIVEN};
    size_t plain = strcspn(at, "{}");
    bool is_doubled = plain == 0 && at[1] == at[0];
    if (plain == 0 && !is_doubled && *at == '}')
        return fail(fault, FAULT_SYNTAX, "a } has no {; write }} for the sign itself");
    if (plain == 0 && !is_doubled)
        return take_placeholder(text, piece, fault);
    piece->text = at;
    piece->length = is_doubled ? 1 : plain;
    *text += is_doubled ? 2 : plain;
    return true;
}

static bool next_piece(const char **text, struct piece *piece)
{
    struct fault ignored;
    return **text && take_piece(text, piece, &ignored);
}

bool placeholders_check(const char *text, struct fault *fault)
{
    for (struct piece piece; *text;)
        if (!take_piece(&text, &piece, fault))
            return false;
    return true;
}

bool placeholder_next(const char **text, struct piece *piece)
{
    while (next_piece(text, piece))
        if (!piece->text)
            return true;
    return false;
}

bool placeholders_name(const char *text, const char *name)
{
    for (struct piece piece; placeholder_next(&text, &piece);)
        if (strcmp(piece.name, name) == 0)
            return true;
    return false;
}

bool placeholder_is_alone(const char *text, struct piece *piece)
{
    text += strspn(text, " \t");
    return next_piece(&text, piece) && !piece->text && !text[strspn(text, " \t")];
}

double text_to_number(const char *text)
{
    if (!text)
        return NAN;
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == '\n' || text[length - 1] == '\r'))
        length--;
    struct value word = value_trimmed((struct value){text, length, 0});
    double number = 0;
    return number_parse(word.text, word.length, &number) ? number : NAN;
}

/* False for one with more digits than a double keeps, since the last of them would be wrong. */
static bool append_number(struct buffer *out, double number, int decimals)
{
    enum { EXACT_DIGITS = 15 };
    char digits[32];
    if (!(number > -1e15 && number < 1e15))
        return false;
    snprintf(digits, sizeof digits, "%.*f", decimals, number);
    const char *first = digits + strspn(digits, "-0.");
    size_t count = strlen(first);
    while (count > 0 && (first[count - 1] == '0' || first[count - 1] == '.'))
        count--;
    if (count - (memchr(first, '.', count) != NULL) > EXACT_DIGITS)
        return false;
    /* What rounds to zero has no sign. */
    jlx_buffer_append_string(out, digits + (!*first && *digits == '-'));
    return true;
}

static bool append_value(struct buffer *out, const struct named_value *value,
                         const struct piece *piece, bool is_in_clock)
{
    if (!value)
        return false;
    if (piece->decimals != AS_GIVEN)
        return append_number(out, text_to_number(value->text), piece->decimals);
    for (const char *at = value->text; *at;) {
        size_t length = is_in_clock ? strcspn(at, "%") : strlen(at);
        jlx_buffer_append(out, at, length);
        at += length;
        if (*at == '%')
            jlx_buffer_append_string(out, "%%");
        at += *at == '%';
    }
    return true;
}

bool placeholders_fill(const struct template *template, const struct cell *cell, size_t limit,
                       struct buffer *out)
{
    bool has_all = true;
    const char *text = cell->text;
    size_t start = out->end;
    for (struct piece piece; out->end - start <= limit && next_piece(&text, &piece);) {
        if (piece.text) {
            jlx_buffer_append(out, piece.text, piece.length);
        } else if (!append_value(out, template_value(template, piece.name), &piece,
                                 cell->options.kind == SHOWS_CLOCK)) {
            jlx_buffer_append_string(out, MISSING_VALUE);
            has_all = false;
        }
    }
    jlx_buffer_append(out, "", 1);
    return has_all;
}
