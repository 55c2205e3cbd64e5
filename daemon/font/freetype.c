/*
 * Whatever FreeType reads. It does not survive every failed allocation, and it takes a failed read
 * for a damaged glyph, so it is told of neither: the callback jumps out, all that FreeType holds
 * for this font is freed, and the next glyph opens the font again.
 */
#include "daemon/font/reader.h"

#ifdef HAVE_FREETYPE

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/font/coding.h"
#include "daemon/font/freetype.h"
#include "protocol/util/words.h"
#include FT_BDF_H
#include FT_MODULE_H

/* Stands before each of FreeType's allocations, and links them in a ring. */
struct block {
    _Alignas(max_align_t) struct block *next;
    struct block *previous;
};

struct reader {
    struct host_font *font;
    int pixels;
    long face_index;
    struct coding coding;

    struct block blocks;
    struct FT_MemoryRec_ memory;
    FT_StreamRec stream;
    FT_Library library;
    FT_Face face; /* NULL after a failure */
    jmp_buf escape;
    struct fault *fault;
};

static void release_block(FT_Memory memory, void *bytes)
{
    (void)memory;
    struct block *block = (struct block *)bytes - 1;
    block->previous->next = block->next;
    block->next->previous = block->previous;
    free(block);
}

static void *resize_block(FT_Memory memory, long old_size, long size, void *bytes)
{
    (void)old_size;
    struct reader *reader = memory->user;
    struct block *block =
        realloc(bytes ? (struct block *)bytes - 1 : NULL, sizeof *block + (size_t)size);
    if (!block) {
        jlx_fault_set(reader->fault, FAULT_LIMIT, "out of memory");
        longjmp(reader->escape, 1);
    }
    if (!bytes)
        *block = (struct block){reader->blocks.next, &reader->blocks};
    block->previous->next = block->next->previous = block;
    return block + 1;
}

static void *allocate_block(FT_Memory memory, long size)
{
    return resize_block(memory, 0, size, NULL);
}

static void forget(struct reader *reader)
{
    for (struct block *block = reader->blocks.next, *next; block != &reader->blocks; block = next) {
        next = block->next;
        free(block);
    }
    reader->blocks.next = reader->blocks.previous = &reader->blocks;
    reader->face = NULL;
}

static void release(void *state)
{
    forget(state);
    free(state);
}

static unsigned long read_stream(FT_Stream stream, unsigned long offset, unsigned char *bytes,
                                 unsigned long count)
{
    struct reader *reader = stream->descriptor.pointer;
    if (count == 0)
        return offset > stream->size;
    count = offset < stream->size ? MIN(count, stream->size - offset) : 0;
    if (!host_font_read(reader->font, offset, bytes, count, reader->fault))
        longjmp(reader->escape, 1);
    return count;
}

/* Starts from nothing. */
static bool open_face(struct reader *reader, long index)
{
    forget(reader);
    reader->stream = (FT_StreamRec){
        .size = reader->font->size, .descriptor.pointer = reader, .read = read_stream};
    FT_Open_Args source = {.flags = FT_OPEN_STREAM, .stream = &reader->stream};
    FT_Face face = NULL;
    if (!FT_New_Library(&reader->memory, &reader->library)) {
        FT_Add_Default_Modules(reader->library);
        FT_Set_Default_Properties(reader->library);
        if (!FT_Open_Face(reader->library, &source, index, &face))
            reader->face = face;
    }
    return reader->face ||
           fail(reader->fault, FAULT_STATE, "%s is not a font that FreeType reads, or is damaged",
                reader->font->path);
}

/* The first face is open, and on success the one that is wanted. */
static bool choose_face(struct reader *reader, const char *wanted)
{
    long count = reader->face->num_faces;
    int64_t number = -1;
    char faces[320] = "";
    jlx_word_to_integer(wanted, strlen(wanted), &number);
    for (long index = 0; index < count; index++) {
        if (index > 0 && !open_face(reader, index))
            return false;
        const char *family = reader->face->family_name ? reader->face->family_name : "";
        char name[128];
        snprintf(name, sizeof name, "%s %s", family,
                 reader->face->style_name ? reader->face->style_name : "");
        reader->face_index = index;
        if (index == number || strcasecmp(wanted, family) == 0 || strcasecmp(wanted, name) == 0)
            return true;
        size_t used = strlen(faces);
        snprintf(faces + used, sizeof faces - used, "%s %ld %s", index ? "," : "", index,
                 jlx_quote(name, strlen(name)).text);
    }
    return fail(reader->fault, FAULT_RANGE, "%s has no face %s; it has%s", reader->font->path,
                jlx_quote(wanted, strlen(wanted)).text, faces);
}

static bool choose_coding(struct reader *reader)
{
    FT_Face face = reader->face;
    const char *variant = NULL;
    const char *registry = NULL;
    reader->coding.kind = CODING_UNICODE;
    if (!FT_Select_Charmap(face, FT_ENCODING_UNICODE))
        return true;
    reader->coding.kind = CODING_GB2312;
    if (!FT_Select_Charmap(face, FT_ENCODING_PRC))
        return true;
    if (FT_Get_BDF_Charset_ID(face, &variant, &registry) || face->num_charmaps == 0 ||
        FT_Set_Charmap(face, face->charmaps[0]))
        return fail(reader->fault, FAULT_STATE, "%s has no Unicode or GB2312 character map",
                    reader->font->path);
    return coding_choose(&reader->coding, registry ? registry : "", variant ? variant : "",
                         reader->font->path, reader->fault);
}

bool freetype_set_em(FT_Face face, int pixels)
{
    return face->size->metrics.y_ppem == pixels || !FT_Set_Pixel_Sizes(face, 0, (FT_UInt)pixels);
}

static bool set_own_em(const struct reader *reader)
{
    return freetype_set_em(reader->face, reader->pixels ? reader->pixels : STANDARD_HEIGHT);
}

static bool choose_size(struct reader *reader)
{
    struct host_font *font = reader->font;
    FT_Face face = reader->face;
    int pixels = reader->pixels;
    int strike = -1;
    for (int i = face->num_fixed_sizes - 1; i >= 0; i--)
        if (pixels == 0 || face->available_sizes[i].height == pixels ||
            whole_pixels(face->available_sizes[i].y_ppem) == pixels)
            strike = i;
    font->is_scalable = FT_IS_SCALABLE(face);
    if (font->is_scalable ? !set_own_em(reader) : strike < 0 || FT_Select_Size(face, strike))
        return fail(reader->fault, FAULT_RANGE, "%s has no size of %d pixels; leave the size out",
                    font->path, pixels);
    font->ascent = MAX(MIN(whole_pixels(face->size->metrics.ascender), GLYPH_SIDE_MAX), 1);
    int descent = MAX(-whole_pixels(face->size->metrics.descender), 0);
    font->height = MIN(font->ascent + descent, GLYPH_SIDE_MAX);
    return true;
}

static bool open_reader(struct reader *reader, const char *face)
{
    if (open_face(reader, reader->face_index) && (!face || choose_face(reader, face)) &&
        choose_coding(reader) && choose_size(reader))
        return true;
    forget(reader);
    return false;
}

FT_UInt freetype_glyph_index(const struct host_font *font, uint32_t character)
{
    const struct reader *reader = font->state;
    uint32_t codes[CODING_CODES_MAX];
    FT_UInt index = 0;
    for (int i = 0, count = coding_codes(&reader->coding, character, codes); i < count && !index;
         i++)
        index = FT_Get_Char_Index(reader->face, codes[i]);
    return index;
}

struct wanted {
    uint32_t character;
    struct raster *raster;
};

static bool render(struct host_font *font, FT_Face face, void *context)
{
    const struct wanted *wanted = context;
    FT_UInt index = freetype_glyph_index(font, wanted->character);
    FT_Int32 flags = FT_LOAD_RENDER | FT_LOAD_TARGET_MONO | FT_LOAD_NO_AUTOHINT;
    if (index == 0 || (font->is_scalable && !set_own_em(font->state)) ||
        FT_Load_Glyph(face, index, flags))
        return false;
    const FT_GlyphSlotRec *slot = face->glyph;
    const FT_Bitmap *ink = &slot->bitmap;
    bool is_blank = ink->rows == 0 || !ink->buffer;
    *wanted->raster = (struct raster){.rows = ink->buffer,
                                      .pitch = ink->pitch,
                                      .width = is_blank ? 0 : (int)ink->width,
                                      .height = (int)ink->rows,
                                      .left = slot->bitmap_left,
                                      .top = slot->bitmap_top,
                                      .advance = whole_pixels(slot->advance.x)};
    return is_blank || ink->pixel_mode == FT_PIXEL_MODE_MONO;
}

bool freetype_run(struct host_font *font, bool (*work)(struct host_font *, FT_Face, void *),
                  void *context, struct fault *fault)
{
    struct reader *reader = font->state;
    reader->fault = fault;
    if (setjmp(reader->escape)) {
        forget(reader);
        return false;
    }
    return (reader->face || open_reader(reader, NULL)) && work(font, reader->face, context);
}

static bool find(struct host_font *font, uint32_t character, struct raster *raster,
                 struct fault *fault)
{
    return freetype_run(font, render, &(struct wanted){character, raster}, fault);
}

bool freetype_open(struct host_font *font, const struct font_file *file, struct fault *fault)
{
    struct reader *reader = malloc(sizeof *reader);
    if (!reader)
        return fail_no_memory(fault);
    *reader = (struct reader){
        .font = font,
        .pixels = file->pixels,
        .blocks = {&reader->blocks, &reader->blocks},
        .memory = {reader, allocate_block, release_block, resize_block},
        .fault = fault,
    };
    font->state = reader;
    font->find = find;
    font->release = release;
    if (setjmp(reader->escape))
        return false;
    bool is_open = open_reader(reader, file->face);
    font->is_gb2312 = reader->coding.kind == CODING_GB2312;
    return is_open;
}

#else

bool freetype_open(struct host_font *font, const struct font_file *file, struct fault *fault)
{
    (void)file;
    return fail(fault, FAULT_UNSUPPORTED, "%s needs a jlxd built with FreeType", font->path);
}

#endif
