#include "client/jlxctl/hidden.h"

#include <string.h>

#include "client/jlxctl/jlxctl.h"
#include "client/jlxctl/layers.h"

static void copy_name(char name[NAME_MAX_BYTES + 1], struct value value)
{
    snprintf(name, NAME_MAX_BYTES + 1, "%.*s", (int)value.length, value.text);
}

void drawing_follow(struct drawing *drawing, const struct command *command)
{
    char dropped[NAME_MAX_BYTES + 1];
    if (command->verb == VERB_LAYER) {
        copy_name(drawing->selected, command->arguments[0]);
    } else if (command->verb == VERB_DROP) {
        copy_name(dropped, command->arguments[0]);
        if (strcmp(dropped, drawing->selected) == 0)
            drawing->selected[0] = '\0';
    } else if (command_kind(command) == KIND_DRAWS) {
        const char *selected = *drawing->selected ? drawing->selected : "main";
        copy_name(drawing->layer, command_has(command, OPTION_LAYER)
                                      ? command->options[OPTION_LAYER]
                                      : (struct value){selected, strlen(selected), 0});
    }
}

/* Where the list `key=A,B,C` goes on after `name`, or NULL if that is not in it. */
static const char *find_listed(const char *listing, const char *key, const char *name)
{
    size_t size = 0;
    const char *list = reply_field(listing, key, &size);
    for (size_t at = 0, length; at < size; at += length + 1) {
        length = strcspn(list + at, ", ");
        if (length == strlen(name) && memcmp(list + at, name, length) == 0)
            return list + at + length;
    }
    return NULL;
}

/* Appends the layers in front that cover all of `box`, or else any of it. Returns how many. */
static int list_covers(const char *listing, const char *in_front, struct rect box, bool is_whole,
                       struct buffer *names, struct buffer *cure)
{
    int count = 0;
    for (size_t length; *in_front == ','; in_front += length) {
        char name[NAME_MAX_BYTES + 1];
        length = strcspn(++in_front, ", ");
        copy_name(name, (struct value){in_front, length, 0});
        struct rect cover = layer_in_listing(listing, name).box;
        if (!(is_whole ? rect_covers(cover, box) : rect_overlaps(cover, box)))
            continue;
        jlx_buffer_append_string(names, count > 0 ? ", " : "");
        jlx_buffer_append_string(names, name);
        jlx_buffer_append_string(cure, count++ > 0 ? "; jlxctl drop " : "jlxctl drop ");
        jlx_buffer_append_string(cure, name);
    }
    return count;
}

void hint_if_listed_hidden(const char *listing, const char *layer)
{
    const char *in_front = find_listed(listing, "layers", layer);
    if (!reply_is_ok(listing) || !in_front || !find_listed(listing, "hidden", layer))
        return;
    struct rect box = rect_intersection(layer_in_listing(listing, layer).box,
                                        layer_in_listing(listing, "main").box);
    struct buffer names = {0}, cure = {0};
    int count = list_covers(listing, in_front, box, true, &names, &cure);
    if (count == 0)
        count = list_covers(listing, in_front, box, false, &names, &cure);
    char message[1024];
    if (count > 0 && !names.has_failed && !cure.has_failed) {
        snprintf(message, sizeof message,
                 "this does not show, as the layer %s is hidden behind %.200s; to remove %s, stop "
                 "any program that draws there, and run: %.600s",
                 layer, names.bytes, count == 1 ? "that layer" : "those layers", cure.bytes);
        complain_at(EXIT_OK, NULL, message);
    }
    jlx_buffer_release(&names);
    jlx_buffer_release(&cure);
}

void hint_if_hidden(struct jlx *jlx, const char *layer)
{
    if (*layer && jlx_layers(jlx) == JLX_OK)
        hint_if_listed_hidden(jlx_reply(jlx), layer);
}
