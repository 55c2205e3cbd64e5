#include "daemon/font/host.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/font/reader.h"

static struct host_font *open_file(const char *path, struct fault *fault)
{
    struct host_font *font = calloc(1, sizeof *font + strlen(path) + 1);
    if (!font) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    struct stat status;
    memcpy(font->path, path, strlen(path) + 1);
    font->file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (font->file < 0 || fstat(font->file, &status) != 0) {
        bool may_pass = errno == ENOMEM || errno == EMFILE || errno == ENFILE;
        jlx_fault_set(fault, may_pass ? FAULT_LIMIT : FAULT_STATE, "%s: %s", path, strerror(errno));
    } else if (!S_ISREG(status.st_mode) || status.st_size == 0) {
        jlx_fault_set(fault, FAULT_STATE, "%s is not a font: it is %s", path,
                      S_ISREG(status.st_mode) ? "empty" : "no ordinary file");
    } else {
        font->size = (size_t)status.st_size;
        return font;
    }
    host_font_close(font);
    return NULL;
}

struct host_font *host_font_open(const struct font_file *file, struct fault *fault)
{
    struct host_font *font = open_file(file->path, fault);
    if (!font)
        return NULL;
    fault->code = FAULT_NONE;
    if (bdf_open(font, file, fault) || (fault->code == FAULT_NONE && hzk_open(font, file, fault)) ||
        (fault->code == FAULT_NONE && freetype_open(font, file, fault)))
        return font;
    host_font_close(font);
    return NULL;
}

struct host_font *host_font_open_pcf(const char *path, int height, int ascent, struct fault *fault)
{
    struct host_font *font = open_file(path, fault);
    if (!font || !pcf_open(font, fault)) {
        host_font_close(font);
        return NULL;
    }
    font->height = height;
    font->ascent = ascent;
    return font;
}

void host_font_close(struct host_font *font)
{
    if (!font)
        return;
    if (font->state)
        font->release(font->state);
    if (font->file >= 0)
        close(font->file);
    free(font);
}

struct line_room host_font_room(const struct host_font *font)
{
    int ascent = MAX(font->ascent, font->ink_ascent);
    return (struct line_room){ascent + MAX(font->height - font->ascent, font->ink_descent), ascent};
}

bool host_font_is_scalable(const struct host_font *font)
{
    return font && font->is_scalable;
}

int host_font_gb2312_height(const struct host_font *font)
{
    return font->is_gb2312 ? font->height : 0;
}

/* The file is never mapped: one that was overwritten in place would mean SIGBUS. */
bool host_font_read(const struct host_font *font, size_t offset, void *bytes, size_t count,
                    struct fault *fault)
{
    ssize_t size = pread(font->file, bytes, count, (off_t)offset);
    if (size < 0)
        return fail(fault, FAULT_LIMIT, "the font %s cannot be read: %s", font->path,
                    strerror(errno));
    return (size_t)size == count ||
           fail(fault, FAULT_STATE, "the font %s has been cut short", font->path);
}

static bool is_inked(const struct raster *raster, int x, int y)
{
    return raster->rows[y * raster->pitch + x / 8] << (x % 8) & 0x80;
}

/* From the pen on the baseline. Files often pad a glyph with white. */
static struct rect ink_of(const struct raster *raster)
{
    struct rect ink = {0};
    for (int y = 0; y < raster->height; y++)
        for (int x = 0; x < raster->width; x++)
            if (is_inked(raster, x, y))
                ink = rect_union(ink, (struct rect){raster->left + x, y - raster->top, 1, 1});
    return ink;
}

bool host_font_glyph(struct host_font *font, uint32_t character, uint8_t *storage,
                     struct glyph *glyph, struct fault *fault)
{
    struct raster raster;
    if (!font->find(font, character, &raster, fault))
        return false;
    bool is_mark = raster.advance <= 0 && raster.width > 0;
    int width = raster.advance;
    if (is_mark) {
        /* It hangs back from the pen, or in a right-to-left script, forward. */
        width = roundup(
            raster.left < 0 ? MAX(-raster.left, raster.width) : raster.left + raster.width, 8);
        if (raster.left < 0)
            raster.left = MIN(width + raster.left, width - raster.width);
    }
    /* The cell grows to hold any ink that reaches out of it. */
    struct rect cell = {0, -font->ascent, MAX(MIN(width, GLYPH_SIDE_MAX), 0), font->height};
    struct rect ink = ink_of(&raster);
    struct rect whole = rect_is_empty(ink) ? cell : rect_union(cell, ink);
    if (whole.width > GLYPH_SIDE_MAX || whole.height > GLYPH_SIDE_MAX)
        whole = rect_union(cell, (struct rect){0, cell.y, cell.width, ink.y + ink.height - cell.y});
    whole.height = MIN(whole.height, GLYPH_SIDE_MAX);
    *glyph = (struct glyph){.bitmap = bitmap_over(storage, whole.width, whole.height, 1),
                            .ascent = -whole.y,
                            .left_overhang = -whole.x,
                            .right_overhang = whole.x + whole.width - cell.width,
                            .is_mark = is_mark};
    for (int y = 0; y < raster.height; y++)
        for (int x = 0; x < raster.width; x++)
            if (is_inked(&raster, x, y))
                bitmap_set(&glyph->bitmap, raster.left + x - whole.x, y - raster.top - whole.y,
                           LEVEL_BLACK);
    return true;
}
