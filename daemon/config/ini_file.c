#include "daemon/config/ini_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef HAVE_INIPARSER_INIPARSER_H
#include <iniparser/iniparser.h>
#else
#include <iniparser.h>
#endif

#include "protocol/util/words.h"

/* iniparser gives up on a line of more than 1022 bytes. */
enum { VALUE_MAX_BYTES = 960, SECTION_MAX_BYTES = 256 };

/* Chinese input methods and pasted web pages bring the last two. */
static const char *const blanks[] = {" ", "\t", "\xC2\xA0", "\xE3\x80\x80"};

static size_t blank_size(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(blanks); i++)
        if (strncmp(text, blanks[i], strlen(blanks[i])) == 0)
            return strlen(blanks[i]);
    return 0;
}

char *ini_trim(char *text)
{
    while (blank_size(text))
        text += blank_size(text);
    char *end = text;
    for (char *at = text; *at; at += blank_size(at) ? blank_size(at) : 1)
        end = blank_size(at) ? end : at + 1;
    *end = '\0';
    return text;
}

/* Each run of blanks becomes one space, in place. */
static char *squeeze_blanks(char *text)
{
    char *out = text;
    for (const char *in = text; *in;) {
        size_t size = blank_size(in);
        if (!size)
            *out++ = *in;
        else if (!blank_size(in + size))
            *out++ = ' ';
        in += size ? size : 1;
    }
    *out = '\0';
    return text;
}

/* A comment can end in a backslash, even as half of a GBK character, which would join lines. */
static void cut_comment(char *line)
{
    static const char wide_semicolon[] = "；";
    char open_quote = '\0';
    for (char *at = line; *at; at++) {
        if (open_quote) {
            if (*at == open_quote)
                open_quote = '\0';
        } else if ((*at == '"' || *at == '\'') && strchr(at + 1, *at)) {
            open_quote = *at;
        } else if (*at == ';' || *at == '#' ||
                   strncmp(at, wide_semicolon, sizeof wide_semicolon - 1) == 0) {
            *at = '\0';
            return;
        }
    }
}

/* The releases of iniparser read these differently, or drop a part in silence. */
static const char *check_value(const char *value)
{
    size_t length = strlen(value);
    if (length > VALUE_MAX_BYTES)
        return "the value is longer than 960 bytes";
    if ((value[0] == '"' || value[0] == '\'') && strchr(value + 1, value[0]) != value + length - 1)
        return "quotes must enclose the whole value";
    return strchr(value, '\\') ? "a value cannot hold a backslash" : NULL;
}

/* Cuts "[name]" or "name = value" into its parts. NULL, and nothing is cut, if it is neither. */
static char *split(char *text, const char **value)
{
    bool is_section = text[0] == '[';
    char *end = strchr(text, is_section ? ']' : '=');
    if (!end || (is_section && (end[1] || end - text > SECTION_MAX_BYTES)))
        return NULL;
    *end = '\0';
    *value = is_section ? NULL : ini_trim(end + 1);
    return squeeze_blanks(ini_trim(text + is_section));
}

/* Checks one line, since iniparser names no cause and lets the last of two equal keys win. */
static bool add_line(struct ini_file *file, int number, char *text, struct fault *fault)
{
    const char *section = file->count ? file->lines[file->count - 1].section : NULL;
    const char *value = NULL, *name = split(text, &value);
    if (!name)
        return fail(fault, FAULT_SYNTAX, "expected [section] or key = value, not %s",
                    jlx_quote(text, strlen(text)).text);
    /* A section may have a second word, which its reader checks. */
    if (!jlx_word_is_name(name, value ? strlen(name) : strcspn(name, " ")))
        return fail(fault, FAULT_SYNTAX, "%s is no name for a %s: use letters, digits and _-.",
                    jlx_quote(name, strlen(name)).text, value ? "key" : "section");
    if (value && !section)
        return fail(fault, FAULT_SYNTAX, "%s comes before any [section]", name);
    if (value && check_value(value))
        return fail(fault, FAULT_SYNTAX, "[%s] %s: %s", section, name, check_value(value));
    const struct ini_line *earlier = value ? ini_file_find(file, section, name) : NULL;
    if (earlier)
        return fail(fault, FAULT_SYNTAX, "[%s] %s is already set on line %d", section, name,
                    earlier->number);
    if (file->count == INI_LINES_MAX)
        return fail(fault, FAULT_LIMIT, "more than %d settings", INI_LINES_MAX);
    file->lines[file->count++] =
        (struct ini_line){number, value ? section : name, value ? name : NULL, value};
    return true;
}

/* Has iniparser read the checked lines from `fd`, an empty file at `path`, and closes that. */
static dictionary *load_through(const struct ini_file *file, int fd, const char *path)
{
    FILE *stream = fd < 0 ? NULL : fdopen(fd, "w+");
    if (!stream) {
        if (fd >= 0)
            close(fd);
        return NULL;
    }
    for (const struct ini_line *line = file->lines; line < file->lines + file->count; line++)
        if (line->key)
            fprintf(stream, "%s=%s\n", line->key, line->value);
        else
            fprintf(stream, "[%s]\n", line->section);
    bool is_written = fseek(stream, 0, SEEK_SET) == 0 && !ferror(stream);
#ifdef HAVE_INIPARSER_LOAD_FILE
    dictionary *entries = is_written ? iniparser_load_file(stream, path) : NULL;
#else
    dictionary *entries = is_written && access(path, R_OK) == 0 ? iniparser_load(path) : NULL;
#endif
    fclose(stream);
    return entries;
}

/* iniparser 4.1 reads only from a path. Where a file in memory has none, it gets a real one. */
static dictionary *load(const struct ini_file *file)
{
    static const char *const folders[] = {"/tmp", "/dev/shm", "."};
    char path[32];
    int fd = memfd_create("jlxd.conf", MFD_CLOEXEC);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    dictionary *entries = load_through(file, fd, path);
    for (size_t i = 0; i < COUNT_OF(folders) && !entries; i++) {
        snprintf(path, sizeof path, "%s/jlxd-XXXXXX", folders[i]);
        fd = mkostemp(path, O_CLOEXEC);
        entries = load_through(file, fd, path);
        if (fd >= 0)
            unlink(path);
    }
    return entries;
}

bool ini_file_parse(struct ini_file *file, char *text, struct fault *fault)
{
    for (int number = 1; text; number++) {
        char *line = strsep(&text, "\n");
        cut_comment(line);
        line = ini_trim(line);
        if (*line && !add_line(file, number, line, fault))
            return fail(fault, fault->code, "%d: %s", number, fault->message);
    }
    file->entries = load(file);
    if (!file->entries)
        return fail(fault, FAULT_STATE, "1: cannot pass it to iniparser: %s; is /tmp writable?",
                    strerror(errno));
    for (struct ini_line *line = file->lines; line < file->lines + file->count; line++) {
        if (!line->key)
            continue;
        char name[SECTION_MAX_BYTES + NAME_MAX_BYTES + 2];
        snprintf(name, sizeof name, "%s:%s", line->section, line->key);
        line->value = iniparser_getstring(file->entries, name, NULL);
        if (!line->value)
            return fail(fault, FAULT_STATE, "%d: iniparser did not read this line", line->number);
    }
    return true;
}

void ini_file_release(struct ini_file *file)
{
    iniparser_freedict(file->entries);
}

const struct ini_line *ini_file_find(const struct ini_file *file, const char *section,
                                     const char *key)
{
    for (const struct ini_line *line = file->lines; line < file->lines + file->count; line++)
        if (strcasecmp(line->section, section) == 0 &&
            (!key || (line->key && strcasecmp(line->key, key) == 0)))
            return line;
    return NULL;
}
