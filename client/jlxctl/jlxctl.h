/* What jlxctl's files share. Functions that return an exit_code have reported its cause. */
#ifndef JLXCTL_H
#define JLXCTL_H

#include <stdio.h>

#include "client/lib/jlx.h"
#include "protocol/command.h"
#include "protocol/reply.h"
#include "protocol/util/buffer.h"
#include "protocol/util/clock.h"

enum exit_code { EXIT_OK, EXIT_ERR, EXIT_USAGE, EXIT_UNREACHABLE };

static inline int64_t now_ms(void)
{
    return clock_read_ms(CLOCK_MONOTONIC);
}

/* The daemon may come back from this. */
static inline bool is_outage(int status)
{
    return status == JLX_ERR_UNREACHABLE || status == JLX_ERR_LOST || status == JLX_ERR_TIMEOUT;
}

/* report.c */

/* One line on stderr, after "jlxctl: ". Returns `code`. */
enum exit_code complain(enum exit_code code, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same for a message in UTF-8. `place`, such as a file's name, may be NULL. */
enum exit_code complain_at(enum exit_code code, const char *place, const char *message);

/* For a jlx_status, and the "ERR code message" that goes with it. */
enum exit_code exit_code_of(int status);
const char *explanation_of(int status, const char *error);

/* Complains if `status`, the result of the handle's last call, is an error. */
enum exit_code report_status(const struct jlx *jlx, int status, const char *place);

enum exit_code refuse_token_argument(void);

/* Help as plain lines, and each field of the reply on a line of its own. */
void print_reply_text(const char *reply);

static inline void print_reply(const struct jlx *jlx)
{
    print_reply_text(jlx_reply(jlx));
}

/* charset.c */

void charset_init(void);
bool charset_is_utf8(void);

/* Returns a string for the caller to free(), or NULL after complaining. */
char *charset_argument(const char *argument);

/* Appends the arguments, with a space between each two. */
enum exit_code charset_join(struct buffer *text, char *const *arguments);

/* Any bytes, with U+FFFD for those that are not text. For the caller to free(); may be NULL. */
char *charset_lenient(const char *bytes, size_t size);

/* Writes UTF-8 text in the locale's encoding. */
void charset_write(FILE *stream, const char *text, size_t length);

/* typed.c */

/* Up to the first control character or space of any width, in UTF-8. */
size_t typed_word_length(const char *text);

/* The value in name=value, where the sign may be full-width, or NULL. */
const char *typed_option(const char *word, size_t *name_length);

/* After wrong usage: shows the command that was meant, if other spaces or signs make it one. */
void suggest_retyping(char **words);

/* piped.c */

/* Appends standard input as UTF-8, without its last line end. A terminal gives no text. */
enum exit_code read_piped_text(struct buffer *text);

/* verb.c */

enum exit_code send_verb(struct jlx *jlx, const struct verb *verb, char **words);

/* help.c */

void print_help(void);
void print_verb_help(const struct verb *verb);

/* What may follow `words`, one candidate a line. */
void print_completions(char **words);

#endif
