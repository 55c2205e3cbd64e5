/*
 * One connection to jlxd that never waits: it connects, authenticates, queues commands, cuts what
 * comes back into replies and events, and says when to try again. libjlx drives it with poll(),
 * and the gateways with libevent. It is not exported. An int result is a jlx_status.
 *
 * After jlx_core_open(), repeat: jlx_core_work(), then jlx_core_take() until there is nothing,
 * then wait until `socket` is readable, or writable if jlx_core_wants_to_write(), or until
 * jlx_core_due(). After any failure, read `error` and call jlx_core_close().
 */
#ifndef LIB_CORE_H
#define LIB_CORE_H

#include <netdb.h>
#include <sys/un.h>

#include "client/lib/jlx.h"
#include "protocol/util/buffer.h"
#include "protocol/util/fault.h"
#include "protocol/util/never.h"

#define TLS_SCHEME "tls://"

enum core_state { CORE_DOWN, CORE_CONNECTING, CORE_GREETING, CORE_UP };
enum core_news { CORE_NOTHING, CORE_READY, CORE_REPLY, CORE_EVENT };

struct core {
    char *address, *token_file, *tls_ca;
    char *fallback_auth; /* the AUTH line to send when no token is configured */
    int pause_min_ms, pause_max_ms, pause_ms; /* between attempts; it doubles after each */
    int timeout;
    int64_t deadline; /* for connecting, and for the next reply */
    int64_t retry_at; /* down: the next attempt; connecting: the next address */
    int failure;
    struct fault error; /* for JLX_ERR_REFUSED, the message is the ERR line */

    enum core_state state;
    int socket;                    /* or -1. It changes only while connecting. */
    struct addrinfo *peers, *peer; /* both NULL for a Unix socket */
    struct sockaddr_un path;
    struct ssl_st *tls;
    struct ssl_ctx_st *trust; /* the certificates, if they are kept between connections */
    bool is_in_handshake, is_authenticating, has_replied;
    struct buffer input, output, encrypted;
    size_t taken; /* bytes of the input that were handed out last */
    int unanswered;
    bool is_mid_line; /* the socket has taken a part of a line */
    int poller;       /* -1, or an epoll descriptor that the core then owns */
    uint32_t watched; /* what that waits for on the socket */
};

/* Times are milliseconds on the monotonic clock. */
int64_t jlx_now(void);
int64_t jlx_deadline_in(int milliseconds);

/* An environment variable, or NULL if it is unset or empty. */
const char *jlx_environment(const char *name);

/* Replaces *kept with a copy of `text`, which may be NULL. False if out of memory. */
bool jlx_keep(char **kept, const char *text);

/* `address` is as for jlx_new(). NULL if out of memory. Freeing accepts NULL. */
struct core *jlx_core_new(const char *address, int pause_min_ms, int pause_max_ms);
void jlx_core_free(struct core *core);

/* Sets the deadline. A negative time is for ever. */
void jlx_core_allow(struct core *core, int milliseconds);

/* The one call that may block: it reads the token and the CA file, and looks the host up. */
int jlx_core_open(struct core *core);

/* The daemon never gets a part of a line as if it were whole. */
void jlx_core_close(struct core *core);

/* Queues a line that the daemon will answer. */
void jlx_core_send(struct core *core, const char *line, size_t length);

/* Connects, reads and writes as far as it can. True if it has read something. */
bool jlx_core_work(struct core *core);
void jlx_core_write(struct core *core);

/*
 * A core_news, or a failure. CORE_READY comes once, when the connection is up. *text has no line
 * ending, and lasts until the next jlx_core_work() or jlx_core_take(). HELP's lines are part of
 * its reply.
 */
int jlx_core_take(struct core *core, const char **text);

bool jlx_core_wants_to_write(const struct core *core);
int64_t jlx_core_due(const struct core *core);

/*
 * Sleeps until the core has work, `until` has come or the descriptor `other` is readable, which is
 * when it returns true. `other` may be -1.
 */
bool jlx_core_wait(const struct core *core, int other, int64_t until);

/* Has `poller` wait for what the core waits for on its socket. */
void jlx_core_watch(struct core *core);

/* These record a failure, which stops all sending. jlx_core_take() reports it. */
#define jlx_core_fail(core, status, ...)                                                           \
    (jlx_fault_set(&(core)->error, FAULT_NONE, __VA_ARGS__), (core)->failure = (status))
void jlx_core_lose(struct core *core, const char *cause);

/* For core.c: dial.c finds the peer and connects, and tls.c stands between socket and buffers. */
int jlx_dial_prepare(struct core *core);
void jlx_dial_work(struct core *core);
void jlx_dial_close(struct core *core);
int jlx_tls_prepare(struct core *core, const char *host);
#ifdef HAVE_OPENSSL
void jlx_tls_work(struct core *core, const char *received, size_t size);
void jlx_tls_free(struct core *core);
/* True: reads the certificates now, which is slow, and not at each connection. */
void jlx_tls_keep_trust(struct core *core, bool keeps);
#else
#define jlx_tls_work(...) ((void)0)
#define jlx_tls_free(core) ((void)0)
#define jlx_tls_keep_trust(core, keeps) ((void)0)
#endif

#endif
