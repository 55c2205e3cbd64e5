#include "daemon/font/outline.h"

#ifdef HAVE_FREETYPE

#include "daemon/font/freetype.h"
#include FT_OUTLINE_H

#include "daemon/font/unicode.h"

enum { WIDTH_MAX = 2 * UNITS_PER_EM, BOLD_PARTS_OF_EM = 22 };

struct job {
    uint32_t character;
    int width;
    bool is_bold;
    struct bitmap *cell;
};

static bool load(struct host_font *font, FT_Face face, uint32_t character, long flags)
{
    FT_UInt index = freetype_glyph_index(font, character);
    return index && !FT_Load_Glyph(face, index, (FT_Int32)(flags | FT_LOAD_NO_BITMAP)) &&
           face->glyph->format == FT_GLYPH_FORMAT_OUTLINE &&
           (face->glyph->outline.n_points > 0 || unicode_is_space(character));
}

/* From left to right of the loaded glyph: its advance, and any ink that reaches beyond that. */
static FT_BBox span_of(FT_Face face, uint32_t character)
{
    FT_BBox span;
    FT_Outline_Get_CBox(&face->glyph->outline, &span);
    /* Chinese fonts give the apostrophe a whole em, which would tear an English word apart. */
    if (character == U'’' || character == U'‘') {
        FT_Pos margin = (span.xMax - span.xMin) / 3;
        return (FT_BBox){.xMin = span.xMin - margin, .xMax = span.xMax + margin};
    }
    return (FT_BBox){.xMin = MIN(span.xMin, 0), .xMax = MAX(span.xMax, face->glyph->advance.x)};
}

static int own_width(struct host_font *font, FT_Face face, uint32_t character)
{
    if (!load(font, face, character, FT_LOAD_NO_SCALE) || face->units_per_EM == 0)
        return 0;
    FT_BBox span = span_of(face, character);
    return (int)MIN(FT_MulDiv(span.xMax - span.xMin, UNITS_PER_EM, face->units_per_EM), WIDTH_MAX);
}

/* Fonts often leave ℃ and ℉ out, though they have both halves. */
static uint32_t letter_after_degree(uint32_t character)
{
    return character == U'℃' ? 'C' : character == U'℉' ? 'F' : 0;
}

static bool measure(struct host_font *font, FT_Face face, void *context)
{
    struct job *job = context;
    uint32_t letter = letter_after_degree(job->character);
    int width = own_width(font, face, job->character);
    if (width > 0 && job->character >= '0' && job->character <= '9') {
        for (uint32_t digit = '0'; digit <= '9'; digit++) {
            int other = own_width(font, face, digit);
            width = MAX(width, other);
        }
    } else if (width == 0 && letter) {
        int ring = own_width(font, face, U'°');
        int rest = own_width(font, face, letter);
        width = ring > 0 && rest > 0 ? MIN(ring + rest, WIDTH_MAX) : 0;
    }
    job->width = width;
    return true;
}

/* Flattens what is too tall for the line, such as an accented capital, so that nothing is cut. */
static void squeeze(FT_Outline *outline, int width, int size)
{
    const FT_Fixed one = 0x10000;
    FT_Pos above = outline_ascent(size) * 64L;
    FT_Pos below = size * 64L - above;
    FT_BBox ink;
    FT_Outline_Get_CBox(outline, &ink);
    FT_Matrix matrix = {.xx = one, .yy = one};
    if (ink.xMax - ink.xMin > width * 64L)
        matrix.xx = FT_DivFix(width * 64L, ink.xMax - ink.xMin);
    if (ink.yMax - ink.yMin > size * 64L)
        matrix.yy = FT_DivFix(size * 64L, ink.yMax - ink.yMin);
    if (ink.yMax > above && ink.yMin > -below / 2)
        matrix.yy = FT_DivFix(above, ink.yMax);
    FT_Outline_Transform(outline, &matrix);
}

static int level_at(const FT_Bitmap *ink, int x, int y)
{
    const uint8_t *row = ink->buffer + y * ink->pitch;
    if (ink->pixel_mode == FT_PIXEL_MODE_MONO)
        return row[x / 8] << (x % 8) & 0x80 ? LEVEL_BLACK : LEVEL_WHITE;
    return (row[x] * LEVEL_BLACK + 127) / 255;
}

/* Centres a character in `width` columns of the cell, from `left` on. */
static bool draw_part(struct host_font *font, FT_Face face, const struct job *job,
                      uint32_t character, int left, int width)
{
    struct bitmap *cell = job->cell;
    FT_Render_Mode mode = cell->depth == 1 ? FT_RENDER_MODE_MONO : FT_RENDER_MODE_NORMAL;
    /* Hinting narrows a decimal point to the width of the thinnest stroke. */
    FT_Int32 target =
        unicode_is_among(character, u".:") ? FT_LOAD_TARGET_LIGHT : FT_LOAD_TARGET_(mode);
    if (!load(font, face, character, target | FT_LOAD_FORCE_AUTOHINT))
        return false;
    FT_GlyphSlot slot = face->glyph;
    if (job->is_bold) {
        FT_Pos added = MAX(outline_em(cell->height) / BOLD_PARTS_OF_EM, 1) * 64L;
        FT_Outline_EmboldenXY(&slot->outline, added, 0);
        slot->advance.x += added;
    }
    squeeze(&slot->outline, width, cell->height);
    FT_BBox span = span_of(face, character);
    if (FT_Render_Glyph(slot, mode))
        return false;
    const FT_Bitmap *ink = &slot->bitmap;
    int x = (width - whole_pixels(span.xMax + span.xMin)) / 2 + slot->bitmap_left;
    int y = outline_ascent(cell->height) - slot->bitmap_top;
    x = left + MAX(MIN(x, width - (int)ink->width), 0);
    y = MAX(MIN(y, cell->height - (int)ink->rows), 0);
    bool is_lost = slot->outline.n_points > 0;
    for (int row = 0; row < (int)ink->rows; row++) {
        for (int column = 0; column < (int)ink->width; column++) {
            int level = level_at(ink, column, row);
            is_lost &= level == LEVEL_WHITE;
            if (level != LEVEL_WHITE)
                bitmap_set(cell, x + column, y + row, level);
        }
    }
    /* At the smallest sizes it may fall between the pixels. */
    if (is_lost)
        bitmap_set(cell, x, y, LEVEL_BLACK);
    return true;
}

static bool draw(struct host_font *font, FT_Face face, void *context)
{
    const struct job *job = context;
    int width = job->cell->width;
    int em = outline_em(job->cell->height);
    uint32_t letter = letter_after_degree(job->character);
    if (!freetype_set_em(face, em))
        return false;
    if (draw_part(font, face, job, job->character, 0, width))
        return true;
    int ring = own_width(font, face, U'°') * em / UNITS_PER_EM;
    return letter && draw_part(font, face, job, U'°', 0, ring) &&
           draw_part(font, face, job, letter, ring, width - ring);
}

int outline_width(struct host_font *font, uint32_t character, struct fault *fault)
{
    struct job job = {.character = character};
    return freetype_run(font, measure, &job, fault) ? job.width : 0;
}

void outline_draw(struct host_font *font, uint32_t character, bool is_bold, struct bitmap *cell,
                  struct fault *fault)
{
    struct job job = {.character = character, .is_bold = is_bold, .cell = cell};
    if (!freetype_run(font, draw, &job, fault) && fault->code == FAULT_NONE)
        jlx_fault_set(fault, FAULT_STATE, "the font's glyph for U+%04X is damaged", character);
}

#else

/* No font is scalable, so these are never reached. */
int outline_width(struct host_font *font, uint32_t character, struct fault *fault)
{
    (void)font, (void)character, (void)fault;
    return 0;
}

void outline_draw(struct host_font *font, uint32_t character, bool is_bold, struct bitmap *cell,
                  struct fault *fault)
{
    (void)font, (void)character, (void)is_bold, (void)cell, (void)fault;
}

#endif
