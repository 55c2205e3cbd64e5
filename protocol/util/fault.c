#include "protocol/util/fault.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "protocol/util/utf8.h"

enum { QUOTED_CHARACTERS = 32 };

void jlx_fault_set(struct fault *fault, enum fault_code code, const char *format, ...)
{
    struct fault fresh = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    /* A message that is cut short must not end in part of a character. */
    size_t end = sizeof fresh.message - 1;
    while (length > (int)end && end > 0 && fresh.message[end - 1] & 0x80)
        fresh.message[--end] = '\0';
    *fault = fresh;
}

const char *jlx_fault_code_name(enum fault_code code)
{
    static const char *const names[] = {
        [FAULT_NONE] = "none",   [FAULT_SYNTAX] = "syntax",     [FAULT_UNKNOWN] = "unknown",
        [FAULT_RANGE] = "range", [FAULT_ENCODING] = "encoding", [FAULT_UNSUPPORTED] = "unsupported",
        [FAULT_LIMIT] = "limit", [FAULT_AUTH] = "auth",         [FAULT_STATE] = "state",
        [FAULT_BUS] = "bus",
    };
    return names[code];
}

/* A list of what is known to be harmless, as Unicode has many ways to steer a terminal. */
static bool is_shown_as_is(uint32_t character)
{
    return (character >= ' ' && character <= '~' && character != '\\' && character != '"') ||
           (character >= 0xA1 && character <= 0xBF && character != 0xAD) || /* such as ¥ and ° */
           (character >= 0x3001 && character <= 0x9FFF) ||
           (character >= 0xFF01 && character <= 0xFF5E);
}

struct quoted jlx_quote(const char *text, size_t length)
{
    struct quoted quoted = {"\""};
    char *out = quoted.text + 1;
    size_t at = 0;
    for (int shown = 0; at < length && shown < QUOTED_CHARACTERS; shown++) {
        uint32_t character = 0;
        size_t size = jlx_utf8_decode(text + at, length - at, &character);
        if (size > 0 && is_shown_as_is(character)) {
            memcpy(out, text + at, size);
            out += size;
            at += size;
        } else {
            out += sprintf(out, "\\x%02X", (unsigned char)text[at++]);
        }
    }
    sprintf(out, "%s\"", at < length ? "..." : "");
    return quoted;
}
