#include "client/lib/outcome.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "client/lib/private.h"
#include "protocol/image/frame.h"
#include "protocol/util/hex.h"
#include "protocol/util/percent.h"

void jlx_outcome_clear(struct outcome *outcome)
{
    jlx_buffer_clear(&outcome->reply);
    jlx_buffer_clear(&outcome->words);
    jlx_buffer_clear(&outcome->frame);
    outcome->code[0] = outcome->failure.text[0] = '\0';
}

void jlx_outcome_release(struct outcome *outcome)
{
    jlx_buffer_release(&outcome->reply);
    jlx_buffer_release(&outcome->words);
    jlx_buffer_release(&outcome->frame);
}

void jlx_outcome_fail(struct outcome *outcome, int status, const char *format, ...)
{
    struct failure failure;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure.text, sizeof failure.text, format, arguments);
    va_end(arguments);
    jlx_failure_own(&failure, status, failure.text);
    jlx_outcome_set(outcome, status, failure.text);
}

static char *find_field(const struct outcome *outcome, const char *key)
{
    const struct buffer *words = &outcome->words;
    size_t length = strlen(key);
    for (size_t at = 0; at < words->end; at += strlen(words->bytes + at) + 1)
        if (strncmp(words->bytes + at, key, length) == 0 && words->bytes[at + length] == '=')
            return words->bytes + at + length + 1;
    return NULL;
}

static int64_t find_number(const struct outcome *outcome, const char *key, int64_t absent)
{
    const char *value = find_field(outcome, key);
    if (!value)
        return absent;
    /* Not jlx_word_to_integer(), which saturates below what a counter can reach. */
    char *end = NULL;
    int64_t number = strtoll(value, &end, 10);
    return end > value && *end == '\0' ? number : absent;
}

/* Anything but a whole picture leaves the frame empty. */
static void decode_frame(struct outcome *outcome)
{
    const char *digits = find_field(outcome, "data");
    if (!digits)
        return;
    int64_t width = find_number(outcome, "width", 0);
    int64_t height = find_number(outcome, "height", 0);
    int64_t depth = find_number(outcome, "depth", 0);
    size_t length = strlen(digits);
    if (!frame_is_whole(width, height, depth, length))
        return;
    char *bytes = jlx_buffer_extend(&outcome->frame, length / 2);
    if (bytes && jlx_hex_decode(digits, length, (uint8_t *)bytes) != length)
        jlx_buffer_clear(&outcome->frame);
}

/* The fields value= and value.NAME=, in place. What it frees at the end becomes empty words. */
static void decode_values(struct outcome *outcome)
{
    const struct buffer *words = &outcome->words;
    for (char *word = words->bytes, *end; word < words->bytes + words->end; word = end + 1) {
        end = word + strlen(word);
        char *value = strchr(word, '=');
        if (!value || strncmp(word, "value", strlen("value")) != 0 ||
            !strchr("=.", word[strlen("value")]))
            continue;
        size_t length = (size_t)(end - value), size = jlx_percent_decode(value, length, value);
        memset(value + size, 0, length - size);
    }
}

int jlx_outcome_set(struct outcome *outcome, int status, const char *text)
{
    const char *last_break = strrchr(text, '\n'), *line = last_break ? last_break + 1 : text;
    jlx_outcome_clear(outcome);
    if (is_refusal(text)) {
        struct word code = next_word(first_word(text));
        bool has_fields = last_break && strncmp(line, "OK", 2) == 0;
        snprintf(outcome->code, sizeof outcome->code, "%.*s", (int)code.length, code.text);
        jlx_failure_set(&outcome->failure, status, outcome->code, "%.*s",
                        has_fields ? (int)(last_break - next_word(code).text) : INT_MAX,
                        next_word(code).text);
        if (!has_fields)
            return status;
        text = ""; /* only its fields are kept */
    }
    if (jlx_buffer_append_string(&outcome->reply, text) &&
        jlx_buffer_append_string(&outcome->words, line)) {
        for (char *at = strchr(outcome->words.bytes, ' '); at; at = strchr(at + 1, ' '))
            *at = '\0';
        decode_values(outcome);
        decode_frame(outcome);
        if (!outcome->frame.has_failed)
            return status;
    }
    jlx_outcome_fail(outcome, JLX_ERR_MEMORY, "out of memory");
    return JLX_ERR_MEMORY;
}

const char *jlx_reply(const struct jlx *jlx)
{
    return jlx->outcome.reply.end > 0 ? jlx->outcome.reply.bytes : jlx->outcome.failure.text;
}

const char *jlx_error_code(const struct jlx *jlx)
{
    return jlx->outcome.code;
}

const char *jlx_error_message(const struct jlx *jlx)
{
    return jlx_failure_message(jlx->outcome.failure.text);
}

const char *jlx_field(const struct jlx *jlx, const char *key)
{
    return find_field(&jlx->outcome, key);
}

int64_t jlx_field_number(const struct jlx *jlx, const char *key, int64_t absent)
{
    return find_number(&jlx->outcome, key, absent);
}

const uint8_t *jlx_frame(const struct jlx *jlx, int *width, int *height, int *depth)
{
    if (jlx->outcome.frame.end == 0)
        return NULL;
    if (width)
        *width = (int)jlx_field_number(jlx, "width", 0);
    if (height)
        *height = (int)jlx_field_number(jlx, "height", 0);
    if (depth)
        *depth = (int)jlx_field_number(jlx, "depth", 0);
    return (const uint8_t *)jlx->outcome.frame.bytes;
}
