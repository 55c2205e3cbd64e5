#include "daemon/font/numeral.h"

#include "daemon/font/unicode.h"

static const uint_least16_t signs[] = u"+-−–±＋－负<>≤≥";
static const uint_least16_t points[] = u".．٫";
static const uint_least16_t currencies[] = u"$¥￥€£₹₩₽฿";
static const uint_least16_t between_digits[] = u",:/'_’，：／٬eExX";
static const uint_least16_t after_digits[] = u"%‰％kKMG";
static const uint_least16_t chinese[] =
    u"〇零一二两三四五六七八九十百千万亿萬億点壹贰叁肆伍陆柒捌玖拾佰仟";

/* The nearest character that is seen, after *at or before it; 0 at the end of the text. */
static uint32_t step(const struct text *text, int *at, int direction)
{
    for (*at += direction; *at >= 0 && *at < text->length; *at += direction) {
        uint32_t character = charset_plain(text->characters[*at]);
        if (character == '\n' || !unicode_is_invisible(character))
            return character;
    }
    return 0;
}

static bool is_figure(uint32_t character)
{
    return unicode_is_digit(character) || unicode_is_among(character, chinese);
}

bool text_has_numeral_at(const struct text *text, int at)
{
    uint32_t character = charset_plain(text->characters[at]);
    if (unicode_is_digit(character))
        return true;
    uint32_t before = step(text, &(int){at}, -1);
    uint32_t after = step(text, &at, 1);
    /* Alone, such a character is more often part of a word. */
    if (unicode_is_among(character, chinese))
        return is_figure(before) || is_figure(after);
    if (unicode_is_among(character, after_digits))
        return unicode_is_digit(before);
    if (unicode_is_among(character, points))
        return unicode_is_digit(after);
    bool is_between = unicode_is_among(character, between_digits) && unicode_is_digit(before);
    if (!is_between && !unicode_is_among(character, signs) &&
        !unicode_is_among(character, currencies))
        return false;
    /* Up to three more may stand before the first digit, as in -$ .5 and in 1e-3. */
    for (int i = 0; i < 3 && (unicode_is_among(after, signs) || unicode_is_among(after, points) ||
                              unicode_is_among(after, currencies) || (after == ' ' && !is_between));
         i++)
        after = step(text, &at, 1);
    return is_figure(after);
}

bool text_cut_is_in_number(const struct text *text, int end, int next)
{
    return end > 0 && next < text->length && text->characters[next - 1] != '\n' &&
           text_has_numeral_at(text, end - 1) && text_has_numeral_at(text, next);
}
