/* One kiosk as the broker sees it: its topics, and what passes between them and jlxd. */
#ifndef MQTT_KIOSK_H
#define MQTT_KIOSK_H

#include "client/gateway/notice.h"
#include "client/mqtt/broker.h"
#include "client/mqtt/follow.h"

struct kiosk_settings {
    const char *id; /* this and the groups are fit for a topic */
    struct option_values groups;
    struct follows follows;
    bool announces; /* itself to Home Assistant */
    struct notice_screen notice_screen;
    struct login_settings login;
};

/*
 * Runs the gateway and returns its exit status. It fills in the client ID and the will of the
 * login. Call it once.
 */
int kiosk_run(struct gateway *gateway, struct kiosk_settings *settings);

#endif
