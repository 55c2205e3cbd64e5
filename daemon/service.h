/* The daemon's life: start, reload and exit. */
#ifndef DAEMON_SERVICE_H
#define DAEMON_SERVICE_H

#include "daemon/config/config.h"

/* Returns after SIGTERM or SIGINT. `source` is for reading `config` afresh. */
bool service_run(const struct config *config, const struct config_source *source,
                 struct fault *fault);

/* Reads every file that the configuration names. It opens no socket and no device. */
bool service_check(const struct config *config, struct fault *fault);

#endif
