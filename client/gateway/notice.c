#include "client/gateway/notice.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/reply.h"
#include "protocol/util/hex.h"
#include "protocol/util/textfile.h"
#include "protocol/util/utf8.h"
#include "protocol/util/words.h"
#include "protocol/verbs.h"

enum { DEFAULT_Z = 5, FIRST_IDEOGRAPH = 0x2E80, LINE_HEIGHT = 16 };

/* The largest first. */
static const struct {
    const char *style;
    int scale;
} sizes[] = {{"scale=4", 4}, {"scale=3", 3},   {"scale=2", 2},
             {"scale=1", 1}, {"font=6x12", 1}, {"font=5x7", 1}};

bool notice_screen_init(struct notice_screen *screen, const char *z, struct fault *fault)
{
    int64_t value = DEFAULT_Z;
    if (z && (!jlx_word_to_integer(z, strlen(z), &value) || value < 0 || value > COORDINATE_MAX))
        return fail(fault, FAULT_RANGE, "--notice-z must be 0..%d", COORDINATE_MAX);
    *screen = (struct notice_screen){.z = (int)value};
    return true;
}

void notice_screen_resize(struct notice_screen *screen, const char *info)
{
    screen->width = (int)reply_number(info, "width", 0);
    screen->height = (int)reply_number(info, "height", 0);
}

/* Leaves the text in `out`, without the white space around it. */
static bool read_text(const char *bytes, size_t size, char *out, struct fault *fault)
{
    static const char blanks[] = " \t\r\n";
    char *text = jlx_textfile_clean(size > 0 ? bytes : "", &size, fault);
    if (!text)
        return false;
    const char *start = text + strspn(text, blanks);
    size_t length = strlen(start);
    while (length > 0 && strchr(blanks, start[length - 1]))
        length--;
    bool is_valid = jlx_utf8_valid(start, length);
    snprintf(out, NOTICE_MAX_BYTES + 1, "%.*s", (int)length, start);
    free(text);
    if (length > NOTICE_MAX_BYTES)
        return fail(fault, FAULT_LIMIT, "a notice has at most %d bytes", NOTICE_MAX_BYTES);
    return is_valid || fail(fault, FAULT_ENCODING, "a notice must be UTF-8");
}

char *notice_script(const struct notice_screen *screen, const char *bytes, size_t size,
                    struct fault *fault)
{
    /* It is dropped first, so that it comes in front of the layers made since the last one. */
    static const char opening[] = "BEGIN strict=yes\nDROP missing=ok notice\n";
    char text[NOTICE_MAX_BYTES + 1], hex[2 * NOTICE_MAX_BYTES + 1] = "", *script = NULL;
    if (!read_text(bytes, size, text, fault))
        return NULL;
    jlx_hex_encode((const uint8_t *)text, strlen(text), hex);
    /* A notice that is cut short can mean something else, so one that cannot fit scrolls. */
    int length = !text[0] ? asprintf(&script, "%sCOMMIT\n", opening)
                          : asprintf(&script,
                                     "%sLAYER z=%d notice\nLABEL hex=yes fit=yes scroll=yes "
                                     "align=center valign=middle 0 0 %d %d %s\nCOMMIT\n",
                                     opening, screen->z, screen->width, screen->height, hex);
    if (length < 0)
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
    return length < 0 ? NULL : script;
}

static void set_hex(struct notice *notice, const char *text)
{
    jlx_hex_encode((const uint8_t *)text, strlen(text), notice->hex);
    notice->hex[2 * strlen(text)] = '\0';
}

/* Puts each word or number on a line of its own, and leaves out the hanzi between them. */
static void list_words(const char *text, char *words)
{
    uint32_t character = 0;
    for (size_t left = strlen(text), size; left > 0; text += size, left -= size) {
        size = jlx_utf8_decode(text, left, &character);
        bool is_in_word = character > ' ' && character < FIRST_IDEOGRAPH;
        memcpy(words, is_in_word ? text : "\n", is_in_word ? size : 1);
        words += is_in_word ? size : 1;
    }
    *words = '\0';
}

static void on_words_measured(void *argument, const char *reply)
{
    struct notice *notice = argument;
    notice->widest_word = reply_is_ok(reply) ? reply_number(reply, "width", 0) : 0;
}

/* Text is never enlarged so far that a word or a number has to be broken. */
static void on_measured(void *argument, const char *reply)
{
    struct notice *notice = argument;
    size_t size = notice->measured++;
    int64_t height = reply_is_ok(reply) ? reply_number(reply, "height", 0) : 0;
    if (notice->style || height <= 0 || height > notice->screen.height ||
        (sizes[size].scale > 1 && notice->widest_word * sizes[size].scale > notice->screen.width))
        return;
    notice->style = sizes[size].style;
    notice->height = (int)height;
}

static void write_script(void *argument, const char *reply)
{
    struct notice *notice = argument;
    const struct notice_screen *screen = &notice->screen;
    char drawing[sizeof notice->hex + 128] = "", script[sizeof drawing + 128];
    if (!reply)
        return;
    if (notice->style) {
        snprintf(drawing, sizeof drawing,
                 "LAYER z=%d notice\nPRINT hex=yes wrap=yes align=center %s dy=%d 0 0 %s\n",
                 screen->z, notice->style, (screen->height - notice->height) / 2, notice->hex);
    } else if (notice->hex[0]) {
        /* A notice that is cut short can mean something else, so it scrolls as one line. */
        for (char *pair = notice->hex; *pair; pair += 2)
            if (memcmp(pair, "0A", 2) == 0)
                memcpy(pair, "20", 2);
        snprintf(drawing, sizeof drawing, "LAYER z=%d notice\nMARQUEE hex=yes dy=%d 0 0 %s\n",
                 screen->z, (screen->height - LINE_HEIGHT) / 2, notice->hex);
    }
    /* Dropped first, so that it comes in front of the layers that were made since the last one. */
    snprintf(script, sizeof script, "BEGIN strict=yes\nDROP missing=ok notice\n%sCOMMIT\n",
             drawing);
    notice->ready(notice->context, script);
}

bool notice_prepare(struct notice *notice, struct link *link, const char *bytes, size_t size,
                    struct fault *fault)
{
    char text[NOTICE_MAX_BYTES + 1], words[sizeof text];
    if (!read_text(bytes, size, text, fault))
        return false;
    notice->measured = 0;
    notice->style = NULL;
    list_words(text, words);
    set_hex(notice, words);
    if (text[0])
        link_sendf(link, on_words_measured, notice, "MEASURE hex=yes %s", notice->hex);
    set_hex(notice, text);
    for (size_t i = 0; i < COUNT_OF(sizes) && text[0]; i++)
        link_sendf(link, on_measured, notice, "MEASURE hex=yes wrap=yes width=%d %s %s",
                   notice->screen.width, sizes[i].style, notice->hex);
    link_sendf(link, write_script, notice, "PING");
    return true;
}
