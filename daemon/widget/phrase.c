#include "daemon/widget/phrase.h"

#include <string.h>

#include "daemon/font/charset.h"
#include "protocol/util/utf8.h"

void phrase_add(struct phrase *phrase, uint32_t character)
{
    if (phrase->length < PHRASE_MAX)
        phrase->characters[phrase->length++] = character;
}

void phrase_append(struct phrase *phrase, const char *utf8)
{
    for (const char *end = utf8 + strlen(utf8); utf8 < end;) {
        uint32_t character = 0;
        size_t used = jlx_utf8_decode(utf8, (size_t)(end - utf8), &character);
        phrase_add(phrase, used ? character : '?');
        utf8 += used ? used : 1;
    }
}

void phrase_join(struct phrase *phrase, const struct phrase *more)
{
    for (int i = 0; i < more->length; i++)
        phrase_add(phrase, more->characters[i]);
}

int phrase_find(const struct phrase *phrase, uint32_t character)
{
    for (int i = 0; i < phrase->length; i++)
        if (phrase->characters[i] == character)
            return i;
    return -1;
}

void phrase_to_utf8(const struct phrase *phrase, char utf8[PHRASE_UTF8_SIZE])
{
    for (int i = 0; i < phrase->length; i++)
        utf8 += jlx_utf8_encode(charset_plain(phrase->characters[i]), utf8);
    *utf8 = '\0';
}
