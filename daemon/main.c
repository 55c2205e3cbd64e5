/* jlxd's command line. */
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <locale.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/panel/panel.h"
#include "daemon/probe.h"
#include "daemon/render.h"
#include "daemon/service.h"
#include "protocol/util/file_save.h"
#include "protocol/util/log.h"
#include "protocol/util/words.h"

#define DEFAULT_CONFIG SYSCONFDIR "/jlxd/jlxd.conf"

#define SIMULATED_PANEL "[panel]\nbus = sim\n"

enum { EXIT_USAGE = 2 };

static const char usage[] =
    "Usage: jlxd [-c FILE] [--runtime-dir DIR] [--check | --probe | --dump-rom FILE]\n"
    "       jlxd --sim MODEL [--runtime-dir DIR] [--render FILE [--at UNIXTIME]]\n"
    "Drives a small display, and takes text commands over TCP and Unix sockets.\n"
    "\n"
    "  -c, --config FILE      the configuration; default " DEFAULT_CONFIG "\n"
    "      --check            check it and the files that it names, then exit\n"
    "      --probe            list the board's devices, try the configured ones, then exit\n"
    "      --dump-rom FILE    save the module's font ROM, then exit\n"
    "      --runtime-dir DIR  the folder for the default socket and state file\n"
    "      --list-models      list the modules and their buses\n"
    "      --sim MODEL        simulate a module, or a framebuffer, with no configuration file\n"
    "      --rotate DEGREES, --grey, --size WxH, --zoom N, --fg COLOUR, --bg COLOUR\n"
    "                         with --sim: as those keys of [panel]\n"
    "      --render FILE      draw the script on standard input, save a PNG, then exit\n"
    "      --at UNIXTIME      with --render: the time that clocks show\n"
    "  -h, --help             show this\n"
    "  -V, --version          show the version\n";

struct arguments {
    struct config_source source;
    const char *model, *dump, *picture, *time;
    bool only_checks, probes;
    char panel_keys[512]; /* the configuration that --sim and its options stand for */
    int64_t wall_ms;
};

static bool add_key(struct arguments *arguments, const char *key, const char *value)
{
    enum { VALUE_MAX = 40 };
    size_t used = strlen(arguments->panel_keys), room = sizeof arguments->panel_keys - used;
    value += value[0] == '#'; /* of a colour; in a configuration it would start a comment */
    size_t length = 0;
    while (isalnum((unsigned char)value[length]) || value[length] == '-' || value[length] == '_')
        length++;
    if (length > 0 && length <= VALUE_MAX && !value[length] &&
        (size_t)snprintf(arguments->panel_keys + used, room, "%s = %s\n", key, value) < room)
        return true;
    log_error("%s is no value for %s", jlx_quote(value, strlen(value)).text, key);
    return false;
}

static bool read_time(struct arguments *arguments)
{
    const int64_t year_9999 = INT64_C(253402300799);
    int64_t seconds = moment_now().wall / 1000;
    const char *text = arguments->time;
    bool is_valid = !text || (jlx_word_to_integer(text, strlen(text), &seconds) && seconds >= 0 &&
                              seconds <= year_9999);
    arguments->wall_ms = is_valid ? seconds * 1000 : 0;
    return is_valid;
}

/* Completes the arguments. Returns what is wrong with them together, or NULL. */
static const char *combine(struct arguments *arguments)
{
    struct config_source *source = &arguments->source;
    if (arguments->model && source->path)
        return "--sim takes the place of a configuration file; give it or -c";
    if (!arguments->model && strcmp(arguments->panel_keys, SIMULATED_PANEL) != 0)
        return "that option goes with --sim; in a configuration it is a key of [panel]";
    if (arguments->picture && (arguments->only_checks || arguments->probes || arguments->dump))
        return "--render does not go with --check, --probe or --dump-rom";
    if (arguments->time && !arguments->picture)
        return "--at goes with --render";
    if (!read_time(arguments))
        return "--at takes the seconds since 1970, as date +%s prints them";
    source->text = arguments->model ? arguments->panel_keys : NULL;
    if (!source->path)
        source->path = arguments->model ? "--sim" : DEFAULT_CONFIG;
    return NULL;
}

/* Returns an exit status, or -1 to go on. */
static int read_arguments(int count, char **words, struct arguments *arguments)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},   {"check", no_argument, NULL, 'k'},
        {"dump-rom", required_argument, NULL, 'd'}, {"runtime-dir", required_argument, NULL, 'r'},
        {"list-models", no_argument, NULL, 'l'},    {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},        {"probe", no_argument, NULL, 'p'},
        {"sim", required_argument, NULL, 's'},      {"rotate", required_argument, NULL, 'K'},
        {"grey", no_argument, NULL, 'K'},           {"render", required_argument, NULL, 'o'},
        {"at", required_argument, NULL, 't'},       {"size", required_argument, NULL, 'K'},
        {"zoom", required_argument, NULL, 'K'},     {"fg", required_argument, NULL, 'K'},
        {"bg", required_argument, NULL, 'K'},       {0},
    };
    for (int option = 0, index = 0;
         (option = getopt_long(count, words, "c:hV", options, &index)) != -1;) {
        switch (option) {
        case 'c':
            arguments->source.path = optarg;
            break;
        case 'k':
            arguments->only_checks = true;
            break;
        case 'p':
            arguments->probes = true;
            break;
        case 'd':
            arguments->dump = optarg;
            break;
        case 'r':
            arguments->source.runtime_dir = optarg;
            break;
        case 's':
            arguments->model = optarg;
            if (!add_key(arguments, "model", optarg))
                return EXIT_USAGE;
            break;
        case 'K':
            if (!add_key(arguments, options[index].name, options[index].has_arg ? optarg : "yes"))
                return EXIT_USAGE;
            break;
        case 'o':
            arguments->picture = optarg;
            break;
        case 't':
            arguments->time = optarg;
            break;
        case 'l':
            modules_print();
            return EXIT_SUCCESS;
        case 'h':
            fputs(usage, stdout);
            return EXIT_SUCCESS;
        case 'V':
            puts(PACKAGE_STRING);
            return EXIT_SUCCESS;
        default:
            fputs("Try jlxd --help.\n", stderr);
            return EXIT_USAGE;
        }
    }
    const char *problem = combine(arguments);
    if (optind < count)
        log_error("unexpected %s; %s", jlx_quote(words[optind], strlen(words[optind])).text,
                  arguments->picture ? "the script comes on standard input, after <"
                                     : "a configuration file follows -c");
    else if (problem)
        log_error("%s", problem);
    else
        return -1;
    return EXIT_USAGE;
}

static bool save(const char *path, const uint8_t *bytes, size_t size, struct fault *fault)
{
    return file_save(path, bytes, size) ||
           fail(fault, FAULT_STATE, "%s: %s", path, strerror(errno));
}

static bool render(const struct config *config, const struct arguments *arguments,
                   struct fault *fault)
{
    size_t size = 0;
    bool is_faultless = false;
    uint8_t *png = render_script(config, arguments->wall_ms, &size, &is_faultless, fault);
    bool is_saved = png && save(arguments->picture, png, size, fault);
    free(png);
    return is_saved && (is_faultless ||
                        fail(fault, FAULT_STATE, "%s lacks what was refused", arguments->picture));
}

/* With --sim, a message must not name the line of a file that nobody wrote. */
static void complain(const struct arguments *arguments, const struct fault *fault)
{
    static const char section[] = "[panel] ";
    const char *key = arguments->model ? strstr(fault->message, section) : NULL;
    log_error("%s", key ? key + strlen(section) : fault->message);
}

static bool dump_rom(const struct config *config, const char *path, struct fault *fault)
{
    static uint8_t image[ROM_SIZE];
    if (!panel_dump_rom(&config->display.hardware, image, fault) ||
        !save(path, image, ROM_SIZE, fault))
        return false;
    printf("Saved %d bytes to %s\n", ROM_SIZE, path);
    return true;
}

static bool probe(const struct config *config, struct fault *fault)
{
    int problems = probe_configuration(config);
    return problems == 0 ||
           fail(fault, FAULT_BUS, "found %d problem%s", problems, problems == 1 ? "" : "s");
}

static void prepare_process(void)
{
    setlocale(LC_TIME, ""); /* for CLOCK's names of days and months */
#ifdef M_MMAP_THRESHOLD
    /* Fixing these makes glibc give a large picture's memory back, from any thread. */
    mallopt(M_MMAP_THRESHOLD, 128 * 1024);
    mallopt(M_ARENA_MAX, 1);
#endif
}

int main(int count, char **words)
{
    struct arguments arguments = {.panel_keys = SIMULATED_PANEL};
    int status = read_arguments(count, words, &arguments);
    if (status >= 0)
        return status;
    prepare_process();
    if (arguments.probes)
        probe_list_devices(); /* also for someone who has no configuration yet */
    struct fault fault;
    struct config *config = config_load(&arguments.source, &fault);
    bool is_done = false;
    if (config) {
        hardware_config_warn(&config->display.hardware);
        input_config_warn(&config->display.input);
    }
    if (config && arguments.probes)
        is_done = probe(config, &fault);
    else if (config && arguments.only_checks)
        is_done = service_check(config, &fault) && printf("%s is valid\n", arguments.source.path);
    else if (config && arguments.dump)
        is_done = dump_rom(config, arguments.dump, &fault);
    else if (config && arguments.picture)
        is_done = render(config, &arguments, &fault);
    else if (config)
        is_done = service_run(config, &arguments.source, &fault);
    if (!is_done)
        complain(&arguments, &fault);
    config_free(config);
    return is_done ? EXIT_SUCCESS : EXIT_FAILURE;
}
