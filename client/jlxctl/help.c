/* Help and shell completion, both read from the tables of verbs and actions. */
#include <string.h>

#include "client/jlxctl/actions.h"
#include "protocol/util/address.h"
#include "protocol/util/words.h"

/* With the verb in lower case. */
static struct usage usage_of(const struct verb *verb)
{
    struct usage usage = verb_usage(verb);
    size_t length = strlen(verb->name);
    for (size_t i = 0; i < length; i++)
        usage.text[i] = (char)(usage.text[i] - 'A' + 'a');
    if (verb == &verbs[VERB_AUTH])
        usage.text[length] = '\0'; /* the token is never an argument */
    return usage;
}

static void print_entry(const char *first, const char *joint, const char *second,
                        const char *summary)
{
    enum { COLUMN = 36 };
    int used = printf("  %s%s%s", first, joint, second);
    if (used >= COLUMN)
        putchar('\n');
    printf("%*s", used >= COLUMN ? COLUMN : COLUMN - used, "");
    charset_write(stdout, summary, strlen(summary));
    putchar('\n');
}

void print_help(void)
{
    static const char *const headings[] = {[KIND_DRAWS] = "Drawing",
                                           [KIND_SETS] = "Settings",
                                           [KIND_ASKS] = "Questions",
                                           [KIND_CONNECTION] = "One connection, in a script"};
    puts("Usage: jlxctl [OPTION ...] VERB [name=value ...] [ARGUMENT ...]\n"
         "Draws on a jlxd display. jlxctl VERB --help lists a verb's options.\n\n"
         "Options:\n"
         "  -s, --socket ADDRESS    a socket path, HOST[:PORT] or tls://HOST[:PORT]\n"
         "                          (default: $JLX_SOCKET, then " DEFAULT_SOCKET ")\n"
         "  -t, --timeout SECONDS   for each command (default: 5)\n"
         "      --token-file FILE   (default: $JLX_TOKEN_FILE, then the token in $JLX_TOKEN)\n"
         "      --tls-ca FILE       (default: $JLX_TLS_CA, then the system's certificates)\n"
         "  -h, --help\n"
         "  -V, --version\n\n"
         "Carried out by jlxctl:");
    for (const struct action *action = actions; action->name; action++)
        print_entry(action->name, " ", action->arguments, action->summary);
    for (enum verb_kind kind = 0; kind < COUNT_OF(headings); kind++) {
        printf("\n%s:\n", headings[kind]);
        for (int id = 0; id < VERB_COUNT; id++)
            if (verbs[id].kind == kind && !action_find(verbs[id].name))
                print_entry(usage_of(&verbs[id]).text, "", "", verbs[id].summary);
    }
    puts("\nExit status: 0 OK; 1 refused, a bad file or no answer; 2 wrong usage; 3 no daemon.");
}

void print_verb_help(const struct verb *verb)
{
    printf("Usage: jlxctl %s\n%s\n", usage_of(verb).text, verb->summary);
    if (!verb->options)
        return;
    puts("\nOptions, right after the verb:");
    struct usage options = verb_option_usage(verb);
    for (const char *word = strtok(options.text, " "); word; word = strtok(NULL, " "))
        printf("  %s\n", word);
}

void print_action_help(const struct action *action)
{
    printf("Usage: jlxctl %s %s\n%s\n", action->name, action->arguments, action->summary);
    if (action->flags)
        puts("\nOptions, also written --name=value:");
    for (int id = 0; id < FLAG_COUNT; id++) {
        const struct parameter *flag = flags[id].parameter;
        const char *values = flag->choices                 ? flag->choices
                             : flag->kind == VALUE_SECONDS ? "SECONDS"
                             : flag->kind == VALUE_NAME    ? "NAME"
                             : flag->kind == VALUE_TEXT    ? "TEXT"
                             : id == FLAG_SIZE             ? "WxH"
                                                           : "N";
        if (action->flags >> id & 1)
            print_entry(flag->name, "=", values, flags[id].summary);
    }
}

/* `name` is NULL for an argument. */
static void offer(const char *name, const char *choices)
{
    if (name && !choices)
        printf("%s=\n", name);
    for (const char *at = choices; at && *at; at += *at == '|') {
        size_t length = strcspn(at, "|");
        printf("%s%s%.*s\n", name ? name : "", name ? "=" : "", (int)length, at);
        at += length;
    }
}

static void offer_verbs(void)
{
    for (const struct action *action = actions; action->name; action++)
        puts(action->name);
    for (int id = 0; id < VERB_COUNT; id++)
        if (!action_find(verbs[id].name))
            printf("%.*s\n", (int)strlen(verbs[id].name), usage_of(&verbs[id]).text);
}

void print_completions(char **words)
{
    const struct action *action = words[0] ? action_find(words[0]) : NULL;
    const struct verb *verb = words[0] ? verb_find(words[0], strlen(words[0])) : NULL;
    int position = 0;
    for (int i = 1; words[0] && words[i]; i++)
        position += position > 0 || !strchr(words[i], '=');
    if (!words[0] || (verb == &verbs[VERB_HELP] && position == 0))
        offer_verbs();
    bool takes_flags = action && (action->counts != ANY_COUNT || position == 0);
    for (int id = 0; takes_flags && id < FLAG_COUNT; id++)
        if (action->flags >> id & 1)
            offer(flags[id].parameter->name, flags[id].parameter->choices);
    for (int id = 0; !action && verb && position == 0 && id < OPTION_COUNT; id++)
        if (verb_takes(verb, (enum option_id)id))
            offer(verb_options[id].name, verb_options[id].choices);
    if (verb && position < verb_argument_count(verb))
        offer(NULL, verb->arguments[position]->choices);
}
