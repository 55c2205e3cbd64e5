#include "daemon/net/tls.h"

#ifdef HAVE_OPENSSL

#include <errno.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <string.h>
#include <unistd.h>

static bool explain(const char *key, const char *path, const char *what, struct fault *fault)
{
    const char *reason = ERR_reason_error_string(ERR_peek_error());
    ERR_clear_error();
    if (access(path, R_OK) != 0)
        return fail(fault, FAULT_STATE, "[listen] %s: %s: %s", key, path, strerror(errno));
    return fail(fault, FAULT_STATE, "[listen] %s: %s must be %s (%s)", key, path, what,
                reason ? reason : "unreadable");
}

/* Without this, OpenSSL would ask the terminal for a passphrase. */
static int refuse_passphrase(char *passphrase, int size, int is_writing, void *context)
{
    (void)passphrase, (void)size, (void)is_writing, (void)context;
    return -1;
}

static bool configure(SSL_CTX *context, const char *cert, const char *key, struct fault *fault)
{
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_options(context, SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_TICKET);
#ifdef SSL_OP_IGNORE_UNEXPECTED_EOF
    /* A client that half-closes the socket alone still gets its replies. */
    SSL_CTX_set_options(context, SSL_OP_IGNORE_UNEXPECTED_EOF);
#endif
    SSL_CTX_set_num_tickets(context, 0);
    SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
    SSL_CTX_set_mode(context, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    SSL_CTX_clear_mode(context, SSL_MODE_AUTO_RETRY);
    SSL_CTX_set_default_passwd_cb(context, refuse_passphrase);
    if (SSL_CTX_use_certificate_chain_file(context, cert) != 1)
        return explain("tls_cert", cert, "a certificate in PEM form", fault);
    if (SSL_CTX_use_PrivateKey_file(context, key, SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context) != 1)
        return explain("tls_key", key, "the certificate's key, in PEM form with no passphrase",
                       fault);
    return true;
}

struct tls_identity *tls_identity_load(const char *cert, const char *key, struct fault *fault)
{
    ERR_clear_error();
    SSL_CTX *context = SSL_CTX_new(TLS_server_method());
    if (!context)
        jlx_fault_set(fault, FAULT_LIMIT, "OpenSSL cannot start");
    else if (configure(context, cert, key, fault))
        return (struct tls_identity *)context;
    SSL_CTX_free(context);
    return NULL;
}

void tls_identity_release(struct tls_identity *identity)
{
    SSL_CTX_free((SSL_CTX *)identity);
}

bool tls_accept(struct transport *transport, struct tls_identity *identity)
{
    SSL *tls = SSL_new((SSL_CTX *)identity);
    if (!tls || SSL_set_fd(tls, transport->socket) != 1) {
        SSL_free(tls);
        return false;
    }
    SSL_set_accept_state(tls);
    transport->tls = tls;
    return true;
}

void tls_close(struct transport *transport)
{
    if (!transport->tls)
        return;
    if (SSL_is_init_finished(transport->tls))
        SSL_shutdown(transport->tls);
    SSL_free(transport->tls);
    transport->tls = NULL;
}

static ssize_t outcome(struct transport *transport, int result, int reversal, bool *is_reversed)
{
    int error = SSL_get_error(transport->tls, result);
    *is_reversed = error == reversal;
    if (result > 0)
        return result;
    if (error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE)
        return TRANSPORT_WOULD_BLOCK;
    transport->is_broken |= error != SSL_ERROR_ZERO_RETURN;
    return TRANSPORT_ENDED;
}

ssize_t tls_read(struct transport *transport, char *bytes, size_t size)
{
    ERR_clear_error();
    return outcome(transport, SSL_read(transport->tls, bytes, (int)size), SSL_ERROR_WANT_WRITE,
                   &transport->read_needs_room);
}

ssize_t tls_write(struct transport *transport, const char *bytes, size_t size)
{
    ERR_clear_error();
    return outcome(transport, SSL_write(transport->tls, bytes, (int)size), SSL_ERROR_WANT_READ,
                   &transport->write_needs_input);
}

bool tls_has_input(const struct transport *transport)
{
    return SSL_pending(transport->tls) > 0;
}

bool tls_is_established(const struct transport *transport)
{
    return SSL_is_init_finished(transport->tls);
}

#else

/* With no identity there is no TLS transport, so only the first function can be reached. */
struct tls_identity *tls_identity_load(const char *cert, const char *key, struct fault *fault)
{
    (void)cert, (void)key;
    jlx_fault_set(fault, FAULT_UNSUPPORTED, "[listen] tls needs a jlxd built with OpenSSL");
    return NULL;
}

void tls_identity_release(struct tls_identity *identity)
{
    (void)identity;
}

bool tls_accept(struct transport *transport, struct tls_identity *identity)
{
    (void)transport, (void)identity;
    return false;
}

void tls_close(struct transport *transport)
{
    (void)transport;
}

ssize_t tls_read(struct transport *transport, char *bytes, size_t size)
{
    return tls_write(transport, bytes, size);
}

ssize_t tls_write(struct transport *transport, const char *bytes, size_t size)
{
    (void)transport, (void)bytes, (void)size;
    return TRANSPORT_ENDED;
}

bool tls_has_input(const struct transport *transport)
{
    return tls_is_established(transport);
}

bool tls_is_established(const struct transport *transport)
{
    (void)transport;
    return false;
}

#endif
