/* One client's conversation: bytes in, commands carried out, bytes out. It knows no socket. */
#ifndef COMMAND_SESSION_H
#define COMMAND_SESSION_H

#include "daemon/command/display.h"
#include "daemon/command/tokens.h"
#include "daemon/scene/batch.h"

/* With this much unsent, a session stops taking commands. */
enum { REPLIES_MAX_BYTES = 64 * 1024 };

enum session_state {
    SESSION_NEEDS_INPUT,  /* it needs input */
    SESSION_RUNNABLE,     /* its turn ended with work left */
    SESSION_WAITING,      /* for the panel or a picture; `wake` will be called */
    SESSION_OUTPUT_FULL,  /* its output must drain first */
    SESSION_FINISHED,     /* by QUIT or the end of input */
    SESSION_DISCONNECTED, /* the last reply says why */
};

enum frame_state { FRAME_SENT, FRAME_PENDING, FRAME_DUE_NOW };

struct session {
    /* The owner adds to `input`, takes from `output` and sets the rest after session_open(). */
    struct buffer input, output;
    bool input_has_ended;
    bool input_is_cut; /* it ended by a reset, so a last line with no line feed is not whole */
    const struct tokens *tokens; /* NULL for a file */
    bool is_local;               /* it came by the Unix socket, and so needs no token */
    const char *script;          /* for a file: errors are logged under this name */
    bool is_unicode;             /* for a file with a byte-order mark: ENCODING has no effect */

    struct display *display;
    uint64_t number;
    void (*wake)(void *owner);
    void *owner;
    struct watcher watcher;
    struct order order;

    uint64_t lines_read;
    size_t searched;  /* input known to hold no line feed */
    bool is_skipping; /* the rest of a line over the limit */
    bool is_waiting, has_yielded, has_quit, is_disconnected;
    int glyphs_made; /* by the command in hand */
    uint64_t awaited_ticket;
    int64_t awaited_revision;
    struct picture_job *job;

    struct rect told_screen; /* by its last INFO */
    struct token token;
    struct rights rights;
    int wrong_tokens;
    bool is_quiet;
    enum encoding encoding;
    struct layer_name layer, layer_before_batch;
    bool is_in_batch, is_strict;
    bool has_failed_begin; /* the open batch stands in for one whose BEGIN was refused */
    uint64_t batch_line;   /* that of its BEGIN */
    int refused;           /* lines of the open batch */
    struct fault first_refusal;
    struct layer_name once; /* the name that BEGIN gave the open batch, or an empty one */
    struct batch batch;
    struct buffer watches; /* from SAVE watch=yes */
    int64_t watched_revision;
    struct lettering menu_lettering; /* of its last MENU, in which ITEM makes glyphs ready */
    bool wants_keys, wants_frames, wants_input;
    enum frame_state frame_state;
};

/* `wake` asks the owner to call session_run() soon, but not from within the callback. */
void session_open(struct session *session, struct display *display, void (*wake)(void *owner),
                  void *owner);

/* Forgets its batch and drops its layers. `output` stays, until session_release(). */
void session_end(struct session *session);
void session_release(struct session *session);

/* Takes one short turn. The owner then hands the result to the panel, with display_flush(). */
enum session_state session_run(struct session *session);

/* Ends whatever it has under way that the new rights do not allow. */
void session_set_rights(struct session *session, const struct rights *rights);

/* Gives up the unfinished line that it holds, with an error. */
void session_drop_line(struct session *session, const struct fault *why);

/* Writes a last ERR line, and takes no further command. */
void session_disconnect(struct session *session, enum fault_code code, const char *message);

static inline bool session_lacks_token(const struct session *session)
{
    return session->tokens && !session->is_local && session->tokens->list.end > 0 &&
           session->token.length == 0;
}

/* Without the CR at its end, and for the first line without a byte-order mark. */
struct value session_trim_line(const char *line, size_t length, bool is_first);

/* For handlers. Running out of memory disconnects the session. */
void session_write(struct session *session, const char *text, size_t length);
void session_print(struct session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void session_write_error(struct session *session, const struct fault *fault);

#endif
