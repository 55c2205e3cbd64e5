/* What the commands that draw text share. */
#ifndef COMMAND_TEXT_H
#define COMMAND_TEXT_H

#include "daemon/command/request.h"

/* The last argument, decoded and ready for layout. */
bool request_read_text(struct request *request, struct text *text);

/* The text options, for text at the target's origin. */
bool request_read_style(struct request *request, const struct target *target,
                        struct text_style *style);

/* The same, for the verbs that cannot use the ST7920's own characters. */
bool request_read_pixel_style(struct request *request, const struct target *target,
                              struct text_style *style);

/* A text command with everything looked up. */
struct writing {
    struct target target;
    struct text_style style;
    struct typesetter typesetter;
    struct text text;
};

/* False if it has failed, or must be tried again. */
bool request_read_writing(struct request *request, enum origin origin, struct writing *writing);

/* Submits it as PRINT does. */
bool request_draw_text(struct request *request, struct writing *writing);

/* The same, as MARQUEE does. */
bool request_draw_marquee(struct request *request, struct writing *writing);

/* Once, and only for a format with names, as most screens have no use for the locale. */
void warn_of_missing_locale(const struct clock_format *format);

#endif
