/* Font files on the host, of any kind. */
#ifndef FONT_HOST_H
#define FONT_HOST_H

#include "daemon/font/glyph.h"
#include "protocol/util/fault.h"

enum { HOST_PIXELS_MIN = 4, HOST_PIXELS_MAX = 96 };

struct font_file {
    const char *name, *path;
    int pixels;       /* with 0, an outline font is 16 pixels high and a bitmap font its own size */
    const char *face; /* of a collection: a number from 0, or a name; NULL for the first */
};

struct host_font;

/* On failure, FAULT_LIMIT means that memory or descriptors ran out, and a later try may work. */
struct host_font *host_font_open(const struct font_file *file, struct fault *fault);

/* The same for an X11 font coded in Unicode, with next to nothing kept in memory. */
struct host_font *host_font_open_pcf(const char *path, int height, int ascent, struct fault *fault);

void host_font_close(struct host_font *font);

/* The line that holds all of a font's glyphs, as far as that is known. */
struct line_room {
    int height, ascent;
};
struct line_room host_font_room(const struct host_font *font);

/* Whether outline.h can use it. False for NULL. */
bool host_font_is_scalable(const struct host_font *font);

/* The height of a font that is coded in GB2312, and so may have no ASCII; 0 for any other. */
int host_font_gb2312_height(const struct host_font *font);

/*
 * False if the font lacks it, and `fault` is then left alone. It is set if the font could not be
 * asked this time. `storage` holds GLYPH_BYTES_MAX.
 */
bool host_font_glyph(struct host_font *font, uint32_t character, uint8_t *storage,
                     struct glyph *glyph, struct fault *fault);

#endif
