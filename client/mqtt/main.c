/* jlx-mqtt: the command line. */
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/mqtt/kiosk.h"
#include "protocol/util/log.h"
#include "protocol/util/words.h"

enum { PLAIN_PORT = 1883, TLS_PORT = 8883, KEEPALIVE_MIN_S = 5, KEEPALIVE_MAX_S = 65535 };

struct arguments {
    const char *broker, *keepalive, *notice_z, *follow_ttl;
    struct option_values follows;
    struct kiosk_settings kiosk;
};

static bool check_topic_part(const char *option, const char *name, struct fault *fault)
{
    size_t length = strlen(name);
    if (length > 0 && length <= TOPIC_PART_MAX_BYTES && !strpbrk(name, "/+# ") &&
        mosquitto_validate_utf8(name, (int)length) == MOSQ_ERR_SUCCESS)
        return true;
    return fail(fault, FAULT_SYNTAX,
                "%s must be 1 to %d bytes of UTF-8 with no space, /, + or #, not %s", option,
                TOPIC_PART_MAX_BYTES, jlx_quote(name, length).text);
}

static bool check_names(const struct arguments *arguments, struct fault *fault)
{
    if (strcmp(arguments->kiosk.id, "all") == 0 || strcmp(arguments->kiosk.id, "group") == 0)
        return fail(fault, FAULT_SYNTAX, "--id cannot be %s: jlx/%s/ is shared by the fleet",
                    arguments->kiosk.id, arguments->kiosk.id);
    for (int i = 0; i < arguments->kiosk.groups.count; i++)
        if (!check_topic_part("--group", arguments->kiosk.groups.values[i], fault))
            return false;
    return check_topic_part("--id", arguments->kiosk.id, fault);
}

static bool settle_features(struct arguments *arguments, struct fault *fault)
{
#ifndef HAVE_CJSON
    if (arguments->kiosk.announces)
        return fail(fault, FAULT_UNSUPPORTED,
                    "--discovery needs a build with cJSON (libcjson-dev)");
#endif
    return follows_parse(&arguments->kiosk.follows, &arguments->follows, arguments->follow_ttl,
                         fault) &&
           notice_screen_init(&arguments->kiosk.notice_screen, arguments->notice_z, fault);
}

static bool settle_login(struct arguments *arguments, struct fault *fault)
{
    static const char tls_scheme[] = "tls://";
    struct login_settings *login = &arguments->kiosk.login;
    const char *address = arguments->broker;
    if (!address)
        return fail(fault, FAULT_SYNTAX, "--broker HOST[:PORT] is required");
    bool has_scheme = strncmp(address, tls_scheme, strlen(tls_scheme)) == 0;
    address += has_scheme ? strlen(tls_scheme) : 0;
    login->uses_tls = has_scheme || login->ca_file || login->certificate_file;
    if (strchr(address, '/') ||
        !jlx_address_split(address, login->uses_tls ? TLS_PORT : PLAIN_PORT, &login->where))
        return fail(fault, FAULT_SYNTAX, "--broker takes HOST[:PORT] or tls://HOST[:PORT], not %s",
                    jlx_quote(arguments->broker, strlen(arguments->broker)).text);

    int64_t seconds = 0;
    if (!jlx_word_to_integer(arguments->keepalive, strlen(arguments->keepalive), &seconds) ||
        seconds < KEEPALIVE_MIN_S || seconds > KEEPALIVE_MAX_S)
        return fail(fault, FAULT_RANGE, "--keepalive must be %d..%d seconds", KEEPALIVE_MIN_S,
                    KEEPALIVE_MAX_S);
    login->keepalive = (int)seconds;
    return login_check(login, fault);
}

int main(int argc, char **argv)
{
    char host_name[HOST_NAME_MAX + 1] = "";
    gethostname(host_name, HOST_NAME_MAX);
    struct arguments arguments = {.kiosk = {.id = host_name}, .keepalive = "30"};
    struct login_settings *login = &arguments.kiosk.login;
    const struct gateway_option options[] = {
        {"broker", 'b', "HOST:PORT", "The broker; tls://HOST:PORT for TLS",
         .value = &arguments.broker},
        {"id", 'i', "NAME", "This kiosk's name in topics (default: the host name)",
         .value = &arguments.kiosk.id},
        {"group", 'g', "NAME", "Also take the messages under jlx/group/NAME/; may be repeated",
         .list = &arguments.kiosk.groups},
        {"follow", 0, "LAYER=TOPIC",
         "Set a template's values from a topic, or LAYER/PREFIX=TOPIC; may be repeated",
         .list = &arguments.follows},
        {"follow-ttl", 0, "SECONDS", "How long those values last (default: until replaced)",
         .value = &arguments.follow_ttl},
        {"discovery", 0, NULL, "Announce this kiosk to Home Assistant",
         .flag = &arguments.kiosk.announces},
        NOTICE_Z_OPTION(&arguments.notice_z),
        {"username", 'u', "NAME", "Log in to the broker as this user", .value = &login->username},
        {"password-file", 0, "FILE",
         "Its password (default: $" PASSWORD_VARIABLE "_FILE, then $" PASSWORD_VARIABLE ")",
         .value = &login->password_file},
        {"tls-ca", 0, "FILE", "Trust these certificates for the broker, not the system's",
         .value = &login->ca_file},
        {"tls-cert", 0, "FILE", "A client certificate for the broker",
         .value = &login->certificate_file},
        {"tls-key", 0, "FILE", "Its key, not encrypted", .value = &login->key_file},
        {"keepalive", 0, "SECONDS", "How often a silent connection is tested (default: 30)",
         .value = &arguments.keepalive},
        {0},
    };
    const struct gateway_program program = {
        "jlx-mqtt", "Draws messages from an MQTT broker on a jlxd display.", 0, options};
    struct gateway gateway;
    gateway_start(&gateway, &program, argc, argv);

    struct fault fault;
    int status = EXIT_USAGE;
    if (check_names(&arguments, &fault) && settle_features(&arguments, &fault) &&
        settle_login(&arguments, &fault)) {
        signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files is like a full disk */
        /* Never cleaned up, as a thread may be logging in until the exit. */
        mosquitto_lib_init();
        status = kiosk_run(&gateway, &arguments.kiosk);
    } else {
        log_error("%s", fault.message);
    }
    gateway_finish(&gateway);
    return status;
}
