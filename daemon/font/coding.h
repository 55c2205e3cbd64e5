/* How a BDF or PCF font numbers its characters. */
#ifndef FONT_CODING_H
#define FONT_CODING_H

#include <stdint.h>

#include "protocol/util/fault.h"

enum { CODING_CODES_MAX = 2 };

/* Unicode when zeroed. */
struct coding {
    enum { CODING_UNICODE, CODING_GB2312, CODING_ONE_BYTE } kind;
    uint16_t upper_half[128]; /* for the last: the character of each code from 0x80 on, or 0 */
};

/* From the font's CHARSET_REGISTRY and CHARSET_ENCODING. One that names no standard is Unicode. */
bool coding_choose(struct coding *coding, const char *registry, const char *variant,
                   const char *path, struct fault *fault);

/* The codes that the font may have a character under. Returns how many there are. */
int coding_codes(const struct coding *coding, uint32_t character, uint32_t codes[CODING_CODES_MAX]);

#endif
