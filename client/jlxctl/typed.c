/* Arguments as people type them: with a Chinese keyboard's signs, or with too many in quotes. */
#include <stdlib.h>
#include <string.h>

#include "client/jlxctl/actions.h"
#include "protocol/util/utf8.h"

enum { FULL_WIDTH_FIRST = 0xFF01, FULL_WIDTH_LAST = 0xFF5E, FULL_WIDTH_OFFSET = 0xFEE0 };

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* The size of the blank at the start of `text`, or 0. */
static size_t blank_size(const char *text)
{
    uint32_t character = 0;
    size_t size = jlx_utf8_decode(text, strnlen(text, 4), &character);
    bool is_blank = character <= ' ' || character == 0xA0 || character == 0x3000 ||
                    (character >= 0x2000 && character <= 0x200A) || character == 0x202F;
    return is_blank ? size : 0;
}

size_t typed_word_length(const char *text)
{
    size_t length = 0;
    while (text[length] && blank_size(text + length) == 0)
        length++;
    return length;
}

const char *typed_option(const char *word, size_t *name_length)
{
    static const char *const signs[] = {"=", "\xEF\xBC\x9D", "\xA3\xBD"}; /* ＝ in UTF-8 and GBK */
    *name_length = strspn(word, LETTERS "_");
    for (size_t i = 0; i < COUNT_OF(signs) && *name_length > 0; i++)
        if (strncmp(word + *name_length, signs[i], strlen(signs[i])) == 0)
            return word + *name_length + strlen(signs[i]);
    return NULL;
}

struct retyping {
    struct buffer line;  /* the words so far, joined by plain spaces */
    struct buffer shell; /* the same, quoted for a shell */
    int count;
    bool has_narrowed;
};

static void add(struct retyping *retyping, const char *word)
{
    const char *joint = retyping->count++ > 0 ? " " : "";
    jlx_buffer_append_string(&retyping->line, joint);
    jlx_buffer_append_string(&retyping->line, word);
    bool is_plain = !word[strspn(word, LETTERS "0123456789%+,-./:=@_")];
    jlx_buffer_append_string(&retyping->shell, joint);
    jlx_buffer_append_string(&retyping->shell, is_plain ? "" : "'");
    for (; *word; word++)
        *word == '\'' ? jlx_buffer_append_string(&retyping->shell, "'\\''")
                      : jlx_buffer_append(&retyping->shell, word, 1);
    jlx_buffer_append_string(&retyping->shell, is_plain ? "" : "'");
}

/* Reads the next word, with ASCII for its full-width characters. Returns where it ends. */
static const char *read_narrow(const char *at, char *word, size_t room, bool *has_narrowed)
{
    while (blank_size(at) > 0)
        at += blank_size(at);
    const char *end = at + typed_word_length(at);
    size_t length = 0;
    while (at < end && length + 1 < room) {
        uint32_t character = 0;
        size_t size = jlx_utf8_decode(at, (size_t)(end - at), &character);
        bool is_wide = size > 0 && character >= FULL_WIDTH_FIRST && character <= FULL_WIDTH_LAST;
        word[length++] = (char)(is_wide ? (int)character - FULL_WIDTH_OFFSET : *at);
        at += is_wide ? size : 1;
        *has_narrowed |= is_wide;
    }
    word[length] = '\0';
    return at;
}

/* Returns whether the result is a command that is worth showing. */
static bool retype(struct retyping *retyping, const char *typed)
{
    char word[256];
    const char *at = read_narrow(typed, word, sizeof word, &retyping->has_narrowed);
    const struct action *action = action_find(word);
    const struct verb *verb = action ? NULL : verb_find(word, strlen(word));
    if ((!action && !verb) || verb == &verbs[VERB_AUTH] || (action && action->counts == ANY_COUNT))
        return false;
    add(retyping, word);
    for (int position = 0;;) {
        bool is_narrowed = false;
        const char *next = read_narrow(at, word, sizeof word, &is_narrowed);
        if (!*word)
            break;
        bool is_option = position == 0 && strchr(word, '=');
        if (verb && !is_option && position < verb_argument_count(verb) &&
            verb->arguments[position]->kind == VALUE_TEXT) {
            add(retyping, at + blank_size(at));
            break;
        }
        add(retyping, word);
        retyping->has_narrowed |= is_narrowed;
        position += !is_option;
        at = next;
    }
    struct command command;
    struct fault fault;
    return !retyping->line.has_failed && !retyping->shell.has_failed &&
           (action || command_parse(retyping->line.bytes, retyping->line.end, &command, &fault));
}

void suggest_retyping(char **words)
{
    struct buffer joined = {0};
    int count = 0;
    for (; words[count]; count++) {
        char *text = charset_lenient(words[count], strlen(words[count]));
        jlx_buffer_append_string(&joined, count > 0 ? " " : "");
        jlx_buffer_append_string(&joined, text ? text : "");
        free(text);
    }
    struct retyping retyping = {0};
    bool is_showable = joined.bytes && !joined.has_failed && !strpbrk(joined.bytes, "\r\n\033");
    if (is_showable && retype(&retyping, joined.bytes) &&
        (retyping.has_narrowed || retyping.count > count)) {
        bool is_wide = retyping.has_narrowed || strstr(joined.bytes, "\xE3\x80\x80");
        fprintf(stderr, "jlxctl: %s: jlxctl ",
                is_wide ? "with plain spaces and signs for the full-width ones, that is"
                        : "with an argument for each word, that is");
        charset_write(stderr, retyping.shell.bytes, retyping.shell.end);
        fputc('\n', stderr);
    }
    jlx_buffer_release(&joined);
    jlx_buffer_release(&retyping.line);
    jlx_buffer_release(&retyping.shell);
}
