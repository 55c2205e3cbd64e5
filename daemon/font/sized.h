/* Glyphs at a size that is asked for: from an outline font, or from a bitmap font, resized. */
#ifndef FONT_SIZED_H
#define FONT_SIZED_H

#include "daemon/font/typesetter.h"

/* A font at a size. With a size of 0 its glyphs are as they come. */
struct face {
    int font, size;
    bool is_outline;
    const struct glyph_cache *ready; /* where to look first, or NULL */
};

struct face face_of(struct typesetter *typesetter, int font, int size);

/*
 * The largest size up to `limit` at which the font looks well, or 0. To walk down through them,
 * ask again with one less than the last. Above STANDARD_HEIGHT, text never widens on the way.
 */
int text_size_at_most(struct typesetter *typesetter, int font, int limit);

/* For the functions below. With a depth of 0, the glyph's bits may be missing. */
const struct packed_glyph *face_seek(struct typesetter *typesetter, const struct face *face,
                                     uint32_t character, int depth);

/* Always gives a glyph, good until the next call. At a depth of 2 it may have grey edges. */
static inline const struct packed_glyph *
face_glyph(struct typesetter *typesetter, const struct face *face, uint32_t character, int depth)
{
    const struct packed_glyph *glyph =
        face->ready ? glyph_cache_find(face->ready, glyph_cache_key(face->font, character)) : NULL;
    return glyph ? glyph : face_seek(typesetter, face, character, depth);
}

/* The same, but its bits may be missing, which saves drawing it. */
static inline const struct packed_glyph *face_measure(struct typesetter *typesetter,
                                                      const struct face *face, uint32_t character)
{
    return face_glyph(typesetter, face, character, 0);
}

#endif
