/* Builds a command from parts, so that no part can be read as another. */
#ifndef LIB_REQUEST_H
#define LIB_REQUEST_H

#include "client/lib/jlx.h"

enum payload {
    PAYLOAD_NONE,
    PAYLOAD_TEXT,
    PAYLOAD_RAW,
    PAYLOAD_HEX,
    PAYLOAD_BASE64,
    PAYLOAD_SERIES
};

/* The parts in the order that they go on the line. All but the verb may be left out. */
struct request {
    const char *verb;
    const char *const *options;
    const char *own_option;
    const char *value, *unit;   /* the plain texts of those options */
    const char *const *choices; /* likewise, ended by NULL */
    const char *word;
    const int *numbers;
    size_t count;
    enum payload payload;
    const void *data;
    size_t size; /* in bytes, or in ints for a series; text is terminated instead */
};

#define NUMBERS(...)                                                                               \
    .numbers = (const int[]){__VA_ARGS__}, .count = sizeof((int[]){__VA_ARGS__}) / sizeof(int)

int jlx_request_send(struct jlx *jlx, const struct request *request);

#endif
