/* The tables that are made from verbs.def. */
#ifndef PROTOCOL_VERBS_H
#define PROTOCOL_VERBS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PROTOCOL_VERSION = 1,
    LINE_MAX_BYTES = 256 * 1024, /* without the line ending */
    ARGUMENTS_MAX = 5,
    COORDINATE_MAX = 32767,
    TIME_NEVER = -1,
    DURATION_MAX_S = 366 * 24 * 3600,
    VALUE_MAX_BYTES = 1024, /* of SET's text, in UTF-8 */
    TEXT_SIZE_MIN = 8,      /* in pixels, for size= */
    TEXT_SIZE_MAX = 160,
};

enum verb_id {
#define VERB(name, ...) VERB_##name,
#include "protocol/verbs.def"
    VERB_COUNT,
};

enum option_id {
#define OPTION(id, ...) OPTION_##id,
#include "protocol/verbs.def"
    OPTION_COUNT,
};

enum verb_kind {
    KIND_DRAWS,      /* changes a layer, or which layers there are */
    KIND_SETS,       /* changes what all layers share: the panel, its keys and the glyphs */
    KIND_ASKS,       /* changes nothing, and is answered even under QUIET on */
    KIND_CONNECTION, /* changes only the connection that sends it */
};

/* What a client needs for a verb. From RIGHT_DRAW on, in the order of `may` in the configuration.
 */
enum right {
    RIGHT_OF_KIND, /* draw, settings, read or none, in the order of the kinds above */
    RIGHT_NONE,
    RIGHT_DRAW,
    RIGHT_READ,
    RIGHT_SETTINGS,
    RIGHT_GLYPHS,
    RIGHT_KEYS,
    RIGHT_OF_ARGUMENT, /* that of what its first argument names */
};

enum value_kind {
    VALUE_NUMBER,
    VALUE_REAL,    /* checked here, and read with value_real() */
    VALUE_SECONDS, /* parsed to milliseconds */
    VALUE_TIME,    /* seconds since 1970, parsed to milliseconds; or never */
    VALUE_SWITCH,
    VALUE_CHOICE, /* parsed to its position in `choices` */
    VALUE_COLOUR, /* parsed to 0xRRGGBB, or COLOUR_DEFAULT */
    VALUE_NAME,
    VALUE_LONG_NAME, /* of a template's value */
    VALUE_PERCENT,   /* text as one word, percent-encoded */
    VALUE_WORD,      /* left to the verb's handler */
    VALUE_DATA,      /* the rest of the line, trimmed */
    VALUE_TEXT,      /* the rest of the line after one space, exactly */
};

struct parameter {
    const char *name;
    enum value_kind kind;
    int min, max;
    const char *choices; /* "a|b|c" */
    /* Older programs may start a text with this word, so it is an option only if it is sound. */
    bool yields_to_text;
};

struct verb {
    const char *name;
    enum verb_kind kind;
    const char *summary;
    const struct parameter *arguments[ARGUMENTS_MAX];
    int required;           /* the arguments after these are given all together or not at all */
    const uint8_t *options; /* their ids, up to OPTION_COUNT; NULL if it has none */
    enum right right;
};

extern const struct verb verbs[VERB_COUNT];
extern const struct parameter verb_options[OPTION_COUNT];

/* In either case. NULL if there is no such verb. */
const struct verb *verb_find(const char *name, size_t length);

bool verb_takes(const struct verb *verb, enum option_id option);

/* In either case. OPTION_COUNT if the verb has none of that name. */
enum option_id verb_find_option(const struct verb *verb, const char *name, size_t length);

int verb_argument_count(const struct verb *verb);

struct usage {
    char text[400];
};

/* "CLEAR [page col width pages]" */
struct usage verb_usage(const struct verb *verb);

/* "fill=yes|no layer=NAME"; empty for a verb without options. */
struct usage verb_option_usage(const struct verb *verb);

#endif
