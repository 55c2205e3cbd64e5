#include "protocol/util/colour.h"

#include "protocol/util/hex.h"
#include "protocol/util/words.h"

int32_t colour_parse(const char *word, size_t length)
{
    /* In the order of COLOUR_NAMES, with the values that CSS gives them. */
    static const int32_t named[] = {0x000000, 0xFFFFFF, 0x808080, 0x808080, 0xFF0000, 0x008000,
                                    0x0000FF, 0xFFFF00, 0xFFA500, 0x00FFFF, 0xFF00FF, 0x800080};
    int choice = jlx_word_to_choice(word, length, COLOUR_NAMES);
    if (choice >= 0)
        return named[choice];
    uint8_t parts[3];
    size_t mark = length > 0 && word[0] == '#';
    if (length - mark != 2 * sizeof parts ||
        jlx_hex_decode(word + mark, length - mark, parts) != length - mark)
        return -1;
    return parts[0] << 16 | parts[1] << 8 | parts[2];
}
