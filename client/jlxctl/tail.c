/* jlxctl tail: the newest lines of a stream or a growing file, through LOG. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "client/jlxctl/actions.h"
#include "client/jlxctl/follow.h"
#include "client/jlxctl/hidden.h"

enum {
    FRAME_MS = 25, /* no panel shows changes faster, so lines are gathered for this long */
    FILE_POLL_MS = 100,
    RETRY_MS = 1000,
};

struct tail {
    struct jlx *jlx;
    struct layer_request layer;
    struct font_option font;
    struct backlog backlog;
    bool must_clear, has_drawn, is_waiting;
    int64_t send_at; /* at the earliest */
};

static int send_line(const struct tail *tail, const struct backlog_line *line)
{
    struct buffer bytes = {0};
    size_t size = line->size;
    /* A cut must not leave a part of a character, which would show as a bad byte. */
    while (line->is_cut && charset_is_utf8() && size + 4 > line->size &&
           line->bytes[size - 1] & 0x80)
        if (line->bytes[--size] & 0x40)
            break;
    for (size_t i = 0; i < size; i++)
        if (line->bytes[i])
            jlx_buffer_append(&bytes, line->bytes[i] == '\t' ? " " : &line->bytes[i], 1);
    jlx_buffer_append_string(&bytes, line->is_cut ? "..." : "");
    char *text = bytes.has_failed ? NULL : charset_lenient(bytes.bytes, bytes.end);
    /* Without memory for the text, the library refuses the call and so spoils the batch. */
    int status = jlx_log(tail->jlx, text, JLX_OPTIONS(font_or_null(&tail->font)));
    free(text);
    jlx_buffer_release(&bytes);
    return status;
}

/* Lines that would scroll out of the screen within the same frame are left out. */
static int send_lines(struct tail *tail)
{
    struct jlx *jlx = tail->jlx;
    int status = jlx_begin_strict(jlx);
    if (status == JLX_OK)
        status = jlx_layer_select(jlx, tail->layer.name, JLX_OPTIONS(z_or_null(&tail->layer)));
    if (status == JLX_OK && tail->must_clear)
        status = jlx_clear(jlx, NULL);
    size_t count = tail->must_clear ? tail->backlog.count : tail->backlog.unsent;
    for (size_t age = count; age > 0 && status == JLX_OK; age--)
        status = send_line(tail, backlog_line(&tail->backlog, age));
    return status == JLX_OK ? jlx_commit(jlx) : status;
}

static bool has_news(const struct tail *tail)
{
    return tail->backlog.unsent > 0 || tail->must_clear || !tail->has_drawn;
}

/* Once it has worked, a daemon that is away is waited for, as long as there may be more input. */
static enum exit_code show(struct tail *tail, bool is_last)
{
    int64_t started = now_ms();
    int status = send_lines(tail);
    bool is_away = is_outage(status);
    if (status != JLX_OK && (!is_away || is_last || !tail->has_drawn))
        return report_status(tail->jlx, status, NULL);
    if (is_away && !tail->is_waiting)
        report_status(tail->jlx, status, "waiting for the daemon");
    if (is_away)
        jlx_abort(tail->jlx);
    if (!tail->has_drawn)
        hint_if_hidden(tail->jlx, tail->layer.name);
    tail->must_clear = tail->is_waiting = is_away;
    tail->has_drawn = true;
    tail->backlog.unsent = 0;
    /* Over a slow link, half of the time is kept for reading. */
    int64_t now = now_ms();
    tail->send_at = now + MAX(is_away ? RETRY_MS : FRAME_MS, now - started);
    return EXIT_OK;
}

/* A daemon that has restarted may have lost the lines. */
static void take_events(struct tail *tail)
{
    for (int event; (event = jlx_next_event(tail->jlx, 0)) > 0;)
        tail->must_clear |= event == JLX_EVENT_RECONNECTED && tail->has_drawn;
}

static enum exit_code follow(struct tail *tail, struct follower *follower, const char *name)
{
    int events = jlx_event_fd(tail->jlx);
    if (events < 0)
        return report_status(tail->jlx, events, NULL);
    for (enum follow_result result = FOLLOW_MORE;;) {
        int wait = !follower->path ? -1 : result == FOLLOW_MORE ? 0 : FILE_POLL_MS;
        if (has_news(tail))
            wait = (int)MIN(MAX(tail->send_at - now_ms(), 0), wait < 0 ? RETRY_MS : wait);
        struct pollfd ready[] = {
            {.fd = follower->path ? -1 : follower->descriptor, .events = POLLIN},
            {.fd = tail->has_drawn ? events : -1, .events = POLLIN},
        };
        poll(ready, COUNT_OF(ready), wait);
        if (ready[1].revents)
            take_events(tail);
        if (follower->path || ready[0].revents)
            result = follower_read(follower, &tail->backlog);
        if (result == FOLLOW_ERROR)
            return complain_at(EXIT_ERR, name, strerror(errno));
        bool is_last = result == FOLLOW_END;
        bool is_due = has_news(tail) && (is_last || now_ms() >= tail->send_at);
        enum exit_code code = is_due ? show(tail, is_last) : EXIT_OK;
        if (code != EXIT_OK || is_last)
            return code;
    }
}

enum exit_code run_tail(struct jlx *jlx, const struct invocation *invocation)
{
    static struct tail tail = {.layer.name = "tail"};
    tail.jlx = jlx;
    if (read_layer_request(invocation, &tail.layer) || read_font_option(invocation, &tail.font))
        return EXIT_USAGE;
    const char *path = invocation->words[0];
    path = path && strcmp(path, "-") == 0 ? NULL : path;
    struct follower follower;
    enum exit_code code = EXIT_OK;
    if (follower_open(&follower, path, &tail.backlog)) {
        /* A file brings its own past, which may be on the screen already. */
        tail.must_clear = follower.path != NULL;
        code = follow(&tail, &follower, path ? path : "stdin");
    } else {
        code = complain_at(EXIT_ERR, path ? path : "stdin", strerror(errno));
    }
    follower_close(&follower);
    return code;
}
