#include "client/jlxctl/actions.h"

#include <stdlib.h>
#include <string.h>

#include "client/jlxctl/cells.h"
#include "client/jlxctl/import/import.h"
#include "protocol/util/words.h"

// clang-format off
#define OWN(label, ...) (&(const struct parameter){.name = (label), __VA_ARGS__})
#define NUMBER(label, high) OWN(label, .kind = VALUE_NUMBER, .min = 1, .max = (high))
#define CHOICE(label, list) OWN(label, .kind = VALUE_CHOICE, .choices = (list))
#define SWITCH(label) OWN(label, .kind = VALUE_SWITCH, .choices = "yes|no")
#define WORD(label) OWN(label, .kind = VALUE_WORD)
#define WITH(flag) (UINT64_C(1) << FLAG_##flag)
#define PROMPT (WITH(WAIT) | WITH(FONT) | WITH(TEXT_SIZE) | WITH(TEXT_FIT) | WITH(LAYER) | WITH(Z))
#define TAKES(count) (1U << (count))

const struct flag flags[FLAG_COUNT] = {
    [FLAG_TITLE] = {OWN("title", .kind = VALUE_TEXT), "a line above the items"},
    [FLAG_KIND] = {&verb_options[OPTION_KIND], "what may be entered"},
    [FLAG_VALUE] = {OWN("value", .kind = VALUE_TEXT), "what the field holds at first"},
    [FLAG_LENGTH] = {&verb_options[OPTION_LENGTH], "the most characters"},
    [FLAG_MIN_LENGTH] = {&verb_options[OPTION_MIN_LENGTH], "the fewest characters"},
    [FLAG_SUBMIT] = {&verb_options[OPTION_SUBMIT], "full: confirm at the last character"},
    [FLAG_MIN] = {&verb_options[OPTION_MIN], "the lowest number"},
    [FLAG_MAX] = {&verb_options[OPTION_MAX], "the highest number"},
    [FLAG_STEP] = {&verb_options[OPTION_STEP], "what the keys up and down add"},
    [FLAG_SELECTED] = {OWN("selected", .kind = VALUE_TEXT), "the item to start on"},
    [FLAG_SECRET] = {&verb_options[OPTION_SECRET], "hide what is typed"},
    [FLAG_WAIT] = {OWN("wait", .kind = VALUE_SECONDS, .max = 86400), "give up after this long"},
    [FLAG_FONT] = {&verb_options[OPTION_FONT], "such as 6x12 or 5x7, for more lines"},
    [FLAG_TEXT_SIZE] = {&verb_options[OPTION_SIZE], "the height of a line, in pixels"},
    [FLAG_TEXT_FIT] = {&verb_options[OPTION_FIT], "no: do not size the text to the layer"},
    [FLAG_Z] = {&verb_options[OPTION_Z], "the layer's place; higher is in front"},
    [FLAG_LAYER] = {&verb_options[OPTION_LAYER], "use this layer"},
    [FLAG_WIDTH] = {NUMBER("width", IMAGE_SIDE_MAX), "scale to fit this width"},
    [FLAG_HEIGHT] = {NUMBER("height", IMAGE_SIDE_MAX), "scale to fit this height"},
    [FLAG_FIT] = {SWITCH("fit"), "no: clip a picture that is too large"},
    [FLAG_DITHER] = {&verb_options[OPTION_DITHER], "how to show the tones in between"},
    [FLAG_BACKGROUND] = {&verb_options[OPTION_BACKGROUND], "what lies under transparent parts"},
    [FLAG_PLAY] = {SWITCH("play"), "play a GIF at its own pace"},
    [FLAG_INVERT] = {SWITCH("invert"), "swap black and white (阳码)"},
    [FLAG_ARRAY] = {OWN("array", .kind = VALUE_NAME), "C array: its name or number, if there are several"},
    [FLAG_SIZE] = {WORD("size"), "C array: WIDTHxHEIGHT, if the file does not give it"},
    [FLAG_SCAN] = {CHOICE("scan", IMPORT_SCAN_CHOICES), "C array: 逐行式, 逐列式, 列行式, 行列式"},
    [FLAG_BITS] = {CHOICE("bits", "msb|lsb"), "C array: the first pixel's bit (顺向, 逆向)"},
    [FLAG_DEPTH] = {CHOICE("depth", "1|2|4"), "C array: bits a pixel"},
    [FLAG_SCALE] = {NUMBER("scale", 16), "enlarge each pixel"},
    [FLAG_SOURCE] = {&verb_options[OPTION_SOURCE], "glass: what the simulator got over its bus"},
    [FLAG_ONCE] = {SWITCH("once"), "print the picture and exit"},
    [FLAG_CELLS] = {CHOICE("cells", CELL_CHOICES), "the characters to draw with"},
    [FLAG_EVENTS] = {NUMBER("count", INT32_MAX), "exit after this many events"},
};

const struct action actions[] = {
    {"ask", "PROMPT", ANY_COUNT,
        WITH(KIND) | WITH(VALUE) | WITH(LENGTH) | WITH(MIN) | WITH(MAX) | WITH(SECRET) |
        WITH(MIN_LENGTH) | WITH(SUBMIT) | WITH(STEP) | PROMPT,
        ask, "Show a field, and print what is typed on the keys."},
    {"choose", "ITEM ...", ANY_COUNT, WITH(TITLE) | WITH(SELECTED) | PROMPT,
        choose, "Show a menu, and print the item that is chosen."},
    {"image", "[x y] FILE", TAKES(1) | TAKES(3),
        WITH(LAYER) | WITH(WIDTH) | WITH(HEIGHT) | WITH(FIT) | WITH(DITHER) | WITH(INVERT) |
        WITH(ARRAY) | WITH(SIZE) | WITH(SCAN) | WITH(BITS) | WITH(DEPTH) | WITH(BACKGROUND) |
        WITH(PLAY),
        draw_image, "Draw a PNG, JPEG, GIF, BMP, PBM, PGM, XBM or C array."},
    {"run", "FILE", TAKES(1), 0,
        run_script, "Send a script of protocol lines; - is standard input."},
    {"snapshot", "[FILE.png]", TAKES(0) | TAKES(1), WITH(SCALE) | WITH(SOURCE),
        save_snapshot, "Save the picture, or print it as hex."},
    {"subscribe", "keys|frames|input", TAKES(1), WITH(EVENTS) | WITH(LAYER),
        print_events, "Print events as they come."},
    {"tail", "[FILE]", TAKES(0) | TAKES(1), WITH(FONT) | WITH(LAYER) | WITH(Z),
        run_tail, "Show the newest lines of standard input, or of a file."},
    {"test-pattern", "", TAKES(0), 0,
        draw_test_pattern, "Draw a border, corners and rulers, to check a panel."},
    {"watch", "", TAKES(0), WITH(ONCE) | WITH(CELLS),
        watch, "Show the panel live in the terminal."},
    {0},
};
// clang-format on

const struct action *action_find(const char *name)
{
    for (const struct action *action = actions; action->name; action++)
        if (jlx_word_is(name, strlen(name), action->name))
            return action;
    return NULL;
}

/* The flag that a word names, or -1. *value is what follows its "=", or NULL. */
static int find_flag(const struct action *action, const char *word, const char **value)
{
    bool has_dashes = strncmp(word, "--", 2) == 0;
    const char *name = has_dashes ? word + 2 : word;
    size_t length = 0;
    *value = typed_option(name, &length);
    for (int id = 0; id < FLAG_COUNT && (*value || (has_dashes && !name[length])); id++)
        if (action->flags >> id & 1 && jlx_word_is(name, length, flags[id].parameter->name))
            return id;
    return -1;
}

static enum exit_code set_flag(struct invocation *invocation, int id, const char *text)
{
    const struct parameter *flag = flags[id].parameter;
    if (!text || (!*text && flag->kind != VALUE_TEXT))
        return complain(EXIT_USAGE, "%s needs a value", flag->name);
    if (invocation->texts[id])
        return complain(EXIT_USAGE, "%s is given twice", flag->name);
    size_t length = strlen(text);
    int64_t number = 0;
    bool is_on = false;
    if (flag->kind == VALUE_NUMBER &&
        (!jlx_word_to_integer(text, length, &number) || number < flag->min || number > flag->max))
        return complain(EXIT_USAGE, "%s must be %d..%d", flag->name, flag->min, flag->max);
    if (flag->kind == VALUE_SECONDS && (!jlx_word_to_milliseconds(text, length, &number) ||
                                        number < 1 || number > flag->max * 1000))
        return complain(EXIT_USAGE, "%s must be 0.001..%d seconds", flag->name, flag->max);
    if (flag->kind == VALUE_CHOICE)
        number = jlx_word_to_choice(text, length, flag->choices);
    if (flag->kind == VALUE_SWITCH)
        number = jlx_word_to_switch(text, length, &is_on) ? is_on : -1;
    if (number < 0 && flag->kind != VALUE_NUMBER)
        return complain(EXIT_USAGE, "%s must be %s", flag->name, flag->choices);
    invocation->texts[id] = text;
    invocation->numbers[id] = (int)number;
    return EXIT_OK;
}

enum exit_code flag_name(const struct invocation *invocation, enum flag_id flag,
                         char name[NAME_MAX_BYTES + 1])
{
    if (!invocation->texts[flag])
        return EXIT_OK;
    char *text = charset_argument(invocation->texts[flag]);
    if (!text)
        return EXIT_USAGE;
    bool is_name = jlx_word_is_name(text, strlen(text));
    snprintf(name, NAME_MAX_BYTES + 1, "%s", text);
    free(text);
    return is_name ? EXIT_OK
                   : complain(EXIT_USAGE, "%s must be up to %d bytes of letters, digits and _-.",
                              flags[flag].parameter->name, NAME_MAX_BYTES);
}

enum exit_code read_layer_request(const struct invocation *invocation, struct layer_request *layer)
{
    if (invocation->texts[FLAG_Z])
        snprintf(layer->z, sizeof layer->z, "z=%d", invocation->numbers[FLAG_Z]);
    return flag_name(invocation, FLAG_LAYER, layer->name);
}

enum exit_code read_font_option(const struct invocation *invocation, struct font_option *font)
{
    if (invocation->texts[FLAG_FONT])
        *font = (struct font_option){"font="};
    return flag_name(invocation, FLAG_FONT, font->text + strlen(font->text));
}

static enum exit_code wrong_word(const struct action *action, const char *problem, const char *word)
{
    return complain(EXIT_USAGE, "%s%s; usage: jlxctl %s%s%s (see jlxctl %s --help)", problem, word,
                    action->name, *action->arguments ? " " : "", action->arguments, action->name);
}

/*
 * An option is name=value as in the protocol, or --name=value, --name value or --switch. Options
 * end at "--", and at the first of an action's texts, as those may come from anywhere.
 */
static enum exit_code take_options(const struct action *action, struct invocation *invocation)
{
    for (char **word = invocation->words; *word; word++) {
        const char *value = NULL;
        int id = invocation->has_ended_options ? -1 : find_flag(action, *word, &value);
        bool takes_options = !invocation->has_ended_options &&
                             (action->counts != ANY_COUNT || invocation->count == 0);
        if (takes_options && id >= 0) {
            bool is_switch = flags[id].parameter->kind == VALUE_SWITCH;
            if (set_flag(invocation, id, value ? value : is_switch ? "yes" : *++word))
                return EXIT_USAGE;
        } else if (takes_options && strcmp(*word, "--") == 0) {
            invocation->has_ended_options = true;
        } else if (takes_options && strncmp(*word, "--", 2) == 0) {
            return wrong_word(action, "unexpected ", *word);
        } else {
            invocation->late_option = id >= 0 ? *word : invocation->late_option;
            invocation->words[invocation->count++] = *word;
        }
    }
    invocation->words[invocation->count] = NULL;
    return EXIT_OK;
}

enum exit_code action_run(struct jlx *jlx, const struct action *action, char **words)
{
    struct invocation invocation = {.words = words};
    if (take_options(action, &invocation))
        return EXIT_USAGE;
    int count = invocation.count;
    if (action->counts == ANY_COUNT ? count > 0 : count < 32 && action->counts >> count & 1)
        return action->run(jlx, &invocation);
    for (int i = 0; i < count; i++)
        if (strchr(words[i], '='))
            return wrong_word(action, "no such option: ", words[i]);
    return wrong_word(action, "wrong number of arguments", "");
}
