/* The typed call of each verb. */
#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "client/lib/private.h"
#include "client/lib/request.h"
#include "protocol/util/secret.h"

#define SEND(...) jlx_request_send(jlx, &(const struct request){.verb = __VA_ARGS__})
#define TEXT(text) .payload = PAYLOAD_TEXT, .data = (text)
#define DATA(kind, bytes, length) .payload = PAYLOAD_##kind, .data = (bytes), .size = (length)

/* An empty word is refused, where NULL would be left out and shift the other arguments. */
#define NAME(name) .word = (name) ? (name) : ""
#define CHOICE(words, index)                                                                       \
    .word = (size_t)(index) < COUNT_OF(words) && (words)[index] ? (words)[index] : ""

static const char *const cursor_styles[] = {"off", "line", "blink"};
static const char *const display_modes[] = {"on", "off", "sleep", "test"};
static const char *const topics[] = {
    "", [JLX_EVENT_KEY] = "keys", [JLX_EVENT_FRAME] = "frames", [JLX_EVENT_INPUT] = "input"};

/* A call that only puts its arguments on a line is a row: its declaration, then its request. */
#define CALL(declaration, ...)                                                                     \
    int declaration                                                                                \
    {                                                                                              \
        return SEND(__VA_ARGS__);                                                                  \
    }
#define HANDLE struct jlx *jlx
#define OPTIONS const char *const *options

CALL(jlx_print(HANDLE, int page, int col, const char *text, OPTIONS), "PRINT", options,
     NUMBERS(page, col), TEXT(text))
CALL(jlx_label(HANDLE, int x, int y, int width, int height, const char *text, OPTIONS), "LABEL",
     options, NUMBERS(x, y, width, height), TEXT(text))
CALL(jlx_template(HANDLE, OPTIONS), "TEMPLATE", .options = options)
CALL(jlx_row(HANDLE, OPTIONS), "ROW", .options = options)
CALL(jlx_cell(HANDLE, const char *text, OPTIONS), "CELL", options, TEXT(text ? text : ""))
CALL(jlx_set(HANDLE, const char *name, const char *text, OPTIONS), "SET", options, NAME(name),
     TEXT(text))
CALL(jlx_unset(HANDLE, const char *name, OPTIONS), "UNSET", options, NAME(name))
CALL(jlx_get(HANDLE, const char *name, OPTIONS), "GET", options, NAME(name))
CALL(jlx_values(HANDLE, OPTIONS), "VALUES", .options = options)
CALL(jlx_marquee(HANDLE, int page, int col, const char *text, OPTIONS), "MARQUEE", options,
     NUMBERS(page, col), TEXT(text))
CALL(jlx_clock(HANDLE, int page, int col, const char *format, OPTIONS), "CLOCK", options,
     NUMBERS(page, col), TEXT(format))
CALL(jlx_qr(HANDLE, int x, int y, int size, const char *text, OPTIONS), "QR", options,
     NUMBERS(x, y, size), TEXT(text))
CALL(jlx_text(HANDLE, int page, int col, const void *gb2312, size_t size, OPTIONS), "TEXT", options,
     NUMBERS(page, col), DATA(HEX, gb2312, size))
CALL(jlx_encoding(HANDLE, const char *name), "ENCODING", NAME(name))
CALL(jlx_measure(HANDLE, const char *text, OPTIONS), "MEASURE", options, TEXT(text))
CALL(jlx_log(HANDLE, const char *text, OPTIONS), "LOG", options, TEXT(text))
CALL(jlx_clear(HANDLE, OPTIONS), "CLEAR", .options = options)
CALL(jlx_clear_block(HANDLE, int page, int col, int width, int pages, OPTIONS), "CLEAR", options,
     NUMBERS(page, col, width, pages))
CALL(jlx_blit(HANDLE, int page, int col, int width, const void *bitmap, size_t size, OPTIONS),
     "BLIT", options, NUMBERS(page, col, width), DATA(HEX, bitmap, size))
CALL(jlx_image(HANDLE, int x, int y, const void *file, size_t size, OPTIONS), "IMAGE", options,
     NUMBERS(x, y), DATA(BASE64, file, size))
CALL(jlx_rect(HANDLE, int x, int y, int width, int height, OPTIONS), "RECT", options,
     NUMBERS(x, y, width, height))
CALL(jlx_line(HANDLE, int x0, int y0, int x1, int y1, OPTIONS), "LINE", options,
     NUMBERS(x0, y0, x1, y1))
CALL(jlx_pixel(HANDLE, int x, int y, OPTIONS), "PIXEL", options, NUMBERS(x, y))
CALL(jlx_bar(HANDLE, int x, int y, int width, int height, int percent, OPTIONS), "BAR", options,
     NUMBERS(x, y, width, height, percent))
CALL(jlx_graph(HANDLE, int x, int y, int width, int height, const int *values, size_t count,
               OPTIONS),
     "GRAPH", options, NUMBERS(x, y, width, height), DATA(SERIES, values, count))
CALL(jlx_icon(HANDLE, int x, int y, const char *name, OPTIONS), "ICON", options, NUMBERS(x, y),
     DATA(RAW, name, 0))
CALL(jlx_scroll(HANDLE, int rows, OPTIONS), "SCROLL", options, NUMBERS(rows))
CALL(jlx_begin(HANDLE), "BEGIN")
CALL(jlx_begin_strict(HANDLE), "BEGIN", .own_option = "strict=yes")
CALL(jlx_commit(HANDLE), "COMMIT")
CALL(jlx_abort(HANDLE), "ABORT")
CALL(jlx_sync(HANDLE), "SYNC")
CALL(jlx_layer(HANDLE, const char *name, int x, int y, int width, int height, OPTIONS), "LAYER",
     options, NAME(name), NUMBERS(x, y, width, height))
CALL(jlx_layer_select(HANDLE, const char *name, OPTIONS), "LAYER", options, NAME(name))
CALL(jlx_drop(HANDLE, const char *name), "DROP", NAME(name))
CALL(jlx_drop_if_present(HANDLE, const char *name), "DROP", .own_option = "missing=ok", NAME(name))
CALL(jlx_save(HANDLE, const char *item, OPTIONS), "SAVE", options, NAME(item))
CALL(jlx_restore(HANDLE, const char *item, const char *data), "RESTORE", NAME(item),
     DATA(RAW, data, 0))
CALL(jlx_menu(HANDLE, const char *title, OPTIONS), "MENU", options, TEXT(title ? title : ""))
CALL(jlx_item(HANDLE, const char *id, const char *text, const char *value, OPTIONS), "ITEM",
     options, .value = value, NAME(id), TEXT(text))
CALL(jlx_item_toggle(HANDLE, const char *id, const char *text, bool is_on, OPTIONS), "ITEM",
     options, "kind=toggle", .value = is_on ? "on" : "off", NAME(id), TEXT(text))
CALL(jlx_item_choice(HANDLE, const char *id, const char *text, const char *const *choices,
                     const char *value, OPTIONS),
     "ITEM", options, "kind=choice", .value = value, .choices = choices, NAME(id), TEXT(text))
CALL(jlx_entry(HANDLE, const char *prompt, const char *value, OPTIONS), "ENTRY", options,
     .value = value, TEXT(prompt ? prompt : ""))
CALL(jlx_countdown(HANDLE, int page, int col, int seconds, OPTIONS), "COUNTDOWN", options,
     NUMBERS(page, col, seconds))
CALL(jlx_contrast(HANDLE, int contrast), "CONTRAST", NUMBERS(contrast))
CALL(jlx_backlight(HANDLE, int percent), "BACKLIGHT", NUMBERS(percent))
CALL(jlx_invert(HANDLE, bool is_on), "INVERT", .word = is_on ? "on" : "off")
CALL(jlx_cursor(HANDLE, enum jlx_cursor_style style), "CURSOR", CHOICE(cursor_styles, style))
CALL(jlx_cursor_at(HANDLE, enum jlx_cursor_style style, int page, int col), "CURSOR",
     CHOICE(cursor_styles, style), NUMBERS(page, col))
CALL(jlx_info(HANDLE), "INFO")
CALL(jlx_stats(HANDLE), "STATS")
CALL(jlx_layers(HANDLE), "LAYERS")
CALL(jlx_snapshot(HANDLE, OPTIONS), "SNAPSHOT", .options = options)
CALL(jlx_help(HANDLE, const char *verb), "HELP", .word = verb)
CALL(jlx_ping(HANDLE), "PING")
CALL(jlx_quiet(HANDLE, bool is_on), "QUIET", .word = is_on ? "on" : "off")
CALL(jlx_quit(HANDLE), "QUIT")
CALL(jlx_display(HANDLE, enum jlx_display_mode mode), "DISPLAY", CHOICE(display_modes, mode))
CALL(jlx_subscribe(HANDLE, enum jlx_event kind), "SUBSCRIBE", CHOICE(topics, kind))

/* The daemon reads a point as the decimal sign, whatever the program's locale has. */
__attribute__((format(printf, 1, 0))) static char *vformat(const char *format, va_list arguments)
{
    locale_t copy = duplocale(uselocale((locale_t)0));
    locale_t plain = copy ? newlocale(LC_NUMERIC_MASK, "C", copy) : (locale_t)0;
    char *text = NULL;
    if (plain) {
        locale_t own = uselocale(plain);
        if (vasprintf(&text, format, arguments) < 0)
            text = NULL;
        uselocale(own);
    }
    if (copy)
        freelocale(plain ? plain : copy);
    return text;
}

__attribute__((format(printf, 1, 2))) static char *formatted(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = vformat(format, arguments);
    va_end(arguments);
    return text;
}

static int fail_to_format(struct jlx *jlx, const char *verb)
{
    jlx_outcome_fail(&jlx->outcome, errno == ENOMEM ? JLX_ERR_MEMORY : JLX_ERR_INVALID,
                     "cannot format the value: %s", strerror(errno));
    return jlx_withhold(jlx, verb);
}

int jlx_setf(struct jlx *jlx, const char *name, const char *const *options, const char *format, ...)
{
    if (!format)
        return jlx_set(jlx, name, NULL, options);
    va_list arguments;
    va_start(arguments, format);
    char *text = vformat(format, arguments);
    va_end(arguments);
    int status = text ? jlx_set(jlx, name, text, options) : fail_to_format(jlx, "SET");
    free(text);
    return status;
}

int jlx_item_number(struct jlx *jlx, const char *id, const char *text, double value,
                    const char *unit, const char *const *options)
{
    /* The daemon shows as many decimals as are written, and at most six. */
    char *digits = formatted("%.6f", value);
    if (!digits)
        return fail_to_format(jlx, "ITEM");
    char *end = digits + strlen(digits);
    while (end[-1] == '0')
        end--;
    end[end[-1] == '.' ? -1 : 0] = '\0';
    int status = SEND("ITEM", options, "kind=number", digits, unit, NAME(id), TEXT(text));
    free(digits);
    return status;
}

int jlx_glyph(struct jlx *jlx, uint32_t character, int width, const void *bitmap, size_t size,
              const char *const *options)
{
    char name[16];
    snprintf(name, sizeof name, "U+%04" PRIX32, character);
    return SEND("GLYPH", options, .word = name, NUMBERS(width), DATA(HEX, bitmap, size));
}

int jlx_unglyph(struct jlx *jlx, uint32_t character)
{
    char line[32];
    snprintf(line, sizeof line, "UNGLYPH U+%04" PRIX32, character);
    return jlx_command(jlx, character == JLX_ALL_GLYPHS ? "UNGLYPH all" : line);
}

int jlx_refused(const struct jlx *jlx)
{
    return (int)jlx_field_number(jlx, "refused", 0);
}

int jlx_layer_until(struct jlx *jlx, const char *name, int64_t unix_time,
                    const char *const *options)
{
    char until[32];
    snprintf(until, sizeof until, "until=%" PRId64, unix_time);
    return SEND("LAYER", options, .own_option = until, NAME(name));
}

int jlx_focus(struct jlx *jlx, const char *layer, const char *const *options)
{
    /* Both count if the daemon is not up yet, so the first may fail. */
    int status = jlx_send(jlx, "SUBSCRIBE input", true);
    if (status == JLX_ERR_REFUSED || status == JLX_ERR_MEMORY)
        return status;
    return SEND("LAYER", options, .own_option = "focus=yes", NAME(layer));
}

int jlx_commit_and_wait(struct jlx *jlx, int wait_milliseconds)
{
    if (jlx->mode == JLX_NONBLOCKING)
        return jlx_fail(jlx, JLX_ERR_INVALID,
                        "this call would wait; call jlx_commit(), and take the answer that comes "
                        "after its JLX_EVENT_DONE");
    jlx->drops_events_before_awaited = true;
    int status = jlx_commit(jlx);
    jlx->drops_events_before_awaited = false;
    const char *layer = jlx->session.layers.selected;
    return status == JLX_OK ? jlx_next_answer(jlx, *layer ? layer : "main", wait_milliseconds)
                            : status;
}

static int read_setting(struct jlx *jlx, const char *verb, const char *key)
{
    if (jlx->mode == JLX_NONBLOCKING)
        return jlx_fail(jlx, JLX_ERR_INVALID,
                        "this call would wait; call jlx_info(), and read \"%s\" from its event",
                        key);
    int status = jlx_command(jlx, verb);
    if (status != JLX_OK)
        return status;
    int64_t value = jlx_field_number(jlx, key, -1);
    if (value < 0 || value > INT32_MAX)
        return jlx_fail(jlx, JLX_ERR_LOST, "%s answered %s with no value",
                        jlx->session.core->address, verb);
    return (int)value;
}

int jlx_get_contrast(struct jlx *jlx)
{
    return read_setting(jlx, "CONTRAST", "contrast");
}

int jlx_get_backlight(struct jlx *jlx)
{
    return read_setting(jlx, "BACKLIGHT", "backlight");
}

int jlx_key(struct jlx *jlx, const char *name, enum jlx_key_action action)
{
    if (action == JLX_KEY_PRESS)
        return SEND("KEY", NAME(name));
    if (action != JLX_KEY_DOWN && action != JLX_KEY_UP) {
        jlx_outcome_fail(&jlx->outcome, JLX_ERR_INVALID, "no key action %d", (int)action);
        return jlx_withhold(jlx, "KEY");
    }
    return SEND("KEY", NAME(name), TEXT(action == JLX_KEY_DOWN ? "down" : "up"));
}

int jlx_auth(struct jlx *jlx)
{
    struct fault fault;
    char *token = NULL;
    if (!jlx_secret_load(jlx->session.core->token_file, "JLX_TOKEN", &token, &fault))
        return jlx_fail(jlx, JLX_ERR_INVALID, "the token: %s", fault.message);
    int status = token
                     ? SEND("AUTH", DATA(RAW, token, 0))
                     : jlx_fail(jlx, JLX_ERR_INVALID, "no token: set JLX_TOKEN_FILE or JLX_TOKEN");
    free(token);
    return status;
}
