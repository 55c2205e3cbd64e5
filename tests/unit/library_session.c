/* Restarts, timeouts, batches and events. */
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "tests/unit/library_fake.h"
#include "tests/unit/unit.h"

enum { PATIENCE_MS = 30000 };

static bool is_readable(int descriptor, int milliseconds)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, milliseconds) == 1;
}

static void run_all(struct jlx *lcd, const char *const *lines)
{
    char expected[1024] = "";
    for (; *lines; lines++) {
        CU_ASSERT_EQUAL(jlx_command(lcd, *lines), JLX_OK);
        size_t used = strlen(expected);
        snprintf(expected + used, sizeof expected - used, "%s\n", *lines);
    }
    CU_ASSERT(fake_heard(expected));
}

TEST(a_new_connection_gets_the_old_state)
{
    struct jlx *lcd = fake_start();
    run_all(lcd, JLX_OPTIONS("encoding gbk", "subscribe KEYS", "LAYER Z=3 ttl=9 a 1 2 3 4",
                             "LAYER b 5 6 7 8", "layer z=4 a"));
    fake_answer("ERR range no\n");
    CU_ASSERT_EQUAL(jlx_layer(lcd, "a", 999, 0, 1, 1, NULL), JLX_ERR_REFUSED);
    fake_restart();
    CU_ASSERT(!jlx_clear(lcd, NULL) && !jlx_layer_select(lcd, "b", NULL) && !jlx_sync(lcd));
    CU_ASSERT(fake_heard("LAYER a 999 0 1 1\nLAYERS\nencoding gbk\nSUBSCRIBE keys\n"
                         "BEGIN\nLAYER Z=3 ttl=9 a 1 2 3 4\nlayer z=4 a\nCLEAR\nCOMMIT\n"
                         "BEGIN\nLAYER b 5 6 7 8\nLAYER b\nCOMMIT\nSYNC\n"));
    CU_ASSERT_EQUAL(jlx_next_event(lcd, 0), JLX_EVENT_RECONNECTED);
    fake_finish();
}

TEST(what_was_dropped_or_quit_stays_gone)
{
    struct jlx *lcd = fake_start();
    run_all(lcd, JLX_OPTIONS("LAYER a 1 2 3 4", "DROP a"));
    fake_restart();
    run_all(lcd, JLX_OPTIONS("CLEAR", "ENCODING gbk", "LAYER b", "QUIT", "CLEAR"));
    fake_finish();
}

TEST(nothing_is_drawn_without_its_layer)
{
    struct jlx *lcd = fake_start();
    run_all(lcd, JLX_OPTIONS("LAYER a 150 0 9 9"));
    fake_restart();
    CU_ASSERT(jlx_ping(lcd) == JLX_OK && fake_heard("LAYERS\nPING\n"));
    for (int i = 0; i < 2; i++) {
        fake_answer("OK\n");
        fake_answer("ERR range x\n");
        CU_ASSERT(jlx_clear(lcd, NULL) == JLX_ERR_REFUSED);
        CU_ASSERT_STRING_EQUAL(jlx_reply(lcd), "ERR range x");
        CU_ASSERT(fake_heard("BEGIN\nLAYER a 150 0 9 9\nABORT\n"));
    }
    run_all(lcd, JLX_OPTIONS("LAYER main", "CLEAR"));
    fake_finish();
}

TEST(a_request_that_a_later_one_replaces_is_not_repeated)
{
    struct jlx *lcd = fake_start();
    run_all(lcd, JLX_OPTIONS("LAYER z=3 a 150 0 9 9", "LAYER ttl=1 a", "LAYER TTL=2 a", "LAYER a",
                             "LAYER a 1 2 3 4", "LAYER z=1 b 150 0 9 9", "LAYER a"));
    fake_restart();
    CU_ASSERT(jlx_clear(lcd, NULL) == JLX_OK);
    CU_ASSERT(fake_heard("LAYERS\nBEGIN\nLAYER z=3 a\nLAYER TTL=2 a\nLAYER a 1 2 3 4\nLAYER a\n"
                         "CLEAR\nCOMMIT\n"));
    run_all(lcd, JLX_OPTIONS("BEGIN strict=yes", "LAYER z=2 b 0 0 9 9", "CLEAR", "COMMIT"));
    fake_finish();
}

TEST(the_layer_in_use_outlasts_any_number_of_others)
{
    struct jlx *lcd = fake_start();
    run_all(lcd, JLX_OPTIONS("LAYER first 1 2 3 4", "LAYER kept 1 2 3 4"));
    for (int i = 0; i < 400; i++) {
        char line[128];
        snprintf(line, sizeof line, "LAYER z=1 ttl=1 dwell=1 stale=drop %032d 0 0 1 1", i);
        run_all(lcd, JLX_OPTIONS(line, "LAYER kept"));
    }
    fake_restart();
    CU_ASSERT(jlx_clear(lcd, NULL) == JLX_OK);
    CU_ASSERT(fake_heard("LAYERS\nBEGIN\nLAYER kept 1 2 3 4\nLAYER kept\nCLEAR\nCOMMIT\n"));
    run_all(lcd, JLX_OPTIONS("LAYER first"));
    fake_finish();
}

TEST(a_daemon_without_strict_batches_gets_none_of_one)
{
    struct jlx *lcd = fake_start();
    fake_answer("ERR syntax unexpected\n");
    CU_ASSERT(jlx_begin_strict(lcd) == JLX_ERR_REFUSED && jlx_clear(lcd, NULL) == JLX_ERR_LOST);
    CU_ASSERT(jlx_commit(lcd) == JLX_ERR_LOST && strstr(jlx_error_message(lcd), "unexpected"));
    CU_ASSERT(jlx_ping(lcd) == JLX_OK && fake_heard("BEGIN strict=yes\nABORT\nPING\n"));
    fake_finish();
}

TEST(a_command_that_may_have_run_is_not_repeated)
{
    struct jlx *lcd = fake_start();
    fake_answer(fake_hang_up);
    CU_ASSERT_EQUAL(jlx_scroll(lcd, 8, NULL), JLX_ERR_LOST);
    CU_ASSERT(jlx_ping(lcd) == JLX_OK && fake_heard("SCROLL 8\nPING\n"));
    fake_finish();
}

TEST(a_late_reply_is_not_taken_for_the_next)
{
    struct jlx *lcd = fake_start();
    fake_answer("OK\n");
    fake_answer("OK contrast=");
    fake_answer("OK contrast=2\n");
    REQUIRE(jlx_connect(lcd) == JLX_OK);
    jlx_set_timeout(lcd, 20);
    CU_ASSERT_EQUAL(jlx_get_contrast(lcd), JLX_ERR_TIMEOUT);
    CU_ASSERT_PTR_NOT_NULL(strstr(jlx_error_message(lcd), "20 ms"));
    jlx_set_timeout(lcd, PATIENCE_MS);
    CU_ASSERT_EQUAL(jlx_get_contrast(lcd), 2);
    CU_ASSERT_EQUAL(jlx_next_event(lcd, 0), JLX_EVENT_RECONNECTED);
    fake_finish();
}

TEST(half_a_batch_is_never_sent)
{
    struct jlx *lcd = fake_start();
    run_all(lcd, JLX_OPTIONS("BEGIN", "CLEAR"));
    fake_answer("ERR syntax no\n");
    CU_ASSERT(jlx_command(lcd, "COMMIT now") == JLX_ERR_REFUSED && fake_heard("COMMIT now\n"));
    fake_restart();
    CU_ASSERT_EQUAL(jlx_pixel(lcd, 1, 1, NULL), JLX_ERR_LOST);
    CU_ASSERT_EQUAL(jlx_commit(lcd), JLX_ERR_LOST);
    run_all(lcd, JLX_OPTIONS("CLEAR", "BEGIN"));
    fake_restart();
    run_all(lcd, JLX_OPTIONS("BEGIN", "CLEAR", "COMMIT"));
    fake_finish();
}

TEST(a_batch_that_never_began_is_not_sent_either)
{
    struct jlx *lcd = fake_start();
    fake_set_down(true);
    CU_ASSERT_EQUAL(jlx_begin(lcd), JLX_ERR_UNREACHABLE);
    fake_set_down(false);
    CU_ASSERT_EQUAL(jlx_clear(lcd, NULL), JLX_ERR_LOST);
    CU_ASSERT_EQUAL(jlx_abort(lcd), JLX_OK);
    run_all(lcd, JLX_OPTIONS("CLEAR"));
    fake_finish();
}

TEST(another_service_is_not_believed)
{
    struct jlx *lcd = fake_start();
    fake_answer("HTTP/1.1 400 Bad Request\r\n");
    CU_ASSERT_EQUAL(jlx_connect(lcd), JLX_ERR_UNREACHABLE);
    CU_ASSERT_PTR_NOT_NULL(strstr(jlx_error_message(lcd), "is not jlxd"));
    fake_finish();
}

TEST(events_between_replies_are_kept_and_signalled)
{
    struct jlx *lcd = fake_start();
    int descriptor = jlx_event_fd(lcd);
    REQUIRE(descriptor >= 0 && jlx_subscribe(lcd, JLX_EVENT_KEY) == JLX_OK);
    CU_ASSERT(!is_readable(descriptor, 0) && jlx_next_event(lcd, 0) == JLX_EVENT_NONE);
    fake_answer("EVENT frame width=1 height=8 depth=1 data=01\nEVENT key name=up state=down\n"
                "EVENT frame width=1 height=8 depth=1 data=02\nOK contrast=5\nEVENT novel\n");
    CU_ASSERT_EQUAL(jlx_get_contrast(lcd), 5);
    CU_ASSERT(is_readable(descriptor, PATIENCE_MS) && jlx_next_event(lcd, 0) == JLX_EVENT_KEY);
    CU_ASSERT_STRING_EQUAL(jlx_reply(lcd), "EVENT key name=up state=down");
    REQUIRE(is_readable(descriptor, PATIENCE_MS) && jlx_next_event(lcd, 0) == JLX_EVENT_FRAME);
    CU_ASSERT_EQUAL(*jlx_frame(lcd, NULL, NULL, NULL), 2);
    CU_ASSERT(is_readable(descriptor, PATIENCE_MS) && jlx_next_event(lcd, 0) == JLX_EVENT_OTHER);
    CU_ASSERT(!is_readable(descriptor, 0));

    fake_say("EVENT key na");
    CU_ASSERT(jlx_next_event(lcd, 0) == JLX_EVENT_NONE && !is_readable(descriptor, 0));
    fake_say("me=ok state=up\n");
    REQUIRE(is_readable(descriptor, PATIENCE_MS) && jlx_next_event(lcd, 0) == JLX_EVENT_KEY);
    CU_ASSERT_STRING_EQUAL(jlx_field(lcd, "name"), "ok");
    fake_finish();
}

TEST(answers_are_typed_decoded_and_picked_by_layer)
{
    struct jlx *lcd = fake_start();
    run_all(lcd, JLX_OPTIONS("BEGIN", "LAYER a"));
    fake_answer("EVENT menu layer=a item=old\nOK\nEVENT cancel layer=b\nEVENT countdown layer=a\n"
                "EVENT input layer=a name=1 state=down\n"
                "EVENT input layer=a name=1 state=up\nEVENT cancel layer=b\n"
                "EVENT entry value=%E4%BD%A0%20%25%0A%20layer=b%2 layer=a\n"
                "EVENT menu layer=a item=x\nEVENT cancel layer=a\nEVENT countdown layer=b\n");
    REQUIRE(jlx_commit_and_wait(lcd, PATIENCE_MS) == JLX_EVENT_COUNTDOWN);
    CU_ASSERT_EQUAL(jlx_next_event(lcd, PATIENCE_MS), JLX_EVENT_INPUT);
    REQUIRE(jlx_next_answer(lcd, jlx_field(lcd, "layer"), PATIENCE_MS) == JLX_EVENT_ENTRY);
    CU_ASSERT_STRING_EQUAL(jlx_field(lcd, "value"), "你 %\n layer=b%2");
    REQUIRE(jlx_next_answer(lcd, "a", -1) == JLX_EVENT_MENU);
    CU_ASSERT_STRING_EQUAL(jlx_field(lcd, "item"), "x");
    CU_ASSERT_EQUAL(jlx_next_answer(lcd, "a", 0), JLX_EVENT_CANCEL);
    CU_ASSERT_EQUAL(jlx_next_answer(lcd, NULL, 0), JLX_EVENT_COUNTDOWN);
    CU_ASSERT_EQUAL(jlx_next_answer(lcd, NULL, 0), JLX_EVENT_NONE);
    fake_finish();
}

TEST(unread_events_are_bounded)
{
    struct jlx *lcd = fake_start();
    REQUIRE(jlx_connect(lcd) == JLX_OK);
    for (int i = 0; i < 1100; i++) {
        char line[32];
        snprintf(line, sizeof line, "EVENT key name=%d\n", i);
        fake_say(line);
        if (i % 50 == 49)
            REQUIRE(jlx_ping(lcd) == JLX_OK);
    }
    for (int i = 1100 - 1024; i < 1100; i++)
        REQUIRE(jlx_next_event(lcd, 0) == JLX_EVENT_KEY && jlx_field_number(lcd, "name", 0) == i);
    fake_finish();
}

TEST(an_event_loop_outlives_a_restart)
{
    struct jlx *lcd = fake_start();
    run_all(lcd, JLX_OPTIONS("SUBSCRIBE frames"));
    int descriptor = jlx_event_fd(lcd);
    fake_set_down(true);
    fake_restart();
    CU_ASSERT(is_readable(descriptor, PATIENCE_MS) && jlx_next_event(lcd, 0) == JLX_ERR_LOST);
    CU_ASSERT_EQUAL(jlx_next_event(lcd, -1), JLX_ERR_UNREACHABLE);
    fake_set_down(false);
    CU_ASSERT(is_readable(descriptor, PATIENCE_MS));
    CU_ASSERT_EQUAL(jlx_next_event(lcd, 0), JLX_EVENT_RECONNECTED);
    CU_ASSERT(fake_heard("SUBSCRIBE frames\n"));
    fake_say("EVENT key name=a\n");
    CU_ASSERT(is_readable(descriptor, PATIENCE_MS) && jlx_next_event(lcd, 0) == JLX_EVENT_KEY);
    fake_finish();
}

TEST(a_pipelined_batch_is_held_until_its_end)
{
    struct jlx *lcd = fake_start();
    REQUIRE(jlx_set_mode(lcd, JLX_PIPELINED) == JLX_OK && jlx_connect(lcd) == JLX_OK);
    CU_ASSERT(!jlx_begin_strict(lcd) && !jlx_clear(lcd, NULL) && fake_heard("PING\n"));
    fake_restart();
    CU_ASSERT(jlx_print(lcd, 0, 0, NULL, NULL) == JLX_ERR_INVALID);
    CU_ASSERT(jlx_commit(lcd) == JLX_ERR_INVALID && fake_heard("BEGIN strict=yes\nCLEAR\nABORT\n"));
    CU_ASSERT(!jlx_begin(lcd) && !jlx_clear(lcd, NULL)); /* to be freed with the handle */
    fake_finish();
}

TEST(a_lost_connection_fails_what_was_queued_and_no_more)
{
    struct jlx *lcd = fake_start();
    REQUIRE(jlx_set_mode(lcd, JLX_NONBLOCKING) == JLX_OK);
    fake_answer(fake_hang_up);
    CU_ASSERT(!jlx_command(lcd, "BEGIN once=a") && !jlx_clear(lcd, NULL) && !jlx_commit(lcd));
    CU_ASSERT_EQUAL(jlx_next_event(lcd, PATIENCE_MS), JLX_EVENT_FAILED);
    CU_ASSERT_STRING_EQUAL(jlx_error_code(lcd), "lost");
    fake_answer("OK contrast=5\n");
    CU_ASSERT(jlx_command(lcd, "CONTRAST") == JLX_OK);
    CU_ASSERT_EQUAL(jlx_next_event(lcd, PATIENCE_MS), JLX_EVENT_RECONNECTED);
    CU_ASSERT_EQUAL(jlx_next_event(lcd, PATIENCE_MS), JLX_EVENT_DONE);
    CU_ASSERT(jlx_field_number(lcd, "contrast", 0) == 5 && fake_heard("BEGIN once=a\nCONTRAST\n"));
    fake_finish();
}

static int inheritable_descriptors(void)
{
    int count = 0;
    for (int descriptor = 0; descriptor < 256; descriptor++)
        count += fcntl(descriptor, F_GETFD) == 0;
    return count;
}

TEST(no_descriptor_is_inherited)
{
    int before = inheritable_descriptors();
    struct jlx *lcd = fake_start();
    CU_ASSERT(jlx_connect(lcd) == JLX_OK && jlx_event_fd(lcd) >= 0);
    CU_ASSERT_EQUAL(inheritable_descriptors(), before);
    fake_finish();
}
