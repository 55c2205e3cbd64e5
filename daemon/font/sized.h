/* Glyphs at a size that is asked for: from an outline font, or from a bitmap font, resized. */
#ifndef FONT_SIZED_H
#define FONT_SIZED_H

#include "daemon/font/typesetter.h"

/* A font at a size. With a size of 0 its glyphs are as they come. */
struct face {
    int font, size;
    bool is_outline;
};

struct face face_of(struct typesetter *typesetter, int font, int size);

/*
 * The largest size up to `limit` at which the font looks well, or 0. To walk down through them,
 * ask again with one less than the last. Above STANDARD_HEIGHT, text never widens on the way.
 */
int text_size_at_most(struct typesetter *typesetter, int font, int limit);

/* Always gives a glyph, good until the next call. At a depth of 2 it may have grey edges. */
const struct packed_glyph *face_glyph(struct typesetter *typesetter, const struct face *face,
                                      uint32_t character, int depth);

const struct packed_glyph *face_measure_sized(struct typesetter *typesetter,
                                              const struct face *face, uint32_t character);

/* The same, but its bits may be missing, which saves drawing it. */
static inline const struct packed_glyph *face_measure(struct typesetter *typesetter,
                                                      const struct face *face, uint32_t character)
{
    return face->size ? face_measure_sized(typesetter, face, character)
                      : typesetter_seek(typesetter, face->font, character);
}

#endif
