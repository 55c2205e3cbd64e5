#include "protocol/verbs.h"

#include <stdio.h>
#include <string.h>

#include "protocol/util/words.h"

// clang-format off
#define NUMBER(label, low, high) {.name = (label), .kind = VALUE_NUMBER, .min = (low), .max = (high)}
#define CHOICE(label, list) {.name = (label), .kind = VALUE_CHOICE, .choices = (list)}
#define SWITCH(label, list) {.name = (label), .kind = VALUE_SWITCH, .choices = (list)}
#define SECONDS(label) {.name = (label), .kind = VALUE_SECONDS, .max = DURATION_MAX_S}
#define OTHER(label, value_kind) {.name = (label), .kind = (value_kind)}
#define YIELDING_NUMBER(label, low, high) \
    {.name = (label), .kind = VALUE_NUMBER, .min = (low), .max = (high), .yields_to_text = true}
#define ARG(...) (&(const struct parameter)__VA_ARGS__)
#define POSITION(label) ARG(NUMBER(label, 0, COORDINATE_MAX))
#define OFFSET(label) ARG(NUMBER(label, -COORDINATE_MAX, COORDINATE_MAX))
#define SIZE(label) ARG(NUMBER(label, 1, COORDINATE_MAX))
#define CELL POSITION("page"), POSITION("col")
#define POINT POSITION("x"), POSITION("y")
#define ANY_CELL OFFSET("page"), OFFSET("col")
#define ANY_POINT OFFSET("x"), OFFSET("y")
#define ANY_BOX ANY_POINT, SIZE("width"), SIZE("height")
#define BOX POINT, SIZE("width"), SIZE("height")
#define TEXT(label) ARG(OTHER(label, VALUE_TEXT))
#define DATA(label) ARG(OTHER(label, VALUE_DATA))
#define NAME ARG(OTHER("name", VALUE_NAME))
#define LONG_NAME ARG(OTHER("name", VALUE_LONG_NAME))
#define TAKES(...) (const uint8_t[]){__VA_ARGS__, OPTION_COUNT}
#define WITH(option) OPTION_##option
#define LAYOUT WITH(FONT), WITH(SIZE), WITH(INVERT), WITH(ALIGN), WITH(WIDTH), WITH(WRAP), \
               WITH(SCALE), WITH(DX), WITH(DY), WITH(SPACING), WITH(OVERFLOW), WITH(LAYER)
#define STYLE LAYOUT, WITH(TRANSPARENT), WITH(INK)
#define CONTROL WITH(FONT), WITH(SIZE), WITH(FIT), WITH(HEX), WITH(LAYER)
#define NEEDS(which) .right = RIGHT_##which
#define SHAPE WITH(INK), WITH(LAYER)

const struct parameter verb_options[OPTION_COUNT] = {
#define OPTION(id, ...) __VA_ARGS__,
#include "protocol/verbs.def"
};

const struct verb verbs[VERB_COUNT] = {
#define VERB(id, handler, kind, ...) {.name = #id, KIND_##kind, __VA_ARGS__},
#include "protocol/verbs.def"
};
// clang-format on

const struct verb *verb_find(const char *name, size_t length)
{
    for (int id = 0; id < VERB_COUNT; id++)
        if (jlx_word_is(name, length, verbs[id].name))
            return &verbs[id];
    return NULL;
}

bool verb_takes(const struct verb *verb, enum option_id option)
{
    for (const uint8_t *id = verb->options; id && *id != OPTION_COUNT; id++)
        if (*id == option)
            return true;
    return false;
}

enum option_id verb_find_option(const struct verb *verb, const char *name, size_t length)
{
    for (const uint8_t *id = verb->options; id && *id != OPTION_COUNT; id++)
        if (jlx_word_is(name, length, verb_options[*id].name))
            return (enum option_id) * id;
    return OPTION_COUNT;
}

int verb_argument_count(const struct verb *verb)
{
    int count = 0;
    while (count < ARGUMENTS_MAX && verb->arguments[count])
        count++;
    return count;
}

static void append(struct usage *usage, const char *first, const char *second)
{
    size_t used = strlen(usage->text);
    snprintf(usage->text + used, sizeof usage->text - used, "%s%s", first, second);
}

struct usage verb_usage(const struct verb *verb)
{
    struct usage usage = {""};
    int count = verb_argument_count(verb);
    append(&usage, verb->name, "");
    for (int i = 0; i < count; i++) {
        const struct parameter *argument = verb->arguments[i];
        append(&usage, i == verb->required ? " [" : " ",
               argument->choices ? argument->choices : argument->name);
    }
    append(&usage, count > verb->required ? "]" : "", "");
    return usage;
}

struct usage verb_option_usage(const struct verb *verb)
{
    struct usage usage = {""};
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct parameter *option = &verb_options[id];
        if (!verb_takes(verb, id))
            continue;
        char range[32] = "N";
        if (option->kind == VALUE_NUMBER && option->max < COORDINATE_MAX)
            snprintf(range, sizeof range, "%d..%d", option->min, option->max);
        append(&usage, usage.text[0] ? " " : "", option->name);
        append(&usage, "=",
               option->choices                 ? option->choices
               : option->kind == VALUE_NAME    ? "NAME"
               : option->kind == VALUE_PERCENT ? "TEXT"
               : option->kind == VALUE_WORD    ? "A,B,..."
               : option->kind == VALUE_COLOUR  ? "COLOUR"
               : option->kind == VALUE_TIME    ? "UNIXTIME"
               : option->kind == VALUE_SECONDS ? "SECONDS"
                                               : range);
    }
    return usage;
}
