/* The routes that run a script. Each request has its own connection to jlxd, and so its own state.
 */
#ifndef WEB_COMMANDS_H
#define WEB_COMMANDS_H

#include "client/web/web.h"

/* POST /commands */
void commands_serve(struct peer *peer);

/* POST /notice: the body is a text to show, and the answer is one line. */
void commands_serve_notice(struct peer *peer);

/* POST /values/LAYER[/PREFIX]: the body is a sensor's message, and the answer is one line. */
void commands_serve_values(struct peer *peer);

#endif
