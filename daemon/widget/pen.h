/* What draws the phrases of a menu or an entry field on its picture. */
#ifndef WIDGET_PEN_H
#define WIDGET_PEN_H

#include "daemon/font/layout.h"
#include "daemon/widget/phrase.h"
#include "protocol/util/words.h"

/* The options font=, size= and fit=. */
struct lettering {
    char font[NAME_MAX_BYTES + 1]; /* by name, as a reload renumbers the fonts */
    int size;                      /* or 0; with `fits` it is the largest */
    bool fits;
};

/* Text that is shrunk for its width stays large enough to fill the picture with so many lines. */
enum { PEN_LINES_MOST = 10 };

struct pen {
    struct bitmap *picture;
    struct typesetter *typesetter;
    int font, size;
    int height; /* of a line */
    int stroke; /* the thickness of a rule that suits it, and the unit of margins */
};

/* A font that a reload has removed gives way to the default. */
struct pen pen_for(struct typesetter *typesetter, const struct lettering *lettering);

/* For a remark beside text that `pen` writes. */
struct pen pen_for_remarks(const struct pen *pen);

/* The same pen, or that for remarks if it would cut the figures that say why a value is refused. */
struct pen pen_for_complaint(const struct pen *pen, const struct phrase *complaint, int room);

/* Makes the picture that it draws on. False when out of memory. */
bool pen_start_picture(struct pen *pen, struct bitmap *picture, const struct lettering *lettering,
                       struct rect area, int screen_depth);

/*
 * For fit=yes: the largest pen with lines of at most that height. Only a picture that is too low
 * for the font's own size makes it smaller than that.
 */
struct pen pen_fitted(const struct pen *pen, const struct lettering *lettering, int height);

/*
 * For fit=yes: goes some way towards the size at which `needed` columns become `room`. False if
 * they are no more already, or if a smaller size would look lost on this picture.
 */
bool pen_shrink(struct pen *pen, const struct lettering *lettering, int needed, int room);

int pen_width(const struct pen *pen, const struct phrase *phrase);

/* In a field of one line, with an ellipsis if it does not fit. */
void pen_write(const struct pen *pen, const struct phrase *phrase, int x, int y, int width);

/* The same from the left, but with the first `offset` columns scrolled away and no ellipsis. */
void pen_write_scrolled(const struct pen *pen, const struct phrase *phrase, int x, int y, int width,
                        int offset);

/* As thick as its stroke, inside `box`. */
void pen_outline(const struct pen *pen, struct rect box);

#endif
