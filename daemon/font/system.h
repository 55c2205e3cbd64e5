/* The fonts that jlxd finds by itself, wherever a distribution installs them. */
#ifndef FONT_SYSTEM_H
#define FONT_SYSTEM_H

#include "daemon/font/host.h"

enum system_font {
    SYSTEM_UNIFONT,
    SYSTEM_UNIFONT_UPPER, /* what lies past U+FFFF, such as emoji */
    SYSTEM_LATIN_10,
    SYSTEM_LATIN_12,
    SYSTEM_HANZI_12,
    SYSTEM_LATIN_16, /* these two are for a system without Unifont */
    SYSTEM_HANZI_16,
    /* The outline fonts, best first. */
    SYSTEM_MICRO_HEI,
    SYSTEM_ZEN_HEI,
    SYSTEM_NOTO_CJK,
    SYSTEM_NOTO,
    SYSTEM_DEJAVU,
    SYSTEM_FONT_COUNT,
};

/* Ready for use when zeroed. Each font is opened on first use, as most screens need only one. */
struct system_fonts {
    struct host_font *opened[SYSTEM_FONT_COUNT];
    bool is_missing[SYSTEM_FONT_COUNT];
};

/* NULL if it is not installed, and `fault` is then left alone. It is set if a later try may work.
 */
struct host_font *system_font(struct system_fonts *fonts, enum system_font which,
                              struct fault *fault);

void system_fonts_close(struct system_fonts *fonts);

#endif
