/*
 * The program's own LAYER commands, kept to be repeated on a new connection: a name alone would
 * make a layer that covers the screen. What they add up to, and whether the layer is still there,
 * only the daemon knows. A request is one of the marks below, and then the terminated command.
 */
#include "client/lib/layers.h"

#include <stdio.h>
#include <strings.h>

#include "client/lib/scan.h"

enum { REQUESTS_MAX_BYTES = 16 * 1024 };
enum { SENT = '.', SENT_BEFORE = '?', NEVER_SENT = '!' }; /* before: on an earlier connection */

/* The first request for NULL, and NULL after the last. */
static char *next(const struct layers *layers, const char *request)
{
    size_t at = request ? (size_t)(request - layers->requests.bytes) + strlen(request) + 1 : 0;
    return at < layers->requests.end ? layers->requests.bytes + at : NULL;
}

/* The length of an option's name with its "=", or 0 for any other word. */
static size_t key_length(struct word word)
{
    const char *equals = memchr(word.text, '=', word.length);
    return equals ? (size_t)(equals - word.text) + 1 : 0;
}

/* The option that starts as `key` does. If there is none, the first argument. */
static struct word find_option(const char *line, struct word key)
{
    struct word word = next_word(first_word(line));
    while (key_length(word) > 0 &&
           (key.length == 0 || strncasecmp(word.text, key.text, key_length(key)) != 0))
        word = next_word(word);
    return word;
}

static struct word named_layer(const char *line)
{
    return find_option(line, first_word(""));
}

static bool is_same(struct word one, struct word other)
{
    return one.length == other.length && memcmp(one.text, other.text, one.length) == 0;
}

static struct word selected_layer(const struct layers *layers)
{
    return first_word(layers->selected[0] ? layers->selected : "main");
}

static struct word used_layer(const struct layers *layers, const char *line)
{
    if (word_is(first_word(line), "LAYER") || word_is(first_word(line), "DROP"))
        return named_layer(line);
    struct word option = find_option(line, first_word("layer="));
    return key_length(option) > 0 ? first_word(option.text + key_length(option))
                                  : selected_layer(layers);
}

/* How many bytes of an earlier command still say something after `line`. */
static size_t lasting_length(const char *earlier, const char *line)
{
    if (!word_is(first_word(line), "LAYER"))
        return word_is(first_word(line), "DROP") ? 0 : strlen(earlier);
    struct word name = named_layer(earlier);
    if (next_word(name).length > 0 && next_word(named_layer(line)).length == 0)
        return strlen(earlier);
    for (struct word word = next_word(first_word(earlier)); key_length(word) > 0;
         word = next_word(word))
        if (key_length(find_option(line, word)) == 0)
            return (size_t)(name.text - earlier) + name.length;
    return 0;
}

static void add(struct buffer *list, char mark, const char *command, size_t length)
{
    if (length == 0)
        return;
    jlx_buffer_append(list, &mark, mark ? 1 : 0);
    jlx_buffer_append(list, command, length);
    jlx_buffer_append(list, "", 1);
}

bool jlx_layers_copy(struct layers *to, const struct layers *from)
{
    struct buffer requests = to->requests;
    jlx_buffer_clear(&requests);
    if (from->requests.end > 0)
        jlx_buffer_append(&requests, from->requests.bytes, from->requests.end);
    *to = *from;
    to->requests = requests;
    return !requests.has_failed;
}

/* The layer's requests move to the end, so the first belong to the one longest unused. */
bool jlx_layers_note(struct layers *layers, const char *line, bool is_owed)
{
    struct word name = named_layer(line);
    if (!jlx_word_is_name(name.text, name.length))
        return true;
    bool selects = word_is(first_word(line), "LAYER");
    bool is_full = selects && layers->requests.end > REQUESTS_MAX_BYTES;
    struct word evicted = is_full ? named_layer(layers->requests.bytes) : name;
    struct buffer fresh = {0};
    char mark = is_owed ? NEVER_SENT : SENT;
    for (char *request = NULL; (request = next(layers, request));)
        if (!is_same(named_layer(request), name) && !is_same(named_layer(request), evicted))
            add(&fresh, request[0], request + 1, strlen(request + 1));
    for (char *request = NULL; (request = next(layers, request));)
        if (is_same(named_layer(request), name))
            add(&fresh, mark, request + 1, lasting_length(request + 1, line));
    add(&fresh, mark, line, selects ? strlen(line) : 0);
    bool has_failed = fresh.has_failed;
    jlx_buffer_release(has_failed ? &fresh : &layers->requests);
    if (has_failed)
        return false;
    layers->requests = fresh;
    if (selects || is_same(name, selected_layer(layers))) {
        memset(layers->selected, 0, sizeof layers->selected);
        memcpy(layers->selected, name.text, selects ? name.length : 0);
    }
    if (selects)
        layers->is_selection_owed = is_owed;
    return true;
}

void jlx_layers_owe_all(struct layers *layers)
{
    for (char *request = NULL; (request = next(layers, request));)
        if (request[0] == SENT)
            request[0] = SENT_BEFORE;
    layers->is_selection_owed = layers->selected[0] != '\0';
}

static int count_owed(const struct layers *layers)
{
    int count = 0;
    for (char *request = NULL; (request = next(layers, request));)
        count += request[0] != SENT;
    return count;
}

bool jlx_layers_owe_alike(const struct layers *one, const struct layers *other)
{
    return one->is_selection_owed == other->is_selection_owed &&
           count_owed(one) == count_owed(other);
}

/* Ownership and the focus belong to a connection, so a new one must ask for them again. */
static bool needs_connection(const struct layers *layers, struct word name)
{
    for (char *request = NULL; (request = next(layers, request));)
        if (is_same(named_layer(request), name) &&
            (key_length(find_option(request, first_word("owned="))) > 0 ||
             key_length(find_option(request, first_word("focus="))) > 0))
            return true;
    return false;
}

void jlx_layers_confirm(struct layers *layers, const char *listing)
{
    for (char *request = NULL; (request = next(layers, request));) {
        struct word name = named_layer(request);
        char field[NAME_MAX_BYTES + sizeof " layer.="];
        snprintf(field, sizeof field, " layer.%.*s=", (int)name.length, name.text);
        if (request[0] == SENT_BEFORE && strstr(listing, field) && !needs_connection(layers, name))
            request[0] = SENT;
    }
}

static void add_for_layer(struct buffer *commands, const char *start, struct word name)
{
    jlx_buffer_append_string(commands, start);
    add(commands, 0, name.text, name.length);
}

void jlx_layers_list_owed(const struct layers *layers, const char *line, struct buffer *commands)
{
    struct word name = used_layer(layers, line), verb = first_word(line);
    bool is_owed = false;
    for (char *request = NULL; (request = next(layers, request));) {
        if (request[0] != SENT && is_same(named_layer(request), name)) {
            add(commands, 0, request + 1, lasting_length(request + 1, line));
            is_owed = true;
        }
    }
    if (is_owed && word_is(verb, "DROP")) {
        add_for_layer(commands, "LAYER ", name); /* something to remove */
    } else if (!is_owed && layers->is_selection_owed && is_same(name, selected_layer(layers)) &&
               !word_is(verb, "LAYER") && !word_is(verb, "DROP")) {
        add_for_layer(commands, "MEASURE layer=", name); /* fails if it has gone meanwhile */
        add_for_layer(commands, "LAYER ", name);
    }
}

void jlx_layers_settle(struct layers *layers, const char *line)
{
    struct word name = used_layer(layers, line);
    for (char *request = NULL; (request = next(layers, request));)
        if (is_same(named_layer(request), name))
            request[0] = SENT;
    layers->is_selection_owed = !is_same(name, selected_layer(layers));
}
