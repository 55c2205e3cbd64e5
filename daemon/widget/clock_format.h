/* CLOCK's format: strftime, limited to conversions that are short and well defined. */
#ifndef WIDGET_CLOCK_FORMAT_H
#define WIDGET_CLOCK_FORMAT_H

#include "daemon/font/charset.h"

enum { CLOCK_FORMAT_MAX = 128 };

struct clock_format {
    uint32_t characters[CLOCK_FORMAT_MAX];
    int length;
    bool shows_seconds;
    bool uses_locale;
};

bool clock_format_parse(const uint32_t *characters, int length, struct clock_format *format,
                        struct fault *fault);

/* In the local time zone, and the same with every C library. */
void clock_format_expand(const struct clock_format *format, int64_t seconds, struct text *text);

#endif
