/* One attempt to log in to the broker. It blocks, so it runs as a thread job. */
#ifndef MQTT_LOGIN_H
#define MQTT_LOGIN_H

#include <mosquitto.h>
#if LIBMOSQUITTO_VERSION_NUMBER < 2001000
#include <mqtt_protocol.h>
#endif

#include "protocol/util/address.h"
#include "protocol/util/fault.h"

#define PASSWORD_VARIABLE "JLX_MQTT_PASSWORD"

/* The strings last as long as the process. Optional ones are NULL. */
struct login_settings {
    struct host_port where;
    const char *client_id, *username, *password_file;
    bool uses_tls;
    const char *ca_file, *certificate_file, *key_file;
    int keepalive;
    const char *will_topic, *will; /* retained */
};

struct login {
    struct login_settings settings;
    struct mosquitto *client; /* after login_attempt(): logged in, or NULL with `fault` set */
    struct fault fault;
    bool speaks_5;           /* MQTT 5, or else 3.1.1 */
    int verdict;             /* of CONNACK; -1 before it */
    char library_error[256]; /* the first that libmosquitto logged */
};

/* Whether the files that the settings name can be used. */
bool login_check(const struct login_settings *settings, struct fault *fault);

/* These two take a struct login from malloc(). The password is read afresh at each attempt. */
void login_attempt(void *data);
void login_free(void *data);

/* The sentence for a libmosquitto result. Call it while errno is still that call's. */
const char *login_explain(int result);

#endif
