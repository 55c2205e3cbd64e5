/* The commands that jlxctl carries out itself, and their options. */
#ifndef JLXCTL_ACTIONS_H
#define JLXCTL_ACTIONS_H

#include "client/jlxctl/jlxctl.h"
#include "protocol/util/words.h"

enum flag_id {
    FLAG_TITLE,
    FLAG_KIND,
    FLAG_VALUE,
    FLAG_LENGTH,
    FLAG_MIN_LENGTH,
    FLAG_SUBMIT,
    FLAG_MIN,
    FLAG_MAX,
    FLAG_STEP,
    FLAG_SECRET,
    FLAG_SELECTED,
    FLAG_WAIT,
    FLAG_FONT,
    FLAG_TEXT_SIZE,
    FLAG_TEXT_FIT,
    FLAG_LAYER,
    FLAG_Z,
    FLAG_WIDTH,
    FLAG_HEIGHT,
    FLAG_FIT,
    FLAG_DITHER,
    FLAG_BACKGROUND,
    FLAG_INVERT,
    FLAG_PLAY,
    FLAG_ARRAY,
    FLAG_SIZE,
    FLAG_SCAN,
    FLAG_BITS,
    FLAG_DEPTH,
    FLAG_SCALE,
    FLAG_SOURCE,
    FLAG_ONCE,
    FLAG_CELLS,
    FLAG_EVENTS,
    FLAG_COUNT,
};

_Static_assert(FLAG_COUNT <= 64, "an action's flags are the bits of one word");

struct flag {
    const struct parameter *parameter;
    const char *summary;
};

enum { ANY_COUNT = 0 };

/* The strings are the program's arguments. */
struct invocation {
    char **words; /* those that are not options, then NULL */
    int count;
    bool has_ended_options;        /* with "--" */
    const char *late_option;       /* a text that would have been an option further in front */
    const char *texts[FLAG_COUNT]; /* NULL if not given */
    int numbers[FLAG_COUNT];       /* times are in milliseconds */
};

struct action {
    const char *name, *arguments;
    unsigned counts; /* a bit for each number of arguments that it takes; ANY_COUNT for texts */
    uint64_t flags;  /* a bit for each flag_id */
    enum exit_code (*run)(struct jlx *jlx, const struct invocation *invocation);
    const char *summary;
};

extern const struct flag flags[FLAG_COUNT];

/* Ends with a NULL name. */
extern const struct action actions[];

/* In either case. NULL if there is no such action. */
const struct action *action_find(const char *name);

/* Moves the options out of `words`. */
enum exit_code action_run(struct jlx *jlx, const struct action *action, char **words);
void print_action_help(const struct action *action);

/* For numbers, switches and choices. */
static inline int flag_or(const struct invocation *invocation, enum flag_id flag, int absent)
{
    return invocation->texts[flag] ? invocation->numbers[flag] : absent;
}

/* Copies a flag that names a layer or a font, as UTF-8. If it is absent, `name` stays. */
enum exit_code flag_name(const struct invocation *invocation, enum flag_id flag,
                         char name[NAME_MAX_BYTES + 1]);

/* The options layer= and z=, and font=, as the library's calls take them. Empty if not given. */
struct layer_request {
    char name[NAME_MAX_BYTES + 1], z[16];
};
struct font_option {
    char text[sizeof "font=" + NAME_MAX_BYTES];
};

enum exit_code read_layer_request(const struct invocation *invocation, struct layer_request *layer);
enum exit_code read_font_option(const struct invocation *invocation, struct font_option *font);

static inline const char *z_or_null(const struct layer_request *layer)
{
    return *layer->z ? layer->z : NULL;
}

static inline const char *font_or_null(const struct font_option *font)
{
    return *font->text ? font->text : NULL;
}

enum exit_code ask(struct jlx *jlx, const struct invocation *invocation);
enum exit_code choose(struct jlx *jlx, const struct invocation *invocation);
enum exit_code run_tail(struct jlx *jlx, const struct invocation *invocation);
enum exit_code draw_image(struct jlx *jlx, const struct invocation *invocation);
enum exit_code draw_test_pattern(struct jlx *jlx, const struct invocation *invocation);
enum exit_code print_events(struct jlx *jlx, const struct invocation *invocation);
enum exit_code run_script(struct jlx *jlx, const struct invocation *invocation);
enum exit_code save_snapshot(struct jlx *jlx, const struct invocation *invocation);
enum exit_code watch(struct jlx *jlx, const struct invocation *invocation);

#endif
