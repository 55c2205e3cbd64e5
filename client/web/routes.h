/* Checks each request and hands it to its route. */
#ifndef WEB_ROUTES_H
#define WEB_ROUTES_H

#include "client/web/web.h"

/* For evhttp_set_gencb(), with the struct web. */
void routes_take(struct evhttp_request *request, void *argument);

/* Serves the requests that wait: jlxd is ready, has proved unreachable, or a script has ended. */
void routes_resume(struct web *web);

/* What follows the route's own part of the path, decoded. */
bool routes_read_rest(struct peer *peer, char *out, size_t capacity, struct fault *fault);

/* Answers that jlxd cannot be reached. */
void routes_refuse_unreachable(struct peer *peer, const char *cause);

#endif
