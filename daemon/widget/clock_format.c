#include "protocol/util/time64.h"

#include "daemon/widget/clock_format.h"

#include <string.h>

#include "protocol/util/utf8.h"

static const char conversions[] = "aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%";
static const char numbers[] = "CdegGHIjklmMsSuUVwWyY";

static bool is_one_of(uint32_t character, const char *set)
{
    return character > 0 && character < 0x80 && strchr(set, (int)character);
}

/* Copies the conversion at a percent sign. Returns its length, or 0 if it is not allowed. */
static int take_conversion(const struct clock_format *format, int at, char spec[4])
{
    int length = at + 1 < format->length && is_one_of(format->characters[at + 1], "-_0^") ? 3 : 2;
    if (at + length > format->length ||
        !is_one_of(format->characters[at + length - 1], conversions))
        return 0;
    for (int i = 0; i < length; i++)
        spec[i] = (char)format->characters[at + i];
    spec[length] = '\0';
    return length;
}

bool clock_format_parse(const uint32_t *characters, int length, struct clock_format *format,
                        struct fault *fault)
{
    if (length > CLOCK_FORMAT_MAX)
        return fail(fault, FAULT_LIMIT, "a format has at most %d characters", CLOCK_FORMAT_MAX);
    *format = (struct clock_format){.length = length};
    memcpy(format->characters, characters, (size_t)length * sizeof *characters);
    for (int at = 0; at < length; at++) {
        if (characters[at] != '%')
            continue;
        char spec[4];
        int used = take_conversion(format, at, spec);
        if (used == 0)
            return fail(fault, FAULT_SYNTAX,
                        "the %% at character %d must be followed by one of %s, with one of -_0^ "
                        "between if wanted",
                        at + 1, conversions);
        at += used - 1;
        format->shows_seconds |= is_one_of(characters[at], "crsSTX");
        format->uses_locale |= is_one_of(characters[at], "aAbBchpPrxX");
    }
    return true;
}

static void append_utf8(struct text *text, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size && text->length < TEXT_MAX_CHARACTERS;) {
        uint32_t character = 0;
        size_t used = jlx_utf8_decode(bytes + at, size - at, &character);
        text->characters[text->length++] = used ? character : '?';
        at += used ? used : 1;
    }
}

/* `flag` is - for no padding, _ for spaces or 0 for zeros. Returns the new size. */
static size_t pad_number(char *digits, size_t size, char flag)
{
    size_t padding = 0;
    while (padding + 1 < size && (digits[padding] == '0' || digits[padding] == ' '))
        digits[padding++] = flag == '0' ? '0' : ' ';
    if (flag != '-')
        return size;
    memmove(digits, digits + padding, size - padding);
    return size - padding;
}

static void change_case(char *bytes, size_t size, char from_a, char to_a)
{
    for (size_t at = 0; at < size; at++)
        if (bytes[at] >= from_a && bytes[at] <= from_a + ('z' - 'a'))
            bytes[at] = (char)(bytes[at] - from_a + to_a);
}

/* POSIX has no flags, %k, %l or %P, and musl lacks some of them, so strftime is never given one. */
static size_t convert(const char *spec, const struct tm *local, char *bytes, size_t capacity)
{
    char flag = spec[1], letter = spec[strlen(spec) - 1];
    const char *plain = (char[]){'%', letter, '\0'};
    plain = letter == 'k' ? "%H" : letter == 'l' ? "%I" : letter == 'P' ? "%p" : plain;
    size_t size = strftime(bytes, capacity, plain, local);
    bool is_padded = strchr("-_0", flag);
    if (strchr("kl", letter))
        size = pad_number(bytes, size, '_');
    if (letter == 'P')
        change_case(bytes, size, 'A', 'a');
    else if (flag == '^')
        change_case(bytes, size, 'a', 'A');
    else if (is_padded && strchr(numbers, letter))
        size = pad_number(bytes, size, flag);
    else if (is_padded && letter == 'z' && size > 0) /* a sign, and then a number */
        size = 1 + pad_number(bytes + 1, size - 1, flag);
    return size;
}

void clock_format_expand(const struct clock_format *format, int64_t seconds, struct text *text)
{
    time_t time = (time_t)seconds;
    struct tm local = {0};
    tzset(); /* the zone can be changed while the daemon runs */
    localtime_r(&time, &local);
    text->length = 0;
    text->is_cut = false;
    for (int at = 0; at < format->length && text->length < TEXT_MAX_CHARACTERS;) {
        char spec[4];
        char bytes[96];
        int used = format->characters[at] == '%' ? take_conversion(format, at, spec) : 0;
        if (used > 0)
            append_utf8(text, bytes, convert(spec, &local, bytes, sizeof bytes));
        else
            text->characters[text->length++] = format->characters[at];
        at += used ? used : 1;
    }
}
