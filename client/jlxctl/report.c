/* Errors and replies, as a person or a script reads them. */
#include <stdarg.h>
#include <string.h>

#include "client/jlxctl/jlxctl.h"
#include "client/lib/runner.h"

#define TOKEN_SOURCES "--token-file, JLX_TOKEN_FILE or JLX_TOKEN"

enum exit_code complain(enum exit_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("jlxctl: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return code;
}

enum exit_code complain_at(enum exit_code code, const char *place, const char *message)
{
    fprintf(stderr, "jlxctl: %s%s", place ? place : "", place ? ": " : "");
    charset_write(stderr, message, strlen(message));
    fputc('\n', stderr);
    return code;
}

enum exit_code exit_code_of(int status)
{
    return status >= 0                 ? EXIT_OK
           : status == JLX_ERR_INVALID ? EXIT_USAGE
           : is_outage(status)         ? EXIT_UNREACHABLE
                                       : EXIT_ERR;
}

const char *explanation_of(int status, const char *error)
{
    if (status != JLX_ERR_REFUSED)
        return jlx_failure_message(error);
    return reply_is(error, "ERR auth send AUTH")
               ? "ERR auth this daemon needs a token; give it through " TOKEN_SOURCES
               : error;
}

enum exit_code report_status(const struct jlx *jlx, int status, const char *place)
{
    return status >= 0
               ? EXIT_OK
               : complain_at(exit_code_of(status), place, explanation_of(status, jlx_reply(jlx)));
}

enum exit_code refuse_token_argument(void)
{
    return complain(EXIT_USAGE,
                    "other users can see arguments; give the token through " TOKEN_SOURCES);
}

void print_reply_text(const char *reply)
{
    const char *at = reply;
    while (*at == '#') {
        at += at[1] == ' ' ? 2 : 1;
        size_t length = strcspn(at, "\n");
        length += at[length] == '\n';
        charset_write(stdout, at, length);
        at += length;
    }
    for (at += strcspn(at, " "); *at == ' '; at += strcspn(at, " ")) {
        at++;
        charset_write(stdout, at, strcspn(at, " "));
        putchar('\n');
    }
}
