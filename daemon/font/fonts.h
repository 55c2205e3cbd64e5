/* The fonts that clients can name, and the order in which a glyph is sought. */
#ifndef FONT_FONTS_H
#define FONT_FONTS_H

#include "daemon/font/builtin.h"
#include "daemon/font/cache.h"
#include "daemon/font/host.h"
#include "daemon/font/rom.h"

enum { NAMED_FONTS_MAX = 32, FALLBACK_FONTS_MAX = 8, DEFAULT_FONT = 0, SANS_FONT = BUILTIN_COUNT };

struct fonts_config {
    struct font_file named[NAMED_FONTS_MAX], fallback[FALLBACK_FONTS_MAX];
    int named_count, fallback_count;
    bool uses_system_fonts; /* Unifont and the X11 small fonts, wherever they are installed */
    bool has_wide_symbols;  /* what the ROM has 16 pixels wide is so from host fonts too */
};

struct fonts;

/* Keeps nothing of `config`. `rom` must outlive the result. */
struct fonts *fonts_open(const struct fonts_config *config, struct rom *rom, struct fault *fault);
void fonts_close(struct fonts *fonts);

/* Whether the ROM or the default font has them. Ask once it is known whether there is a ROM. */
bool fonts_have_hanzi(struct fonts *fonts);
void fonts_warn_without_hanzi(struct fonts *fonts);

/* Fonts are numbered from 0. These return -1 and NULL for one that does not exist. */
int fonts_find(const struct fonts *fonts, const char *name);
const char *fonts_name(const struct fonts *fonts, int font);

/* The glyphs that are made already, under glyph_cache_key(). */
const struct glyph_cache *fonts_cache(const struct fonts *fonts);

/*
 * For one that is not in the cache. The result is good until the next call. It is NULL if the ROM
 * has yet to deliver it, or if a font could not be read; then *failure is set to say why.
 */
const struct packed_glyph *fonts_make_glyph(struct fonts *fonts, int font, uint32_t character,
                                            const struct fault **failure);

/* The file that the configuration names for a font, or NULL. */
const struct host_font *fonts_own(const struct fonts *fonts, int font);

/* For the glyphs that sized.c makes, so that they cannot push the others out. */
struct glyph_cache *fonts_sized_cache(struct fonts *fonts);

/*
 * Whether sans is an outline font; and the functions of outline.h, for the first font that has the
 * character. They set *failure as above. The font is opened on first use.
 */
bool fonts_have_outline(struct fonts *fonts, const struct fault **failure);
int fonts_outline_width(struct fonts *fonts, int font, uint32_t character,
                        const struct fault **failure);
void fonts_draw_outline(struct fonts *fonts, int font, uint32_t character, struct bitmap *cell,
                        const struct fault **failure);

/* For when the ROM comes or goes. */
void fonts_forget(struct fonts *fonts);

#endif
