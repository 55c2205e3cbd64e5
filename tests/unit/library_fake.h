/* A stand-in for jlxd on a private Unix socket. It notes each line, and by default answers OK. */
#ifndef TESTS_LIBRARY_FAKE_H
#define TESTS_LIBRARY_FAKE_H

#include "client/lib/jlx.h"

/* A reply that closes the connection instead. */
extern const char fake_hang_up[];

/* Returns a handle for the fake's address, which fake_finish() frees. */
struct jlx *fake_start(void);
void fake_finish(void);

/* Queues the reply to a coming line. It must outlive that line, and has its own line endings. */
void fake_answer(const char *reply);

/* Writes on the open connection, unasked. */
void fake_say(const char *text);

/* Closes the connection, as a restart does. While down, connecting fails. */
void fake_restart(void);
void fake_set_down(bool is_down);

/* Whether these were exactly the lines since the last check. Prints them if not. */
bool fake_heard(const char *lines);

/* Copies those lines instead. */
void fake_take_heard(char *lines, size_t capacity);

#endif
