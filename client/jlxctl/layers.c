#include "client/jlxctl/layers.h"

#include <stdio.h>
#include <string.h>

#include "protocol/reply.h"
#include "protocol/util/words.h"

struct listed_layer layer_in_listing(const char *listing, const char *name)
{
    char key[sizeof "layer." + NAME_MAX_BYTES];
    snprintf(key, sizeof key, "layer.%s", name);
    const char *at = reply_field(listing, key, &(size_t){0});
    int numbers[5] = {0};
    for (size_t i = 0; at && i < COUNT_OF(numbers); i++) {
        size_t length = strcspn(at, ", ");
        int64_t number = 0;
        jlx_word_to_integer(at, length, &number);
        numbers[i] = (int16_t)number;
        at += length + (at[length] == ',');
    }
    return (struct listed_layer){{numbers[0], numbers[1], numbers[2], numbers[3]}, numbers[4]};
}

struct listed_layer listed_layer(const struct jlx *jlx, const char *name)
{
    return layer_in_listing(jlx_reply(jlx), name);
}

struct listed_layer listed_front_layer(const struct jlx *jlx)
{
    const char *names = jlx_field(jlx, "layers");
    const char *comma = names ? strrchr(names, ',') : NULL;
    return listed_layer(jlx, comma ? comma + 1 : "main");
}
