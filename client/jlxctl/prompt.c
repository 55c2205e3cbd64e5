/* jlxctl choose and jlxctl ask: a menu or an entry field in front, until it is answered. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "client/jlxctl/actions.h"
#include "client/jlxctl/layers.h"

enum { LOOK_EVERY_MS = 1000 };

struct prompt {
    struct jlx *jlx;
    const struct invocation *invocation;
    struct layer_request layer;
    struct rect box; /* that the layer had, to give it again after a restart; or zeros */
    struct font_option font;
    int (*draw)(const struct prompt *prompt);
    struct buffer title, value; /* `title.bytes` and `value.bytes` may be NULL */
    char **items;               /* of a menu, in UTF-8 */
};

/* For MENU or ENTRY. */
struct options {
    char words[FLAG_COUNT][80];
    const char *list[FLAG_COUNT + 1];
};

/* The command line's flags are those of its own action, so no other verb's can be among them. */
static void pass_on_flags(const struct prompt *prompt, const char *last, struct options *options)
{
    static const enum flag_id passed[] = {
        FLAG_KIND, FLAG_LENGTH, FLAG_MIN_LENGTH, FLAG_SUBMIT,    FLAG_MIN,
        FLAG_MAX,  FLAG_STEP,   FLAG_SECRET,     FLAG_TEXT_SIZE, FLAG_TEXT_FIT};
    const char *const *texts = prompt->invocation->texts;
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(passed); i++) {
        if (!texts[passed[i]])
            continue;
        snprintf(options->words[i], sizeof options->words[i], "%s=%s",
                 flags[passed[i]].parameter->name, texts[passed[i]]);
        options->list[count++] = options->words[i];
    }
    if (!texts[FLAG_TEXT_SIZE] && !texts[FLAG_TEXT_FIT])
        options->list[count++] = "fit=yes";
    if (font_or_null(&prompt->font))
        options->list[count++] = prompt->font.text;
    options->list[count] = last;
}

/* Its id, which counts from 1; or 0 if selected= names no item. */
static int first_selected(const struct invocation *invocation)
{
    const char *wanted = invocation->texts[FLAG_SELECTED];
    for (int i = 0; i < invocation->count; i++)
        if (!wanted || strcmp(wanted, invocation->words[i]) == 0)
            return i + 1;
    return 0;
}

static int draw_menu(const struct prompt *prompt)
{
    struct jlx *jlx = prompt->jlx;
    struct options options = {0};
    char selected[32];
    snprintf(selected, sizeof selected, "selected=%d", first_selected(prompt->invocation));
    pass_on_flags(prompt, selected, &options);
    int status = jlx_menu(jlx, prompt->title.bytes, options.list);
    for (int i = 0; i < prompt->invocation->count && status == JLX_OK; i++) {
        char id[16];
        snprintf(id, sizeof id, "%d", i + 1);
        status = jlx_item(jlx, id, prompt->items[i], NULL, NULL);
    }
    return status;
}

static int draw_entry(const struct prompt *prompt)
{
    struct options options = {0};
    pass_on_flags(prompt, NULL, &options);
    return jlx_entry(prompt->jlx, prompt->title.bytes, prompt->value.bytes, options.list);
}

/* The newer of two layers with the same z is in front. */
static int show(struct prompt *prompt)
{
    struct jlx *jlx = prompt->jlx;
    struct layer_request layer = prompt->layer;
    int status = jlx_layers(jlx);
    if (status != JLX_OK && status != JLX_ERR_REFUSED)
        return status;
    if (!z_or_null(&layer))
        snprintf(layer.z, sizeof layer.z, "z=%d", MAX(listed_front_layer(jlx).z, 1));
    if (prompt->box.width == 0)
        prompt->box = listed_layer(jlx, layer.name).box;
    struct rect box = prompt->box;
    const char *const options[] = {layer.z, "owned=yes", "focus=yes", NULL};
    status = jlx_subscribe(jlx, JLX_EVENT_INPUT);
    if (status == JLX_OK)
        status = jlx_begin_strict(jlx);
    if (status == JLX_OK)
        status = box.width > 0
                     ? jlx_layer(jlx, layer.name, box.x, box.y, box.width, box.height, options)
                     : jlx_layer_select(jlx, layer.name, options);
    if (status == JLX_OK)
        status = prompt->draw(prompt);
    return status == JLX_OK ? jlx_commit(jlx) : status;
}

static enum exit_code print_answer(const struct prompt *prompt)
{
    int64_t item = jlx_field_number(prompt->jlx, "item", 0);
    const char *value = jlx_field(prompt->jlx, "value");
    if (prompt->items && item >= 1 && item <= prompt->invocation->count)
        fputs(prompt->invocation->words[item - 1], stdout);
    else if (!prompt->items && value)
        charset_write(stdout, value, strlen(value));
    else
        return complain(EXIT_ERR, "another program has changed the layer %s", prompt->layer.name);
    putchar('\n');
    return EXIT_OK;
}

/* No event tells that a layer was dropped or has expired, and then no answer would ever come. */
static bool has_lost_layer(const struct prompt *prompt)
{
    return jlx_layers(prompt->jlx) == JLX_OK &&
           listed_layer(prompt->jlx, prompt->layer.name).box.width == 0;
}

/* The daemon may restart meanwhile. Saying no and saying nothing are silent: they are answers. */
static enum exit_code await_answer(struct prompt *prompt)
{
    struct jlx *jlx = prompt->jlx;
    int wait = flag_or(prompt->invocation, FLAG_WAIT, 0);
    int64_t deadline = now_ms() + wait;
    for (bool is_away = false;;) {
        int64_t left = wait > 0 ? MAX(deadline - now_ms(), 0) : LOOK_EVERY_MS;
        int event = jlx_next_answer(jlx, prompt->layer.name, (int)MIN(left, LOOK_EVERY_MS));
        if (event == JLX_EVENT_NONE && !is_away && left >= LOOK_EVERY_MS &&
            has_lost_layer(prompt)) {
            event = jlx_next_answer(jlx, prompt->layer.name, 0); /* it may have been a restart */
            if (event == JLX_EVENT_NONE)
                return complain(EXIT_ERR, "the layer %s has gone, with no answer",
                                prompt->layer.name);
        }
        if (event == JLX_EVENT_MENU || event == JLX_EVENT_ENTRY)
            return print_answer(prompt);
        if (event == JLX_EVENT_CANCEL)
            return EXIT_ERR;
        bool is_back = event == JLX_EVENT_RECONNECTED;
        if (is_back)
            event = show(prompt);
        if (event < 0 && !is_outage(event))
            return report_status(jlx, event, NULL);
        if (event < 0 && !is_away)
            report_status(jlx, event, "waiting for the daemon");
        if (event < 0)
            jlx_abort(jlx);
        bool is_late = wait > 0 && now_ms() >= deadline;
        is_away = event < 0 || (is_away && !is_back);
        if (is_late)
            return is_away ? EXIT_UNREACHABLE : EXIT_ERR;
    }
}

static enum exit_code put(struct prompt *prompt, const char *action)
{
    /* Each has its own layer, so that one in front leaves the one behind as it was. */
    snprintf(prompt->layer.name, sizeof prompt->layer.name, "%s-%ld", action, (long)getpid());
    if (read_layer_request(prompt->invocation, &prompt->layer) ||
        read_font_option(prompt->invocation, &prompt->font))
        return EXIT_USAGE;
    if (strcmp(prompt->layer.name, "main") == 0)
        return complain(EXIT_USAGE, "the layer goes with the answer, so it cannot be main");
    enum exit_code code = report_status(prompt->jlx, show(prompt), NULL);
    if (code != EXIT_OK)
        return code;
    code = await_answer(prompt);
    /* It would go with the connection, but perhaps after the script's next command. */
    if (code != EXIT_UNREACHABLE)
        jlx_drop_if_present(prompt->jlx, prompt->layer.name);
    return code;
}

static enum exit_code read_text(const char *argument, struct buffer *text)
{
    return argument ? charset_join(text, (char *[]){(char *)argument, NULL}) : EXIT_OK;
}

enum exit_code choose(struct jlx *jlx, const struct invocation *invocation)
{
    struct prompt prompt = {.jlx = jlx, .invocation = invocation, .draw = draw_menu};
    if (invocation->texts[FLAG_SELECTED] && first_selected(invocation) == 0)
        return complain(EXIT_USAGE, "selected=%s is not one of the items",
                        invocation->texts[FLAG_SELECTED]);
    prompt.items = calloc((size_t)invocation->count, sizeof *prompt.items);
    if (!prompt.items)
        return complain(EXIT_ERR, "out of memory");
    enum exit_code code = read_text(invocation->texts[FLAG_TITLE], &prompt.title);
    for (int i = 0; i < invocation->count && code == EXIT_OK; i++)
        if (!(prompt.items[i] = charset_argument(invocation->words[i])))
            code = EXIT_USAGE;
    if (code == EXIT_OK && invocation->late_option)
        complain(EXIT_OK, "%s is shown as an item; options go before the items",
                 invocation->late_option);
    if (code == EXIT_OK)
        code = put(&prompt, "choose");
    for (int i = 0; i < invocation->count; i++)
        free(prompt.items[i]);
    free((void *)prompt.items);
    jlx_buffer_release(&prompt.title);
    return code;
}

enum exit_code ask(struct jlx *jlx, const struct invocation *invocation)
{
    /* As a part of the prompt, a late secret=yes would leave a PIN on show. */
    if (invocation->late_option)
        return complain(EXIT_USAGE, "options go before the prompt: move %s there",
                        invocation->late_option);
    if (invocation->count > 1 && !invocation->has_ended_options &&
        strchr(invocation->words[0], '='))
        return complain(EXIT_USAGE, "no such option: %s (see jlxctl ask --help)",
                        invocation->words[0]);
    struct prompt prompt = {.jlx = jlx, .invocation = invocation, .draw = draw_entry};
    enum exit_code code = charset_join(&prompt.title, invocation->words);
    if (code == EXIT_OK)
        code = read_text(invocation->texts[FLAG_VALUE], &prompt.value);
    if (code == EXIT_OK)
        code = put(&prompt, "ask");
    jlx_buffer_release(&prompt.title);
    jlx_buffer_release(&prompt.value);
    return code;
}
