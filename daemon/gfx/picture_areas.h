/*
 * Where a bitmap holds photographs and QR codes. Other drawing is ink, whatever its colour. These
 * have a light and a dark, which must stay so when the ink goes from the one to the other.
 */
#ifndef GFX_PICTURE_AREAS_H
#define GFX_PICTURE_AREAS_H

#include "daemon/gfx/bitmap.h"

enum picture_kind { PICTURE_NONE, PICTURE_PHOTO, PICTURE_CODE };

enum { PICTURE_AREAS_MAX = 6 };

/* No two overlap. Those that would, or that are too many, are joined into one. */
struct picture_areas {
    bool ink_is_light; /* as they are drawn */
    int count;
    struct picture_area {
        struct rect area;
        bool is_code;
    } at[PICTURE_AREAS_MAX];
};

/* After opaque drawing in `area`. */
void picture_areas_cover(struct picture_areas *pictures, struct rect area);

/* For a picture that was made for `ink_is_light`, and has just been drawn in `area`. */
void picture_areas_add(struct picture_areas *pictures, struct bitmap *pixels, struct rect area,
                       enum picture_kind kind, bool ink_is_light);

/* As bitmap_scroll() moves them. With no rows, it only cuts them to the bounds. */
void picture_areas_scroll(struct picture_areas *pictures, struct rect bounds, int rows);

/* Inverts them if they were drawn for the other kind of ink. */
void picture_areas_suit(struct picture_areas *pictures, struct bitmap *pixels, bool ink_is_light);

#endif
