#include "daemon/font/coding.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "daemon/font/gb2312.h"
#include "protocol/util/words.h"

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* If the C library does not know the code, the font still supplies its ASCII. */
static bool read_upper_half(struct coding *coding, const char *prefix, const char *rest,
                            struct fault *fault)
{
    char name[64];
    snprintf(name, sizeof name, "%s%s", prefix, rest);
    coding->kind = CODING_ONE_BYTE;
    iconv_t converter = iconv_open("UTF-16BE", name);
    if ((intptr_t)converter == -1)
        return errno != ENOMEM || fail_no_memory(fault);
    for (size_t code = 0; code < COUNT_OF(coding->upper_half); code++) {
        char byte = (char)(0x80 + code);
        unsigned char unit[2] = {0};
        iconv(converter, &(char *){&byte}, &(size_t){1}, &(char *){(char *)unit}, &(size_t){2});
        coding->upper_half[code] = (uint16_t)(unit[0] << 8 | unit[1]);
    }
    iconv_close(converter);
    return true;
}

bool coding_choose(struct coding *coding, const char *registry, const char *variant,
                   const char *path, struct fault *fault)
{
    static const char *const refused[] = {"JISX0208", "JISX0212", "JISX0213", "JISC",    "KSC",
                                          "KSX",      "BIG5",     "CNS",      "GB12345", "HKSCS"};
    *coding = (struct coding){0};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        if (starts_with(registry, refused[i]))
            return fail(fault, FAULT_STATE, "%s is coded in %s; it must be in Unicode or GB2312",
                        path, jlx_quote(registry, strlen(registry)).text);
    if (starts_with(registry, "GB2312") || starts_with(registry, "GBK") ||
        starts_with(registry, "GB18030"))
        coding->kind = CODING_GB2312;
    else if (strcasestr(registry, "8859") && *variant && strcmp(variant, "1") != 0)
        return read_upper_half(coding, "ISO-8859-", variant, fault);
    else if (starts_with(registry, "KOI8"))
        return read_upper_half(coding, "KOI8-", strcasecmp(variant, "U") == 0 ? "U" : "R", fault);
    else if (starts_with(registry, "TIS620"))
        return read_upper_half(coding, "TIS-620", "", fault);
    else if (starts_with(registry, "JISX0201"))
        return read_upper_half(coding, "SHIFT_JIS", "", fault);
    else if (starts_with(variant, "CP") || starts_with(registry, "CP"))
        return read_upper_half(coding, starts_with(variant, "CP") ? variant : registry, "", fault);
    else if (starts_with(registry, "IBM") || starts_with(registry, "WINDOWS"))
        return read_upper_half(coding, "CP", variant, fault);
    return true;
}

int coding_codes(const struct coding *coding, uint32_t character, uint32_t codes[CODING_CODES_MAX])
{
    codes[0] = character;
    if (coding->kind == CODING_UNICODE || character < 0x80)
        return 1;
    if (coding->kind == CODING_GB2312) {
        codes[0] = gb2312_encode(character);
        /* X11's fonts leave out the high bit of each byte. */
        codes[1] = codes[0] & 0x7F7F;
        return codes[0] ? 2 : 0;
    }
    for (uint32_t code = 0; code < COUNT_OF(coding->upper_half); code++)
        if (coding->upper_half[code] == character)
            codes[0] = 0x80 + code;
    /* Such a font may have gained more characters, under their Unicode numbers. */
    return codes[0] > 0xFF || coding->upper_half[codes[0] - 0x80] == character;
}
