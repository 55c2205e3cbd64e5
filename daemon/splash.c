#include "daemon/splash.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/command/session.h"
#include "protocol/command.h"
#include "protocol/util/hex.h"
#include "protocol/util/log.h"
#include "protocol/util/textfile.h"
#include "protocol/util/timer.h"

enum { SPLASH_MAX_BYTES = 4 * 1024 * 1024 };

struct splash {
    const char *path;
    struct buffer commands;
    bool is_greeting, is_unicode, has_started, has_ended;
    struct session session;
    struct event *turn;
    void (*done)(void *context);
    void *context;
};

static bool check_grammar(const struct splash *splash, struct fault *fault)
{
    const char *line = splash->commands.bytes;
    const char *end = line + splash->commands.end;
    for (int number = 1; line < end; number++) {
        const char *feed = memchr(line, '\n', (size_t)(end - line));
        size_t length = (size_t)((feed ? feed : end) - line);
        struct command command;
        if (!line_is_ignored(line, length) && !command_parse(line, length, &command, fault))
            return fail(fault, fault->code, "line %d: %s", number, fault->message);
        line += length + 1;
    }
    return true;
}

/* Takes over `bytes`, and accepts NULL. */
static bool take_commands(struct splash *splash, char *bytes, size_t size, struct fault *fault)
{
    if (!bytes)
        return false;
    splash->is_unicode = jlx_textfile_is_unicode(bytes, size);
    char *text = jlx_textfile_clean(bytes, &size, fault);
    free(bytes);
    if (text)
        splash->commands = (struct buffer){.bytes = text, .end = size, .capacity = size};
    return text != NULL;
}

static bool read_commands(struct splash *splash, struct fault *fault)
{
    size_t size = 0;
    char *bytes = jlx_file_load(splash->path, SPLASH_MAX_BYTES, &size, fault);
    return take_commands(splash, bytes, size, fault) && check_grammar(splash, fault);
}

/* The host name goes as hex, as it may hold anything. */
static bool write_greeting(struct splash *splash, const struct bitmap *screen)
{
    char host[HOST_NAME_MAX + 1] = "";
    char digits[2 * sizeof host] = "";
    char commands[256 + sizeof digits];
    gethostname(host, sizeof host - 1);
    jlx_hex_encode((const uint8_t *)host, strlen(host), digits);
    int width = screen->width;
    if (MIN(width, screen->height) > MODULE_SHORT_SIDE_MAX) {
        int fifth = screen->height / 5, margin = width / 16;
        snprintf(commands, sizeof commands,
                 "CLEAR\nLABEL fit=yes align=center %d %d %d %d 你好 Hello\n"
                 "LABEL fit=yes align=center hex=yes %d %d %d %d %s\n",
                 margin, fifth, width - 2 * margin, 3 * fifth / 2, margin, 3 * fifth,
                 width - 2 * margin, 2 * fifth / 3, digits);
        return jlx_buffer_append_string(&splash->commands, commands);
    }
    bool has_hello = screen->height >= 2 * STANDARD_HEIGHT;
    int top = MAX(screen->height - (1 + has_hello) * STANDARD_HEIGHT, 0) / 3;
    snprintf(commands, sizeof commands,
             "CLEAR\nPRINT align=center dy=%d 0 0 %s\nPRINT font=%s align=center wrap=yes dy=%d "
             "hex=yes 0 0 %s\n",
             top,
             !has_hello    ? ""
             : width >= 80 ? "你好 Hello"
                           : "你好",
             (int)strlen(host) * CELL_WIDTH <= width ? "8x16" : "5x7",
             top + has_hello * (STANDARD_HEIGHT + top / 2), digits);
    return jlx_buffer_append_string(&splash->commands, commands);
}

bool splash_is_greeting(const struct splash *splash)
{
    return splash->is_greeting;
}

static struct splash *new_splash(const char *path, struct fault *fault)
{
    struct splash *splash = calloc(1, sizeof *splash);
    if (splash)
        splash->path = path;
    else
        (void)fail_no_memory(fault);
    return splash;
}

struct splash *splash_read(FILE *stream, const char *name, struct fault *fault)
{
    struct splash *splash = new_splash(name, fault);
    size_t size = 0;
    char *bytes = splash ? jlx_file_read(stream, SPLASH_MAX_BYTES, &size, fault) : NULL;
    if (take_commands(splash, bytes, size, fault))
        return splash;
    jlx_fault_set(fault, fault->code, "%s: %s", name, fault->message);
    splash_close(splash);
    return NULL;
}

struct splash *splash_load(const char *path, struct fault *fault)
{
    struct splash *splash = new_splash(path, fault);
    if (!splash)
        return NULL;
    const char *slash = strrchr(path, '/');
    splash->is_greeting =
        strcmp(slash ? slash + 1 : path, "greeting") == 0 && access(path, F_OK) != 0;
    if (splash->is_greeting || read_commands(splash, fault))
        return splash;
    jlx_fault_set(fault, fault->code, "[panel] splash: %s: %s", path, fault->message);
    splash_close(splash);
    return NULL;
}

static void request_turn(void *owner)
{
    const struct splash *splash = owner;
    if (!splash->has_ended)
        timer_start(splash->turn, 0);
}

static void take_turn(evutil_socket_t unused, short what, void *context)
{
    (void)unused, (void)what;
    struct splash *splash = context;
    struct session *session = &splash->session;
    enum session_state state = session_run(session);
    display_flush(session->display);
    jlx_buffer_clear(&session->output);
    if (state == SESSION_RUNNABLE || state == SESSION_OUTPUT_FULL)
        request_turn(splash);
    if (state != SESSION_FINISHED && state != SESSION_DISCONNECTED)
        return;
    if (session->is_in_batch) {
        log_warning("%s ends between BEGIN and COMMIT, so that part is not drawn", splash->path);
        session->display->errors++;
    }
    if (splash->is_greeting && !scene_make_greeting(&session->display->scene))
        log_warning("out of memory, so the greeting stays until it is cleared");
    event_del(splash->turn);
    splash->has_ended = true;
    splash->done(splash->context);
}

bool splash_start(struct splash *splash, struct event_base *base, struct display *display,
                  void (*done)(void *context), void *context)
{
    splash->turn = evtimer_new(base, take_turn, splash);
    if (!splash->turn || (splash->is_greeting && !write_greeting(splash, &display->scene.frame)))
        return false;
    splash->done = done;
    splash->context = context;
    splash->has_started = true;
    session_open(&splash->session, display, request_turn, splash);
    splash->session.script = splash->path;
    splash->session.is_unicode = splash->is_unicode;
    splash->session.input = splash->commands;
    splash->session.input_has_ended = true;
    splash->commands = (struct buffer){0};
    request_turn(splash);
    return true;
}

void splash_close(struct splash *splash)
{
    if (!splash)
        return;
    if (splash->has_started)
        session_release(&splash->session);
    event_discard(splash->turn);
    jlx_buffer_release(&splash->commands);
    free(splash);
}
