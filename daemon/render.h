/* --render: a script becomes a picture, with no socket and no device. */
#ifndef DAEMON_RENDER_H
#define DAEMON_RENDER_H

#include "daemon/config/config.h"

/*
 * Runs standard input on a simulated panel whose clock stands at `wall_ms`. Returns a PNG for the
 * caller to free(), or NULL. Lines that are refused are logged, and clear *is_faultless.
 */
uint8_t *render_script(const struct config *config, int64_t wall_ms, size_t *size,
                       bool *is_faultless, struct fault *fault);

#endif
