#include "client/mqtt/reports.h"

#include <stdio.h>
#include <string.h>

#include "protocol/reply.h"
#include "protocol/util/log.h"
#include "protocol/util/words.h"

enum { EVICTION_MS = 1000, EVICTIONS_MAX = 3 };

static void publish_owed(struct reports *reports)
{
    if (!reports->is_online || !reports->status[0])
        return;
    if (reports->owes_status)
        reports->owes_status = broker_publish(reports->broker, reports->status_topic,
                                              reports->status, true) != PUBLISH_SENT;
    if (reports->owes_availability && reports->second)
        reports->owes_availability =
            broker_publish(reports->second, reports->availability_topic,
                           reports->is_daemon_up ? "online" : "offline", true) != PUBLISH_SENT;
}

static void set_status(struct reports *reports, const char *status, bool is_daemon_up)
{
    reports->owes_status |= strcmp(status, reports->status) != 0;
    snprintf(reports->status, sizeof reports->status, "%s", status);
    reports->owes_availability |= reports->is_daemon_up != is_daemon_up;
    reports->is_daemon_up = is_daemon_up;
    publish_owed(reports);
}

void reports_set_health(struct reports *reports, const char *info)
{
    static const char *const keys[] = {"panel", "model", "width", "height", "depth", "version"};
    char status[sizeof reports->status] = "online daemon=up";
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        char value[64];
        size_t used = strlen(status);
        if (reply_text(info, keys[i], value, sizeof value))
            snprintf(status + used, sizeof status - used, " %s=%s", keys[i], value);
    }
    if (reports->announces && reports->is_online)
        discovery_update(&reports->discovery, info);
    set_status(reports, status, true);
}

/* A jlxd that is too old does not come right by waiting, so the kiosk is of no use. */
void reports_lose_daemon(struct reports *reports, bool is_too_old)
{
    set_status(reports, is_too_old ? "offline daemon=too-old" : "online daemon=down", false);
}

static enum publishing publish(struct reports *reports, const char *leaf, const char *text)
{
    char topic[TOPIC_BYTES];
    snprintf(topic, sizeof topic, "jlx/%s/%s", reports->id, leaf);
    return broker_publish(reports->broker, topic, text, false);
}

void reports_take_event(struct reports *reports, const char *line)
{
    static const char key_event[] = "EVENT key ";
    if (strncmp(line, key_event, strlen(key_event)) != 0)
        return;
    publish(reports, "key", line + strlen(key_event));
    if (reports->announces && reports->is_online)
        discovery_report_key(&reports->discovery, line);
}

void reports_reply(struct reports *reports, const char *text)
{
    if (publish(reports, "reply", text) == PUBLISH_TOO_LARGE)
        publish(reports, "reply", "ERR limit the reply is over the broker's limit on packets");
}

static void on_second_online(void *argument)
{
    struct reports *reports = argument;
    reports->owes_availability = true;
    publish_owed(reports);
}

void reports_go_online(struct reports *reports)
{
    static const struct broker_handlers handlers = {.online = on_second_online};
    reports->is_online = reports->owes_status = true;
    reports->discovery = (struct discovery){.broker = reports->broker, .id = reports->id};
    reports->second_opened = gateway_now();
    if (reports->evictions < EVICTIONS_MAX)
        reports->second =
            broker_open(reports->gateway, &reports->second_login, NULL, 0, &handlers, reports);
    publish_owed(reports);
}

/* A kiosk that cannot be sent anything is not available, so the second connection goes too. */
void reports_go_offline(struct reports *reports)
{
    reports->is_online = false;
    if (!reports->second)
        return;
    bool is_evicted = gateway_now() - reports->second_opened < EVICTION_MS;
    reports->evictions = is_evicted ? reports->evictions + 1 : 0;
    if (reports->evictions == EVICTIONS_MAX)
        log_warning("the broker seems to allow this kiosk one connection only, so %s stays offline",
                    reports->availability_topic);
    reports_release(reports);
}

void reports_init(struct reports *reports, struct login_settings *login)
{
    snprintf(reports->status_topic, TOPIC_BYTES, "jlx/%s/status", reports->id);
    snprintf(reports->availability_topic, TOPIC_BYTES, "jlx/%s/availability", reports->id);
    snprintf(reports->second_id, TOPIC_BYTES, "%s.availability", login->client_id);
    login->will_topic = reports->status_topic;
    login->will = "offline";
    reports->second_login = *login;
    reports->second_login.client_id = reports->second_id;
    reports->second_login.will_topic = reports->availability_topic;
}

void reports_release(struct reports *reports)
{
    broker_close(reports->second);
    reports->second = NULL;
}
