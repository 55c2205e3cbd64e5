#include "client/mqtt/follow.h"

#include <mosquitto.h>
#include <string.h>

#include "client/mqtt/duration.h"
#include "protocol/util/words.h"

static bool parse_one(struct follow *follow, const char *text, struct fault *fault)
{
    size_t length = strcspn(text, "=");
    if (text[length] != '=' || length >= sizeof follow->names)
        return fail(fault, FAULT_SYNTAX, "--follow takes LAYER=TOPIC or LAYER/PREFIX=TOPIC, not %s",
                    jlx_quote(text, strlen(text)).text);
    char *rest = memcpy(follow->names, text, length);
    rest[length] = '\0';
    follow->target.layer = strsep(&rest, "/");
    follow->target.prefix = rest;
    if (!values_check_target(&follow->target, fault))
        return fail(fault, fault->code, "--follow: %s", fault->message);
    const char *topic = follow->topic = text + length + 1;
    if (!topic[0] || mosquitto_sub_topic_check(topic) != MOSQ_ERR_SUCCESS ||
        mosquitto_validate_utf8(topic, (int)strlen(topic)) != MOSQ_ERR_SUCCESS)
        return fail(
            fault, FAULT_SYNTAX,
            "--follow: %s is no topic; it must be UTF-8, with + or a last # only as a whole level",
            jlx_quote(topic, strlen(topic)).text);
    return true;
}

bool follows_parse(struct follows *follows, const struct option_values *given, const char *ttl,
                   struct fault *fault)
{
    for (follows->count = 0; follows->count < given->count; follows->count++)
        if (!parse_one(&follows->at[follows->count], given->values[follows->count], fault))
            return false;
    if (ttl && (!jlx_word_to_milliseconds(ttl, strlen(ttl), &follows->ttl) || follows->ttl < 0 ||
                follows->ttl > DURATION_MAX_MS))
        return fail(fault, FAULT_RANGE, "--follow-ttl must be seconds, up to a year's, not %s",
                    jlx_quote(ttl, strlen(ttl)).text);
    return !ttl || follows->count > 0 || fail(fault, FAULT_SYNTAX, "--follow-ttl needs --follow");
}
