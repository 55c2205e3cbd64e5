/*
 * TLS, with the certificate and the host name verified. OpenSSL works on memory alone, as its own
 * socket code would raise SIGPIPE.
 */
#include "client/lib/core.h"

#ifdef HAVE_OPENSSL

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

/* Also empties OpenSSL's error queue, which the program may be using too. */
static const char *last_cause(void)
{
    unsigned long first = ERR_peek_error();
    const char *reason = ERR_reason_error_string(first);
    ERR_clear_error();
    if (ERR_GET_LIB(first) == ERR_LIB_SYS)
        return strerror(ERR_GET_REASON(first));
    return reason ? reason : "the other side closed it";
}

static const char *ca_file(const struct core *core)
{
    return core->tls_ca ? core->tls_ca : jlx_environment("JLX_TLS_CA");
}

static bool load_trust(SSL_CTX *context, const char *ca)
{
    return ca ? SSL_CTX_load_verify_locations(context, ca, NULL)
              : SSL_CTX_set_default_verify_paths(context);
}

/* A failure is left for jlx_tls_prepare() to meet again and report. */
void jlx_tls_keep_trust(struct core *core, bool keeps)
{
    SSL_CTX_free(core->trust);
    core->trust = NULL;
    if (!keeps || strncmp(core->address, TLS_SCHEME, strlen(TLS_SCHEME)) != 0)
        return;
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    if (context && load_trust(context, ca_file(core)))
        core->trust = context;
    else
        SSL_CTX_free(context);
    ERR_clear_error();
}

int jlx_tls_prepare(struct core *core, const char *host)
{
    const char *ca = ca_file(core);
    SSL_CTX *context = core->trust ? core->trust : SSL_CTX_new(TLS_client_method());
    if (context && !core->trust && !load_trust(context, ca))
        jlx_core_fail(core, JLX_ERR_INVALID, "cannot read CA certificates from %s: %s",
                      ca ? ca : "the system", last_cause());
    SSL *ssl = core->tls = context ? SSL_new(context) : NULL;
    if (!core->trust)
        SSL_CTX_free(context);
    if (ssl)
        SSL_set_bio(ssl, BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
    if (!ssl || !SSL_get_rbio(ssl) || !SSL_get_wbio(ssl))
        return jlx_core_fail(core, JLX_ERR_MEMORY, "out of memory");
    SSL_set_min_proto_version(ssl, TLS1_2_VERSION);
    SSL_set_verify(ssl, SSL_VERIFY_PEER, NULL);
    SSL_set_hostflags(ssl, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    SSL_set_connect_state(ssl);
    core->is_in_handshake = true;
    if (!X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), host) &&
        !(SSL_set1_host(ssl, host) && SSL_set_tlsext_host_name(ssl, host)))
        jlx_core_fail(core, JLX_ERR_INVALID, "cannot verify the name %s: %s", host, last_cause());
    return core->failure;
}

static void explain(struct core *core)
{
    const char *cause = last_cause();
    long verdict = SSL_get_verify_result(core->tls);
    bool is_misnamed =
        verdict == X509_V_ERR_HOSTNAME_MISMATCH || verdict == X509_V_ERR_IP_ADDRESS_MISMATCH;
    if (verdict == X509_V_OK)
        jlx_core_lose(core, cause);
    else
        jlx_core_fail(core, JLX_ERR_UNREACHABLE, "the certificate of %s is not trusted: %s; %s",
                      core->address, X509_verify_cert_error_string(verdict),
                      is_misnamed ? "connect by a name that it holds"
                                  : "JLX_TLS_CA names the file of its CA");
}

void jlx_tls_work(struct core *core, const char *received, size_t size)
{
    SSL *ssl = core->tls;
    struct buffer *output = &core->output;
    char bytes[4096];
    int count;
    ERR_clear_error();
    bool is_sound = size == 0 || BIO_write(SSL_get_rbio(ssl), received, (int)size) == (int)size;
    while ((count = SSL_read(ssl, bytes, sizeof bytes)) > 0)
        jlx_buffer_append(&core->input, bytes, (size_t)count);
    is_sound &= SSL_get_error(ssl, count) == SSL_ERROR_WANT_READ;
    if (is_sound && SSL_is_init_finished(ssl)) {
        core->is_in_handshake = false;
        count = (int)jlx_buffer_size(output);
        is_sound = count == 0 || SSL_write(ssl, output->bytes + output->start, count) == count;
        jlx_buffer_clear(output);
    }
    if (!is_sound)
        explain(core);
    while ((count = BIO_read(SSL_get_wbio(ssl), bytes, sizeof bytes)) > 0)
        jlx_buffer_append(&core->encrypted, bytes, (size_t)count);
}

void jlx_tls_free(struct core *core)
{
    SSL_free(core->tls);
    core->tls = NULL;
}

#else

int jlx_tls_prepare(struct core *core, const char *host)
{
    return jlx_core_fail(core, JLX_ERR_INVALID, "TLS to %s needs a libjlx built with OpenSSL",
                         host);
}

#endif
