/* jlxctl watch: the panel, live in a terminal. */
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "client/jlxctl/actions.h"
#include "client/jlxctl/cells.h"
#include "client/jlxctl/frame.h"
#include "client/jlxctl/terminal.h"
#include "protocol/util/words.h"

struct view {
    enum cell_kind wanted;
    bool is_emissive;
    struct image picture;
    struct screenshot colours; /* of that picture */
    struct fault trouble;      /* an empty message while the picture is current */
    struct terminal terminal;
};

static bool fits(const struct image *picture, enum cell_kind kind, struct terminal_size room)
{
    return cells_columns(picture, kind) <= room.columns && cells_rows(picture, kind) <= room.rows;
}

static struct cell_style choose_style(const struct view *view, struct terminal_size room)
{
    enum cell_kind kind = view->wanted;
    if (kind == CELLS_AUTO && !charset_is_utf8())
        kind = CELLS_ASCII;
    if (kind == CELLS_AUTO)
        kind = fits(&view->picture, CELLS_HALF, room) ? CELLS_HALF : CELLS_BRAILLE;
    return (struct cell_style){kind, kind != CELLS_ASCII && terminal_has_colour(),
                               view->is_emissive};
}

static void forget_picture(struct view *view)
{
    image_release(&view->picture);
    screenshot_release(&view->colours);
}

static bool take_picture(const struct jlx *jlx, struct view *view)
{
    forget_picture(view);
    view->trouble.message[0] = '\0';
    return frame_to_image(jlx, &view->picture, &view->trouble) &&
           (!jlx_field(jlx, "fg") || screenshot_read(&view->colours, jlx_reply(jlx),
                                                     (struct glass_look){0}, &view->trouble));
}

static void write_row(const struct view *view, struct cell_style style, int row, int columns)
{
    if (style.has_colour && view->colours.has_colour)
        cells_write_coloured_row(stdout, &view->picture, &view->colours, style.kind, row, columns);
    else
        cells_write_row(stdout, &view->picture, style, row, columns);
}

static enum exit_code print_once(struct jlx *jlx, struct view *view)
{
    int status = jlx_snapshot(jlx, NULL);
    if (status != JLX_OK)
        return report_status(jlx, status, NULL);
    if (!take_picture(jlx, view))
        return complain_at(EXIT_ERR, NULL, view->trouble.message);
    struct terminal_size room = {terminal_size().columns, INT_MAX};
    struct cell_style style = choose_style(view, room);
    int columns = MIN(cells_columns(&view->picture, style.kind), room.columns);
    for (int row = 0; row < cells_rows(&view->picture, style.kind); row++) {
        write_row(view, style, row, columns);
        putchar('\n');
    }
    return EXIT_OK;
}

/* Trouble is always shown, over the picture if need be: an old picture must not look current. */
static void draw_status(const struct view *view, int row, struct terminal_size room)
{
    const struct image *picture = &view->picture;
    char status[sizeof view->trouble.message + 32];
    if (*view->trouble.message)
        snprintf(status, sizeof status, "WAITING: %s", view->trouble.message);
    else if (row == room.rows || !picture->pixels)
        return;
    else if (fits(picture, CELLS_HALF, room))
        snprintf(status, sizeof status, "%dx%d  q quits", picture->width, picture->height);
    else
        snprintf(status, sizeof status, "%dx%d  q quits  (best in a window of %dx%d)",
                 picture->width, picture->height, cells_columns(picture, CELLS_HALF),
                 cells_rows(picture, CELLS_HALF) + 1);
    printf("\033[%dH\033[K%.*s", MIN(row + 1, room.rows), room.columns - 1, status);
}

static void draw(const struct view *view)
{
    struct terminal_size room = terminal_size();
    struct cell_style style = choose_style(view, room);
    int columns = MIN(cells_columns(&view->picture, style.kind), room.columns);
    int rows = MIN(cells_rows(&view->picture, style.kind), room.rows);
    for (int row = 0; row < rows; row++) {
        printf("\033[%dH", row + 1);
        write_row(view, style, row, columns);
        /* In the last column, erasing would take the cell just written. */
        if (columns < room.columns)
            fputs("\033[K", stdout);
    }
    if (rows < room.rows)
        printf("\033[%dH\033[J", rows + 1);
    draw_status(view, rows, room);
    fflush(stdout);
}

/* Takes what has come, so that a slow terminal skips frames. Returns whether to draw. */
static bool take_events(struct jlx *jlx, struct view *view)
{
    enum { EVENTS_AT_ONCE = 64 };
    bool has_changed = false;
    for (int i = 0, event; i < EVENTS_AT_ONCE && (event = jlx_next_event(jlx, 0)) != 0; i++) {
        if (event < 0) {
            has_changed |= strcmp(view->trouble.message, jlx_error_message(jlx)) != 0;
            jlx_fault_set(&view->trouble, FAULT_STATE, "%s", jlx_error_message(jlx));
            break;
        }
        if (event == JLX_EVENT_FRAME) {
            take_picture(jlx, view);
            has_changed = true;
        }
    }
    return has_changed;
}

/* Returns whether to go on. */
static bool take_signal(int signals, struct view *view)
{
    struct signalfd_siginfo signal;
    if (read(signals, &signal, sizeof signal) != sizeof signal)
        return false;
    if (signal.ssi_signo == SIGTSTP) {
        terminal_leave(&view->terminal);
        raise(SIGSTOP);
        terminal_enter(&view->terminal);
    }
    return signal.ssi_signo == SIGTSTP || signal.ssi_signo == SIGWINCH;
}

static bool take_key(void)
{
    char key = 0;
    return read(STDIN_FILENO, &key, 1) == 1 && key != 'q' && key != 'Q';
}

static int open_signals(void)
{
    static const int handled[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGWINCH};
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        sigaddset(&set, handled[i]);
    sigprocmask(SIG_BLOCK, &set, NULL);
    return signalfd(-1, &set, SFD_CLOEXEC);
}

static enum exit_code follow(struct jlx *jlx, struct view *view)
{
    int status = jlx_subscribe(jlx, JLX_EVENT_FRAME);
    int events = status == JLX_OK ? jlx_event_fd(jlx) : status;
    if (events < 0)
        return report_status(jlx, events, NULL);
    int signals = open_signals();
    if (signals < 0)
        return complain(EXIT_ERR, "cannot watch signals: %s", strerror(errno));

    static char one_write[64 * 1024]; /* for a frame, so that it does not tear */
    setvbuf(stdout, one_write, _IOFBF, sizeof one_write);
    terminal_enter(&view->terminal);
    while (!ferror(stdout)) {
        struct pollfd ready[] = {
            {.fd = signals, .events = POLLIN},
            {.fd = view->terminal.reads_keys ? STDIN_FILENO : -1, .events = POLLIN},
            {.fd = events, .events = POLLIN},
        };
        poll(ready, COUNT_OF(ready), -1);
        if ((ready[0].revents && !take_signal(signals, view)) || (ready[1].revents && !take_key()))
            break;
        if (take_events(jlx, view) || ready[0].revents)
            draw(view);
    }
    terminal_leave(&view->terminal);
    close(signals);
    return EXIT_OK;
}

enum exit_code watch(struct jlx *jlx, const struct invocation *invocation)
{
    struct view view = {.wanted = (enum cell_kind)flag_or(invocation, FLAG_CELLS, CELLS_AUTO)};
    int status = jlx_info(jlx);
    if (status != JLX_OK)
        return report_status(jlx, status, NULL);
    view.is_emissive = info_is_emissive(jlx);
    bool is_live = terminal_is_capable() && !flag_or(invocation, FLAG_ONCE, false);
    enum exit_code code = is_live ? follow(jlx, &view) : print_once(jlx, &view);
    forget_picture(&view);
    return code;
}
