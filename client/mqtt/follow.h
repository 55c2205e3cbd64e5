/* What --follow and --follow-ttl ask for. */
#ifndef MQTT_FOLLOW_H
#define MQTT_FOLLOW_H

#include <stdint.h>

#include "client/gateway/options.h"
#include "client/gateway/values.h"

struct follow {
    char names[128]; /* holds the target's */
    struct values_target target;
    const char *topic; /* it may have wildcards */
};

struct follows {
    struct follow at[OPTION_VALUES_MAX];
    int count;
    int64_t ttl; /* milliseconds; 0 for none */
};

/* Each of `given` is LAYER[/PREFIX]=TOPIC, and must last. `ttl` may be NULL. */
bool follows_parse(struct follows *follows, const struct option_values *given, const char *ttl,
                   struct fault *fault);

#endif
