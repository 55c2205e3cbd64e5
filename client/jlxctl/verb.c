/* Turns the program's arguments into one line of the protocol, led by the table of verbs. */
#include <stdlib.h>
#include <string.h>

#include "client/jlxctl/hidden.h"
#include "client/jlxctl/jlxctl.h"
#include "protocol/util/hex.h"
#include "protocol/util/percent.h"
#include "protocol/util/words.h"

/* Each argument is one word, so that a quoted shell variable cannot add an option. */
static enum exit_code add_word(struct buffer *line, const char *word)
{
    char *text = charset_argument(word);
    if (!text)
        return EXIT_USAGE;
    enum exit_code code = EXIT_OK;
    if (!*text || text[typed_word_length(text)])
        code = complain(EXIT_USAGE, "%s must be one word", jlx_quote(text, strlen(text)).text);
    jlx_buffer_append_string(line, text);
    free(text);
    return code;
}

/* Percent-encodes all but the `separators`. */
static enum exit_code add_encoded(struct buffer *line, const char *value, const char *separators)
{
    char *text = charset_argument(value);
    if (!text)
        return EXIT_USAGE;
    for (const char *at = text; *at; at++) {
        char encoded[sizeof "%FF"] = {*at};
        if (!strchr(separators, *at))
            jlx_percent_encode(at, 1, encoded);
        jlx_buffer_append_string(line, encoded);
    }
    free(text);
    return EXIT_OK;
}

/* `id` is -1 for an option that the verb does not have, which the parser will refuse. */
static enum exit_code add_option(struct buffer *line, const char *word, int id)
{
    size_t name_length = 0;
    const char *value = typed_option(word, &name_length);
    jlx_buffer_append_string(line, " ");
    if (!value)
        return add_word(line, word);
    jlx_buffer_append(line, word, name_length);
    jlx_buffer_append_string(line, "=");
    if (id == OPTION_CHOICES || (id >= 0 && verb_options[id].kind == VALUE_PERCENT))
        return add_encoded(line, value, id == OPTION_CHOICES ? "," : "");
    return *value ? add_word(line, value) : EXIT_OK;
}

/* The position of the option that this word sets, or -1. */
static int find_option(const struct verb *verb, const char *word)
{
    size_t length = 0;
    if (!typed_option(word, &length))
        return -1;
    enum option_id id = verb_find_option(verb, word, length);
    return id == OPTION_COUNT ? -1 : (int)id;
}

/* Takes the options from the front of `*words`, and a "--" after them. */
static enum exit_code add_options(struct buffer *line, const struct verb *verb, char ***words,
                                  bool *is_hex)
{
    bool starts_with_text = verb->arguments[0] && verb->arguments[0]->kind == VALUE_TEXT;
    for (const char *word; verb->options && (word = **words); ++*words) {
        if (strcmp(word, "--") == 0) {
            ++*words;
            break;
        }
        int id = find_option(verb, word);
        bool may_be_text = starts_with_text && !(*words)[1];
        bool is_text = may_be_text ? id < 0 || (verb->required > 0 && word[typed_word_length(word)])
                                   : id < 0 && starts_with_text && verb->required > 0;
        if (is_text || (id < 0 && !strchr(word, '=')))
            break;
        if (may_be_text && verb->required > 0)
            return complain(EXIT_USAGE,
                            "%s could be an option or the text; put -- after the options",
                            jlx_quote(word, strlen(word)).text);
        const char *value = typed_option(word, &(size_t){0});
        if (id == OPTION_HEX && jlx_word_to_switch(value, strlen(value), is_hex))
            continue; /* it goes first */
        if (add_option(line, word, id))
            return EXIT_USAGE;
    }
    return EXIT_OK;
}

static void add_rest(struct buffer *line, const struct buffer *rest, bool is_in_hex)
{
    jlx_buffer_append_string(line, " ");
    char *room = jlx_buffer_extend(line, is_in_hex ? 2 * rest->end : rest->end);
    if (room && is_in_hex)
        jlx_hex_encode((const uint8_t *)rest->bytes, rest->end, room);
    else if (room)
        memcpy(room, rest->bytes, rest->end);
}

static enum exit_code build(struct buffer *line, const struct verb *verb, char **words)
{
    int count = verb_argument_count(verb);
    enum value_kind last = count > 0 ? verb->arguments[count - 1]->kind : VALUE_WORD;
    bool has_rest = last == VALUE_TEXT || last == VALUE_DATA;
    bool says_hex = false;
    struct buffer arguments = {0};
    struct buffer rest = {0};
    enum exit_code code = add_options(&arguments, verb, &words, &says_hex);
    int taken = 0;
    for (; code == EXIT_OK && *words && !(has_rest && taken == count - 1); taken++) {
        jlx_buffer_append_string(&arguments, " ");
        if (taken == 0 && find_option(verb, *words) >= 0)
            code = complain(EXIT_USAGE, "%s cannot be an option after --",
                            jlx_quote(*words, strlen(*words)).text);
        else
            code = add_word(&arguments, *words++);
    }
    if (code == EXIT_OK && *words)
        code = charset_join(&rest, words);
    else if (code == EXIT_OK && last == VALUE_TEXT && taken == count - 1 && verb->required == count)
        code = read_piped_text(&rest);

    /* After hex=yes, a text can neither end the line nor pass for an option, nor the reverse. */
    bool needs_hex = last == VALUE_TEXT && !says_hex &&
                     (count == 1 || (rest.end > 0 && strpbrk(rest.bytes, "\r\n")));
    jlx_buffer_append_string(line, verb->name);
    jlx_buffer_append_string(line, needs_hex || says_hex ? " hex=yes" : "");
    jlx_buffer_append_string(line, arguments.bytes ? arguments.bytes : "");
    if (rest.end > 0)
        add_rest(line, &rest, needs_hex);
    line->has_failed |= arguments.has_failed || rest.has_failed;
    jlx_buffer_release(&arguments);
    jlx_buffer_release(&rest);
    return code;
}

static enum exit_code send_line(struct jlx *jlx, const char *line)
{
    /* A value out of range is the daemon's to judge. */
    struct command command;
    struct fault fault;
    bool is_parsed = command_parse(line, strlen(line), &command, &fault);
    if (!is_parsed && fault.code == FAULT_SYNTAX)
        return complain_at(EXIT_USAGE, NULL, fault.message);
    enum exit_code code = report_status(jlx, jlx_command(jlx, line), NULL);
    if (code != EXIT_OK)
        return code;
    print_reply(jlx);
    struct drawing drawing = {0};
    if (is_parsed)
        drawing_follow(&drawing, &command);
    hint_if_hidden(jlx, drawing.layer);
    return EXIT_OK;
}

enum exit_code send_verb(struct jlx *jlx, const struct verb *verb, char **words)
{
    if (verb == &verbs[VERB_AUTH])
        return *words ? refuse_token_argument() : report_status(jlx, jlx_auth(jlx), NULL);

    struct buffer line = {0};
    enum exit_code code = build(&line, verb, words);
    if (code == EXIT_OK)
        code = line.has_failed ? complain(EXIT_ERR, "out of memory") : send_line(jlx, line.bytes);
    jlx_buffer_release(&line);
    return code;
}
