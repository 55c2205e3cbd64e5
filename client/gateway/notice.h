/* A notice: plain text over the whole screen, in the largest size that shows all of it. */
#ifndef GATEWAY_NOTICE_H
#define GATEWAY_NOTICE_H

#include <stddef.h>

#include "protocol/util/fault.h"

enum { NOTICE_MAX_BYTES = 4000 };

#define NOTICE_Z_OPTION(target)                                                                    \
    {"notice-z", 0, "Z", "The z of the layer that shows a notice (default: 5)", .value = (target)}

struct notice_screen {
    int width, height, z;
};

/* `z` is the option's value, or NULL. */
bool notice_screen_init(struct notice_screen *screen, const char *z, struct fault *fault);

/* `info` is the reply to INFO. */
void notice_screen_resize(struct notice_screen *screen, const char *info);

/*
 * A strict batch that shows the notice, or that removes it if the text is blank; or NULL. The
 * caller frees it, and runs it in UTF-8.
 */
char *notice_script(const struct notice_screen *screen, const char *bytes, size_t size,
                    struct fault *fault);

#endif
