#include "client/mqtt/discovery.h"

#ifdef HAVE_CJSON
#include <cJSON.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/reply.h"
#include "protocol/util/checksum.h"
#include "protocol/util/words.h"

enum { TEXT_BYTES = 3 * TOPIC_PART_MAX_BYTES + 64, STRINGS_MAX = 7 };

struct entity {
    const char *component, *object;
    const char *needs; /* a key of INFO */
    int maximum;       /* of a number */
    /* Keys and values. Home Assistant puts the base topic in place of ~. */
    const char *strings[STRINGS_MAX][2];
};

/* Commands and states are whole numbers, so no template can put text into a protocol line. */
static const struct entity entities[] = {
    {"notify", "notice", "width", 0, {{"name", "Notice"}, {"command_topic", "~/text"}}},
    {"button",
     "remove_notice",
     "width",
     0,
     {{"name", "Remove notice"}, {"command_topic", "~/text"}, {"payload_press", ""}}},
    {"number",
     "backlight",
     "backlight",
     100,
     {{"name", "Backlight"},
      {"command_topic", "~/cmd"},
      {"command_template", "BACKLIGHT {{ value | int }}"},
      {"state_topic", "~/state"},
      {"value_template", "{{ value_json.backlight }}"},
      {"unit_of_measurement", "%"}}},
    {"number",
     "contrast",
     "contrast",
     63,
     {{"name", "Contrast"},
      {"command_topic", "~/cmd"},
      {"command_template", "CONTRAST {{ value | int }}"},
      {"state_topic", "~/state"},
      {"value_template", "{{ value_json.contrast }}"},
      {"entity_category", "config"}}},
    {"binary_sensor",
     "panel",
     "panel",
     0,
     {{"name", "Panel"},
      {"device_class", "problem"},
      {"state_topic", "~/state"},
      {"value_template", "{{ value_json.panel }}"},
      {"payload_on", "down"},
      {"payload_off", "ok"},
      {"entity_category", "diagnostic"}}},
    {"event",
     "key",
     "keys",
     0,
     {{"name", "Key"}, {"device_class", "button"}, {"state_topic", "~/event"}}},
};

_Static_assert(COUNT_OF(entities) < COUNT_OF((struct discovery){0}.published), "and the state");

/* Home Assistant allows only letters, digits, _ and - in the ID that is part of its topics. */
static void name_device(const char *id, char *out)
{
    out += sprintf(out, "jlx_");
    for (const unsigned char *at = (const unsigned char *)id; *at; at++)
        out += (*at < 0x80 && isalnum(*at)) || *at == '-' ? sprintf(out, "%c", *at)
                                                          : sprintf(out, "_%02x", *at);
}

static bool add_field(cJSON *object, const char *name, const char *reply, const char *key)
{
    char value[64] = "";
    reply_text(reply, key, value, sizeof value);
    return cJSON_AddStringToObject(object, name, value);
}

/* NULL if INFO lacks it. A simulator with no keys of its own is given the standard ones. */
static const char *find_need(const char *info, const char *key, size_t *length)
{
    static const char standard_keys[] = "up,down,left,right,enter,back,0,1,2,3,4,5,6,7,8,9";
    const char *bus = reply_field(info, "bus", length), *value = reply_field(info, key, length);
    if (value || strcmp(key, "keys") != 0 || !bus || !reply_is(bus, "sim"))
        return value;
    *length = strlen(standard_keys);
    return standard_keys;
}

static bool add_keys(cJSON *config, const char *info)
{
    size_t length = 0;
    const char *list = find_need(info, "keys", &length);
    char *names = list ? strndup(list, length) : NULL, *rest = names;
    cJSON *types = cJSON_AddArrayToObject(config, "event_types");
    bool is_whole = names && types;
    while (rest && is_whole)
        is_whole = cJSON_AddItemToArray(types, cJSON_CreateString(strsep(&rest, ",")));
    free(names);
    return is_whole;
}

/* False if out of memory. cJSON's calls accept the NULL that an earlier one then returned. */
static bool describe(cJSON *config, const struct entity *entity, const char *id, const char *info)
{
    char device_id[TEXT_BYTES], unique_id[2 * TEXT_BYTES], base[TEXT_BYTES];
    name_device(id, device_id);
    snprintf(unique_id, sizeof unique_id, "%s_%s", device_id, entity->object);
    snprintf(base, sizeof base, "jlx/%s", id);
    for (size_t i = 0; i < STRINGS_MAX && entity->strings[i][0]; i++)
        if (!cJSON_AddStringToObject(config, entity->strings[i][0], entity->strings[i][1]))
            return false;
    if (entity->maximum > 0 && (!cJSON_AddNumberToObject(config, "min", 0) ||
                                !cJSON_AddNumberToObject(config, "max", entity->maximum)))
        return false;
    if (strcmp(entity->needs, "keys") == 0 && !add_keys(config, info))
        return false;
    cJSON *device = cJSON_AddObjectToObject(config, "device");
    cJSON *origin = cJSON_AddObjectToObject(config, "origin");
    return cJSON_AddStringToObject(config, "~", base) &&
           cJSON_AddStringToObject(config, "unique_id", unique_id) &&
           cJSON_AddStringToObject(config, "availability_topic", "~/availability") &&
           cJSON_AddNumberToObject(config, "qos", 1) &&
           cJSON_AddStringToObject(device, "identifiers", device_id) &&
           cJSON_AddStringToObject(device, "name", id) &&
           add_field(device, "model", info, "model") &&
           add_field(device, "sw_version", info, "version") &&
           cJSON_AddStringToObject(origin, "name", "jlx-mqtt") &&
           cJSON_AddStringToObject(origin, "sw_version", PACKAGE_VERSION);
}

/* Frees the object, and returns its text for the caller to free(), or NULL. */
static char *print(cJSON *object, bool is_whole)
{
    char *text = is_whole ? cJSON_PrintUnformatted(object) : NULL;
    cJSON_Delete(object);
    return text;
}

/* Frees the text. What cannot be published now is tried again at the next update. */
static void retain(struct discovery *discovery, size_t slot, const char *topic, char *text)
{
    uint32_t sum = text ? checksum(text, strlen(text)) : 0;
    if (text && sum != discovery->published[slot] &&
        broker_publish(discovery->broker, topic, text, true) == PUBLISH_SENT)
        discovery->published[slot] = sum;
    free(text);
}

void discovery_update(struct discovery *discovery, const char *info)
{
    char device_id[TEXT_BYTES], topic[2 * TEXT_BYTES];
    name_device(discovery->id, device_id);
    cJSON *state = cJSON_CreateObject();
    bool is_whole = add_field(state, "panel", info, "panel");
    for (size_t i = 0; i < COUNT_OF(entities); i++) {
        const struct entity *entity = &entities[i];
        size_t length = 0;
        bool is_there = find_need(info, entity->needs, &length) != NULL;
        if (is_there && entity->maximum > 0)
            is_whole &=
                cJSON_AddNumberToObject(state, entity->needs,
                                        (double)reply_number(info, entity->needs, 0)) != NULL;
        snprintf(topic, sizeof topic, "homeassistant/%s/%s/%s/config", entity->component, device_id,
                 entity->object);
        cJSON *config = is_there ? cJSON_CreateObject() : NULL;
        /* An empty message removes an entity that an earlier panel had. */
        retain(discovery, i, topic,
               is_there ? print(config, describe(config, entity, discovery->id, info))
                        : strdup(""));
    }
    snprintf(topic, sizeof topic, "jlx/%s/state", discovery->id);
    retain(discovery, COUNT_OF(entities), topic, print(state, is_whole));
}

void discovery_report_key(struct discovery *discovery, const char *event)
{
    char state[sizeof "down"], topic[TEXT_BYTES];
    if (!reply_text(event, "state", state, sizeof state) || strcmp(state, "down") != 0)
        return;
    cJSON *press = cJSON_CreateObject();
    char *text = print(press, add_field(press, "event_type", event, "name"));
    snprintf(topic, sizeof topic, "jlx/%s/event", discovery->id);
    if (text)
        broker_publish(discovery->broker, topic, text, false);
    free(text);
}
#else
/* main() refuses --discovery. */
void discovery_update(struct discovery *discovery, const char *info)
{
    (void)discovery, (void)info;
}

void discovery_report_key(struct discovery *discovery, const char *event)
{
    (void)discovery, (void)event;
}
#endif
