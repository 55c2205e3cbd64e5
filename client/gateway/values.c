#include "client/gateway/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/util/buffer.h"
#include "protocol/util/hex.h"
#include "protocol/util/textfile.h"
#include "protocol/util/words.h"

struct writer {
    const struct values_target *target;
    struct buffer script;
    bool may_be_unused; /* the names that follow */
};

bool values_check_target(const struct values_target *target, struct fault *fault)
{
    const char *layer = target->layer, *prefix = target->prefix, *ttl = target->ttl;
    int64_t milliseconds = 0;
    if (!jlx_word_is_name(layer, strlen(layer)))
        return fail(fault, FAULT_SYNTAX,
                    "%s is no layer's name: use up to %d bytes of letters, digits and _-.",
                    jlx_quote(layer, strlen(layer)).text, NAME_MAX_BYTES);
    if (prefix && !jlx_word_is_value_name(prefix, strlen(prefix)))
        return fail(fault, FAULT_SYNTAX,
                    "%s is no value's name: use up to %d bytes of letters, digits and _-.",
                    jlx_quote(prefix, strlen(prefix)).text, LONG_NAME_MAX_BYTES);
    if (ttl && (strlen(ttl) > NAME_MAX_BYTES ||
                !jlx_word_to_milliseconds(ttl, strlen(ttl), &milliseconds) || milliseconds < 0))
        return fail(fault, FAULT_SYNTAX, "the ttl must be a number of seconds, not %s",
                    jlx_quote(ttl, strlen(ttl)).text);
    return true;
}

/* A `text` of NULL removes the value. */
static void write_value(struct writer *writer, const char *name, const char *text, size_t length)
{
    const char *ttl = text ? writer->target->ttl : NULL;
    const char *const words[] = {
        text ? "SET hex=yes" : "UNSET",
        writer->may_be_unused ? " missing=ok" : "",
        ttl ? " ttl=" : "",
        ttl ? ttl : "",
        " layer=",
        writer->target->layer,
        " ",
        name,
        length > 0 ? " " : "",
    };
    for (size_t i = 0; i < COUNT_OF(words); i++)
        jlx_buffer_append_string(&writer->script, words[i]);
    char *digits = jlx_buffer_extend(&writer->script, 2 * length);
    if (digits)
        jlx_hex_encode((const uint8_t *)text, length, digits);
    jlx_buffer_append_string(&writer->script, "\n");
}

#ifdef HAVE_CJSON

#include <cJSON.h>

struct walk {
    struct writer *writer;
    const char *source; /* after the last number that was read */
    int fields;
};

/* Moves past strings to the first of those characters, or to the end. NULL at a \u0000. */
static const char *find_outside_strings(const char *json, const char *characters)
{
    for (bool is_in_string = false; *json && (is_in_string || !strchr(characters, *json)); json++) {
        if (strncmp(json, "\\u0000", strlen("\\u0000")) == 0)
            return NULL;
        is_in_string ^= *json == '"';
        json += json[0] == '\\' && json[1];
    }
    return json;
}

/* cJSON would cut a string at a NUL, and would go as deep into the stack as the text asks. */
static bool check_json(const char *json, struct fault *fault)
{
    for (int depth = 0; (json = find_outside_strings(json, "{[]}")) && *json; json++) {
        depth += strchr("{[", *json) ? 1 : -1;
        if (depth > VALUES_MAX_DEPTH)
            return fail(fault, FAULT_LIMIT, "the JSON is over %d levels deep", VALUES_MAX_DEPTH);
    }
    return json || fail(fault, FAULT_SYNTAX, "the JSON holds a NUL");
}

/*
 * A number is taken as it was written, since a double would lose the last zero of a price and the
 * last digits of a serial number. Only an exponent is written out.
 */
static void write_number(struct walk *walk, const char *name, double number)
{
    const char *text = find_outside_strings(walk->source, "-0123456789");
    size_t length = strspn(text, "+-.0123456789eE");
    walk->source = text + length;
    char plain[32];
    if (strcspn(text, "eE") < length && isnormal(number)) {
        length = (size_t)snprintf(plain, sizeof plain, "%.15g", number);
        text = plain;
    }
    if (name)
        write_value(walk->writer, name, text, length);
}

/* `name` is NULL if no template could name it. An object or an array has no value, like null. */
static void write_field(struct walk *walk, const char *name, const cJSON *field)
{
    const char *text = cJSON_IsTrue(field)    ? "true"
                       : cJSON_IsFalse(field) ? "false"
                                              : cJSON_GetStringValue(field);
    if (cJSON_IsNumber(field))
        write_number(walk, name, field->valuedouble);
    else if (name)
        write_value(walk->writer, name, text, text ? strlen(text) : 0);
}

/* `path` is empty at the top, and NULL below a name that cannot be used. */
/* NOLINTNEXTLINE(misc-no-recursion): check_json() has bounded the depth */
static bool write_members(struct walk *walk, const char *path, const cJSON *parent,
                          struct fault *fault)
{
    int index = 0;
    for (const cJSON *field = parent->child; field; field = field->next, index++) {
        if (++walk->fields > VALUES_MAX_FIELDS)
            return fail(fault, FAULT_LIMIT, "the JSON has over %d fields", VALUES_MAX_FIELDS);
        char position[16], joined[LONG_NAME_MAX_BYTES + 1];
        snprintf(position, sizeof position, "%d", index);
        int length = snprintf(joined, sizeof joined, "%s%s%s", path ? path : "",
                              path && *path ? "." : "", field->string ? field->string : position);
        const char *name =
            path && length <= LONG_NAME_MAX_BYTES && jlx_word_is_value_name(joined, (size_t)length)
                ? joined
                : NULL;
        write_field(walk, name, field);
        if (!write_members(walk, name, field, fault))
            return false;
    }
    return true;
}

static bool write_json(struct writer *writer, const char *json, struct fault *fault)
{
    if (!check_json(json, fault))
        return false;
    const char *end = json, *prefix = writer->target->prefix;
    cJSON *object = cJSON_ParseWithOpts(json, &end, true);
    if (!object)
        return fail(fault, FAULT_SYNTAX, "the JSON is broken near byte %td", end - json + 1);
    struct walk walk = {.writer = writer, .source = json};
    bool is_written = write_members(&walk, prefix ? prefix : "", object, fault);
    cJSON_Delete(object);
    return is_written;
}

#else

static bool write_json(struct writer *writer, const char *json, struct fault *fault)
{
    (void)writer, (void)json;
    return fail(fault, FAULT_UNSUPPORTED, "JSON needs a build with cJSON");
}

#endif

static bool write_payload(struct writer *writer, const char *text, size_t length,
                          struct fault *fault)
{
    static const char blanks[] = " \t\r\n";
    while (length > 0 && strchr(blanks, text[length - 1]))
        length--;
    for (; length > 0 && strchr(blanks, *text); length--)
        text++;
    if (length > 0 && *text == '{')
        return write_json(writer, text, fault);
    bool is_null = length == 0 || (length == strlen("null") && memcmp(text, "null", length) == 0);
    const char *prefix = writer->target->prefix;
    writer->may_be_unused = !writer->target->is_text_checked;
    write_value(writer, prefix ? prefix : "value", is_null ? NULL : text, is_null ? 0 : length);
    return true;
}

char *values_script(const struct values_target *target, const char *payload, size_t size,
                    struct fault *fault)
{
    if (!values_check_target(target, fault))
        return NULL;
    if (size > VALUES_MAX_BYTES) {
        jlx_fault_set(fault, FAULT_LIMIT, "the payload is over %d bytes", VALUES_MAX_BYTES);
        return NULL;
    }
    /* Some firmware sends a C string with its terminator. */
    if (size > 0 && payload[size - 1] == '\0' && !jlx_textfile_is_unicode(payload, size))
        size--;
    char *text = jlx_textfile_clean(size > 0 ? payload : "", &size, fault);
    struct writer writer = {.target = target, .may_be_unused = true};
    jlx_buffer_append_string(&writer.script, "BEGIN strict=yes\n");
    bool is_written = text && write_payload(&writer, text, size, fault);
    jlx_buffer_append_string(&writer.script, "COMMIT\n");
    free(text);
    if (is_written && (!writer.script.has_failed || fail_no_memory(fault)))
        return writer.script.bytes;
    jlx_buffer_release(&writer.script);
    return NULL;
}
