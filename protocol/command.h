/* One line of the protocol, checked against the table of verbs. */
#ifndef PROTOCOL_COMMAND_H
#define PROTOCOL_COMMAND_H

#include "protocol/util/fault.h"
#include "protocol/verbs.h"

/* `text` points into the parsed line and is not terminated. */
struct value {
    const char *text;
    size_t length;
    int64_t number;
};

/* Without the spaces at its ends. */
struct value value_trimmed(struct value value);

/* For VALUE_REAL. */
double value_real(const struct value *value);

/* Replaces the error about a word with a better one, if it has a full-width sign. Always false. */
bool value_explain_wide(struct value word, struct fault *fault);

struct command {
    enum verb_id verb;
    int count;
    struct value arguments[ARGUMENTS_MAX];
    int option_count;
    bool given[OPTION_COUNT]; /* other entries of `options` are not set */
    struct value options[OPTION_COUNT];
};

/* Blank lines and comments, which get no reply. Lines here come without their ending. */
bool line_is_ignored(const char *line, size_t length);

struct value line_first_word(const char *line, size_t length);

bool command_parse(const char *line, size_t length, struct command *command, struct fault *fault);

/* verb_find(), with an error that suggests a spelling. */
const struct verb *command_find_verb(const char *name, size_t length, struct fault *fault);

/* The verb's kind, except that a setting with no value only asks for it. */
static inline enum verb_kind command_kind(const struct command *command)
{
    enum verb_kind kind = verbs[command->verb].kind;
    return kind == KIND_SETS && command->count == 0 ? KIND_ASKS : kind;
}

static inline bool command_has(const struct command *command, enum option_id option)
{
    return command->given[option];
}

/* For numbers, switches and choices. */
static inline int command_option(const struct command *command, enum option_id option, int absent)
{
    return command_has(command, option) ? (int)command->options[option].number : absent;
}

/* For VALUE_REAL. NAN if it is absent. */
double command_real(const struct command *command, enum option_id option);

static inline int command_argument(const struct command *command, int index)
{
    return (int)command->arguments[index].number;
}

#endif
