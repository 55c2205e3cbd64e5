/* A short line of text that a menu or an entry field keeps, and draws again as keys are pressed. */
#ifndef WIDGET_LABEL_H
#define WIDGET_LABEL_H

#include "daemon/font/layout.h"

enum { LABEL_MAX = 128 };

struct label {
    int length;
    uint32_t characters[LABEL_MAX];
};

/* Appends ASCII, as far as it fits. */
void label_append(struct label *label, const char *ascii);

/* What draws labels on a widget's picture. */
struct pen {
    struct bitmap *picture;
    struct typesetter *typesetter;
    int font;
    int height; /* of a line */
};

/* A font that a reload has removed gives way to the default. */
struct pen pen_for(struct bitmap *picture, struct typesetter *typesetter, const char *font);

int pen_width(const struct pen *pen, const struct label *label);

/* In a field of one line, with an ellipsis if it does not fit. */
void pen_write(const struct pen *pen, const struct label *label, int x, int y, int width);

/* The same from the left, but with the first `offset` columns scrolled away and no ellipsis. */
void pen_write_scrolled(const struct pen *pen, const struct label *label, int x, int y, int width,
                        int offset);

#endif
