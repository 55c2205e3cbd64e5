#include "client/status/screen.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

/* The title has one share of the height, and so has each line under the headline. */
enum { SHARES = 5, DETAILS_MAX = 4 };

/* A narrower panel needs its whole first line for the title. */
enum { NUMBERED_WIDTH_MIN = 96 };

/* On a lower panel, the bar stands beside the headline. */
enum { BAR_ROW_HEIGHT_MIN = 128 };

/* Drawing stops at the first error, which stays in `status`. */
struct canvas {
    struct jlx *jlx;
    int width, height;
    int status;
};

#define DRAW(canvas, call, ...)                                                                    \
    ((canvas)->status =                                                                            \
         (canvas)->status == JLX_OK ? call((canvas)->jlx, __VA_ARGS__) : (canvas)->status)

struct word {
    char text[32];
};

static struct word option(const char *name, int value)
{
    struct word word;
    snprintf(word.text, sizeof word.text, "%s=%d", name, value);
    return word;
}

/* For the top right corner, such as "2/8>". */
static struct word place_of(const struct canvas *canvas, const struct screen *screen)
{
    const char *more = screen->part + 1 < screen->parts ? ">" : "";
    struct word place;
    if (screen->count > 1 && canvas->width >= NUMBERED_WIDTH_MIN)
        snprintf(place.text, sizeof place.text, "%d/%d%s", screen->number, screen->count, more);
    else
        snprintf(place.text, sizeof place.text, "%s", more);
    return place;
}

static int count_lines(const char *text)
{
    int lines = *text != '\0';
    for (; (text = strchr(text, '\n')); text++)
        lines++;
    return lines;
}

/* The text goes in as a value, in which braces mean nothing. */
static void add_cell(struct canvas *canvas, const char *name, const char *text, const char *style)
{
    struct word placeholder;
    snprintf(placeholder.text, sizeof placeholder.text, "{%s}", name);
    DRAW(canvas, jlx_cell, placeholder.text, JLX_OPTIONS(style));
    DRAW(canvas, jlx_set, name, text, NULL);
}

static void draw_template(struct canvas *canvas, const struct page *page, const char *details,
                          const struct screen *screen)
{
    struct word place = place_of(canvas, screen), percent;
    int lines = count_lines(details);
    DRAW(canvas, jlx_template, JLX_OPTIONS("strict=yes"));
    DRAW(canvas, jlx_row, NULL);
    add_cell(canvas, "title", page->title, "align=left");
    if (*place.text)
        add_cell(canvas, "place", place.text, NULL);
    DRAW(canvas, jlx_row, JLX_OPTIONS(option("weight", MAX(SHARES - 1 - lines, 2)).text));
    add_cell(canvas, "headline", page->headline, NULL);
    snprintf(percent.text, sizeof percent.text, "%d", page->percent);
    if (page->percent != NO_BAR && canvas->height >= BAR_ROW_HEIGHT_MIN)
        DRAW(canvas, jlx_row, NULL);
    if (page->percent != NO_BAR)
        add_cell(canvas, "percent", percent.text, "kind=bar");
    for (int i = 0; i < lines; i++) {
        char name[] = {'l', 'i', 'n', 'e', (char)('1' + i), '\0'}, line[sizeof page->body];
        int length = (int)strcspn(details, "\n");
        snprintf(line, sizeof line, "%.*s", length, details);
        details += length + (details[length] == '\n');
        DRAW(canvas, jlx_row, NULL);
        add_cell(canvas, name, line, NULL);
    }
}

static bool is_ascii(const char *text)
{
    for (; *text; text++)
        if (*text & 0x80)
            return false;
    return true;
}

/* A list should show many lines, and keep their size from one screen to the next. */
static int list_size(const struct canvas *canvas, const char *text)
{
    if (canvas->width >= 160 && canvas->height >= 96)
        return MAX(MIN(canvas->width, canvas->height) / 10, 16);
    return canvas->height < 64 && is_ascii(text) ? 8 : 12;
}

/* `before` is the number of the page's screens that come before those of the text. */
static void draw_text(struct canvas *canvas, const char *title, const char *text, int before,
                      struct screen *screen)
{
    int size = list_size(canvas, text);
    int top = MAX(list_size(canvas, title), MIN(canvas->width, canvas->height) / 6);
    int below = canvas->height > 32 ? top + 2 : top;
    /* A rule, and no solid band, which would burn into an OLED. */
    if (below > top)
        DRAW(canvas, jlx_line, 0, top, canvas->width - 1, top, NULL);
    /* The text may have become shorter, which only the reply tells. */
    do {
        screen->part = MIN(screen->part, screen->parts - 1);
        DRAW(canvas, jlx_label, 0, below, canvas->width, canvas->height - below, text,
             JLX_OPTIONS("wrap=yes", option("size", size).text,
                         option("part", screen->part - before + 1).text));
        screen->parts = before + (int)MAX(jlx_field_number(canvas->jlx, "parts", 1), 1);
    } while (canvas->status == JLX_OK && screen->part >= screen->parts);

    struct word place = place_of(canvas, screen);
    int left = MAX(canvas->width - (int)strlen(place.text) * MAX(top / 2, 6), canvas->width / 2);
    DRAW(canvas, jlx_label, 0, 0, left, top, title, JLX_OPTIONS("fit=yes", "valign=middle"));
    if (*place.text)
        DRAW(canvas, jlx_label, left, 0, canvas->width - left, top, place.text,
             JLX_OPTIONS("fit=yes", "valign=middle", "align=right"));
}

static void draw_form(struct canvas *canvas, const struct page *page, enum page_form form,
                      struct screen *screen)
{
    canvas->status = jlx_begin_strict(canvas->jlx);
    DRAW(canvas, jlx_layer, screen->layer, 0, 0, canvas->width, canvas->height,
         JLX_OPTIONS(option("z", screen->z).text, option("ttl", screen->ttl).text,
                     screen->ttl > 0 ? "owned=yes" : NULL, screen->has_focus ? "focus=yes" : NULL));
    DRAW(canvas, jlx_clear, NULL);
    bool has_rest = form == FORM_HEADLINE_FIRST && *page->body;
    if (form == FORM_TEXT) {
        char text[sizeof(struct page)];
        snprintf(text, sizeof text, "%s%s%s", page->headline,
                 *page->headline && *page->body ? "\n" : "", page->body);
        draw_text(canvas, page->title, text, 0, screen);
    } else if (has_rest && screen->part > 0) {
        screen->parts = MAX(screen->parts, 2);
        draw_text(canvas, page->title, page->body, 1, screen);
    } else {
        screen->part = 0;
        screen->parts = has_rest ? MAX(screen->parts, 2) : 1;
        draw_template(canvas, page, has_rest ? "" : page->body, screen);
    }
    if (canvas->status == JLX_OK)
        canvas->status = jlx_commit(canvas->jlx);
}

/* Lines with hanzi cannot shrink, so on a small panel they would take the headline's height. */
static bool has_room_for_details(const struct canvas *canvas, const struct page *page)
{
    enum { HANZI_LINE = 12, HEADLINE_MIN = 16, PIXELS_A_BYTE = 6 };
    int lines = count_lines(page->body);
    bool may_wrap = (int)strlen(page->body) * PIXELS_A_BYTE > canvas->width;
    int left = canvas->height - HANZI_LINE * (1 + lines + may_wrap);
    return lines <= DETAILS_MAX && (is_ascii(page->body) || left >= HEADLINE_MIN);
}

int screen_draw(struct jlx *jlx, const struct page *page, struct page_fit *fit,
                struct screen *screen)
{
    struct canvas canvas = {.jlx = jlx, .status = jlx_info(jlx)};
    if (canvas.status != JLX_OK)
        return canvas.status;
    canvas.width = (int)jlx_field_number(jlx, "width", 1);
    canvas.height = (int)jlx_field_number(jlx, "height", 1);
    size_t length = strlen(page->headline) + strlen(page->body);
    if (length < fit->length || canvas.width != fit->width || canvas.height != fit->height)
        *fit = (struct page_fit){FORM_WHOLE, 0, canvas.width, canvas.height};
    enum page_form best = !*page->headline                      ? FORM_TEXT
                          : has_room_for_details(&canvas, page) ? FORM_WHOLE
                                                                : FORM_HEADLINE_FIRST;
    for (enum page_form form = MAX(best, fit->form);; fit->form = ++form, fit->length = length) {
        struct screen drawn = *screen;
        draw_form(&canvas, page, form, &drawn);
        if (canvas.status == JLX_OK)
            *screen = drawn;
        if (canvas.status != JLX_ERR_REFUSED || form == FORM_TEXT ||
            strcmp(jlx_error_code(jlx), "range") != 0)
            return canvas.status;
        jlx_abort(jlx);
    }
}
