/*
 * libjlx: the client library of jlxd, the display daemon.
 *
 * A call sends one command, and by default waits for its reply; see jlx_set_mode(). It returns
 * JLX_OK or a negative jlx_status.
 * One thread may use a handle at a time; handles share nothing.
 *
 * Ownership: you free only the handle. No pointer that you pass is kept after the call. Pointers
 * that you get belong to the handle, and last until its next command, jlx_connect(),
 * jlx_next_event() or jlx_set_*().
 *
 * Units: `x`, `y`, `col`, `width`, `height` and `rows` are pixels, and a `page` is a band of 8 rows
 * of pixels. Positions count from 0 at the top left of the layer, and a layer's own from that of
 * the screen. A `size` that follows a pointer is in bytes. Times are in milliseconds.
 */
#ifndef JLX_H
#define JLX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Rises by one with each release that adds to this header. */
#define JLX_VERSION 3

/*
 * `options` is NULL, or a NULL-terminated array with one "name=value" in each string:
 *     jlx_print(lcd, 0, 0, "hello", JLX_OPTIONS("align=center", "font=bold"));
 * Use the macro only as an argument: in C++ its array ends with the statement.
 */
#ifdef __cplusplus
#include <initializer_list>
#define JLX_OPTIONS(...) (std::initializer_list<const char *>{__VA_ARGS__, nullptr}.begin())
extern "C" {
#else
#define JLX_OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})
#endif

#pragma GCC visibility push(default)

struct jlx;

/* Later releases may add negative values. */
enum jlx_status {
    JLX_OK = 0,
    JLX_ERR_REFUSED = -1,     /* the daemon answered ERR, and changed nothing */
    JLX_ERR_INVALID = -2,     /* a bad argument, address, token file or CA file; not sent */
    JLX_ERR_UNREACHABLE = -3, /* no connection could be made in time; not sent */
    JLX_ERR_LOST = -4,        /* the connection broke; the command may have run */
    JLX_ERR_TIMEOUT = -5,     /* no reply in time; the command may have run, or still run */
    JLX_ERR_MEMORY = -6,
};

/* The handle */

/*
 * `address` is a socket path (with a slash, or ending in .sock), HOST[:PORT] or tls://HOST[:PORT].
 * NULL means $JLX_SOCKET, then /run/jlxd/jlxd.sock. This does not connect yet, so it returns NULL
 * only when out of memory. The caller frees the handle with jlx_free(), which accepts NULL.
 */
struct jlx *jlx_new(const char *address);
void jlx_free(struct jlx *jlx);

/* For a whole call, connecting included. The default is 5000; negative is for ever. */
void jlx_set_timeout(struct jlx *jlx, int milliseconds);

enum jlx_mode {
    /* Each call waits for its reply. This is the default. */
    JLX_BLOCKING = 0,
    /*
     * The calls of a batch are collected, and jlx_commit() sends them, waits once and reports the
     * first that failed. Questions, such as jlx_measure(), and calls outside batches wait.
     */
    JLX_PIPELINED = 1,
    /*
     * No call waits, except to look a host's name up. JLX_OK means that the command is queued.
     * Each batch, and each such command outside one, then brings one JLX_EVENT_DONE or
     * JLX_EVENT_FAILED, in order. Call jlx_next_event() whenever jlx_event_fd() is readable. The
     * timeout is for each reply. What is queued goes with its connection, and with jlx_free().
     */
    JLX_NONBLOCKING = 2,
};

/* Not while a batch is open. */
int jlx_set_mode(struct jlx *jlx, enum jlx_mode mode);

/* Read at each TCP or TLS connection. NULL, the default: $JLX_TOKEN_FILE, then $JLX_TOKEN. */
int jlx_set_token_file(struct jlx *jlx, const char *path);

/* A PEM file of certificates to trust. NULL, the default: $JLX_TLS_CA, then the system's. */
int jlx_set_tls_ca(struct jlx *jlx, const char *path);

/*
 * Checks that the daemon answers, and forgets a lost batch. It is optional: every call connects
 * if need be, and restores the token, encoding and subscriptions. A call that draws also restores
 * its layer. No drawing is ever sent twice.
 */
int jlx_connect(struct jlx *jlx);

/* The outcome of the last call. Strings are never NULL unless that is stated. */

/* "OK ...", "ERR code message" or "EVENT ...", with no line ending. HELP's lines come first. */
const char *jlx_reply(const struct jlx *jlx);

/* The daemon's code, or "invalid", "unreachable", "lost", "timeout", "memory". "" on success. */
const char *jlx_error_code(const struct jlx *jlx);
const char *jlx_error_message(const struct jlx *jlx);

/* The value of `key=` in the reply or event, or NULL. */
const char *jlx_field(const struct jlx *jlx, const char *key);
int64_t jlx_field_number(const struct jlx *jlx, const char *key, int64_t absent);

/*
 * The picture of jlx_snapshot() or JLX_EVENT_FRAME, as jlx_blit() takes it, or NULL if there is
 * none. It has width * ((height * depth + 7) / 8) bytes. Each out-pointer may be NULL.
 */
const uint8_t *jlx_frame(const struct jlx *jlx, int *width, int *height, int *depth);

/* Any command */

/* One line of the protocol, with no line break. A blank line or a comment has the reply "". */
int jlx_command(struct jlx *jlx, const char *line);

/* Templates. A cell's text, which may be NULL, holds {name} for each value that it shows. */

int jlx_template(struct jlx *jlx, const char *const *options);
int jlx_row(struct jlx *jlx, const char *const *options);
int jlx_cell(struct jlx *jlx, const char *text, const char *const *options);
/* `text` is only ever text, and may be empty. */
int jlx_set(struct jlx *jlx, const char *name, const char *text, const char *const *options);
/* As printf() formats it, but with a decimal point in every locale. */
int jlx_setf(struct jlx *jlx, const char *name, const char *const *options, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
int jlx_unset(struct jlx *jlx, const char *name, const char *const *options);
/* Read the field "value", or "names" and each "value.NAME". The values are plain text. */
int jlx_get(struct jlx *jlx, const char *name, const char *const *options);
int jlx_values(struct jlx *jlx, const char *const *options);

/* Text. It is in the connection's encoding and may hold any character; LF starts a new line. */

int jlx_print(struct jlx *jlx, int page, int col, const char *text, const char *const *options);
int jlx_label(struct jlx *jlx, int x, int y, int width, int height, const char *text,
              const char *const *options);
int jlx_marquee(struct jlx *jlx, int page, int col, const char *text, const char *const *options);
int jlx_clock(struct jlx *jlx, int page, int col, const char *format, const char *const *options);
/* `size` is the side, in pixels, of the square that the code must fit. */
int jlx_qr(struct jlx *jlx, int x, int y, int size, const char *text, const char *const *options);
int jlx_text(struct jlx *jlx, int page, int col, const void *gb2312, size_t size,
             const char *const *options);
int jlx_encoding(struct jlx *jlx, const char *name);
/* `character` is a Unicode code point, and `bitmap` has 16 rows. */
int jlx_glyph(struct jlx *jlx, uint32_t character, int width, const void *bitmap, size_t size,
              const char *const *options);

#define JLX_ALL_GLYPHS UINT32_MAX
int jlx_unglyph(struct jlx *jlx, uint32_t character);
/* Draws nothing. Read the fields "width", "height" and "lines". */
int jlx_measure(struct jlx *jlx, const char *text, const char *const *options);

/* Adds a line at the bottom of the layer, and moves the rest up. */
int jlx_log(struct jlx *jlx, const char *text, const char *const *options);

/* Graphics */

int jlx_clear(struct jlx *jlx, const char *const *options);
int jlx_clear_block(struct jlx *jlx, int page, int col, int width, int pages,
                    const char *const *options);
/* By default a byte of `bitmap` is 8 rows of one column, bit 0 on top, page after page. */
int jlx_blit(struct jlx *jlx, int page, int col, int width, const void *bitmap, size_t size,
             const char *const *options);
/* `file` is the content of a PNG, PBM or PGM file of up to about 190 KiB. */
int jlx_image(struct jlx *jlx, int x, int y, const void *file, size_t size,
              const char *const *options);
int jlx_rect(struct jlx *jlx, int x, int y, int width, int height, const char *const *options);
int jlx_line(struct jlx *jlx, int x0, int y0, int x1, int y1, const char *const *options);
int jlx_pixel(struct jlx *jlx, int x, int y, const char *const *options);
int jlx_bar(struct jlx *jlx, int x, int y, int width, int height, int percent,
            const char *const *options);
int jlx_graph(struct jlx *jlx, int x, int y, int width, int height, const int *values, size_t count,
              const char *const *options);
int jlx_icon(struct jlx *jlx, int x, int y, const char *name, const char *const *options);
int jlx_scroll(struct jlx *jlx, int rows, const char *const *options);

/*
 * Batches. If jlx_begin() fails or the connection breaks, the batch is lost as a whole: calls fail
 * with JLX_ERR_LOST up to and including jlx_commit(), or until jlx_abort() or a new jlx_begin().
 */

int jlx_begin(struct jlx *jlx);
/* If any call of this batch fails, jlx_commit() fails too, and nothing changes. */
int jlx_begin_strict(struct jlx *jlx);
int jlx_commit(struct jlx *jlx);
/* After jlx_commit() of a batch that is not strict: how many of its calls were left out. */
int jlx_refused(const struct jlx *jlx);
int jlx_abort(struct jlx *jlx);
int jlx_sync(struct jlx *jlx);

/* Layers */

int jlx_layer(struct jlx *jlx, const char *name, int x, int y, int width, int height,
              const char *const *options);
/* LAYER with no box. */
int jlx_layer_select(struct jlx *jlx, const char *name, const char *const *options);
/* The same, and the layer goes at a time that counts seconds from 1970, as time() does. */
int jlx_layer_until(struct jlx *jlx, const char *name, int64_t unix_time,
                    const char *const *options);
int jlx_drop(struct jlx *jlx, const char *name);
int jlx_drop_if_present(struct jlx *jlx, const char *name);
/* `item` is a layer, "@settings" or "@glyphs". `data` is the field "data" that jlx_save() gave. */
int jlx_save(struct jlx *jlx, const char *item, const char *const *options);
int jlx_restore(struct jlx *jlx, const char *item, const char *data);

/* Input. The daemon runs these widgets, and events bring their answers. */

/* Selects the layer, gives it the focus, and subscribes to its input. */
int jlx_focus(struct jlx *jlx, const char *layer, const char *const *options);
/* A `title`, `prompt` or `value` is plain text, or NULL for none. */
int jlx_menu(struct jlx *jlx, const char *title, const char *const *options);
int jlx_item(struct jlx *jlx, const char *id, const char *text, const char *value,
             const char *const *options);
/* Settings, which bring JLX_EVENT_CHANGED. `choices` is ended by NULL, as JLX_OPTIONS() does. */
int jlx_item_toggle(struct jlx *jlx, const char *id, const char *text, bool is_on,
                    const char *const *options);
int jlx_item_choice(struct jlx *jlx, const char *id, const char *text, const char *const *choices,
                    const char *value, const char *const *options);
/* `unit` may be NULL. The range and the step are the options min=, max= and step=. */
int jlx_item_number(struct jlx *jlx, const char *id, const char *text, double value,
                    const char *unit, const char *const *options);
int jlx_entry(struct jlx *jlx, const char *prompt, const char *value, const char *const *options);
int jlx_countdown(struct jlx *jlx, int page, int col, int seconds, const char *const *options);

/* The panel */

enum jlx_display_mode { JLX_DISPLAY_ON, JLX_DISPLAY_OFF, JLX_DISPLAY_SLEEP, JLX_DISPLAY_TEST };
enum jlx_cursor_style { JLX_CURSOR_OFF, JLX_CURSOR_LINE, JLX_CURSOR_BLINK };
enum jlx_key_action { JLX_KEY_PRESS, JLX_KEY_DOWN, JLX_KEY_UP };

int jlx_contrast(struct jlx *jlx, int contrast); /* 0 to 63 */
int jlx_backlight(struct jlx *jlx, int percent);
/* These two return the value, or a negative jlx_status: JLX_ERR_INVALID under JLX_NONBLOCKING. */
int jlx_get_contrast(struct jlx *jlx);
int jlx_get_backlight(struct jlx *jlx);
int jlx_invert(struct jlx *jlx, bool is_on);
int jlx_display(struct jlx *jlx, enum jlx_display_mode mode);
int jlx_cursor(struct jlx *jlx, enum jlx_cursor_style style);
int jlx_cursor_at(struct jlx *jlx, enum jlx_cursor_style style, int page, int col);
/* On the simulator. A press is down, then up. */
int jlx_key(struct jlx *jlx, const char *name, enum jlx_key_action action);

/* Questions. Read the answers with jlx_field(), jlx_frame() or jlx_reply(). */

int jlx_info(struct jlx *jlx);
int jlx_stats(struct jlx *jlx);
int jlx_layers(struct jlx *jlx);
int jlx_snapshot(struct jlx *jlx, const char *const *options);
/* `verb` may be NULL. */
int jlx_help(struct jlx *jlx, const char *verb);

/* The connection */

int jlx_ping(struct jlx *jlx);
/* Reads the token again and presents it. Connecting does this by itself. */
int jlx_auth(struct jlx *jlx);
/* On: jlx_reply() is "" where QUIET leaves out the OK. Calls still wait for their outcome. */
int jlx_quiet(struct jlx *jlx, bool is_on);
/* Closes the connection and forgets its state. The handle stays usable. */
int jlx_quit(struct jlx *jlx);

/* Events */

/* Later releases may add values; pass over those that you do not know. */
enum jlx_event {
    JLX_EVENT_NONE = 0,        /* nothing came in time */
    JLX_EVENT_KEY = 1,         /* see the fields "name" and "state" */
    JLX_EVENT_FRAME = 2,       /* see jlx_frame() */
    JLX_EVENT_RECONNECTED = 3, /* connected after a loss or a failure: draw everything again */
    JLX_EVENT_OTHER = 4,       /* from a newer daemon; see jlx_reply() */
    /* These name their layer in the field "layer". */
    JLX_EVENT_INPUT = 5,     /* a key, while the layer has the focus: "name" and "state" */
    JLX_EVENT_MENU = 6,      /* an item was chosen: "item" */
    JLX_EVENT_ENTRY = 7,     /* an entry was confirmed: "value", as plain text */
    JLX_EVENT_CANCEL = 8,    /* a menu or an entry was left */
    JLX_EVENT_COUNTDOWN = 9, /* a countdown has reached zero */
    JLX_EVENT_CHANGED = 12, /* a setting of a menu was changed: "item", and "value" as plain text */
    /* The outcomes of JLX_NONBLOCKING. Read them as you would after a call that waits. */
    JLX_EVENT_DONE = 10,
    JLX_EVENT_FAILED = 11,
};

/* JLX_EVENT_KEY, JLX_EVENT_FRAME, or JLX_EVENT_INPUT, which brings all that name a layer. */
int jlx_subscribe(struct jlx *jlx, enum jlx_event kind);

/*
 * Returns a jlx_event or a negative jlx_status. A wait of 0 polls, and a negative one has no end.
 * An error is not final: later calls try to connect, at most four times a second, each attempt
 * under the handle's timeout. Events that come during other calls are kept: the newest frame, and
 * the newest 1024 events in all.
 */
int jlx_next_event(struct jlx *jlx, int wait_milliseconds);

/*
 * The same, but it drops all events except JLX_EVENT_RECONNECTED, JLX_EVENT_FAILED and the answers
 * of a layer's widgets: JLX_EVENT_MENU, JLX_EVENT_ENTRY, JLX_EVENT_CHANGED, JLX_EVENT_CANCEL and
 * JLX_EVENT_COUNTDOWN. A `layer` of NULL stands for any.
 */
int jlx_next_answer(struct jlx *jlx, const char *layer, int wait_milliseconds);

/*
 * Commits a batch that shows a widget, and then is jlx_next_answer() for the selected layer. The
 * events from before the commit are dropped, as they were meant for an earlier screen. It is
 * JLX_ERR_INVALID under JLX_NONBLOCKING.
 */
int jlx_commit_and_wait(struct jlx *jlx, int wait_milliseconds);

/*
 * A descriptor for poll() or an event loop, or a negative jlx_status. It is readable whenever
 * jlx_next_event(jlx, 0) has work to do, and stays the same across connections. The handle owns
 * it: do not read or close it.
 */
int jlx_event_fd(struct jlx *jlx);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
