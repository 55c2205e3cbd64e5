/* jlx-status: this machine's state, as pages on a jlxd display. */
#include <stdlib.h>
#include <string.h>

#include "client/gateway/options.h"
#include "client/status/show.h"
#include "protocol/util/address.h"
#include "protocol/util/fault.h"
#include "protocol/util/log.h"
#include "protocol/util/words.h"
#include "protocol/verbs.h"

struct arguments {
    const char *address, *pages, *language, *dwell, *interval, *z, *sensor;
    struct option_values commands, disks;
};

static _Noreturn void refuse(const char *rule, const char *word, size_t length)
{
    log_error("%s, not %s", rule, jlx_quote(word, length).text);
    exit(EXIT_USAGE);
}

static int64_t read_seconds(const char *text, int64_t least_ms, const char *rule)
{
    int64_t milliseconds = 0;
    if (!jlx_word_to_milliseconds(text, strlen(text), &milliseconds) || milliseconds < least_ms ||
        milliseconds > INT64_C(3600) * 1000)
        refuse(rule, text, strlen(text));
    return milliseconds;
}

/* The locale need not be installed: its name is enough. */
static bool wants_chinese(const char *language)
{
    static const char *const variables[] = {"LC_ALL", "LC_MESSAGES", "LANG"};
    if (language && jlx_word_to_choice(language, strcspn(language, "_-"), "en|zh") < 0)
        refuse("--language must be en or zh", language, strlen(language));
    for (size_t i = 0; i < COUNT_OF(variables) && !(language && *language); i++)
        language = getenv(variables[i]);
    return language && jlx_word_is(language, strcspn(language, "_-."), "zh");
}

static void add_page(struct show_settings *settings, struct page_source page)
{
    if (settings->page_count == PAGES_MAX) {
        log_error("there may be %d pages at most", PAGES_MAX);
        exit(EXIT_USAGE);
    }
    settings->pages[settings->page_count++] = page;
}

static void add_topics(struct show_settings *settings, const struct arguments *arguments)
{
    const char *at = strcmp(arguments->pages, "none") == 0 ? "" : arguments->pages;
    while (*(at += strspn(at, ", "))) {
        size_t length = strcspn(at, ", ");
        const struct topic *topic = topic_find(at, length);
        if (!topic)
            refuse("--pages takes none, or any of " TOPIC_NAMES, at, length);
        int disks = strcmp(topic->name, "disk") == 0 ? arguments->disks.count : 0;
        for (int i = 0; i < disks; i++)
            add_page(settings, (struct page_source){topic, arguments->disks.values[i], NULL});
        const char *sensor = strcmp(topic->name, "temperature") == 0 ? arguments->sensor : NULL;
        if (disks == 0)
            add_page(settings, (struct page_source){topic, sensor, topic->command});
        at += length;
    }
}

static void add_commands(struct show_settings *settings, const struct option_values *commands)
{
    for (int i = 0; i < commands->count; i++) {
        char *title = (char *)commands->values[i]; /* one of the program's arguments */
        char *equals = strchr(title, '=');
        if (!equals || !equals[1])
            refuse("--command must be TITLE=COMMAND", title, strlen(title));
        *equals = '\0';
        add_page(settings, (struct page_source){&command_topic, title, equals + 1});
    }
}

static void settle(struct show_settings *settings, const struct arguments *arguments)
{
    int64_t z = 0;
    if (!jlx_word_to_integer(arguments->z, strlen(arguments->z), &z) || z < 0 || z > COORDINATE_MAX)
        refuse("--z must be 0..32767", arguments->z, strlen(arguments->z));
    if (!jlx_word_is_name(settings->layer, strlen(settings->layer)) ||
        strcmp(settings->layer, "main") == 0)
        refuse("--layer must name a layer of its own, in up to 32 bytes of letters, digits and _-.",
               settings->layer, strlen(settings->layer));
    settings->z = (int)z;
    settings->dwell_ms = read_seconds(arguments->dwell, 0, "--dwell must be 0..3600 seconds");
    settings->interval_ms =
        read_seconds(arguments->interval, 50, "--interval must be 0.05..3600 seconds");
    settings->is_chinese = wants_chinese(arguments->language);
    add_topics(settings, arguments);
    add_commands(settings, &arguments->commands);
    if (settings->page_count == 0) {
        log_error("there is no page to show; name some in --pages, or add a --command");
        exit(EXIT_USAGE);
    }
}

int main(int argc, char **argv)
{
    struct arguments given = {.pages = TOPIC_NAMES, .dwell = "5", .interval = "2", .z = "0"};
    struct show_settings settings = {.root = "", .layer = "status"};
    const struct gateway_option options[] = {
        {"socket", 's', "ADDRESS", "jlxd (default: $JLX_SOCKET, then " DEFAULT_SOCKET ")",
         .value = &given.address},
        {"pages", 0, "LIST", "Default: " TOPIC_NAMES, .value = &given.pages},
        {"command", 0, "TITLE=CMD", "Add a page with a shell command's output; may be repeated",
         .list = &given.commands},
        {"language", 0, "en|zh", "Of the labels (default: by $LANG)", .value = &given.language},
        {"dwell", 0, "SECONDS", "For each screen; 0 waits for a key (default: 5)",
         .value = &given.dwell},
        {"interval", 0, "SECONDS", "Between readings (default: 2)", .value = &given.interval},
        {"disk", 0, "PATH", "A file system to show; may be repeated (default: /)",
         .list = &given.disks},
        {"sensor", 0, "FILE", "A temperature in millidegrees (default: the processor's)",
         .value = &given.sensor},
        {"root", 0, "FOLDER", "Where proc and sys are, in a container", .value = &settings.root},
        {"layer", 0, "NAME", "The layer to draw in (default: status)", .value = &settings.layer},
        {"z", 0, "N", "Its place; higher is in front (default: 0)", .value = &given.z},
        {"once", 0, NULL, "Draw the first page and exit", .flag = &settings.is_once},
        {0},
    };
    const struct gateway_program program = {
        .name = "jlx-status", .summary = "Shows this machine's state on a jlxd display."};
    log_set_name(program.name);
    options_parse(&program, options, argc, argv);
    settle(&settings, &given);

    struct jlx *jlx = jlx_new(given.address);
    if (!jlx) {
        log_error("out of memory");
        return EXIT_FAILURE;
    }
    int code = show_run(jlx, &settings);
    jlx_free(jlx);
    return code;
}
