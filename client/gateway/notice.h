/* A notice: plain text over the whole screen, in the largest size that shows all of it. */
#ifndef GATEWAY_NOTICE_H
#define GATEWAY_NOTICE_H

#include "client/gateway/link.h"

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

/* `script` is a strict batch that shows the notice, or that removes it if the text was blank. */
typedef void notice_ready(void *context, const char *script);

struct notice {
    struct notice_screen screen;
    notice_ready *ready;
    void *context;
    char hex[2 * NOTICE_MAX_BYTES + 1];
    int64_t widest_word;
    size_t measured;   /* sizes so far */
    const char *style; /* of the first that fits, or NULL */
    int height;
};

/*
 * Has jlxd measure the text, and then calls `ready`, unless the link is lost first. The notice
 * must last until then, or until link_forget(). The link's encoding must be UTF-8.
 */
bool notice_prepare(struct notice *notice, struct link *link, const char *text, size_t size,
                    struct fault *fault);

#endif
