#include "client/gateway/notice.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/reply.h"
#include "protocol/util/hex.h"
#include "protocol/util/textfile.h"
#include "protocol/util/utf8.h"
#include "protocol/util/words.h"
#include "protocol/verbs.h"

enum { DEFAULT_Z = 5 };

bool notice_screen_init(struct notice_screen *screen, const char *z, struct fault *fault)
{
    int64_t value = DEFAULT_Z;
    if (z && (!jlx_word_to_integer(z, strlen(z), &value) || value < 0 || value > COORDINATE_MAX))
        return fail(fault, FAULT_RANGE, "--notice-z must be 0..%d", COORDINATE_MAX);
    *screen = (struct notice_screen){.z = (int)value};
    return true;
}

void notice_screen_resize(struct notice_screen *screen, const char *info)
{
    screen->width = (int)reply_number(info, "width", 0);
    screen->height = (int)reply_number(info, "height", 0);
}

/* Leaves the text in `out`, without the white space around it. */
static bool read_text(const char *bytes, size_t size, char *out, struct fault *fault)
{
    static const char blanks[] = " \t\r\n";
    char *text = jlx_textfile_clean(size > 0 ? bytes : "", &size, fault);
    if (!text)
        return false;
    const char *start = text + strspn(text, blanks);
    size_t length = strlen(start);
    while (length > 0 && strchr(blanks, start[length - 1]))
        length--;
    bool is_valid = jlx_utf8_valid(start, length);
    snprintf(out, NOTICE_MAX_BYTES + 1, "%.*s", (int)length, start);
    free(text);
    if (length > NOTICE_MAX_BYTES)
        return fail(fault, FAULT_LIMIT, "a notice has at most %d bytes", NOTICE_MAX_BYTES);
    return is_valid || fail(fault, FAULT_ENCODING, "a notice must be UTF-8");
}

char *notice_script(const struct notice_screen *screen, const char *bytes, size_t size,
                    struct fault *fault)
{
    /* It is dropped first, so that it comes in front of the layers made since the last one. */
    static const char opening[] = "BEGIN strict=yes\nDROP missing=ok notice\n";
    char text[NOTICE_MAX_BYTES + 1], hex[2 * NOTICE_MAX_BYTES + 1] = "", *script = NULL;
    if (!read_text(bytes, size, text, fault))
        return NULL;
    jlx_hex_encode((const uint8_t *)text, strlen(text), hex);
    /* A notice that is cut short can mean something else, so one that cannot fit scrolls. */
    int length = !text[0] ? asprintf(&script, "%sCOMMIT\n", opening)
                          : asprintf(&script,
                                     "%sLAYER z=%d notice\nLABEL hex=yes fit=yes scroll=yes "
                                     "align=center valign=middle 0 0 %d %d %s\nCOMMIT\n",
                                     opening, screen->z, screen->width, screen->height, hex);
    if (length < 0)
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
    return length < 0 ? NULL : script;
}
