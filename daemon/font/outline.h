/* Glyphs of a scalable font, at any size, each wholly inside its cell. */
#ifndef FONT_OUTLINE_H
#define FONT_OUTLINE_H

#include "daemon/font/host.h"

enum { UNITS_PER_EM = 128 };

/* The em, which is the side of a hanzi, leaves a line room for descenders. */
static inline int outline_em(int size)
{
    return (size * 8 + 4) / 9;
}

static inline int outline_ascent(int size)
{
    return size - (outline_em(size) * 23 + 50) / 100;
}

/*
 * The width of a character's cell in UNITS_PER_EM, which is the same for all digits. It is 0 if
 * the font lacks it or draws it empty, or if it could not be asked; only then is `fault` set.
 */
int outline_width(struct host_font *font, uint32_t character, struct fault *fault);

/* Draws on a blank cell, whose height is the size. It smooths the edges if the cell has greys. */
void outline_draw(struct host_font *font, uint32_t character, bool is_bold, struct bitmap *cell,
                  struct fault *fault);

#endif
