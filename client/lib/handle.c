/* The handle's life and settings. */
#include <stdlib.h>
#include <unistd.h>

#include "client/lib/private.h"

struct jlx *jlx_new(const char *address)
{
    struct jlx *jlx = malloc(sizeof *jlx);
    if (!jlx)
        return NULL;
    *jlx = (struct jlx){.timer = -1};
    STAILQ_INIT(&jlx->collected);
    if (jlx_session_init(&jlx->session, address))
        return jlx;
    free(jlx);
    return NULL;
}

void jlx_free(struct jlx *jlx)
{
    if (!jlx)
        return;
    if (jlx->timer >= 0)
        close(jlx->timer);
    jlx_runner_add_all(&jlx->session.runner, &jlx->collected);
    jlx_session_release(&jlx->session);
    jlx_events_clear(&jlx->events);
    jlx_outcome_release(&jlx->outcome);
    free(jlx);
}

void jlx_set_timeout(struct jlx *jlx, int milliseconds)
{
    jlx->session.timeout = milliseconds;
}

static int conclude_setting(struct jlx *jlx, bool is_kept)
{
    jlx_outcome_clear(&jlx->outcome);
    return is_kept ? JLX_OK : jlx_fail_no_memory(jlx);
}

int jlx_set_token_file(struct jlx *jlx, const char *path)
{
    return conclude_setting(jlx, jlx_keep(&jlx->session.core->token_file, path));
}

int jlx_set_tls_ca(struct jlx *jlx, const char *path)
{
    bool is_kept = jlx_keep(&jlx->session.core->tls_ca, path);
    jlx_tls_keep_trust(jlx->session.core, jlx->mode == JLX_NONBLOCKING);
    return conclude_setting(jlx, is_kept);
}

int jlx_set_mode(struct jlx *jlx, enum jlx_mode mode)
{
    struct session *session = &jlx->session;
    if (mode != JLX_BLOCKING && mode != JLX_PIPELINED && mode != JLX_NONBLOCKING)
        return jlx_fail(jlx, JLX_ERR_INVALID, "there is no mode %d", (int)mode);
    bool is_in_batch = jlx->is_collecting || (session->runner.batch.state == BATCH_OPEN &&
                                              STAILQ_EMPTY(&session->runner.steps));
    if (is_in_batch && mode != jlx->mode)
        return jlx_fail(jlx, JLX_ERR_INVALID, "commit or abort the batch before changing the mode");
    jlx->mode = mode;
    session->times_each_reply = session->spaces_attempts = mode == JLX_NONBLOCKING;
    jlx_tls_keep_trust(session->core, mode == JLX_NONBLOCKING);
    return conclude_setting(jlx, true);
}
