#include "client/mqtt/login.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/gateway/gateway.h"
#include "protocol/util/secret.h"
#include "protocol/util/words.h"

enum { CONNACK_WAIT_MS = 15000, STEP_MS = 250 };

bool login_check(const struct login_settings *settings, struct fault *fault)
{
    const char *files[] = {settings->ca_file, settings->certificate_file, settings->key_file};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (files[i] && access(files[i], R_OK) != 0)
            return fail(fault, FAULT_STATE, "%s: %s", files[i], strerror(errno));
    if (!settings->certificate_file != !settings->key_file)
        return fail(fault, FAULT_SYNTAX, "--tls-cert and --tls-key go together");
    char *password = NULL;
    if (!jlx_secret_load(settings->password_file, PASSWORD_VARIABLE, &password, fault))
        return false;
    bool lacks_username = password && !settings->username;
    free(password);
    return !lacks_username || fail(fault, FAULT_SYNTAX, "a password needs --username");
}

const char *login_explain(int result)
{
    if (result == MOSQ_ERR_KEEPALIVE)
        return "it has stopped answering";
    /* libmosquitto 2.1 overwrites the cause of a failed connect() with this. */
    if (result == MOSQ_ERR_ERRNO && errno == EBADF)
        return "Connection refused, or the host cannot be reached";
    return result == MOSQ_ERR_CONN_LOST ? "the other side closed the connection"
                                        : mosquitto_strerror(result);
}

static void on_connack(struct mosquitto *client, void *data, int verdict)
{
    (void)client;
    ((struct login *)data)->verdict = verdict;
}

/* The result of a failed handshake says only "TLS error"; the cause is in the log. */
static void on_log(struct mosquitto *client, void *data, int level, const char *text)
{
    (void)client;
    struct login *login = data;
    if (level == MOSQ_LOG_ERR && !login->library_error[0])
        snprintf(login->library_error, sizeof login->library_error, "%s", text);
}

/* Without this, OpenSSL would ask the terminal for the passphrase of an encrypted key. */
static int refuse_passphrase(char *buffer, int size, int is_writing, void *data)
{
    (void)buffer;
    (void)size;
    (void)is_writing;
    (void)data;
    return 0;
}

static int set_up_tls(struct mosquitto *client, const struct login_settings *settings)
{
    if (settings->ca_file)
        return mosquitto_tls_set(client, settings->ca_file, NULL, settings->certificate_file,
                                 settings->key_file, refuse_passphrase);
    int result = mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
    /* It takes a client certificate only along with a place to look for CAs. */
    return result != MOSQ_ERR_SUCCESS
               ? result
               : mosquitto_tls_set(client, NULL, "/etc/ssl/certs", settings->certificate_file,
                                   settings->key_file, refuse_passphrase);
}

static int open_connection(struct login *login, const char *password)
{
    const struct login_settings *settings = &login->settings;
    struct mosquitto *client = login->client;
    mosquitto_connect_callback_set(client, on_connack);
    mosquitto_log_callback_set(client, on_log);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION,
                         login->speaks_5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
    int result = mosquitto_will_set(client, settings->will_topic, (int)strlen(settings->will),
                                    settings->will, 1, true);
    if (result == MOSQ_ERR_SUCCESS && settings->username)
        result = mosquitto_username_pw_set(client, settings->username, password);
    if (result == MOSQ_ERR_SUCCESS && settings->uses_tls)
        result = set_up_tls(client, settings);
    if (result != MOSQ_ERR_SUCCESS)
        return result;
    return mosquitto_connect(client, settings->where.host,
                             (int)strtol(settings->where.port, NULL, 10), settings->keepalive);
}

static bool is_denied(const struct login *login)
{
    return login->verdict == MQTT_RC_BAD_USERNAME_OR_PASSWORD ||
           login->verdict == MQTT_RC_NOT_AUTHORIZED;
}

static bool log_in(struct login *login, const char *password)
{
    login->verdict = -1;
    login->library_error[0] = '\0';
    login->client = mosquitto_new(login->settings.client_id, true, login);
    if (!login->client)
        return fail(&login->fault, FAULT_STATE, "%s", strerror(errno));
    int result = open_connection(login, password);
    bool is_reached = result == MOSQ_ERR_SUCCESS;
    int64_t deadline = gateway_now() + CONNACK_WAIT_MS;
    while (result == MOSQ_ERR_SUCCESS && login->verdict < 0 && gateway_now() < deadline)
        result = mosquitto_loop(login->client, STEP_MS, 1);
    const char *cause = login_explain(result);
    mosquitto_connect_callback_set(login->client, NULL);
    mosquitto_log_callback_set(login->client, NULL);

    /* An older broker refuses MQTT 5 in many ways, and some just hang up. */
    if (login->speaks_5 && is_reached && login->verdict != 0 && !is_denied(login))
        login->speaks_5 = false;
    if (is_denied(login))
        cause = mosquitto_connack_string(CONNACK_REFUSED_NOT_AUTHORIZED);
    else if (login->verdict > 0)
        cause = mosquitto_connack_string(login->verdict);
    else if (result != MOSQ_ERR_SUCCESS && login->library_error[0])
        cause = login->library_error;
    else if (result == MOSQ_ERR_SUCCESS && login->verdict < 0)
        cause = "it does not answer";
    else if (result == MOSQ_ERR_SUCCESS)
        return true;
    /* libmosquitto 2.1 says the same for both faults. */
    return fail(&login->fault, FAULT_STATE, "%s%s", cause,
                strstr(cause, "certificate verify failed")
                    ? "; check --tls-ca, and that the certificate is for this host name"
                    : "");
}

void login_attempt(void *data)
{
    struct login *login = data;
    char *password = NULL;
    bool may_try =
        jlx_secret_load(login->settings.password_file, PASSWORD_VARIABLE, &password, &login->fault);
    login->speaks_5 = true;
    for (bool spoke_5 = true; may_try && !log_in(login, password); spoke_5 = false) {
        mosquitto_destroy(login->client);
        login->client = NULL;
        may_try = spoke_5 && !login->speaks_5;
    }
    free(password);
}

void login_free(void *data)
{
    struct login *login = data;
    mosquitto_destroy(login->client);
    free(login);
}
