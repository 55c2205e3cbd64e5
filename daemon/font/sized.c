#include "daemon/font/sized.h"

#include "daemon/font/charset.h"
#include "daemon/font/outline.h"
#include "daemon/font/reshape.h"
#include "daemon/font/unicode.h"
#include "protocol/verbs.h"

enum {
    WIDTH_MAX = 2 * TEXT_SIZE_MAX,
    SMALL_HEIGHT = 8,
    MEDIUM_HEIGHT = 12,
    /* Below these sizes, an outline font's strokes run together. */
    LEGIBLE_OUTLINE = 11,
    LEGIBLE_OUTLINE_HANZI = 16,
};

/* The glyph in hand. */
static union {
    struct packed_glyph glyph;
    uint8_t room[sizeof(struct packed_glyph) + WIDTH_MAX * howmany(TEXT_SIZE_MAX, 8) * 2];
} made;

/* These change to a better font for each size. The rest keep their own look. */
static bool is_standard(const struct fonts *fonts, int font)
{
    if (font == SANS_FONT)
        return !fonts_own(fonts, font);
    return font < BUILTIN_COUNT && builtins[font].height == STANDARD_HEIGHT;
}

static struct line_room room_of(const struct fonts *fonts, int font)
{
    return font < BUILTIN_COUNT ? (struct line_room){builtins[font].height, builtins[font].ascent}
                                : host_font_room(fonts_own(fonts, font));
}

struct face face_of(struct typesetter *typesetter, int font, int size)
{
    struct fonts *fonts = typesetter->fonts;
    if (font == CGROM_FONT)
        return (struct face){.font = font};
    if (size == 0 && (font != SANS_FONT || fonts_own(fonts, font)))
        return (struct face){.font = font, .ready = typesetter->custom ? NULL : fonts_cache(fonts)};
    struct face face = {.font = font, .size = size ? MIN(size, TEXT_SIZE_MAX) : STANDARD_HEIGHT};
    if (is_standard(fonts, font)) {
        face.is_outline = (font == SANS_FONT || face.size > STANDARD_HEIGHT) &&
                          fonts_have_outline(fonts, &typesetter->failure);
        typesetter->is_provisional |= typesetter->failure != NULL;
    } else {
        face.is_outline = host_font_is_scalable(fonts_own(fonts, font));
    }
    return face;
}

int text_size_at_most(struct typesetter *typesetter, int font, int limit)
{
    limit = MIN(limit, TEXT_SIZE_MAX);
    if (limit < SMALL_HEIGHT)
        return 0;
    if (face_of(typesetter, font, limit).is_outline)
        return limit;
    /* Enlarged by halves, every stroke still comes out equally thick. */
    if (is_standard(typesetter->fonts, font))
        return limit >= MEDIUM_HEIGHT && limit < STANDARD_HEIGHT ? MEDIUM_HEIGHT
                                                                 : limit - limit % SMALL_HEIGHT;
    return limit - limit % room_of(typesetter->fonts, font).height;
}

/* In UNITS_PER_EM, and 0 if the glyph must come from a bitmap font. */
static int width_of_outline(struct typesetter *typesetter, const struct face *face,
                            uint32_t character)
{
    if (!face->is_outline ||
        (typesetter->custom && custom_glyphs_get(typesetter->custom, character)))
        return 0;
    struct glyph_cache *cache = fonts_sized_cache(typesetter->fonts);
    uint64_t key = glyph_cache_key(face->font, character);
    const struct packed_glyph *known = glyph_cache_find(cache, key);
    if (known)
        return known->width;
    if (!typesetter_begin_glyph(typesetter))
        return UNITS_PER_EM;
    int width = fonts_outline_width(typesetter->fonts, face->font, character, &typesetter->failure);
    /* It is kept as a glyph with no rows. */
    made.glyph = (struct packed_glyph){.key = key, .width = (uint16_t)width};
    typesetter_end_glyph(typesetter,
                         typesetter->failure ? NULL : glyph_cache_add(cache, &made.glyph));
    return width;
}

/* How a glyph is to be made. */
struct plan {
    const struct packed_glyph *original; /* the bitmap glyph to resize, or NULL for an outline */
    int top, height;                     /* the rows that it goes to */
};

/* From the small fonts, in the middle of the line, and shrunk only if it must be. */
static struct plan plan_small(struct typesetter *typesetter, const struct face *face,
                              uint32_t character)
{
    const struct packed_glyph *glyph = NULL;
    if (face->size < MEDIUM_HEIGHT && !unicode_is_wide(character))
        glyph = typesetter_seek(typesetter, face->font == ROM_BOLD ? ROM_7X8 : ROM_5X7, character);
    if (!glyph || glyph->height > face->size)
        glyph = typesetter_seek(typesetter, BUILTIN_6X12, character);
    struct bitmap bitmap = packed_glyph_bitmap(glyph);
    /* Hanzi of 12 pixels leave their last row blank. */
    if (glyph->height == face->size + 1 &&
        ink_bounds(&bitmap).y + ink_bounds(&bitmap).height <= face->size)
        return (struct plan){glyph, 0, glyph->height};
    int height = MIN(glyph->height, face->size);
    return (struct plan){glyph, (face->size - height) / 2, height};
}

static struct plan plan_resizing(struct typesetter *typesetter, const struct face *face,
                                 uint32_t character)
{
    const int size = face->size;
    bool keeps_look = !face->is_outline && !is_standard(typesetter->fonts, face->font);
    if (size < STANDARD_HEIGHT && !keeps_look)
        return plan_small(typesetter, face, character);
    bool is_borrowed = face->is_outline && face->font != ROM_BOLD && !unicode_is_mark(character);
    const struct packed_glyph *glyph =
        typesetter_seek(typesetter, is_borrowed ? DEFAULT_FONT : face->font, character);
    struct plan plan = {glyph, 0, size};
    if (face->is_outline && glyph->height > 0) {
        plan.height = MAX(outline_em(size), STANDARD_HEIGHT);
        plan.top = outline_ascent(size) - glyph->ascent * plan.height / glyph->height;
    } else if (keeps_look) {
        struct line_room room = room_of(typesetter->fonts, face->font);
        plan.height = MIN(glyph->height * size / room.height, size);
        plan.top = (room.ascent - glyph->ascent) * size / room.height;
    }
    plan.top = MAX(MIN(plan.top, size - plan.height), 0);
    return plan;
}

/* Fills in all of `made` but its key and its bits. */
static struct plan plan_glyph(struct typesetter *typesetter, const struct face *face,
                              uint32_t character)
{
    const int size = face->size;
    int ascent = face->is_outline ? outline_ascent(size) : size * STANDARD_ASCENT / STANDARD_HEIGHT;
    int units = width_of_outline(typesetter, face, character);
    struct plan plan = units ? (struct plan){0} : plan_resizing(typesetter, face, character);
    struct packed_glyph *glyph = &made.glyph;
    *glyph = (struct packed_glyph){.height = (uint8_t)size, .ascent = (uint8_t)ascent};
    if (!plan.original) {
        glyph->width =
            (uint16_t)MAX((units * outline_em(size) + UNITS_PER_EM / 2) / UNITS_PER_EM, 1);
        glyph->advance = glyph->width;
        glyph->is_rough =
            size < LEGIBLE_OUTLINE || (size < LEGIBLE_OUTLINE_HANZI && unicode_is_wide(character));
    } else if (plan.original->height > 0) {
        const struct packed_glyph *old = plan.original;
        glyph->width =
            (uint16_t)MIN((old->width * plan.height + old->height / 2) / old->height, WIDTH_MAX);
        glyph->advance = old->advance ? glyph->width : 0;
        glyph->is_rough = old->is_rough || plan.height < old->height;
    }
    return plan;
}

const struct packed_glyph *face_seek(struct typesetter *typesetter, const struct face *face,
                                     uint32_t character, int depth)
{
    if (face->size == 0)
        return typesetter_seek(typesetter, face->font, character);
    if (depth == 0) {
        plan_glyph(typesetter, face, character);
        return &made.glyph;
    }
    struct glyph_cache *cache = fonts_sized_cache(typesetter->fonts);
    uint64_t key = glyph_cache_sized_key(face->font, character, face->size, depth);
    /* What GLYPH defines may change, and differs from one open batch to another. */
    bool is_custom = custom_glyphs_get(typesetter->custom, character) != NULL;
    const struct packed_glyph *glyph = is_custom ? NULL : glyph_cache_find(cache, key);
    if (glyph)
        return glyph;
    struct plan plan = plan_glyph(typesetter, face, character);
    made.glyph.key = key;
    made.glyph.has_greys = depth == 2;
    struct bitmap cell = bitmap_over(made.glyph.bits, made.glyph.width, face->size, depth);
    if (typesetter->is_provisional || (!is_custom && !typesetter_begin_glyph(typesetter)))
        return &made.glyph;
    if (plan.original) {
        struct bitmap original = packed_glyph_bitmap(plan.original);
        glyph_resample(&cell, plan.top, plan.height, &original);
    } else {
        fonts_draw_outline(typesetter->fonts, face->font, character, &cell, &typesetter->failure);
    }
    if (!is_custom)
        typesetter_end_glyph(typesetter,
                             typesetter->failure ? NULL : glyph_cache_add(cache, &made.glyph));
    return &made.glyph;
}
