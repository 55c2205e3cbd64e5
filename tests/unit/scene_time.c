#include "tests/unit/stage.h"
#include "tests/unit/unit.h"

static const struct rect screen = {0, 0, 128, 64}, strip = {0, 0, 40, 16};

static bool is_black(int x, int y)
{
    return bitmap_get(&scene.frame, x, y) == LEVEL_BLACK;
}

static void apply(struct op op)
{
    REQUIRE(scene_apply(&scene, &op, &fault));
}

static const struct widget *first_widget(void)
{
    REQUIRE(scene.content.layers[0]->widget_count == 1);
    return scene.content.layers[0]->widgets[0];
}

static int frame_ink(void)
{
    int count = 0;
    for (size_t i = 0; i < bitmap_size(&scene.frame); i++)
        count += __builtin_popcount(scene.frame.bits[i]);
    return count;
}

TEST(ttl_counts_from_the_last_drawing_even_when_hidden)
{
    stage_set(128, 64, 1);
    add_layer("alert", strip, (struct layer_options){.z = 1, .ttl = 1000}, INK_BLACK);
    add_layer("cover", screen, (struct layer_options){.z = 2}, INK_WHITE);
    CU_ASSERT_EQUAL(stage_wait(600), 400);
    CU_ASSERT(fill("alert", strip, INK_BLACK));
    CU_ASSERT_EQUAL(stage_wait(999), 1);
    CU_ASSERT_EQUAL(stage_wait(1), NEVER);
    CU_ASSERT_FALSE(fill("alert", strip, INK_BLACK));
    CU_ASSERT_EQUAL(fault.code, FAULT_STATE);
}

TEST(what_was_under_an_alert_comes_back)
{
    stage_set(128, 64, 1);
    add_layer("alert", strip, (struct layer_options){.z = 1, .ttl = 50}, INK_WHITE);
    fill(MAIN_LAYER, (struct rect){5, 5, 1, 1}, INK_BLACK);
    stage_wait(49);
    CU_ASSERT_EQUAL(frame_ink(), 0);
    stage_wait(1);
    CU_ASSERT(is_black(5, 5) && frame_ink() == 1);
}

TEST(a_stale_layer_of_any_size_is_marked_until_it_is_drawn_in)
{
    static const struct rect areas[] = {{0, 0, 128, 64}, {9, 9, 30, 8}, {127, 63, 1, 1}};
    for (size_t i = 0; i < COUNT_OF(areas); i++) {
        stage_set(128, 64, 1);
        add_layer("a", areas[i], (struct layer_options){.z = 1, .ttl = 50, .marks_stale = true},
                  INK_WHITE);
        CU_ASSERT(stage_wait(49) == 1 && frame_ink() == 0);
        CU_ASSERT(stage_wait(1) == NEVER && frame_ink() > 0);
        fill("a", (struct rect){0, 0, 1, 1}, INK_WHITE);
        CU_ASSERT(stage_wait(0) == 50 && frame_ink() == 0);
    }
}

TEST(repeating_the_ttl_is_not_drawing)
{
    stage_set(128, 64, 1);
    add_layer("a", strip, (struct layer_options){.z = 1, .ttl = 100}, INK_BLACK);
    stage_wait(60);
    apply(
        (struct op){.kind = OP_LAYER, .layer = named("a"), .arrange = {CHANGES_TTL, {.ttl = 100}}});
    CU_ASSERT_EQUAL(stage_wait(0), 40);
}

TEST(layers_that_dwell_take_turns)
{
    stage_set(128, 64, 1);
    add_layer("a", (struct rect){0, 0, 1, 1}, (struct layer_options){.z = 1, .dwell = 300},
              INK_BLACK);
    CU_ASSERT_EQUAL(stage_wait(0), NEVER);
    add_layer("b", (struct rect){1, 0, 1, 1}, (struct layer_options){.z = 1, .dwell = 500},
              INK_BLACK);
    add_layer("c", (struct rect){2, 0, 1, 1}, (struct layer_options){.z = 2, .dwell = 100},
              INK_BLACK);
    CU_ASSERT(stage_wait(0) == 300 && is_black(0, 0) && !is_black(1, 0) && is_black(2, 0));
    CU_ASSERT(stage_wait(300) == 500 && !is_black(0, 0) && is_black(1, 0) && is_black(2, 0));
    CU_ASSERT(stage_wait(510) == 290 && is_black(0, 0) && !is_black(1, 0));
    apply((struct op){.kind = OP_DROP, .layer = named("a")});
    CU_ASSERT(stage_wait(0) == NEVER && is_black(1, 0));
}

TEST(a_marquee_moves_at_its_speed_and_comes_round)
{
    stage_set(128, 64, 1);
    apply(marquee(MAIN_LAYER, strip, 10, "你a好bc世界"));
    const struct bitmap *whole = &first_widget()->picture;
    for (int step = 0; step < 2 * whole->width; step++) {
        REQUIRE(stage_wait(step ? 100 : 0) == 100);
        int wrong = 0;
        for (int i = 0; i < 48 * 16; i++)
            wrong += bitmap_get(&scene.frame, i % 48, i / 48) !=
                     (i % 48 < 40 ? bitmap_get(whole, (i % 48 + step) % whole->width, i / 48) : 0);
        REQUIRE(wrong == 0);
    }
}

TEST(the_same_marquee_keeps_its_place_and_a_new_one_starts_afresh)
{
    stage_set(128, 64, 1);
    apply(marquee(MAIN_LAYER, strip, 10, "你好世界"));
    stage_wait(700);
    apply(marquee(MAIN_LAYER, strip, 10, "你好世界"));
    stage_wait(0);
    CU_ASSERT_EQUAL(first_widget()->marquee.offset, 7);
    scene_begin(&scene);
    fill(MAIN_LAYER, screen, INK_WHITE);
    apply(marquee(MAIN_LAYER, strip, 10, "你好世界"));
    scene_end(&scene, true);
    stage_wait(100);
    CU_ASSERT_EQUAL(first_widget()->marquee.offset, 8);
    apply(marquee(MAIN_LAYER, strip, 10, "你好世界!"));
    stage_wait(0);
    CU_ASSERT_EQUAL(first_widget()->marquee.offset, 0);
}

TEST(a_marquee_rests_at_the_start_of_each_round)
{
    stage_set(128, 64, 1);
    struct op op = marquee(MAIN_LAYER, strip, 10, "你好世界");
    op.widget->marquee.motion.pause = 2000;
    apply(op);
    const struct marquee *moving = &first_widget()->marquee;
    for (int round = 0; round < 2; round++) {
        CU_ASSERT(stage_wait(round ? 100 : 0) == 2100 && moving->offset == 0);
        CU_ASSERT(stage_wait(2099) == 1 && moving->offset == 0);
        for (int step = 1; step < moving->length; step++)
            REQUIRE(stage_wait(step == 1 ? 1 : 100) == 100 && moving->offset == step);
    }
}

TEST(a_held_key_moves_a_number_ever_faster_but_starts_with_single_steps)
{
    const struct decimal_range port = {0, 0, 65535, 1}, volume = {0, 0, 10, 1};
    int64_t moved = 0;
    for (int repeats = 0; repeats <= 45; repeats++) {
        int64_t stride = decimal_stride(&port, repeats);
        CU_ASSERT(repeats > 8 ? stride > 1 && stride <= 65535 / 12 : stride == 1);
        CU_ASSERT_EQUAL(decimal_stride(&volume, repeats), 1);
        moved += stride;
    }
    CU_ASSERT(moved >= 65535);
}

TEST(no_timer_runs_for_what_cannot_be_seen)
{
    stage_set(128, 64, 1);
    apply(marquee(MAIN_LAYER, strip, 10, "你好世界"));
    add_layer("left", (struct rect){0, 0, 20, 16}, (struct layer_options){.z = 1}, INK_WHITE);
    CU_ASSERT_EQUAL(stage_wait(0), 100);
    add_layer("right", (struct rect){20, 0, 20, 16}, (struct layer_options){.z = 1}, INK_WHITE);
    CU_ASSERT_EQUAL(stage_wait(0), NEVER);
    apply((struct op){.kind = OP_DROP, .layer = named("left")});
    CU_ASSERT_EQUAL(stage_wait(0), 100);
    apply((struct op){.kind = OP_SETTING, .setting = {SET_DISPLAY, DISPLAY_SLEEP, 0, 0}});
    CU_ASSERT_EQUAL(stage_wait(0), NEVER);
    apply((struct op){.kind = OP_SETTING, .setting = {SET_DISPLAY, DISPLAY_ON, 0, 0}});
    fill(MAIN_LAYER, strip, INK_WHITE);
    CU_ASSERT_EQUAL(stage_wait(0), NEVER);
}

/* Digit n is drawn as n pixels. */
static void define_digits(void)
{
    for (int digit = 0; digit < 10; digit++) {
        struct custom_glyph glyph = {.character = (uint32_t)('0' + digit), .width = 10};
        memset(glyph.bits, 1, (size_t)digit);
        apply((struct op){.kind = OP_GLYPH, .glyph = &glyph});
    }
}

TEST(a_clock_wakes_when_its_text_can_change)
{
    stage_set(128, 64, 1);
    define_digits();
    apply(clock_at(MAIN_LAYER, 0, 0, "%S"));
    CU_ASSERT(stage_wait(250) == 750 && frame_ink() == 0);
    CU_ASSERT(stage_wait(750) == 1000 && frame_ink() == 1);
    CU_ASSERT(stage_wait(46 * 1000) == 1000 && frame_ink() == 4 + 7);
    apply(clock_at(MAIN_LAYER, 0, 0, "%M"));
    CU_ASSERT_EQUAL(stage_wait(0), 13 * 1000);
}

TEST(a_clock_in_a_stale_layer_stops)
{
    stage_set(128, 64, 1);
    define_digits();
    add_layer("a", screen, (struct layer_options){.z = 1, .ttl = 1500, .marks_stale = true},
              INK_WHITE);
    apply(clock_at("a", 0, 0, "%S"));
    stage_wait(1000);
    CU_ASSERT_EQUAL(stage_wait(500), NEVER);
    int ink = frame_ink();
    stage_wait(5000);
    CU_ASSERT_EQUAL(frame_ink(), ink);
}
