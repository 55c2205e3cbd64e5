#include "daemon/command/rights.h"

#include <fnmatch.h>

#include "daemon/command/session.h"

bool rights_equal(const struct rights *a, const struct rights *b)
{
    return strcmp(a->client, b->client) == 0 && a->granted == b->granted && a->z_max == b->z_max &&
           memcmp(a->patterns, b->patterns, sizeof a->patterns) == 0;
}

static enum right right_of_argument(const struct command *command)
{
    const struct value *word = &command->arguments[0];
    if (command->verb == VERB_SUBSCRIBE)
        return jlx_word_is(word->text, word->length, "frames") ? RIGHT_READ : RIGHT_KEYS;
    if (jlx_word_is(word->text, word->length, "@settings"))
        return RIGHT_SETTINGS;
    return jlx_word_is(word->text, word->length, "@glyphs") ? RIGHT_GLYPHS : RIGHT_DRAW;
}

static enum right right_of(const struct command *command)
{
    static const enum right of_kinds[] = {[KIND_DRAWS] = RIGHT_DRAW,
                                          [KIND_SETS] = RIGHT_SETTINGS,
                                          [KIND_ASKS] = RIGHT_READ,
                                          [KIND_CONNECTION] = RIGHT_NONE};
    enum right named = verbs[command->verb].right;
    if (named == RIGHT_OF_ARGUMENT)
        return right_of_argument(command);
    return named == RIGHT_OF_KIND ? of_kinds[command_kind(command)] : named;
}

static bool refuse(const struct rights *rights, const struct command *command, enum right right,
                   struct fault *fault)
{
    const char *name = RIGHT_NAMES;
    for (enum right each = RIGHT_DRAW; each < right; each++)
        name += strcspn(name, "|") + 1;
    return fail(fault, FAULT_AUTH,
                "this %s needs %.*s in may, under [client %s] in the configuration",
                verbs[command->verb].name, (int)strcspn(name, "|"), name, rights->client);
}

/* A verb that has no layer= names its layer first. */
struct layer_name command_layer(const struct command *command, const struct layer_name *selected)
{
    bool has_option = verb_takes(&verbs[command->verb], OPTION_LAYER);
    const struct value *name =
        has_option ? &command->options[OPTION_LAYER] : &command->arguments[0];
    return has_option && !command_has(command, OPTION_LAYER)
               ? *selected
               : layer_name(name->text, MIN(name->length, NAME_MAX_BYTES));
}

static bool covers(const struct rights *rights, const struct layer_name *layer)
{
    for (int i = 0; i < rights->pattern_count; i++)
        if (fnmatch(rights->patterns[i], layer->text, 0) == 0)
            return true;
    return rights->pattern_count == 0;
}

bool rights_cover(const struct rights *rights, const struct layer_name *layer)
{
    if (!layer->text[0])
        return rights_include(rights, RIGHT_SETTINGS) || rights_include(rights, RIGHT_GLYPHS);
    return rights_include(rights, RIGHT_DRAW) && covers(rights, layer);
}

/* The z that the command would draw at. One that is too high may still be dropped or replaced. */
static int z_of(const struct session *session, const struct command *command,
                const struct layer_name *name)
{
    const struct layer *layer = scene_layer(&session->display->scene, name);
    bool is_settled = !layer || layer_name_is_main(name) || command->verb == VERB_DROP ||
                      command->verb == VERB_RESTORE || batch_find_layer(&session->batch, name);
    return command_option(command, OPTION_Z, is_settled ? session->rights.z_max : layer->options.z);
}

bool rights_check(const struct session *session, const struct command *command, struct fault *fault)
{
    const struct rights *rights = &session->rights;
    enum right right = right_of(command);
    /* One that may change a setting may also read it. */
    if (verbs[command->verb].kind == KIND_SETS && right == RIGHT_READ &&
        rights_include(rights, RIGHT_SETTINGS))
        return true;
    if (right != RIGHT_DRAW)
        return rights_include(rights, right) || refuse(rights, command, right, fault);
    struct layer_name layer = command_layer(command, &session->layer);
    bool only_selects_main =
        command->verb == VERB_LAYER && layer_name_is_main(&layer) && command->option_count == 0;
    if (only_selects_main)
        return true;
    if (!rights_include(rights, RIGHT_DRAW))
        return refuse(rights, command, RIGHT_DRAW, fault);
    bool claims_keys = command_option(command, OPTION_FOCUS, false) ||
                       command_option(command, OPTION_MODAL, false);
    if (claims_keys && !rights_include(rights, RIGHT_KEYS))
        return refuse(rights, command, RIGHT_KEYS, fault);
    if (!covers(rights, &layer))
        return fail(fault, FAULT_AUTH,
                    "%s is not among the layers of [client %s] in the configuration",
                    jlx_quote(layer.text, strlen(layer.text)).text, rights->client);
    return z_of(session, command, &layer) <= rights->z_max ||
           fail(fault, FAULT_AUTH, "z_max is %d for [client %s] in the configuration",
                rights->z_max, rights->client);
}
