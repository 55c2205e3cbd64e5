/*
 * Shows each line of standard input, such as a meter's readings, on a display that may be far away.
 * It has a poll loop of its own, and a slow or missing daemon never holds that up.
 */
#include <jlx.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct dashboard {
    struct jlx *lcd;
    char line[128], reading[128]; /* the line that is coming in, and the last whole one */
    size_t length;
    bool has_news;
    int frames_under_way;
};

/* Each frame is whole, so it also serves a daemon that has just restarted. */
static void draw(struct dashboard *dashboard)
{
    struct jlx *lcd = dashboard->lcd;
    jlx_begin_strict(lcd);
    jlx_layer_select(lcd, "meter", JLX_OPTIONS("ttl=5"));
    jlx_template(lcd, NULL);
    jlx_row(lcd, NULL);
    jlx_cell(lcd, "{reading}", NULL);
    jlx_set(lcd, "reading", dashboard->reading, NULL);
    if (jlx_commit(lcd) == JLX_OK)
        dashboard->frames_under_way++;
    dashboard->has_news = false;
}

static void take_events(struct dashboard *dashboard)
{
    int event;
    while ((event = jlx_next_event(dashboard->lcd, 0)) != JLX_EVENT_NONE) {
        if (event == JLX_EVENT_DONE || event == JLX_EVENT_FAILED)
            dashboard->frames_under_way--;
        if (event == JLX_EVENT_FAILED)
            fprintf(stderr, "dashboard: %s\n", jlx_error_message(dashboard->lcd));
    }
}

/* False at the end of the input. */
static bool take_input(struct dashboard *dashboard)
{
    char bytes[4096];
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    for (ssize_t i = 0; i < count; i++) {
        if (bytes[i] == '\n') {
            memcpy(dashboard->reading, dashboard->line, dashboard->length);
            dashboard->reading[dashboard->length] = '\0';
            dashboard->length = 0;
            dashboard->has_news = true;
        } else if (dashboard->length + 1 < sizeof dashboard->line) {
            dashboard->line[dashboard->length++] = bytes[i];
        }
    }
    return count > 0;
}

int main(void)
{
    enum { FRAMES_UNDER_WAY_MAX = 4 }; /* beyond that, only the newest reading is kept */
    struct dashboard dashboard = {.lcd = jlx_new(NULL)};
    if (!dashboard.lcd)
        return 1;
    jlx_set_mode(dashboard.lcd, JLX_NONBLOCKING);
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    struct pollfd display = {.fd = jlx_event_fd(dashboard.lcd), .events = POLLIN};
    if (display.fd < 0)
        return 1;

    while (input.fd >= 0 || dashboard.frames_under_way > 0) {
        struct pollfd ready[] = {input, display};
        poll(ready, 2, -1);
        if (ready[0].revents && !take_input(&dashboard))
            input.fd = -1;
        if (ready[1].revents)
            take_events(&dashboard);
        if (dashboard.has_news && dashboard.frames_under_way < FRAMES_UNDER_WAY_MAX)
            draw(&dashboard);
    }
    jlx_free(dashboard.lcd);
    return 0;
}
