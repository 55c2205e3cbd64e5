/* What all sessions share: the scene, its fonts and the way to the panel. */
#ifndef COMMAND_DISPLAY_H
#define COMMAND_DISPLAY_H

#include <sys/queue.h>

#include "daemon/command/idle.h"
#include "daemon/command/order.h"
#include "daemon/input/input.h"
#include "daemon/panel/hardware.h"
#include "daemon/panel/panel.h"
#include "daemon/scene/scene.h"
#include "protocol/util/buffer.h"

struct event;
struct event_base;

/* In the order of the on_exit key. */
enum exit_action { EXIT_KEEP, EXIT_CLEAR, EXIT_SLEEP };

struct display_config {
    struct hardware_config hardware;
    struct input_config input;
    struct fonts_config fonts;
    int backlight_timeout_ms;
};

/* How a session hears from the display. The callbacks only take note; they run no command. */
struct watcher {
    LIST_ENTRY(watcher) link;
    bool is_linked;
    void *context;
    void (*on_notice)(void *context); /* from the panel: what was waited for may be there */
    void (*on_revision)(void *context);
    void (*on_frame)(void *context);
};

struct display {
    struct scene scene;
    struct panel_traits traits;
    struct panel *panel;
    struct rom *rom;
    struct worker *image_worker, *qr_worker; /* two, so that no photograph delays a payment code */
    uint64_t ticket;                         /* of the last submission */

    uint64_t sessions_opened, commands, errors;
    int clients;
    int64_t started;
    bool has_restored; /* the scene came from the state file */
    size_t batch_pool_used;
    struct buffer scratch; /* for the length of one command */
    struct bitmap picture; /* the same, for request_picture() */

    struct layer_name committed[16]; /* the last names given in BEGIN once= */
    size_t committed_count;

    /* Set while there is a state file. */
    struct state_hooks {
        void *context;
        void (*on_revision)(void *context);
        /* Whether SYNC need not wait for the file. If it must, a notice follows the writing. */
        bool (*has_stored)(void *context, int64_t revision);
        bool is_failing;
    } state;

    LIST_HEAD(, watcher) watchers;
    struct closed_sessions closed;
    struct input *input;
    struct event *notice, *device_changed, *timer;
    int64_t timer_due;
    int64_t flushed_revision;
    struct panel_settings submitted;
    struct colouring colouring; /* of the frame */
    struct buffer encoded_frame;
    struct idle idle;
    struct held_key {
        char name[NAME_MAX_BYTES + 1]; /* empty if the record is free */
        int64_t layer; /* the serial of the one that had the focus when it went down, or 0 */
        bool is_secret, began_in_secret; /* it may be part of one; its layer held one */
    } held[16];
    int clock_steps; /* a descriptor that is readable after the time has been set */
    struct event *clock_stepped;
};

struct moment moment_now(void);

/* For --render: from here on, no time passes and the time of day is `wall_ms`. */
void moment_stop(int64_t wall_ms);

/* Leaves the hardware alone until the first display_flush(). `config` must outlive the display. */
struct display *display_open(struct event_base *base, const struct display_config *config,
                             struct fault *fault);

/* Accepts NULL. All sessions must be closed first. */
void display_close(struct display *display);

/* Brings the scene up to the present and gives the panel whatever changed. */
void display_flush(struct display *display);

/* Sets the time for the commands of one turn. */
void display_start_turn(struct display *display);

/* Sends the last picture that the panel will show. */
void display_shut_down(struct display *display, enum exit_action action);

/* Has the sessions that wait for something try again. */
void display_notify(struct display *display);

/* Takes over `fonts`. */
void display_replace_fonts(struct display *display, struct fonts *fonts);

/* Both are harmless when repeated. */
void display_watch(struct display *display, struct watcher *watcher);
void display_unwatch(struct watcher *watcher);

/* The handlers for the keys, and for the scene's countdowns. `context` is the display. */
void display_on_key(void *context, const char *name, enum key_state state);
void display_on_countdown(void *context, uint64_t recipient, const struct layer *layer);

enum snapshot_result { SNAPSHOT_DONE, SNAPSHOT_AWAITS_ROM, SNAPSHOT_FAILED };

/* Appends " width= height= depth= data=" and any colours, for the frame or the simulator's glass.
 */
enum snapshot_result display_snapshot_frame(struct display *display, struct buffer *out);
enum snapshot_result display_snapshot_glass(struct display *display, struct buffer *out);

#endif
