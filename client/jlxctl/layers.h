/* Reads the reply to LAYERS. Where no listing is given, it must be the library's last reply. */
#ifndef JLXCTL_LAYERS_H
#define JLXCTL_LAYERS_H

#include "client/lib/jlx.h"
#include "protocol/image/rect.h"

struct listed_layer {
    struct rect box;
    int z;
};

/* Zeros if there is no such layer. */
struct listed_layer layer_in_listing(const char *listing, const char *name);
struct listed_layer listed_layer(const struct jlx *jlx, const char *name);

struct listed_layer listed_front_layer(const struct jlx *jlx);

#endif
