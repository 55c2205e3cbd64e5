#include "client/lib/request.h"

#include <stdio.h>
#include <string.h>

#include "client/lib/private.h"
#include "protocol/util/base64.h"
#include "protocol/util/fault.h"
#include "protocol/util/hex.h"
#include "protocol/util/percent.h"
#include "protocol/verbs.h"

static bool has_controls(const char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == '\x7F')
            return true;
    return false;
}

static bool is_one_word(const char *text)
{
    return *text && !has_controls(text) && first_word(text).length == strlen(text);
}

static int check(struct jlx *jlx, const struct request *request)
{
    for (const char *const *option = request->options; option && *option; option++) {
        size_t name_length = strcspn(*option, "=");
        if (!is_one_word(*option) || (*option)[name_length] != '=')
            return jlx_fail(jlx, JLX_ERR_INVALID,
                            "an option is one name=value with no space, not %s",
                            jlx_quote(*option, strlen(*option)).text);
        if (jlx_word_is(*option, name_length, "hex"))
            return jlx_fail(jlx, JLX_ERR_INVALID, "pass the text itself, and no hex= option");
    }
    const char *word = request->word;
    if (word && (!is_one_word(word) || strchr(word, '=')))
        return jlx_fail(jlx, JLX_ERR_INVALID, "%s cannot take the name %s", request->verb,
                        jlx_quote(word, strlen(word)).text);
    if (request->payload != PAYLOAD_NONE && !request->data)
        return jlx_fail(jlx, JLX_ERR_INVALID, "%s was given NULL to draw", request->verb);
    if (request->size > LINE_MAX_BYTES)
        return jlx_fail(jlx, JLX_ERR_INVALID, "the data is over the limit of %d bytes a line",
                        LINE_MAX_BYTES);
    return JLX_OK;
}

static void add_word(struct buffer *line, const char *word)
{
    jlx_buffer_append_string(line, " ");
    jlx_buffer_append_string(line, word);
}

static void add_numbers(struct buffer *line, const int *numbers, size_t count, char separator)
{
    for (size_t i = 0; i < count; i++) {
        char digits[16];
        snprintf(digits, sizeof digits, "%c%d", i == 0 ? ' ' : separator, numbers[i]);
        jlx_buffer_append_string(line, digits);
    }
}

static void add_bytes(struct buffer *line, const uint8_t *bytes, size_t size, bool is_hex)
{
    jlx_buffer_append_string(line, " ");
    char *room = jlx_buffer_extend(line, is_hex ? 2 * size : BASE64_LENGTH(size));
    if (room)
        (is_hex ? jlx_hex_encode : jlx_base64_encode)(bytes, size, room);
}

static void add_encoded(struct buffer *line, const char *before, const char *text)
{
    if (!text)
        return;
    jlx_buffer_append_string(line, before);
    char *room = jlx_buffer_reserve(line, 3 * strlen(text) + 1);
    if (room) {
        jlx_percent_encode(text, strlen(text), room);
        line->end += strlen(room);
    }
}

/*
 * Where no argument stands between the options and the text, the daemon guesses which is which, by
 * an equals sign of either width. After hex=yes it does not.
 */
static bool needs_hex(const struct request *request)
{
    if (request->payload != PAYLOAD_TEXT)
        return false;
    bool has_arguments = request->word || request->count > 0;
    bool has_options = request->options && request->options[0];
    return has_controls(request->data) ||
           (!has_arguments &&
            (has_options || strchr(request->data, '=') || strstr(request->data, "＝")));
}

static void build(struct buffer *line, const struct request *request)
{
    bool is_text_in_hex = needs_hex(request);
    jlx_buffer_append_string(line, request->verb);
    if (is_text_in_hex)
        add_word(line, "hex=yes");
    for (const char *const *option = request->options; option && *option; option++)
        add_word(line, *option);
    if (request->own_option)
        add_word(line, request->own_option);
    for (size_t i = 0; request->choices && request->choices[i]; i++)
        add_encoded(line, i == 0 ? " choices=" : ",", request->choices[i]);
    add_encoded(line, " unit=", request->unit);
    add_encoded(line, " value=", request->value);
    if (request->word)
        add_word(line, request->word);
    add_numbers(line, request->numbers, request->count, ' ');

    if (is_text_in_hex)
        add_bytes(line, request->data, strlen(request->data), true);
    else if (request->payload == PAYLOAD_TEXT || request->payload == PAYLOAD_RAW)
        add_word(line, request->data);
    else if (request->payload == PAYLOAD_SERIES)
        add_numbers(line, request->data, request->size, ',');
    else if (request->payload != PAYLOAD_NONE)
        add_bytes(line, request->data, request->size, request->payload == PAYLOAD_HEX);
}

int jlx_request_send(struct jlx *jlx, const struct request *request)
{
    int status = check(jlx, request);
    if (status != JLX_OK)
        return jlx_withhold(jlx, request->verb);
    struct buffer line = {0};
    build(&line, request);
    if (line.has_failed)
        jlx_outcome_fail(&jlx->outcome, JLX_ERR_MEMORY, "out of memory");
    status = line.has_failed ? jlx_withhold(jlx, request->verb) : jlx_command(jlx, line.bytes);
    jlx_buffer_release(&line);
    return status;
}
