#include "daemon/font/charset.h"

#include <iconv.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/font/gb2312.h"
#include "protocol/util/utf8.h"
#include "protocol/util/words.h"

enum { LONG_CODES_KEPT = 509 };

/* Zero until needed, so a page of these costs no memory before then. */
static uint32_t from_pair[0xFF - 0x81][0xFF - 0x40];
static struct {
    uint32_t code, character;
} from_long_code[LONG_CODES_KEPT];

static iconv_t converter(void)
{
    static const char *const names[] = {"GB18030", "GBK"};
    static iconv_t opened;
    for (size_t i = 0; !opened && i < COUNT_OF(names); i++) {
        iconv_t attempt = iconv_open("UTF-8", names[i]);
        opened = (intptr_t)attempt == -1 ? NULL : attempt;
    }
    return opened;
}

/* 0 if the bytes are not one character. */
static uint32_t convert(const uint8_t *bytes, size_t size)
{
    char code[4];
    char utf8[8];
    char *in = memcpy(code, bytes, size);
    char *out = utf8;
    size_t room = sizeof utf8;
    uint32_t character = 0;
    if (converter() && iconv(converter(), &in, &size, &out, &room) != (size_t)-1)
        jlx_utf8_decode(utf8, sizeof utf8 - room, &character);
    return character;
}

static uint32_t decode_pair(const uint8_t *bytes)
{
    uint32_t character = gb2312_decode((unsigned)bytes[0] << 8 | bytes[1]);
    if (character)
        return character;
    if (bytes[1] < 0x40 || bytes[1] == 0xFF)
        return 0;
    int extended = (bytes[0] - 0xAA) * GB2312_CELLS + bytes[1] - 0xA1;
    if (bytes[1] >= 0xA1 && extended >= 0 && extended < EXTENDED_COUNT)
        return (uint32_t)(EXTENDED_FIRST + extended);
    uint32_t *known = &from_pair[bytes[0] - 0x81][bytes[1] - 0x40];
    if (!*known)
        *known = convert(bytes, 2);
    return *known;
}

static uint32_t decode_long_code(const uint8_t *bytes)
{
    uint32_t code = 0;
    memcpy(&code, bytes, sizeof code);
    size_t slot = code % LONG_CODES_KEPT;
    if (from_long_code[slot].code != code || !from_long_code[slot].character) {
        from_long_code[slot].code = code;
        from_long_code[slot].character = convert(bytes, 4);
    }
    return from_long_code[slot].character;
}

/* Returns the size of the first character, or 0 with the reason in `fault`. */
static size_t decode_gbk(const uint8_t *bytes, size_t size, uint32_t *character,
                         struct fault *fault)
{
    size_t needed = size > 1 && bytes[1] >= '0' && bytes[1] <= '9' ? 4 : 2;
    bool can_lead = bytes[0] > 0x80 && bytes[0] < 0xFF;
    if (can_lead && size < needed) {
        jlx_fault_set(fault, FAULT_ENCODING, "the text ends in half a character");
        return 0;
    }
    *character = !can_lead ? 0 : needed == 2 ? decode_pair(bytes) : decode_long_code(bytes);
    if (*character)
        return needed;
    if (!can_lead || converter())
        jlx_fault_set(fault, FAULT_ENCODING, "the text is not valid GB2312 or GBK");
    else
        jlx_fault_set(
            fault, FAULT_UNSUPPORTED,
            "the text is not GB2312, and the rest of GBK needs an iconv with GB18030 or GBK");
    return 0;
}

bool charset_decode(enum encoding encoding, const char *bytes, size_t size, struct text *text,
                    struct fault *fault)
{
    size_t at = 0;
    for (; at < MIN(size, TEXT_MAX_CHARACTERS) && (uint8_t)bytes[at] < 0x80; at++)
        text->characters[at] = (uint8_t)bytes[at];
    text->length = (int)at;
    text->is_cut = false;
    while (at < size) {
        uint32_t character = (uint8_t)bytes[at];
        size_t used = 1;
        if (character >= 0x80 && encoding == ENCODING_GBK) {
            used = decode_gbk((const uint8_t *)bytes + at, size - at, &character, fault);
        } else if (character >= 0x80) {
            used = jlx_utf8_decode(bytes + at, size - at, &character);
            if (used == 0)
                jlx_fault_set(fault, FAULT_ENCODING, "the text is not valid UTF-8");
        }
        if (used == 0)
            return fail(fault, fault->code, "%s (byte %zu, %02X)", fault->message, at + 1,
                        (uint8_t)bytes[at]);
        at += used;
        if (text->length < TEXT_MAX_CHARACTERS)
            text->characters[text->length++] = character;
        else
            text->is_cut = true;
    }
    return true;
}

uint32_t charset_plain(uint32_t character)
{
    static const uint_least16_t pinyin[] = u"āáǎàēéěèīíǐìōóǒòūúǔùǖǘǚǜüêɑḿńňǹɡ";
    if (character < EXTENDED_FIRST || character >= EXTENDED_FIRST + EXTENDED_COUNT)
        return character;
    uint32_t index = character - EXTENDED_FIRST;
    if (index >= GB2312_CELLS)
        return pinyin[index - GB2312_CELLS];
    return '!' + index == '$' ? u'¥' : '!' + index;
}
