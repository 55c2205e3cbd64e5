/* Between host.c and the reader of each kind of font file. */
#ifndef FONT_READER_H
#define FONT_READER_H

#include "daemon/font/host.h"

/* A glyph as files hold it: rows, with the high bit leftmost. */
struct raster {
    const uint8_t *rows; /* good until the reader's next call */
    int pitch, width, height;
    int left, top; /* of the first pixel, from the pen on the baseline */
    int advance;
};

struct host_font {
    int file;
    size_t size;
    /* The reader's open function sets these. `find` answers as host_font_glyph() does. */
    int height, ascent;
    int ink_ascent, ink_descent; /* the most that any glyph takes, or 0 if that is not known */
    bool is_gb2312, is_scalable;
    bool (*find)(struct host_font *font, uint32_t character, struct raster *raster,
                 struct fault *fault);
    void (*release)(void *state); /* also after a failed open */
    void *state;
    char path[];
};

/* For bytes that lie within font->size. */
bool host_font_read(const struct host_font *font, size_t offset, void *bytes, size_t count,
                    struct fault *fault);

bool freetype_open(struct host_font *font, const struct font_file *file, struct fault *fault);
bool pcf_open(struct host_font *font, struct fault *fault);

/* These are false with `fault` left alone if nothing suggests their kind of file. */
bool bdf_open(struct host_font *font, const struct font_file *file, struct fault *fault);
bool hzk_open(struct host_font *font, const struct font_file *file, struct fault *fault);

#endif
