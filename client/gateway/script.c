#include "client/gateway/script.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/util/textfile.h"

static const char utf8_mark[] = "\xEF\xBB\xBF";

static bool starts_with(const char *bytes, size_t size, const char *start)
{
    return size >= strlen(start) && memcmp(bytes, start, strlen(start)) == 0;
}

bool script_line_is_fit(const struct script_line *line, struct fault *fault)
{
    if (line->length > LINE_MAX_BYTES)
        return fail(fault, FAULT_LIMIT, "the line is over the limit of %d bytes", LINE_MAX_BYTES);
    if (memchr(line->text, '\r', line->length) || memchr(line->text, '\0', line->length))
        return fail(fault, FAULT_SYNTAX, "the line holds a CR or a NUL; hex=yes carries any text");
    return true;
}

bool script_parse(const struct script_line *line, struct command *command, struct fault *fault)
{
    return script_line_is_fit(line, fault) &&
           command_parse(line->text, line->length, command, fault);
}

static struct value named(const char *name)
{
    return (struct value){name, strlen(name), 0};
}

/* Follows the script's choice of layer, as if jlxd accepted every line. */
static struct value find_item(struct script *script, const struct command *command)
{
    struct value name = command->arguments[0];
    switch (command->verb) {
    case VERB_LAYER:
        return script->layer = name;
    case VERB_DROP:
        if (name.length == script->layer.length &&
            memcmp(name.text, script->layer.text, name.length) == 0)
            script->layer = named("main");
        return name;
    case VERB_RESTORE:
        return name;
    case VERB_GLYPH:
    case VERB_UNGLYPH:
        return named("@glyphs");
    case VERB_KEY:
        return named("");
    default:
        if (command_kind(command) != KIND_DRAWS)
            return named(command_kind(command) == KIND_SETS ? "@settings" : "");
        return command_has(command, OPTION_LAYER) ? command->options[OPTION_LAYER] : script->layer;
    }
}

static bool add_line(struct script *script, struct script_line line, bool is_unicode,
                     struct fault *fault)
{
    enum { GROWTH = 64 };
    if (script->count == SCRIPT_MAX_COMMANDS)
        return fail(fault, FAULT_LIMIT, "more than %d commands at once", SCRIPT_MAX_COMMANDS);
    if (script->count % GROWTH == 0) {
        struct script_line *grown =
            realloc(script->lines, (size_t)(script->count + GROWTH) * sizeof *grown);
        if (!grown)
            return fail_no_memory(fault);
        script->lines = grown;
    }
    struct command command = {0};
    if (script_parse(&line, &command, fault)) {
        line.verb = command.verb;
        line.kind = command_kind(&command);
        line.item = find_item(script, &command);
        if (command.verb == VERB_BEGIN && !script_uses(script, VERB_BEGIN) &&
            command_has(&command, OPTION_ONCE))
            script->once = command.options[OPTION_ONCE];
    }
    /* An editor that saves a GBK script as Unicode converts its text and leaves this line. */
    if (line.verb == VERB_ENCODING && is_unicode) {
        line.text = "ENCODING utf-8";
        line.length = strlen(line.text);
    }
    script->lines[script->count++] = line;
    return true;
}

/* Only LF ends a line, as in jlxd: a CR inside a text must not start a command. */
static bool split(struct script *script, size_t size, bool is_unicode, struct fault *fault)
{
    const char *at = script->text, *end = at + size;
    if (starts_with(at, size, utf8_mark)) {
        at += strlen(utf8_mark);
        is_unicode = true;
    }
    for (int number = 1; at < end; number++) {
        const char *ending = memchr(at, '\n', (size_t)(end - at));
        struct script_line line = {at, (size_t)((ending ? ending : end) - at), number, VERB_COUNT,
                                   .kind = KIND_CONNECTION};
        at += line.length + 1;
        if (line.length > 0 && line.text[line.length - 1] == '\r')
            line.length--;
        if (!line_is_ignored(line.text, line.length) && !add_line(script, line, is_unicode, fault))
            return false;
    }
    return true;
}

/*
 * A message of one line seldom ends in LF, so the lack of any does not show that its CRs end lines.
 * They do only if the last character is one too.
 */
static void convert_utf16(struct script *script, size_t *size, struct fault *fault)
{
    char *bytes = script->text;
    bool is_little_endian = bytes[0] == '\xFF';
    if (memcmp(bytes + *size - 2, is_little_endian ? "\r\0" : "\0\r", 2) != 0) {
        memcpy(bytes + *size, is_little_endian ? "\n\0" : "\0\n", 2);
        *size += 2;
    }
    script->text = jlx_textfile_clean(bytes, size, fault);
    free(bytes);
}

bool script_init(struct script *script, const char *bytes, size_t size, struct fault *fault)
{
    *script = (struct script){.layer = named("main")};
    if (size > SCRIPT_MAX_BYTES)
        return fail(fault, FAULT_LIMIT, "more than %d bytes at once", SCRIPT_MAX_BYTES);
    if (size == 0)
        return true;
    if (!(script->text = malloc(size + 2)))
        return fail_no_memory(fault);
    memcpy(script->text, bytes, size);
    bool is_utf16 = starts_with(bytes, size, "\xFF\xFE") || starts_with(bytes, size, "\xFE\xFF");
    if (is_utf16)
        convert_utf16(script, &size, fault);
    if (script->text && split(script, size, is_utf16, fault))
        return true;
    script_release(script);
    return false;
}

void script_release(struct script *script)
{
    free(script->text);
    free(script->lines);
    *script = (struct script){0};
}

bool script_uses(const struct script *script, enum verb_id verb)
{
    for (int i = 0; i < script->count; i++)
        if (script->lines[i].verb == verb)
            return true;
    return false;
}
