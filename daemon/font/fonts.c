#include "daemon/font/fonts.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "daemon/font/charset.h"
#include "daemon/font/gb2312.h"
#include "daemon/font/outline.h"
#include "daemon/font/reshape.h"
#include "daemon/font/signs.h"
#include "daemon/font/system.h"
#include "daemon/font/unicode.h"
#include "daemon/font/unifont.h"
#include "protocol/util/log.h"
#include "protocol/util/words.h"

struct font {
    char name[NAME_MAX_BYTES + 1];
    struct host_font *own; /* from the configuration */
};

struct fonts {
    struct rom *rom;
    struct font list[SANS_FONT + 1 + NAMED_FONTS_MAX];
    struct host_font *fallback[FALLBACK_FONTS_MAX];
    int count, fallback_count;
    struct system_fonts system;
    bool uses_system_fonts, has_wide_symbols;
    /* The glyph in hand, and what went wrong in seeking it. */
    struct glyph made;
    bool is_box;
    struct fault failure;
    uint8_t *storage; /* the bits of `packed` */
    _Alignas(struct packed_glyph) uint8_t packed[sizeof(struct packed_glyph) + GLYPH_BYTES_MAX];
    struct glyph_cache cache, sized_cache;
};

static bool uses_unifont(const struct fonts *fonts)
{
    return fonts->uses_system_fonts && fonts->fallback_count == 0;
}

static bool open_files(struct fonts *fonts, const struct fonts_config *config, struct fault *fault)
{
    for (const struct font_file *file = config->named; file < config->named + config->named_count;
         file++) {
        int index = fonts_find(fonts, file->name);
        struct font *font = &fonts->list[index < 0 ? fonts->count++ : index];
        snprintf(font->name, sizeof font->name, "%s", file->name);
        font->own = host_font_open(file, fault);
        if (!font->own)
            return fail(fault, fault->code, "[fonts] %s: %s", file->name, fault->message);
    }
    for (int i = 0; i < config->fallback_count; i++) {
        fonts->fallback[fonts->fallback_count++] = host_font_open(&config->fallback[i], fault);
        if (!fonts->fallback[i])
            return fail(fault, fault->code, "[fonts] fallback: %s", fault->message);
    }
    fault->code = FAULT_NONE;
    if (uses_unifont(fonts))
        system_font(&fonts->system, SYSTEM_UNIFONT, fault);
    return fault->code == FAULT_NONE;
}

struct fonts *fonts_open(const struct fonts_config *config, struct rom *rom, struct fault *fault)
{
    struct fonts *fonts = calloc(1, sizeof *fonts);
    if (!fonts) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    fonts->rom = rom;
    fonts->storage = fonts->packed + sizeof(struct packed_glyph);
    fonts->uses_system_fonts = config->uses_system_fonts;
    fonts->has_wide_symbols = config->has_wide_symbols;
    for (; fonts->count <= SANS_FONT; fonts->count++) {
        struct font *font = &fonts->list[fonts->count];
        snprintf(font->name, sizeof font->name, "%s",
                 fonts->count == SANS_FONT ? "sans" : builtins[fonts->count].name);
    }
    if (open_files(fonts, config, fault))
        return fonts;
    fonts_close(fonts);
    return NULL;
}

void fonts_close(struct fonts *fonts)
{
    if (!fonts)
        return;
    for (int i = 0; i < fonts->count; i++)
        host_font_close(fonts->list[i].own);
    for (int i = 0; i < fonts->fallback_count; i++)
        host_font_close(fonts->fallback[i]);
    system_fonts_close(&fonts->system);
    free(fonts);
}

int fonts_find(const struct fonts *fonts, const char *name)
{
    for (int i = 0; i < fonts->count; i++)
        if (strcasecmp(fonts->list[i].name, name) == 0)
            return i;
    return -1;
}

const char *fonts_name(const struct fonts *fonts, int font)
{
    return font < fonts->count ? fonts->list[font].name : NULL;
}

const struct glyph_cache *fonts_cache(const struct fonts *fonts)
{
    return &fonts->cache;
}

struct glyph_cache *fonts_sized_cache(struct fonts *fonts)
{
    return &fonts->sized_cache;
}

const struct host_font *fonts_own(const struct fonts *fonts, int font)
{
    return fonts->list[font].own;
}

void fonts_forget(struct fonts *fonts)
{
    glyph_cache_clear(&fonts->sized_cache);
    glyph_cache_clear(&fonts->cache);
}

/* Lack of memory or a failed read. Nothing more is asked, so that no other fault replaces it. */
static bool may_work_later(const struct fonts *fonts)
{
    return fonts->failure.code == FAULT_LIMIT;
}

/* A file that was overwritten stays so, and the right character in another font is of use. */
static void forgive_damage(struct fonts *fonts)
{
    if (fonts->failure.code == FAULT_NONE || may_work_later(fonts))
        return;
    log_sparingly("%s; other fonts stand in until jlxd is reloaded", fonts->failure.message);
    fonts->failure.code = FAULT_NONE;
}

/* Each from_ function leaves its glyph in fonts->made. */
static bool from_host(struct fonts *fonts, struct host_font *file, uint32_t character)
{
    if (!file || may_work_later(fonts) ||
        !host_font_glyph(file, character, fonts->storage, &fonts->made, &fonts->failure))
        return false;
    /* In a font of fixed width, even a mark has a cell. */
    fonts->made.is_mark |= unicode_is_mark(character);
    return true;
}

static bool from_system(struct fonts *fonts, enum system_font which, uint32_t character)
{
    return fonts->uses_system_fonts && !may_work_later(fonts) &&
           from_host(fonts, system_font(&fonts->system, which, &fonts->failure), character);
}

/* What was made for this size, as against what can be shrunk to it. */
static bool from_own_files(struct fonts *fonts, int index, uint32_t character)
{
    bool is_wide = unicode_is_wide(character);
    if (from_host(fonts, fonts->list[index].own, character))
        return true;
    if (index == ROM_5X7 || index == ROM_7X8)
        return small_sign(character, builtins[index].width, fonts->storage, &fonts->made) ||
               (!is_wide && from_system(fonts, SYSTEM_LATIN_10, character)) ||
               (uses_unifont(fonts) && small_digit(character, fonts->storage, &fonts->made));
    if (index != BUILTIN_6X12)
        return false;
    /* Six columns are too few for these. */
    bool is_crowded =
        character == U'℃' || character == U'℉' || (character >= U'①' && character <= U'⓿');
    if ((is_wide || is_crowded) && from_system(fonts, SYSTEM_HANZI_12, character))
        return true;
    /* WenQuanYi's letters have widths of their own, which would not keep the cell. */
    return !is_wide && (from_system(fonts, SYSTEM_LATIN_12, character) ||
                        (character >= 0x250 && from_system(fonts, SYSTEM_HANZI_12, character)));
}

/* The font's own file, that of sans, the system's outline fonts; each opened only if reached. */
enum { OUTLINE_SOURCES = 2 + SYSTEM_FONT_COUNT - SYSTEM_MICRO_HEI };

static struct host_font *outline_source(struct fonts *fonts, int font, int index)
{
    struct host_font *file = NULL;
    if (index == 0 && (font >= BUILTIN_COUNT || builtins[font].height != STANDARD_HEIGHT))
        file = fonts->list[font].own;
    else if (index == 1)
        file = fonts->list[SANS_FONT].own;
    else if (index > 1 && fonts->uses_system_fonts)
        file = system_font(&fonts->system, (enum system_font)(SYSTEM_MICRO_HEI + index - 2),
                           &fonts->failure);
    return host_font_is_scalable(file) ? file : NULL;
}

/* The first outline font that has the character, which is changed to the one that is drawn. */
static struct host_font *find_outline(struct fonts *fonts, int font, uint32_t *character,
                                      int *width)
{
    *character = *character == '\t' ? ' ' : charset_plain(*character);
    *width = 0;
    if (unicode_is_invisible(*character) || unicode_is_mark(*character))
        return NULL;
    for (int i = 0; i < OUTLINE_SOURCES && !may_work_later(fonts); i++) {
        struct host_font *file = outline_source(fonts, font, i);
        *width = file ? outline_width(file, *character, &fonts->failure) : 0;
        if (*width > 0)
            return file;
        forgive_damage(fonts);
    }
    return NULL;
}

static bool from_outline(struct fonts *fonts, uint32_t character)
{
    int units = 0;
    struct host_font *file = find_outline(fonts, SANS_FONT, &character, &units);
    if (!file)
        return false;
    int width = unicode_is_wide(character) ? 16 : 8;
    fonts->made = (struct glyph){.bitmap = bitmap_over(fonts->storage, width, STANDARD_HEIGHT, 1),
                                 .ascent = STANDARD_ASCENT};
    outline_draw(file, character, false, &fonts->made.bitmap, &fonts->failure);
    return fonts->failure.code == FAULT_NONE;
}

static bool from_fallback(struct fonts *fonts, uint32_t character)
{
    for (int i = 0; i < fonts->fallback_count; i++)
        if (from_host(fonts, fonts->fallback[i], character))
            return true;
    if (uses_unifont(fonts) &&
        (from_system(fonts, SYSTEM_UNIFONT, character) ||
         (character > 0xFFFF && from_system(fonts, SYSTEM_UNIFONT_UPPER, character))))
        return true;
    if (fonts->uses_system_fonts && unifont_glyph(character, fonts->storage, &fonts->made))
        return true;
    /* What the small systems have in Unifont's place. */
    return uses_unifont(fonts) && !fonts->system.opened[SYSTEM_UNIFONT] &&
           ((character <= 0xFF && from_system(fonts, SYSTEM_LATIN_16, character)) ||
            from_system(fonts, SYSTEM_HANZI_16, character) || from_outline(fonts, character));
}

bool fonts_have_hanzi(struct fonts *fonts)
{
    const uint32_t common = U'的';
    fonts->failure.code = FAULT_NONE;
    return rom_is_there(fonts->rom) == ROM_HAS ||
           from_host(fonts, fonts->list[DEFAULT_FONT].own, common) ||
           from_fallback(fonts, common) || may_work_later(fonts);
}

void fonts_warn_without_hanzi(struct fonts *fonts)
{
    if (!fonts_have_hanzi(fonts))
        log_warning(
            "there is neither a font ROM nor a font with hanzi, so they will show as boxes; "
            "build jlxd with its own font, install GNU Unifont (Debian: fonts-unifont), "
            "or set [fonts] fallback to a font file");
}

static void imitate(struct fonts *fonts, int index, uint32_t character)
{
    struct glyph *glyph = &fonts->made;
    int half_width_max = index == BUILTIN_6X12 ? 9 : 12;
    if (index < BUILTIN_COUNT && glyph->bitmap.width > 0)
        builtin_imitate(&builtins[index], glyph,
                        unicode_is_wide(character) ||
                            (character >= 0x250 && glyph_advance(glyph) > half_width_max));
}

/* For a host glyph in the place of one that the ROM has at full width. */
static void widen_symbol(struct glyph *glyph, uint32_t character)
{
    int width = glyph->bitmap.width;
    if (width == 0 || width >= 16 || glyph->bitmap.height > STANDARD_HEIGHT)
        return;
    glyph_fit(glyph, 16, STANDARD_HEIGHT, STANDARD_ASCENT);
    if (character >= U'─' && character <= U'╿')
        glyph_reach_sides(glyph, width);
}

static void make_box(struct fonts *fonts, const struct builtin *builtin, uint32_t character)
{
    bool is_wide = unicode_is_wide(character) || gb2312_encode(character);
    fonts->made = builtin_box(builtin, fonts->storage, is_wide);
    fonts->is_box = true;
    if (unicode_is_space(character))
        bitmap_fill(&fonts->made.bitmap, bitmap_bounds(&fonts->made.bitmap), INK_WHITE);
}

/* Some outline fonts claim characters that they have no picture for. */
static bool is_left_empty(const struct host_font *file, const struct glyph *glyph,
                          uint32_t character)
{
    return host_font_is_scalable(file) && !unicode_is_space(character) &&
           rect_is_empty(ink_bounds(&glyph->bitmap));
}

/* False if it cannot be had yet. */
static bool seek(struct fonts *fonts, int index, uint32_t character)
{
    uint32_t plain = charset_plain(character);
    struct host_font *own = fonts->list[index].own;
    if (index == SANS_FONT && !own)
        index = DEFAULT_FONT;
    if (index >= BUILTIN_COUNT) {
        if (from_host(fonts, own, plain) && !is_left_empty(own, &fonts->made, plain))
            return true;
        int height = host_font_gb2312_height(own);
        index = height > 0 && height < STANDARD_HEIGHT ? BUILTIN_6X12 : index;
    }
    const struct builtin *builtin = &builtins[index < BUILTIN_COUNT ? index : DEFAULT_FONT];
    /* A degree sign in a small font is better small than from the ROM's 16-row symbols. */
    bool own_comes_first =
        index == BUILTIN_6X12 || (builtin->height < STANDARD_HEIGHT && character >= 0x80);
    if (own_comes_first && from_own_files(fonts, index, plain)) {
        imitate(fonts, index, plain);
        return true;
    }
    if (may_work_later(fonts))
        return false;
    enum rom_answer answer = rom_glyph(fonts->rom, builtin->rom_set, character, fonts->storage,
                                       &fonts->made, &fonts->failure);
    if (answer != ROM_LACKS) {
        if (answer == ROM_HAS && index == BUILTIN_6X12)
            imitate(fonts, index, plain);
        return answer == ROM_HAS;
    }
    if ((index < BUILTIN_COUNT && !own_comes_first && from_own_files(fonts, index, plain)) ||
        from_fallback(fonts, plain)) {
        bool is_widened = fonts->has_wide_symbols && rom_is_wide(character);
        if (is_widened)
            widen_symbol(&fonts->made, character);
        if (is_widened && index < BUILTIN_COUNT)
            builtin_imitate(builtin, &fonts->made, true);
        else
            imitate(fonts, index, plain);
    } else {
        make_box(fonts, builtin, character);
    }
    return true;
}

const struct packed_glyph *fonts_make_glyph(struct fonts *fonts, int font, uint32_t character,
                                            const struct fault **failure)
{
    fonts->failure.code = FAULT_NONE;
    fonts->is_box = false;
    fonts->made = (struct glyph){.bitmap.bits = fonts->storage};
    bool is_made =
        unicode_is_invisible(character) || seek(fonts, font, character == '\t' ? ' ' : character);
    if (may_work_later(fonts) || (fonts->failure.code != FAULT_NONE && fonts->is_box)) {
        *failure = &fonts->failure;
        return NULL;
    }
    forgive_damage(fonts);
    if (!is_made)
        return NULL;
    /* Letters and digits are plain enough to survive shrinking. */
    fonts->made.is_rough &= character >= 0x80 && character != ELLIPSIS && character != U'¥';
    struct packed_glyph *packed = (void *)fonts->packed;
    glyph_pack(packed, glyph_cache_key(font, character), &fonts->made);
    return glyph_cache_add(&fonts->cache, packed);
}

static bool has_failed(const struct fonts *fonts, const struct fault **failure)
{
    if (fonts->failure.code != FAULT_NONE)
        *failure = &fonts->failure;
    return fonts->failure.code != FAULT_NONE;
}

bool fonts_have_outline(struct fonts *fonts, const struct fault **failure)
{
    /* An earlier fault may be in fonts->failure, and must stay. */
    if (*failure)
        return false;
    fonts->failure.code = FAULT_NONE;
    for (int i = 0; i < OUTLINE_SOURCES && !has_failed(fonts, failure); i++)
        if (outline_source(fonts, SANS_FONT, i))
            return true;
    has_failed(fonts, failure);
    return false;
}

int fonts_outline_width(struct fonts *fonts, int font, uint32_t character,
                        const struct fault **failure)
{
    int width = 0;
    fonts->failure.code = FAULT_NONE;
    find_outline(fonts, font, &character, &width);
    has_failed(fonts, failure);
    return width;
}

void fonts_draw_outline(struct fonts *fonts, int font, uint32_t character, struct bitmap *cell,
                        const struct fault **failure)
{
    int width = 0;
    fonts->failure.code = FAULT_NONE;
    struct host_font *file = find_outline(fonts, font, &character, &width);
    if (file)
        outline_draw(file, character, font == ROM_BOLD, cell, &fonts->failure);
    else if (!may_work_later(fonts))
        jlx_fault_set(&fonts->failure, FAULT_STATE, "a font file has changed; reload jlxd");
    has_failed(fonts, failure);
}
