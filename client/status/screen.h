/* Hands a page to jlxd, which lays it out. A long page takes several screens. */
#ifndef STATUS_SCREEN_H
#define STATUS_SCREEN_H

#include "client/lib/jlx.h"
#include "client/status/page.h"

/* The best first. jlxd refuses a template that would cut any text, and then the next is tried. */
enum page_form {
    FORM_WHOLE,          /* one template */
    FORM_HEADLINE_FIRST, /* a template of the headline, then screens of the body */
    FORM_TEXT,           /* screens of text */
};

/* What a page had to settle for, so that jlxd is not asked for the same in vain. Starts zeroed. */
struct page_fit {
    enum page_form form;
    size_t length;     /* of its text then */
    int width, height; /* of the panel */
};

struct screen {
    const char *layer;
    int z;
    int ttl; /* in seconds; with 0, the layer outlasts the connection */
    bool has_focus;
    int number, count; /* this page's place among the pages, from 1 */
    int part, parts;   /* which of its screens, from 0, and how many it is known to have */
};

/* As one frame. Sets `parts`, and holds `part` below it. Returns a jlx_status; after an error, a
 * batch may be open. */
int screen_draw(struct jlx *jlx, const struct page *page, struct page_fit *fit,
                struct screen *screen);

#endif
