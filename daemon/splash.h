/* The file of commands that draws the first picture. */
#ifndef DAEMON_SPLASH_H
#define DAEMON_SPLASH_H

#include <stdio.h>

#include "daemon/command/display.h"

struct splash;

/* Reads the file and checks its grammar. `path` must outlive the result. */
struct splash *splash_load(const char *path, struct fault *fault);

/* The same for a script that is given to --render. Wrong lines are left for the session to log. */
struct splash *splash_read(FILE *stream, const char *name, struct fault *fault);

/*
 * Runs it as a session, logging what fails, then calls `done`. The layers that it owns last until
 * splash_close(), which `done` may call. False when out of memory.
 */
bool splash_start(struct splash *splash, struct event_base *base, struct display *display,
                  void (*done)(void *context), void *context);

/* Accepts NULL. It comes before display_close(). */
void splash_close(struct splash *splash);

/* `splash = greeting`, with no file of that name: the host name, until a client draws. */
bool splash_is_greeting(const struct splash *splash);

#endif
