/* A length of time as the protocol's ttl= and age= take it. */
#ifndef MQTT_DURATION_H
#define MQTT_DURATION_H

#include <stdint.h>
#include <stdio.h>

/* The longest that there is. */
#define DURATION_MAX_MS (INT64_C(366) * 24 * 3600 * 1000)

struct duration_text {
    char text[24];
};

static inline struct duration_text duration_text(int64_t milliseconds)
{
    struct duration_text seconds;
    int64_t bounded = milliseconds < DURATION_MAX_MS ? milliseconds : DURATION_MAX_MS;
    snprintf(seconds.text, sizeof seconds.text, "%d.%03d", (int)(bounded / 1000),
             (int)(bounded % 1000));
    return seconds;
}

#endif
