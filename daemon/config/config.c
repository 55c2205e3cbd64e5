#include "daemon/config/config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "protocol/util/address.h"

enum { DAY_S = 24 * 3600 };

static void read_state_file(struct config *config, const char *runtime_dir)
{
    const char *value = ini_text(config->ini, "panel", "state_file");
    if (value && strcasecmp(value, "none") != 0) {
        config->state_file = ini_resolve(config->ini, value);
    } else if (!value && runtime_dir) {
        snprintf(config->default_state_file, PATH_MAX, "%s/state", runtime_dir);
        config->state_file = config->default_state_file;
    }
}

struct config *config_read(struct ini *ini, const char *runtime_dir, struct fault *fault)
{
    if (!ini)
        return NULL;
    struct config *config = calloc(1, sizeof *config);
    if (!config) {
        ini_free(ini);
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    char socket[PATH_MAX] = DEFAULT_SOCKET;
    if (runtime_dir)
        snprintf(socket, sizeof socket, "%s/jlxd.sock", runtime_dir);
    config->ini = ini;
    hardware_config_read(ini, &config->display.hardware);
    input_config_read(ini, &config->display.hardware.wiring, &config->display.input);
    config->on_exit =
        (enum exit_action)ini_choice(ini, "panel", "on_exit", "keep|clear|sleep", EXIT_KEEP);
    config->splash = ini_path(ini, "panel", "splash");
    read_state_file(config, runtime_dir);
    config->display.backlight_timeout_ms =
        ini_milliseconds(ini, "backlight", "timeout_s", DAY_S, 0);
    listen_config_read(ini, socket, &config->listen);
    fonts_config_read(ini, &config->display.fonts);
    if (ini_finish(ini, fault))
        return config;
    config_free(config);
    return NULL;
}

struct config *config_load(const struct config_source *source, struct fault *fault)
{
    struct ini *ini = source->text
                          ? ini_parse(source->path, source->text, strlen(source->text), fault)
                          : ini_load(source->path, fault);
    return config_read(ini, source->runtime_dir, fault);
}

void config_free(struct config *config)
{
    if (config)
        ini_free(config->ini);
    free(config);
}
