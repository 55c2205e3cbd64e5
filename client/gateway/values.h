/* A sensor's message as the values of a layer's template. No I/O and no shared state. */
#ifndef GATEWAY_VALUES_H
#define GATEWAY_VALUES_H

#include "protocol/util/fault.h"

enum { VALUES_MAX_BYTES = 64 * 1024, VALUES_MAX_FIELDS = 1000, VALUES_MAX_DEPTH = 16 };

struct values_target {
    const char *layer;
    const char *prefix;   /* of the names, or NULL */
    const char *ttl;      /* in seconds, or NULL */
    bool is_text_checked; /* jlxd refuses a plain text whose name the template does not use */
};

/* Whether the three texts are well formed. values_script() checks that too. */
bool values_check_target(const struct values_target *target, struct fault *fault);

/*
 * One strict batch, from BEGIN to COMMIT with a LF after each line, for the caller to free().
 * A payload that starts with { is JSON, and gives its fields by dotted path; those that no template
 * could name are left out. Any other is one value. `null` and an empty payload remove a value.
 *
 * NULL if the payload is broken or is no text; that is FAULT_LIMIT past the limits above, and
 * FAULT_UNSUPPORTED for JSON in a build without cJSON.
 */
char *values_script(const struct values_target *target, const char *payload, size_t size,
                    struct fault *fault);

#endif
