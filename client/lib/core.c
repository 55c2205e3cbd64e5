#include "client/lib/core.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "client/lib/scan.h"
#include "protocol/util/address.h"
#include "protocol/util/secret.h"

enum {
    REPLY_MAX_BYTES = 1024 * 1024,
    UNDIVIDED_WRITE_BYTES = 32000, /* a Unix socket takes so much whole or not at all */
};

int64_t jlx_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t jlx_deadline_in(int milliseconds)
{
    return milliseconds < 0 ? NEVER : jlx_now() + milliseconds;
}

const char *jlx_environment(const char *name)
{
    const char *value = secure_getenv(name);
    return value && *value ? value : NULL;
}

bool jlx_keep(char **kept, const char *text)
{
    char *copy = text ? strdup(text) : NULL;
    if (text && !copy)
        return false;
    free(*kept);
    *kept = copy;
    return true;
}

struct core *jlx_core_new(const char *address, int pause_min_ms, int pause_max_ms)
{
    address = address ? address : jlx_environment("JLX_SOCKET");
    address = address ? address : DEFAULT_SOCKET;
    struct core *core = calloc(1, sizeof *core + strlen(address) + 1);
    if (core)
        *core = (struct core){.address = memcpy(core + 1, address, strlen(address) + 1),
                              .pause_min_ms = pause_min_ms,
                              .pause_max_ms = pause_max_ms,
                              .socket = -1,
                              .poller = -1};
    return core;
}

void jlx_core_free(struct core *core)
{
    if (!core)
        return;
    /* First, as a forked child must not take the socket out of its parent's poller. */
    if (core->poller >= 0)
        close(core->poller);
    core->watched = 0;
    jlx_core_close(core);
    jlx_tls_keep_trust(core, false);
    free(core->token_file);
    free(core->tls_ca);
    free(core->fallback_auth);
    free(core);
}

void jlx_core_allow(struct core *core, int milliseconds)
{
    core->timeout = milliseconds;
    core->deadline = jlx_deadline_in(milliseconds);
}

/* The token never appears in a message. */
static int authenticate(struct core *core)
{
    struct fault fault;
    char *token = NULL;
    if (!jlx_secret_load(core->token_file, "JLX_TOKEN", &token, &fault))
        return jlx_core_fail(core, JLX_ERR_INVALID, "the token: %s", fault.message);
    const char *rest = token ? token : core->fallback_auth;
    if (token)
        jlx_buffer_append_string(&core->output, "AUTH ");
    if (rest)
        jlx_core_send(core, rest, strlen(rest));
    core->is_authenticating = rest != NULL;
    free(token);
    return core->failure;
}

int jlx_core_open(struct core *core)
{
    core->failure = JLX_OK;
    core->state = CORE_CONNECTING;
    return jlx_dial_prepare(core) == JLX_OK && core->peers ? authenticate(core) : core->failure;
}

/* Closing a TCP socket then resets it, and drops what the kernel has not sent yet. */
static void set_reset_on_close(const struct core *core, bool resets)
{
    if (core->peers)
        setsockopt(core->socket, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = resets},
                   sizeof(struct linger));
}

/* A Unix socket has no reset, so the line gets a byte that no command may hold. */
static void spoil_line(const struct core *core)
{
    int room = INT_MAX / 2; /* the socket is full; the kernel grants what it allows */
    setsockopt(core->socket, SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
    send(core->socket, "\xFF", 1, MSG_NOSIGNAL);
}

void jlx_core_close(struct core *core)
{
    if (core->socket >= 0 && core->failure)
        set_reset_on_close(core, true);
    if (core->socket >= 0 && core->is_mid_line && !core->peers)
        spoil_line(core);
    jlx_tls_free(core);
    jlx_dial_close(core);
    if (core->peers)
        freeaddrinfo(core->peers);
    jlx_buffer_release(&core->input);
    jlx_buffer_release(&core->output);
    jlx_buffer_release(&core->encrypted);
    core->state = CORE_DOWN;
    core->peers = core->peer = NULL;
    core->is_in_handshake = core->is_authenticating = core->is_mid_line = false;
    core->has_replied = false;
    core->taken = 0;
    core->unanswered = 0;
    core->pause_ms = MIN(MAX(2 * core->pause_ms, core->pause_min_ms), core->pause_max_ms);
    core->retry_at = jlx_deadline_in(core->pause_ms);
}

void jlx_core_send(struct core *core, const char *line, size_t length)
{
    jlx_buffer_append(&core->output, line, length);
    jlx_buffer_append(&core->output, "\n", 1);
    core->unanswered++;
    if (core->output.has_failed)
        jlx_core_fail(core, JLX_ERR_MEMORY, "out of memory");
}

void jlx_core_lose(struct core *core, const char *cause)
{
    jlx_core_fail(core, JLX_ERR_LOST, "%s %s: %s",
                  core->is_in_handshake ? "no TLS handshake with" : "lost the connection to",
                  core->address, cause);
}

/* How much to offer a Unix socket so that only a very long line can be cut. */
static size_t whole_lines(const char *bytes, size_t size)
{
    if (size <= UNDIVIDED_WRITE_BYTES)
        return size;
    const char *end = memrchr(bytes, '\n', UNDIVIDED_WRITE_BYTES);
    end = end ? end : memchr(bytes, '\n', size);
    return end ? (size_t)(end + 1 - bytes) : size;
}

void jlx_core_write(struct core *core)
{
    if (core->state < CORE_GREETING || core->failure)
        return;
    if (core->tls && jlx_buffer_size(&core->output) > 0)
        jlx_tls_work(core, NULL, 0);
    if (core->encrypted.has_failed)
        jlx_core_fail(core, JLX_ERR_MEMORY, "out of memory");
    struct buffer *out = core->tls ? &core->encrypted : &core->output;
    size_t size = jlx_buffer_size(out);
    if (core->failure || size == 0)
        return;
    const char *bytes = out->bytes + out->start;
    ssize_t sent =
        send(core->socket, bytes, core->peers ? size : whole_lines(bytes, size), MSG_NOSIGNAL);
    if (sent < 0 && errno != EAGAIN) /* reading finds the end, after the daemon's reason for it */
        shutdown(core->socket, SHUT_RD);
    if (sent <= 0)
        return;
    bool is_mid_line = core->tls ? (size_t)sent < size : bytes[sent - 1] != '\n';
    if (is_mid_line != core->is_mid_line) /* now, as the program could be killed */
        set_reset_on_close(core, is_mid_line);
    core->is_mid_line = is_mid_line;
    jlx_buffer_consume(out, (size_t)sent);
}

/* It reads only once, so that a busy daemon cannot hold up the caller's loop. */
bool jlx_core_work(struct core *core)
{
    if (core->state == CORE_CONNECTING && !core->failure)
        jlx_dial_work(core);
    if (core->state < CORE_GREETING || core->failure)
        return false;
    char bytes[16 * 1024];
    ssize_t size = recv(core->socket, bytes, sizeof bytes, 0);
    if (size == 0 || (size < 0 && errno != EAGAIN))
        jlx_core_lose(core, size == 0 ? "the other side closed it" : strerror(errno));
    else if (core->tls)
        jlx_tls_work(core, bytes, (size_t)MAX(size, 0));
    else if (size > 0)
        jlx_buffer_append(&core->input, bytes, (size_t)size);
    if (core->input.has_failed)
        jlx_core_fail(core, JLX_ERR_MEMORY, "out of memory");
    jlx_core_write(core);
    return size > 0;
}

/* Terminates the first reply or event of the input, and returns its last line, or NULL. */
static char *cut(struct core *core)
{
    struct buffer *input = &core->input;
    for (size_t at = input->start; at < input->end;) {
        char *line = input->bytes + at, *end = memchr(line, '\n', input->end - at);
        if (!end)
            break;
        at = (size_t)(end + 1 - input->bytes);
        if (line[0] != '#') {
            *end = '\0';
            core->taken = at - input->start;
            return line;
        }
    }
    return NULL;
}

static int check_silence(struct core *core)
{
    if (jlx_buffer_size(&core->input) > REPLY_MAX_BYTES)
        return jlx_core_fail(core, JLX_ERR_LOST, "%s is not jlxd: its reply has no end",
                             core->address);
    if (!core->failure && core->state != CORE_CONNECTING && jlx_now() >= jlx_core_due(core))
        return jlx_core_fail(core, JLX_ERR_TIMEOUT, "no %s %s within %d ms",
                             core->is_in_handshake ? "TLS handshake with" : "reply from",
                             core->address, core->timeout);
    return core->failure;
}

int jlx_core_take(struct core *core, const char **text)
{
    jlx_buffer_consume(&core->input, core->taken);
    core->taken = 0;
    if (core->state == CORE_GREETING && !core->is_in_handshake && !core->is_authenticating) {
        core->state = CORE_UP;
        return CORE_READY;
    }
    const char *line = cut(core);
    if (!line)
        return check_silence(core);
    *text = core->input.bytes + core->input.start;
    struct word kind = first_word(line);
    if (word_is(kind, "EVENT"))
        return CORE_EVENT;
    /* A daemon that turns a client away may say why before the first command goes out. */
    if (core->unanswered == 0 && !core->has_replied && word_is(kind, "ERR"))
        return jlx_core_fail(core, JLX_ERR_REFUSED, "%s", line);
    if (core->unanswered == 0 || !(word_is(kind, "OK") || word_is(kind, "ERR")))
        return jlx_core_fail(core, JLX_ERR_LOST,
                             word_is(kind, "ERR")
                                 ? "%s said, unasked: %s"
                                 : "%s is not jlxd: it said %s, which is not in the protocol",
                             core->address, jlx_quote(line, strlen(line)).text);
    core->unanswered--;
    core->has_replied = true;
    if (word_is(kind, "OK") && !core->is_authenticating)
        core->pause_ms = 0;
    if (!core->is_authenticating)
        return CORE_REPLY;
    core->is_authenticating = false;
    return word_is(kind, "OK") ? jlx_core_take(core, text)
                               : jlx_core_fail(core, JLX_ERR_REFUSED, "%s", line);
}

bool jlx_core_wants_to_write(const struct core *core)
{
    return core->state == CORE_CONNECTING || jlx_buffer_size(&core->encrypted) > 0 ||
           (jlx_buffer_size(&core->output) > 0 && !core->is_in_handshake);
}

int64_t jlx_core_due(const struct core *core)
{
    if (core->state == CORE_DOWN || core->state == CORE_CONNECTING)
        return core->retry_at;
    return core->state == CORE_UP && core->unanswered == 0 ? NEVER : core->deadline;
}

bool jlx_core_wait(const struct core *core, int other, int64_t until)
{
    struct pollfd entries[] = {
        {.fd = core->socket, .events = jlx_core_wants_to_write(core) ? POLLIN | POLLOUT : POLLIN},
        {.fd = other, .events = POLLIN},
    };
    bool is_idle = core->state == CORE_DOWN && other >= 0;
    int64_t left = (is_idle ? until : MIN(until, jlx_core_due(core))) - jlx_now();
    return poll(entries, COUNT_OF(entries), (int)MIN(MAX(left, 0), INT_MAX)) > 0 &&
           entries[1].revents;
}

void jlx_core_watch(struct core *core)
{
    struct epoll_event wanted = {.events =
                                     EPOLLIN | (jlx_core_wants_to_write(core) ? EPOLLOUT : 0)};
    if (core->socket < 0 || wanted.events == core->watched)
        return;
    if (epoll_ctl(core->poller, core->watched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD, core->socket,
                  &wanted) == 0)
        core->watched = wanted.events;
    else
        jlx_core_fail(core, JLX_ERR_MEMORY, "cannot watch the connection: %s", strerror(errno));
}
