#include "daemon/config/ini.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/ini_file.h"
#include "protocol/util/hex.h"
#include "protocol/util/textfile.h"
#include "protocol/util/words.h"

enum { FILE_MAX_BYTES = 256 * 1024 };

/* A key that the daemon asked for. Without `key`, only the section is known. */
struct known {
    struct known *next;
    const char *section, *key;
};

struct kept_string {
    struct kept_string *next;
    _Alignas(max_align_t) char text[];
};

struct ini {
    char *path, *text;
    struct ini_file file;
    struct known *known;
    struct kept_string *strings;
    struct fault error;
};

struct ini *ini_parse(const char *path, const char *bytes, size_t size, struct fault *fault)
{
    struct ini *ini = calloc(1, sizeof *ini);
    if (ini)
        ini->path = strdup(path);
    if (!ini || !ini->path) {
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
        goto failed;
    }
    ini->text = jlx_textfile_clean_settings(bytes, &size, fault);
    if (!ini->text) {
        jlx_fault_set(fault, fault->code, "%s: %s", path, fault->message);
        goto failed;
    }
    if (ini_file_parse(&ini->file, ini->text, fault))
        return ini;
    jlx_fault_set(fault, fault->code, "%s:%s", path, fault->message);
failed:
    ini_free(ini);
    return NULL;
}

struct ini *ini_load(const char *path, struct fault *fault)
{
    size_t size = 0;
    char *bytes = jlx_file_load(path, FILE_MAX_BYTES, &size, fault);
    if (!bytes) {
        jlx_fault_set(fault, fault->code, "%s: %s", path, fault->message);
        return NULL;
    }
    struct ini *ini = ini_parse(path, bytes, size, fault);
    free(bytes);
    return ini;
}

void ini_free(struct ini *ini)
{
    if (!ini)
        return;
    while (ini->known) {
        struct known *next = ini->known->next;
        free(ini->known);
        ini->known = next;
    }
    while (ini->strings) {
        struct kept_string *next = ini->strings->next;
        free(ini->strings);
        ini->strings = next;
    }
    ini_file_release(&ini->file);
    free(ini->text);
    free(ini->path);
    free(ini);
}

static bool same_name(const char *a, const char *b)
{
    return a && b && strcasecmp(a, b) == 0;
}

static bool is_known(const struct ini *ini, const char *section, const char *key)
{
    for (const struct known *known = ini->known; known; known = known->next)
        if (same_name(known->section, section) && (!key || same_name(known->key, key)))
            return true;
    return false;
}

void ini_reject(struct ini *ini, const char *section, const char *key, const char *format, ...)
{
    if (ini->error.code != FAULT_NONE)
        return;
    char message[sizeof ini->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    const struct ini_line *line = ini_file_find(&ini->file, section, key);
    char number[16] = "";
    if (line)
        snprintf(number, sizeof number, ":%d", line->number);
    jlx_fault_set(&ini->error, FAULT_SYNTAX, "%s%s: [%s]%s%s: %s", ini->path, number, section,
                  key ? " " : "", key ? key : "", message);
}

static void *allocate(struct ini *ini, size_t size)
{
    void *memory = calloc(1, size);
    if (!memory)
        jlx_fault_set(&ini->error, FAULT_LIMIT, "out of memory");
    return memory;
}

static void learn(struct ini *ini, const char *section, const char *key)
{
    struct known *known = is_known(ini, section, key) ? NULL : allocate(ini, sizeof *known);
    if (known) {
        *known = (struct known){ini->known, section, key};
        ini->known = known;
    }
}

void *ini_allocate(struct ini *ini, size_t size)
{
    struct kept_string *string = allocate(ini, sizeof *string + size);
    if (!string)
        return NULL;
    string->next = ini->strings;
    ini->strings = string;
    return string->text;
}

/* The first `length` bytes of `head`, then all of `tail`, for as long as the ini lives. */
static char *keep(struct ini *ini, const char *head, size_t length, const char *tail)
{
    size_t size = length + strlen(tail) + 1;
    char *text = ini_allocate(ini, size);
    if (text)
        snprintf(text, size, "%.*s%s", (int)length, head, tail);
    return text;
}

const char *ini_text(struct ini *ini, const char *section, const char *key)
{
    learn(ini, section, key);
    const struct ini_line *line = ini_file_find(&ini->file, section, key);
    return line && *line->value ? line->value : NULL;
}

const char *ini_resolve(struct ini *ini, const char *path)
{
    const char *slash = strrchr(ini->path, '/');
    if (!path)
        return NULL;
    size_t folder_length = path[0] == '/' || !slash ? 0 : (size_t)(slash + 1 - ini->path);
    return keep(ini, ini->path, folder_length, path);
}

const char *ini_path(struct ini *ini, const char *section, const char *key)
{
    return ini_resolve(ini, ini_text(ini, section, key));
}

static bool read_number(const char *text, int64_t *number)
{
    if (strncasecmp(text, "0x", 2) != 0)
        return jlx_word_to_integer(text, strlen(text), number);
    size_t length = strlen(text + 2);
    for (const char *digit = text + 2; *digit; digit++) {
        if (length > 8 || jlx_hex_digit(*digit) < 0)
            return false;
        *number = *number * 16 + jlx_hex_digit(*digit);
    }
    return length > 0;
}

int ini_number(struct ini *ini, const char *section, const char *key, int min, int max, int absent)
{
    const char *text = ini_text(ini, section, key);
    int64_t number = 0;
    if (text && read_number(text, &number) && number >= min && number <= max)
        return (int)number;
    if (text)
        ini_reject(ini, section, key, "must be a whole number, %d..%d, not %s", min, max,
                   jlx_quote(text, strlen(text)).text);
    return absent;
}

int ini_milliseconds(struct ini *ini, const char *section, const char *key, int max_s, int absent)
{
    const char *text = ini_text(ini, section, key);
    int64_t time = 0;
    if (text && jlx_word_to_milliseconds(text, strlen(text), &time) && time >= 0 &&
        time <= max_s * INT64_C(1000))
        return (int)time;
    if (text)
        ini_reject(ini, section, key, "must be a number of seconds, 0..%d, not %s", max_s,
                   jlx_quote(text, strlen(text)).text);
    return absent;
}

bool ini_switch(struct ini *ini, const char *section, const char *key, bool absent)
{
    const char *text = ini_text(ini, section, key);
    bool value = absent;
    if (text && !jlx_word_to_switch(text, strlen(text), &value))
        ini_reject(ini, section, key, "must be yes or no, not %s",
                   jlx_quote(text, strlen(text)).text);
    return value;
}

int ini_choice(struct ini *ini, const char *section, const char *key, const char *choices,
               int absent)
{
    const char *text = ini_text(ini, section, key);
    int position = text ? jlx_word_to_choice(text, strlen(text), choices) : absent;
    if (!text || position >= 0)
        return position;
    ini_reject(ini, section, key, "must be %s, not %s", choices,
               jlx_quote(text, strlen(text)).text);
    return absent;
}

int ini_list(struct ini *ini, const char *section, const char *key, const char **items,
             int capacity)
{
    const char *text = ini_text(ini, section, key);
    char *rest = text ? keep(ini, "", 0, text) : NULL;
    int count = 0;
    while (rest) {
        char *item = ini_trim(strsep(&rest, ","));
        if (*item == '\0' && rest)
            ini_reject(ini, section, key, "an item of the list is empty");
        else if (*item && count == capacity)
            ini_reject(ini, section, key, "takes at most %d items", capacity);
        else if (*item)
            items[count++] = item;
    }
    return count;
}

const char *ini_key(struct ini *ini, const char *section, int index)
{
    learn(ini, section, NULL);
    for (const struct ini_line *line = ini->file.lines; line < ini->file.lines + ini->file.count;
         line++)
        if (line->key && same_name(line->section, section) && index-- == 0)
            return line->key;
    return NULL;
}

const char *ini_next_section(struct ini *ini, const char *kind, int *position)
{
    while (*position < ini->file.count) {
        const struct ini_line *line = &ini->file.lines[(*position)++];
        if (jlx_word_is(line->section, strcspn(line->section, " \t"), kind) &&
            ini_file_find(&ini->file, line->section, NULL) == line)
            return line->section;
    }
    return NULL;
}

bool ini_has_key(const struct ini *ini, const char *section, const char *key)
{
    return ini_file_find(&ini->file, section, key) != NULL;
}

bool ini_has_section(struct ini *ini, const char *section)
{
    learn(ini, section, NULL);
    return ini_file_find(&ini->file, section, NULL) != NULL;
}

/* The sections, or one section's keys, in the order they were asked for. */
static void list_names(const struct ini *ini, const char *section, struct suggestion *suggestion,
                       struct fault *list)
{
    for (const struct known *known = ini->known; known; known = known->next) {
        struct ini older = {.known = known->next};
        const char *name = section ? known->key : known->section;
        if (section ? !name || !same_name(known->section, section) : is_known(&older, name, NULL))
            continue;
        jlx_suggestion_offer(suggestion, name);
        jlx_fault_set(list, FAULT_SYNTAX, "%s%s%s", name, *list->message ? ", " : "",
                      list->message);
    }
}

/* Our word for what boards print beside their pins, or other drivers call a setting. */
static const char *our_name(const char *name)
{
    static const struct {
        const char *ours, *theirs;
    } synonyms[] = {
        {"rs", "dc|d_c|cd|a0|di|dc_pin|gpio_dc"},
        {"reset", "rst|res|rstb|reset_pin|rst_pin|gpio_rst"},
        {"cs", "ce|csb|ss|cs_pin"},
        {"sck", "sclk|clk|scl"},
        {"sda", "mosi|din|sdi|sid"},
        {"rd", "e|en"},
        {"wr", "rw"},
        {"rotate", "rotation|orientation|angle"},
        {"i2c_address", "address|addr"},
        {"speed_hz", "baudrate|frequency|spi_speed|bus_speed"},
        {"model", "driver|controller|module|type"},
        {"bus", "interface"},
        {"grey", "gray|grayscale|greyscale"},
        {"panel", "display|screen|lcd|oled"},
        {"gpio", "pins"},
        {"keys", "buttons"},
        {"listen", "server|network"},
    };
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (jlx_word_to_choice(name, strlen(name), synonyms[i].theirs) >= 0)
            return synonyms[i].ours;
    return NULL;
}

/* The first section that was asked for `key`, or NULL. */
static const char *home_of(const struct ini *ini, const char *key)
{
    const char *home = NULL;
    for (const struct known *known = ini->known; known; known = known->next)
        if (same_name(known->key, key))
            home = known->section;
    return home;
}

static void reject_unknown(struct ini *ini, const struct ini_line *line)
{
    const char *name = line->key ? line->key : line->section;
    const char *kind = line->key ? "key" : "section";
    struct suggestion suggestion = {.word = name, .length = strlen(name)};
    struct fault names = {0};
    list_names(ini, line->key ? line->section : NULL, &suggestion, &names);
    const char *synonym = our_name(name);
    if (synonym &&
        (line->key ? is_known(ini, line->section, synonym) : is_known(ini, synonym, NULL)))
        suggestion.best = synonym;
    const char *home = home_of(ini, line->key);
    const char *synonym_home = line->key ? home_of(ini, synonym) : NULL;
    if (home)
        ini_reject(ini, line->section, line->key, "this key belongs under [%s]", home);
    else if (synonym_home && suggestion.best != synonym)
        ini_reject(ini, line->section, line->key, "no such key; did you mean %s, under [%s]?",
                   synonym, synonym_home);
    else if (suggestion.best)
        ini_reject(ini, line->section, line->key, "no such %s; did you mean %s?", kind,
                   suggestion.best);
    else
        ini_reject(ini, line->section, line->key, "no such %s; there are %s", kind, names.message);
}

bool ini_finish(struct ini *ini, struct fault *fault)
{
    /* A misspelt key comes first, as it is often why another seems to be missing. */
    for (const struct ini_line *line = ini->file.lines; line < ini->file.lines + ini->file.count;
         line++) {
        if (!is_known(ini, line->section, line->key)) {
            ini->error.code = FAULT_NONE;
            reject_unknown(ini, line);
            break;
        }
    }
    if (ini->error.code != FAULT_NONE)
        *fault = ini->error;
    return ini->error.code == FAULT_NONE;
}
