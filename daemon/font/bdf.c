/*
 * BDF fonts, read whole into memory. Many are written by hand or by small editors, and lack counts,
 * properties or order that FreeType insists on, so this asks for nothing but the glyphs.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/font/coding.h"
#include "daemon/font/reader.h"
#include "daemon/font/unicode.h"
#include "protocol/util/buffer.h"
#include "protocol/util/hex.h"
#include "protocol/util/log.h"
#include "protocol/util/words.h"

enum { LINE_BYTES = 512, NAME_BYTES = 32, NUMBER_MAX = 0x7FFFFF, UNSET = -NUMBER_MAX - 1 };

struct box {
    int width, height, x, y;
};

struct entry {
    uint32_t code, offset; /* of its rows */
    uint8_t width, height;
    int16_t left, top, advance;
};

struct bdf {
    struct buffer entries, rows;
    struct coding coding;
};

struct parser {
    const struct host_font *font;
    struct fault *fault;
    char chunk[4096];
    size_t offset;
    char line[LINE_BYTES];
    int line_number;
    const char *rest; /* of the line, after its keyword */

    struct box font_box;
    int ascent, descent, font_advance, pixel_size;
    int size[4]; /* points, dots an inch either way, and bits a pixel */
    char registry[NAME_BYTES], variant[NAME_BYTES];

    int code, advance;
    struct box box;
};

/* -1 at the end of the file, or with the fault set. */
static int next_byte(struct parser *parser)
{
    size_t at = parser->offset % sizeof parser->chunk;
    size_t left = parser->font->size - parser->offset;
    if (left == 0 || (at == 0 && !host_font_read(parser->font, parser->offset, parser->chunk,
                                                 MIN(left, sizeof parser->chunk), parser->fault)))
        return -1;
    parser->offset++;
    return (unsigned char)parser->chunk[at];
}

/* Skips blank lines, and what stands before a line's first word, such as a byte-order mark. */
static bool next_line(struct parser *parser)
{
    size_t length = 0;
    int byte = 0;
    while ((byte = next_byte(parser)) >= 0 && !(length > 0 && (byte == '\n' || byte == '\r'))) {
        parser->line_number += byte == '\n';
        if (length < LINE_BYTES - 1 && (length > 0 || (byte > ' ' && byte < 0x7F)))
            parser->line[length++] = (char)byte;
    }
    parser->line[length] = '\0';
    /* The line feed is left for the next call, so that it is counted after this line. */
    parser->offset -= byte == '\n';
    return length > 0;
}

static bool is_keyword(struct parser *parser, const char *keyword)
{
    size_t length = strcspn(parser->line, " \t");
    parser->rest = parser->line + length;
    return jlx_word_is(parser->line, length, keyword);
}

/* Leaves alone those that the line lacks. */
static void read_numbers(const struct parser *parser, int *numbers, int count)
{
    const char *at = parser->rest;
    for (int i = 0; i < count; i++) {
        char *end = NULL;
        at += strspn(at, " \t\"");
        long number = strtol(at, &end, strncasecmp(at, "0x", 2) == 0 ? 16 : 10);
        if (end == at)
            return;
        numbers[i] = (int)MAX(MIN(number, NUMBER_MAX), -NUMBER_MAX);
        at = end + strcspn(end, " \t");
    }
}

static struct box read_box(const struct parser *parser)
{
    int numbers[4] = {0};
    read_numbers(parser, numbers, 4);
    return (struct box){numbers[0], numbers[1], numbers[2], numbers[3]};
}

static void read_name(const char *text, const char *ends, char name[NAME_BYTES])
{
    text += strspn(text, " \t\"");
    snprintf(name, NAME_BYTES, "%.*s", (int)strcspn(text, ends), text);
}

/* A full X11 name has 14 fields, of which the last two give the code. */
static void read_font_name(struct parser *parser)
{
    const char *field = parser->rest;
    for (int i = 0; i < 13 && field; i++)
        field = strchr(field + (*field != '\0'), '-');
    if (!field || !strchr(field + 1, '-'))
        return;
    read_name(field + 1, "-", parser->registry);
    read_name(strchr(field + 1, '-') + 1, " \t\"", parser->variant);
}

static void read_header_line(struct parser *parser)
{
    if (is_keyword(parser, "FONT") && !parser->registry[0])
        read_font_name(parser);
    else if (is_keyword(parser, "SIZE"))
        read_numbers(parser, parser->size, 4);
    else if (is_keyword(parser, "FONTBOUNDINGBOX"))
        parser->font_box = read_box(parser);
    else if (is_keyword(parser, "FONT_ASCENT"))
        read_numbers(parser, &parser->ascent, 1);
    else if (is_keyword(parser, "FONT_DESCENT"))
        read_numbers(parser, &parser->descent, 1);
    else if (is_keyword(parser, "PIXEL_SIZE"))
        read_numbers(parser, &parser->pixel_size, 1);
    else if (is_keyword(parser, "DWIDTH"))
        read_numbers(parser, &parser->font_advance, 1);
    else if (is_keyword(parser, "CHARSET_REGISTRY"))
        read_name(parser->rest, " \t\"", parser->registry);
    else if (is_keyword(parser, "CHARSET_ENCODING"))
        read_name(parser->rest, " \t\"", parser->variant);
}

static bool refuse(const struct parser *parser, const char *cause)
{
    return fail(parser->fault, FAULT_STATE, "%s, line %d: %s", parser->font->path,
                parser->line_number + 1, cause);
}

/* Of a grey pixel, only the high bit counts. Digits that are missing are white. */
static bool read_row(const struct parser *parser, uint8_t *row)
{
    int bits =
        parser->size[3] == 2 || parser->size[3] == 4 || parser->size[3] == 8 ? parser->size[3] : 1;
    int digits = (int)strspn(parser->line, "0123456789ABCDEFabcdef");
    if (!strchr(" \t", parser->line[digits]))
        return refuse(parser, "a row of a glyph must be hex digits");
    for (int x = 0; x < parser->box.width && x * bits / 4 < digits; x++)
        if (jlx_hex_digit(parser->line[x * bits / 4]) << (x * bits % 4) & 8)
            row[x / 8] |= (uint8_t)(0x80 >> x % 8);
    return true;
}

/* Reads the rows that follow BITMAP, and the line that ends them. */
static bool read_glyph(struct parser *parser, struct bdf *bdf)
{
    const struct box box = parser->box;
    if (box.width < 0 || box.height < 0 || parser->advance > GLYPH_SIDE_MAX ||
        MAX(box.x + box.width, 0) - MIN(box.x, 0) > GLYPH_SIDE_MAX ||
        MAX(box.y + box.height, 0) - MIN(box.y, 0) > GLYPH_SIDE_MAX)
        return refuse(parser, "a glyph must fit in 192 by 192 pixels");
    size_t pitch = (size_t)howmany(box.width, 8);
    size_t size = pitch * (size_t)box.height;
    uint8_t rows[GLYPH_BYTES_MAX];
    memset(rows, 0, size);
    int count = 0;
    for (; next_line(parser) && !is_keyword(parser, "ENDCHAR") &&
           !is_keyword(parser, "STARTCHAR") && !is_keyword(parser, "ENDFONT");
         count += !is_keyword(parser, "COMMENT"))
        if (count < box.height && !is_keyword(parser, "COMMENT") &&
            !read_row(parser, rows + pitch * (size_t)count))
            return false;
    if (!parser->line[0]) {
        log_warning("%s is cut short, so other fonts stand in for what it lacks",
                    parser->font->path);
        return true;
    }
    struct entry entry = {
        (uint32_t)parser->code,
        (uint32_t)bdf->rows.end,
        (uint8_t)box.width,
        (uint8_t)box.height,
        (int16_t)box.x,
        (int16_t)(box.y + box.height),
        (int16_t)(parser->advance == UNSET ? box.x + box.width : MAX(parser->advance, 0))};
    return parser->code < 0 ||
           (jlx_buffer_append(&bdf->rows, rows, MAX(size, 1)) &&
            jlx_buffer_append(&bdf->entries, &entry, sizeof entry)) ||
           fail_no_memory(parser->fault);
}

static bool read_lines(struct parser *parser, struct bdf *bdf)
{
    bool is_in_header = true;
    while (next_line(parser)) {
        if (!is_in_header && is_keyword(parser, "BITMAP") && !read_glyph(parser, bdf))
            return false;
        if (is_keyword(parser, "STARTCHAR")) {
            is_in_header = false;
            parser->code = -1;
            parser->advance = parser->font_advance;
            parser->box = parser->font_box;
        } else if (is_in_header) {
            read_header_line(parser);
        } else if (is_keyword(parser, "ENCODING")) {
            int codes[2] = {-1, -1};
            read_numbers(parser, codes, 2);
            parser->code = codes[0] < 0 ? codes[1] : codes[0];
        } else if (is_keyword(parser, "DWIDTH")) {
            read_numbers(parser, &parser->advance, 1);
        } else if (is_keyword(parser, "BBX")) {
            parser->box = read_box(parser);
        }
    }
    return parser->fault->code == FAULT_NONE;
}

static size_t entry_count(const struct bdf *bdf)
{
    return bdf->entries.end / sizeof(struct entry);
}

static int compare_codes(const void *a, const void *b)
{
    return (int)((const struct entry *)a)->code - (int)((const struct entry *)b)->code;
}

static int compare_entries(const void *a, const void *b)
{
    bool is_later = ((const struct entry *)a)->offset > ((const struct entry *)b)->offset;
    return compare_codes(a, b) ? compare_codes(a, b) : is_later ? 1 : -1;
}

static bool find(struct host_font *font, uint32_t character, struct raster *raster,
                 struct fault *fault)
{
    (void)fault;
    const struct bdf *bdf = font->state;
    const struct entry *entries = (const void *)bdf->entries.bytes;
    const struct entry *entry = NULL;
    uint32_t codes[CODING_CODES_MAX];
    for (int i = 0, count = coding_codes(&bdf->coding, character, codes); i < count && !entry; i++)
        entry = bsearch(&(struct entry){.code = codes[i]}, entries, entry_count(bdf), sizeof *entry,
                        compare_codes);
    if (!entry)
        return false;
    /* Of two glyphs with one code, the later counts, as in X11. */
    while (entry + 1 < entries + entry_count(bdf) && entry[1].code == entry->code)
        entry++;
    *raster = (struct raster){(const uint8_t *)bdf->rows.bytes + entry->offset,
                              howmany(entry->width, 8),
                              entry->width,
                              entry->height,
                              entry->left,
                              entry->top,
                              entry->advance};
    /* Some editors give every glyph a step of 0, though only a mark can do without one. */
    if (entry->advance <= 0 && (character < 0x300 || character >= 0x2E80) &&
        !unicode_is_mark(character))
        raster->advance = MAX(entry->left, 0) + entry->width;
    return true;
}

static void release(void *state)
{
    struct bdf *bdf = state;
    jlx_buffer_release(&bdf->entries);
    jlx_buffer_release(&bdf->rows);
    free(bdf);
}

/* The line is as the font says, or else as high as its box, or else as its glyphs. */
static void choose_line(struct host_font *font, const struct parser *parser, const struct bdf *bdf)
{
    int ascent = parser->ascent;
    int descent = parser->descent;
    bool is_useless = ascent <= 0 && descent <= 0;
    if (is_useless || ascent == UNSET)
        ascent = parser->font_box.height + parser->font_box.y;
    if (is_useless || descent == UNSET)
        descent = -parser->font_box.y;
    const struct entry *entries = (const void *)bdf->entries.bytes;
    for (size_t i = 0; i < entry_count(bdf); i++) {
        font->ink_ascent = MAX(font->ink_ascent, entries[i].top);
        font->ink_descent = MAX(font->ink_descent, entries[i].height - entries[i].top);
    }
    if (ascent + descent <= 0) {
        ascent = font->ink_ascent;
        descent = font->ink_descent;
    }
    font->ascent = MAX(MIN(ascent, GLYPH_SIDE_MAX), 1);
    font->height = MIN(font->ascent + MAX(descent, 0), GLYPH_SIDE_MAX);
}

static bool check_wishes(const struct parser *parser, const struct font_file *file)
{
    int pixels = file->pixels;
    int64_t face = 0;
    if (pixels && pixels != parser->font->height && pixels != parser->pixel_size &&
        pixels != parser->size[0] &&
        pixels != ((int64_t)parser->size[0] * parser->size[2] + 36) / 72)
        return fail(parser->fault, FAULT_RANGE, "%s has no size of %d pixels; leave the size out",
                    file->path, pixels);
    if (file->face && jlx_word_to_integer(file->face, strlen(file->face), &face) && face != 0)
        return fail(parser->fault, FAULT_RANGE, "%s has only one face; leave the face out",
                    file->path);
    return true;
}

bool bdf_open(struct host_font *font, const struct font_file *file, struct fault *fault)
{
    struct parser parser = {
        .font = font, .fault = fault, .ascent = UNSET, .descent = UNSET, .font_advance = UNSET};
    next_line(&parser);
    if (font->size >= 2 && parser.offset <= sizeof parser.chunk &&
        (memcmp(parser.chunk, "\xFF\xFE", 2) == 0 || memcmp(parser.chunk, "\xFE\xFF", 2) == 0))
        return fail(fault, FAULT_STATE, "%s is UTF-16 text; save a BDF font as ASCII", font->path);
    if (!is_keyword(&parser, "STARTFONT") && !is_keyword(&parser, "COMMENT") &&
        !is_keyword(&parser, "STARTCHAR"))
        return false;
    struct bdf *bdf = calloc(1, sizeof *bdf);
    if (!bdf)
        return fail_no_memory(fault);
    font->state = bdf;
    font->find = find;
    font->release = release;
    parser.offset = 0;
    parser.line_number = 0;
    if (!read_lines(&parser, bdf) ||
        !coding_choose(&bdf->coding, parser.registry, parser.variant, font->path, fault))
        return false;
    if (entry_count(bdf) == 0)
        return fail(fault, FAULT_STATE, "%s has no glyph with a code", font->path);
    qsort(bdf->entries.bytes, entry_count(bdf), sizeof(struct entry), compare_entries);
    choose_line(font, &parser, bdf);
    font->is_gb2312 = bdf->coding.kind == CODING_GB2312;
    return check_wishes(&parser, file);
}
