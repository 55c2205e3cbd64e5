/* Protocol lines that arrive together, as an HTTP body or an MQTT message. */
#ifndef GATEWAY_SCRIPT_H
#define GATEWAY_SCRIPT_H

#include "protocol/command.h"

enum { SCRIPT_MAX_BYTES = 512 * 1024, SCRIPT_MAX_COMMANDS = 10000 };

struct script_line {
    const char *text; /* not terminated */
    size_t length;
    int number;        /* from 1, counting blank lines and comments too */
    enum verb_id verb; /* VERB_COUNT if it must not be sent: script_parse() says why */
    enum verb_kind kind;
    struct value item; /* what it changes, as SAVE names it; empty for nothing */
    bool is_accepted;  /* set by whoever runs the script */
};

struct script {
    char *text;
    struct script_line *lines; /* the commands alone */
    int count;
    struct value layer; /* the one that is selected at the end */
    struct value once;  /* the name that once= gives its first batch, or empty */
};

/* Copies the bytes. After a failure the script is empty. */
bool script_init(struct script *script, const char *bytes, size_t size, struct fault *fault);
void script_release(struct script *script);

/* Whether jlxd would take it as one line, and all of it. */
bool script_line_is_fit(const struct script_line *line, struct fault *fault);
bool script_parse(const struct script_line *line, struct command *command, struct fault *fault);
bool script_uses(const struct script *script, enum verb_id verb);

#endif
