/* The whole configuration file, checked but with none of the files that it names opened. */
#ifndef CONFIG_CONFIG_H
#define CONFIG_CONFIG_H

#include <limits.h>

#include "daemon/command/display.h"
#include "daemon/config/ini.h"
#include "daemon/net/listen.h"

struct config {
    struct ini *ini; /* owns the strings */
    struct display_config display;
    struct listen_config listen;
    enum exit_action on_exit;
    const char *splash, *state_file; /* NULL for none */
    char default_state_file[PATH_MAX];
};

/*
 * Takes over `ini`, even on failure, and accepts NULL for it. `runtime_dir` holds the default
 * socket and state file; if it is NULL there is no default state file.
 */
struct config *config_read(struct ini *ini, const char *runtime_dir, struct fault *fault);
void config_free(struct config *config);

struct config_source {
    const char *path;
    const char *text; /* if not NULL, this stands for the file */
    const char *runtime_dir;
};

struct config *config_load(const struct config_source *source, struct fault *fault);

/* Makes it what bus = sim would have given. */
void hardware_config_simulate(struct hardware_config *config);

/* The parts of config_read(). Errors are recorded in `ini`. */
void hardware_config_read(struct ini *ini, struct hardware_config *config);
void framebuffer_config_read(struct ini *ini, struct hardware_config *config);
void wiring_config_read(struct ini *ini, struct hardware_config *config);
void input_config_read(struct ini *ini, const struct wiring *wiring, struct input_config *config);
void fonts_config_read(struct ini *ini, struct fonts_config *fonts);
void clients_config_read(struct ini *ini, struct listen_config *config);
void listen_config_read(struct ini *ini, const char *default_socket, struct listen_config *config);

/* Logs what is allowed but unwise. */
void hardware_config_warn(const struct hardware_config *config);

#endif
