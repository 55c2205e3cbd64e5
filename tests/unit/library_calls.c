/* What each call puts on the wire, and what it makes of the reply. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/command.h"
#include "protocol/util/hex.h"
#include "protocol/util/words.h"
#include "tests/unit/library_fake.h"
#include "tests/unit/unit.h"

static bool verbs_seen[VERB_COUNT];

static bool sent(int result, const char *line)
{
    struct command command;
    struct fault fault;
    if (result < 0 || !command_parse(line, strlen(line) - 1, &command, &fault))
        return false;
    verbs_seen[command.verb] = true;
    return fake_heard(line);
}

#define SENDS(call, line) CU_ASSERT(sent(call, line "\n"))

static void draw_with_every_call(struct jlx *lcd)
{
    const char *const *on_top = JLX_OPTIONS("layer=top");
    SENDS(jlx_print(lcd, 1, 2, " 温度 ", JLX_OPTIONS("align=center", "font=bold")),
          "PRINT align=center font=bold 1 2  温度 ");
    SENDS(jlx_marquee(lcd, 1, 2, "a=b", on_top), "MARQUEE layer=top 1 2 a=b");
    SENDS(jlx_clock(lcd, 1, 2, "%H:%M", on_top), "CLOCK layer=top 1 2 %H:%M");
    SENDS(jlx_qr(lcd, 1, 2, 3, "pay", on_top), "QR layer=top 1 2 3 pay");
    SENDS(jlx_text(lcd, 1, 2, "\xC4\xE3", 2, on_top), "TEXT layer=top 1 2 C4E3");
    SENDS(jlx_glyph(lcd, 0xE000, 1, "\0\xFF", 2, JLX_OPTIONS("format=pages")),
          "GLYPH format=pages U+E000 1 00FF");
    SENDS(jlx_unglyph(lcd, 0xE000), "UNGLYPH U+E000");
    SENDS(jlx_unglyph(lcd, JLX_ALL_GLYPHS), "UNGLYPH all");
    SENDS(jlx_measure(lcd, "温度", NULL), "MEASURE 温度");
    SENDS(jlx_clear(lcd, on_top), "CLEAR layer=top");
    SENDS(jlx_clear_block(lcd, 1, 2, 3, 4, on_top), "CLEAR layer=top 1 2 3 4");
    SENDS(jlx_blit(lcd, 1, 2, 3, "abc", 3, on_top), "BLIT layer=top 1 2 3 616263");
    SENDS(jlx_image(lcd, 1, 2, "P1 1 1 1", 8, on_top), "IMAGE layer=top 1 2 UDEgMSAxIDE=");
    SENDS(jlx_rect(lcd, 1, 2, 3, 4, on_top), "RECT layer=top 1 2 3 4");
    SENDS(jlx_line(lcd, 1, 2, -3, 4, on_top), "LINE layer=top 1 2 -3 4");
    SENDS(jlx_pixel(lcd, 1, 2, on_top), "PIXEL layer=top 1 2");
    SENDS(jlx_bar(lcd, 1, 2, 3, 4, 5, on_top), "BAR layer=top 1 2 3 4 5");
    SENDS(jlx_graph(lcd, 1, 2, 3, 4, (int[]){5, -6}, 2, on_top), "GRAPH layer=top 1 2 3 4 5,-6");
    SENDS(jlx_log(lcd, "up", on_top), "LOG hex=yes layer=top 7570");
    SENDS(jlx_icon(lcd, 1, 2, "ok", on_top), "ICON layer=top 1 2 ok");
    SENDS(jlx_menu(lcd, NULL, on_top), "MENU hex=yes layer=top ");
    SENDS(jlx_item(lcd, "a", "b c", "3 元", on_top), "ITEM layer=top value=3%20%E5%85%83 a b c");
    SENDS(jlx_entry(lcd, "PIN", NULL, on_top), "ENTRY hex=yes layer=top 50494E");
    SENDS(jlx_item_toggle(lcd, "a", "b", true, on_top), "ITEM layer=top kind=toggle value=on a b");
    SENDS(jlx_item_choice(lcd, "a", "b", JLX_OPTIONS("1,5", "x y"), "x y", NULL),
          "ITEM kind=choice choices=1%2C5,x%20y value=x%20y a b");
    SENDS(jlx_item_number(lcd, "a", "b", -0.1, "%", JLX_OPTIONS("min=-1")),
          "ITEM min=-1 kind=number unit=%25 value=-0.1 a b");
    SENDS(jlx_item_number(lcd, "a", "b", 100, NULL, NULL), "ITEM kind=number value=100 a b");
    SENDS(jlx_label(lcd, 1, 2, 3, 4, "a=b", on_top), "LABEL layer=top 1 2 3 4 a=b");
    SENDS(jlx_template(lcd, on_top), "TEMPLATE layer=top");
    SENDS(jlx_row(lcd, JLX_OPTIONS("weight=2")), "ROW weight=2");
    SENDS(jlx_cell(lcd, "{a} b", NULL), "CELL {a} b");
    SENDS(jlx_set(lcd, "a", "", on_top), "SET layer=top a ");
    SENDS(jlx_setf(lcd, "a", on_top, "%.1f\n", 2.5), "SET hex=yes layer=top a 322E350A");
    SENDS(jlx_unset(lcd, "a", on_top), "UNSET layer=top a");
    SENDS(jlx_get(lcd, "a", on_top), "GET layer=top a");
    SENDS(jlx_values(lcd, on_top), "VALUES layer=top");
    SENDS(jlx_countdown(lcd, 1, 2, 60, on_top), "COUNTDOWN layer=top 1 2 60");
    CU_ASSERT(!jlx_focus(lcd, "a", NULL) && fake_heard("SUBSCRIBE input\nLAYER focus=yes a\n"));
    SENDS(jlx_scroll(lcd, -8, on_top), "SCROLL layer=top -8");
}

static void steer_with_every_call(struct jlx *lcd)
{
    SENDS(jlx_begin(lcd), "BEGIN");
    SENDS(jlx_commit(lcd), "COMMIT");
    SENDS(jlx_begin_strict(lcd), "BEGIN strict=yes");
    SENDS(jlx_abort(lcd), "ABORT");
    SENDS(jlx_sync(lcd), "SYNC");
    SENDS(jlx_layer(lcd, "警报", 1, 2, 3, 4, JLX_OPTIONS("z=9")), "LAYER z=9 警报 1 2 3 4");
    SENDS(jlx_layer_select(lcd, "a", JLX_OPTIONS("ttl=1.5")), "LAYER ttl=1.5 a");
    SENDS(jlx_drop(lcd, "a"), "DROP a");
    SENDS(jlx_drop_if_present(lcd, "a"), "DROP missing=ok a");
    SENDS(jlx_layer_until(lcd, "a", 4102444800, JLX_OPTIONS("z=2")),
          "LAYER z=2 until=4102444800 a");
    SENDS(jlx_save(lcd, "@glyphs", JLX_OPTIONS("watch=yes")), "SAVE watch=yes @glyphs");
    SENDS(jlx_restore(lcd, "a", "AAA="), "RESTORE a AAA=");
    SENDS(jlx_layers(lcd), "LAYERS");
    SENDS(jlx_contrast(lcd, 7), "CONTRAST 7");
    SENDS(jlx_backlight(lcd, 8), "BACKLIGHT 8");
    SENDS(jlx_invert(lcd, true), "INVERT on");
    SENDS(jlx_display(lcd, JLX_DISPLAY_SLEEP), "DISPLAY sleep");
    SENDS(jlx_cursor(lcd, JLX_CURSOR_OFF), "CURSOR off");
    SENDS(jlx_cursor_at(lcd, JLX_CURSOR_BLINK, 2, 16), "CURSOR blink 2 16");
    SENDS(jlx_key(lcd, "ok", JLX_KEY_PRESS), "KEY ok");
    SENDS(jlx_key(lcd, "ok", JLX_KEY_UP), "KEY ok up");
    SENDS(jlx_info(lcd), "INFO");
    SENDS(jlx_stats(lcd), "STATS");
    SENDS(jlx_snapshot(lcd, JLX_OPTIONS("source=glass")), "SNAPSHOT source=glass");
    SENDS(jlx_help(lcd, NULL), "HELP");
    SENDS(jlx_help(lcd, "qr"), "HELP qr");
    SENDS(jlx_subscribe(lcd, JLX_EVENT_FRAME), "SUBSCRIBE frames");
    SENDS(jlx_encoding(lcd, "gbk"), "ENCODING gbk");
    SENDS(jlx_ping(lcd), "PING");
    SENDS(jlx_auth(lcd), "AUTH open sesame");
    SENDS(jlx_quiet(lcd, false), "QUIET off");
    SENDS(jlx_quit(lcd), "QUIT");
}

TEST(every_verb_has_a_typed_call)
{
    struct jlx *lcd = fake_start();
    unsetenv("JLX_TOKEN_FILE");
    setenv("JLX_TOKEN", "open sesame\r\n", 1);
    draw_with_every_call(lcd);
    steer_with_every_call(lcd);
    for (int verb = 0; verb < VERB_COUNT; verb++)
        CU_ASSERT(verbs_seen[verb]);
    fake_finish();
}

TEST(text_stays_text)
{
    struct jlx *lcd = fake_start();
    SENDS(jlx_print(lcd, 0, 0, "a\nQUIT", NULL), "PRINT hex=yes 0 0 610A51554954");
    SENDS(jlx_qr(lcd, 0, 0, 9, "a\r", NULL), "QR hex=yes 0 0 9 610D");
    SENDS(jlx_print(lcd, 0, 0, "", NULL), "PRINT 0 0 ");
    SENDS(jlx_measure(lcd, "scale=4 a", NULL), "MEASURE hex=yes 7363616C653D342061");
    SENDS(jlx_entry(lcd, "a=", "%\n", NULL), "ENTRY hex=yes value=%25%0A 613D");
    SENDS(jlx_command(lcd, "PRINT 0 0 a\rDROP b"), "PRINT 0 0 a\rDROP b");
    fake_finish();
}

/* Whether the daemon's parser finds just this text and so many options in the line last sent. */
static bool parses_as(const char *text, int option_count)
{
    char line[4096], decoded[1024] = "";
    struct command command;
    struct fault fault;
    fake_take_heard(line, sizeof line);
    size_t length = strlen(line) - 1;
    length -= line[length - 1] == '\r';
    if (memchr(line, '\n', length) || !command_parse(line, length, &command, &fault))
        return false;
    struct value given = command.arguments[command.count - 1];
    bool is_hex = command_option(&command, OPTION_HEX, false);
    if (is_hex)
        jlx_hex_decode(given.text, given.length, (uint8_t *)decoded);
    else
        memcpy(decoded, given.text, given.length);
    return strcmp(decoded, text) == 0 && command.option_count == option_count + is_hex;
}

static void make_tricky_text(unsigned *seed, char text[256])
{
    static const char *const pieces[] = {
        "=",  "＝", "=", "＝",  " ",  " ", "\t",   "\u3000",       "\u00A0",  "\r",
        "\n", "#",  "{", "yes", "16", "7", "宋体", "\xEF\xBB\xBF", "\xA3\xBD"};
    text[0] = '\0';
    for (int count = rand_r(seed) % 6; count > 0; count--) {
        size_t draw = (size_t)rand_r(seed), used = strlen(text);
        const char *name = verb_options[draw / 4 % OPTION_COUNT].name;
        bool is_name = draw % 4 == 0 || (used == 0 && draw % 4 != 1);
        snprintf(text + used, 256 - used, "%s",
                 is_name ? name : pieces[draw / 4 % COUNT_OF(pieces)]);
    }
}

TEST(the_parser_finds_any_text_as_it_was_given)
{
    struct jlx *lcd = fake_start();
    unsigned seed = 19;
    for (int round = 0; round < 1500; round++) {
        char text[256];
        make_tricky_text(&seed, text);
        int count = round % 2;
        const char *const *sized = count ? JLX_OPTIONS("size=16") : NULL;
        const char *const *layered = count ? JLX_OPTIONS("layer=a") : NULL;
        REQUIRE(jlx_log(lcd, text, sized) == JLX_OK && parses_as(text, count));
        REQUIRE(jlx_measure(lcd, text, sized) == JLX_OK && parses_as(text, count));
        REQUIRE(jlx_menu(lcd, text, sized) == JLX_OK && parses_as(text, count));
        REQUIRE(jlx_entry(lcd, text, "1", sized) == JLX_OK && parses_as(text, count + 1));
        REQUIRE(jlx_cell(lcd, text, layered) == JLX_OK && parses_as(text, count));
        REQUIRE(jlx_set(lcd, "a", text, layered) == JLX_OK && parses_as(text, count));
        REQUIRE(jlx_item(lcd, "a", text, NULL, layered) == JLX_OK && parses_as(text, count));
        REQUIRE(jlx_print(lcd, 0, 0, text, sized) == JLX_OK && parses_as(text, count));
    }
    fake_finish();
}

TEST(nothing_can_be_smuggled)
{
    static const char *const options[] = {"font=a\nQUIT", "font=a z=1",     "font=a\tz=1", "7", "",
                                          "HEX=yes",      "font=a\u3000z=1"};
    static const char *const names[] = {"a\nQUIT", "a 0 0 1 1", "z=9", "", NULL, "a\u00A0b"};
    struct jlx *lcd = fake_start();
    for (size_t i = 0; i < COUNT_OF(options); i++)
        CU_ASSERT_EQUAL(jlx_print(lcd, 0, 0, "41", JLX_OPTIONS(options[i])), JLX_ERR_INVALID);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        CU_ASSERT_EQUAL(jlx_layer(lcd, names[i], 1, 2, 3, 4, NULL), JLX_ERR_INVALID);
        CU_ASSERT_EQUAL(jlx_key(lcd, names[i], JLX_KEY_DOWN), JLX_ERR_INVALID);
    }
    CU_ASSERT_EQUAL(jlx_command(lcd, "PING\nQUIT"), JLX_ERR_INVALID);
    CU_ASSERT_EQUAL(jlx_command(lcd, "\r"), JLX_ERR_INVALID);
    CU_ASSERT_EQUAL(jlx_restore(lcd, "a", "AA\nQUIT"), JLX_ERR_INVALID);
    CU_ASSERT_EQUAL(jlx_print(lcd, 0, 0, NULL, NULL), JLX_ERR_INVALID);
    CU_ASSERT_EQUAL(jlx_display(lcd, (enum jlx_display_mode)9), JLX_ERR_INVALID);
    static const uint8_t large[LINE_MAX_BYTES / 2];
    CU_ASSERT_EQUAL(jlx_blit(lcd, 0, 0, 1, large, sizeof large, NULL), JLX_ERR_INVALID);
    CU_ASSERT_STRING_EQUAL(jlx_error_code(lcd), "invalid");
    CU_ASSERT(fake_heard(""));
    fake_finish();
}

TEST(errors_carry_the_code_and_message)
{
    struct jlx *lcd = fake_start();
    fake_answer("ERR range contrast must be 0..63\n");
    CU_ASSERT_EQUAL(jlx_contrast(lcd, 99), JLX_ERR_REFUSED);
    CU_ASSERT_STRING_EQUAL(jlx_error_code(lcd), "range");
    CU_ASSERT_STRING_EQUAL(jlx_error_message(lcd), "contrast must be 0..63");
    CU_ASSERT_STRING_EQUAL(jlx_reply(lcd), "ERR range contrast must be 0..63");
    fake_answer("OK contrast=29\n");
    fake_answer("OK backlight=0\n");
    CU_ASSERT(jlx_get_contrast(lcd) == 29 && jlx_get_backlight(lcd) == 0);
    CU_ASSERT(!*jlx_error_code(lcd) && !*jlx_error_message(lcd));
    fake_finish();
}

TEST(replies_give_fields_help_and_frames)
{
    struct jlx *lcd = fake_start();
    fake_answer("# a=1\nOK ab=x bytes=9000000000000\n");
    REQUIRE(jlx_help(lcd, NULL) == JLX_OK);
    CU_ASSERT_STRING_EQUAL(jlx_reply(lcd), "# a=1\nOK ab=x bytes=9000000000000");
    CU_ASSERT(!jlx_field(lcd, "a") && !jlx_frame(lcd, NULL, NULL, NULL));
    CU_ASSERT(jlx_field_number(lcd, "bytes", 0) == 9000000000000);
    CU_ASSERT(jlx_field_number(lcd, "ab", -1) == -1);
    CU_ASSERT(jlx_command(lcd, jlx_field(lcd, "ab")) == JLX_OK && fake_heard("HELP\nx\n"));

    fake_answer("OK width=2 height=8 depth=2 data=010203FF\n");
    fake_answer("OK width=2 height=8 depth=2 data=0102\n");
    int width = 0, height = 0, depth = 0;
    REQUIRE(jlx_snapshot(lcd, NULL) == JLX_OK);
    const uint8_t *frame = jlx_frame(lcd, &width, &height, &depth);
    CU_ASSERT(frame && memcmp(frame, "\1\2\3\xFF", 4) == 0);
    CU_ASSERT(width == 2 && height == 8 && depth == 2);
    CU_ASSERT(jlx_snapshot(lcd, NULL) == JLX_OK && !jlx_frame(lcd, NULL, NULL, NULL));
    fake_finish();
}

TEST(the_largest_screen_arrives_whole)
{
    enum { BYTES = 480 * 320 / 4 };
    static char event[2 * BYTES + 128];
    int start = snprintf(event, sizeof event, "EVENT frame width=480 height=320 depth=2 data=");
    memset(event + start, 'E', 2 * BYTES);
    snprintf(event + start + 2 * BYTES, 32, " fg=ffffff bg=000000\nOK\n");
    struct jlx *lcd = fake_start();
    fake_answer(event);
    REQUIRE(jlx_ping(lcd) == JLX_OK && jlx_next_event(lcd, 0) == JLX_EVENT_FRAME);
    int width = 0, height = 0;
    const uint8_t *frame = jlx_frame(lcd, &width, &height, NULL);
    CU_ASSERT(frame && frame[BYTES - 1] == 0xEE && width == 480 && height == 320);
    fake_finish();
}

TEST(lines_with_no_reply_do_not_wait)
{
    struct jlx *lcd = fake_start();
    CU_ASSERT(!jlx_command(lcd, " \t") && !jlx_command(lcd, "\xEF\xBB\xBF # note"));
    CU_ASSERT(!jlx_command(lcd, "\u3000\u00A0# note"));
    CU_ASSERT(!jlx_command(lcd, "quiet YES") && !jlx_clear(lcd, NULL) && !*jlx_reply(lcd));
    CU_ASSERT(!jlx_sync(lcd) && strcmp(jlx_reply(lcd), "OK") == 0);
    CU_ASSERT(fake_heard("QUIET off\nCLEAR\nSYNC\n"));
    fake_finish();
}
