#include "daemon/scene/saved.h"
#include "tests/unit/stage.h"
#include "tests/unit/unit.h"

static struct buffer saved;

static void save_a_busy_scene(void)
{
    stage_set(128, 64, 1);
    struct custom_glyph glyph = {.character = 0xE000, .width = 3, .bits = {1, 2, 3, 4, 5, 6}};
    REQUIRE(scene_apply(&scene, &(struct op){.kind = OP_GLYPH, .glyph = &glyph}, &fault));
    fill(MAIN_LAYER, (struct rect){3, 3, 100, 50}, INK_DARK);
    add_layer("short", (struct rect){1, 2, 30, 9}, (struct layer_options){.z = 2, .ttl = 900},
              INK_BLACK);
    add_layer("lasting", (struct rect){50, 20, 70, 40}, (struct layer_options){.z = 1}, INK_LIGHT);
    add_layer("owned", (struct rect){0, 0, 9, 9}, (struct layer_options){.z = -1, .owner = 7},
              INK_BLACK);
    struct op op = marquee("lasting", (struct rect){0, 0, 40, 16}, 10, "你好a世界");
    REQUIRE(scene_apply(&scene, &op, &fault));
    op = clock_at("lasting", 0, 20, "\xEE\x80\x80%H");
    REQUIRE(scene_apply(&scene, &op, &fault));
    stage_wait(300);
    jlx_buffer_release(&saved);
    REQUIRE(scene_save(&scene, false, &saved, &(size_t){0}));
    codec_seal(&saved);
}

static bool restore(size_t size)
{
    return scene_restore(&scene, (const uint8_t *)saved.bytes, size, &(struct rect){0}, &fault);
}

static bool has_layer(const char *name)
{
    struct layer_name wanted = named(name);
    return content_find(&scene.content, &wanted) >= 0;
}

TEST(a_restored_scene_goes_on_as_the_old_one_would)
{
    save_a_busy_scene();
    struct bitmap expected;
    stage_wait(500);
    REQUIRE(bitmap_clone(&expected, &scene.frame));
    stage_set(128, 64, 1);
    stage_wait(800);
    CU_ASSERT(restore(saved.end));
    stage_wait(0);
    CU_ASSERT(bitmap_equal(&scene.frame, &expected));
    bitmap_release(&expected);
    CU_ASSERT(has_layer("short") && has_layer("lasting") && !has_layer("owned"));
    stage_wait(100);
    CU_ASSERT_FALSE(has_layer("short"));
}

TEST(after_a_reboot_layers_with_a_ttl_count_as_expired)
{
    save_a_busy_scene();
    stage_set(128, 64, 1);
    scene.now.uptime = 10;
    CU_ASSERT(restore(saved.end));
    stage_wait(0);
    CU_ASSERT(has_layer("lasting") && !has_layer("short"));
}

TEST(the_boot_id_tells_a_reboot_from_a_restart_whatever_the_clocks_say)
{
    for (int64_t boot = 1; boot <= 2; boot++) {
        save_a_busy_scene();
        stage_set(128, 64, 1);
        stage_wait(400);
        scene.boot = boot;
        scene.now.wall += boot == 1 ? 3600000 : 0;
        CU_ASSERT(restore(saved.end));
        stage_wait(0);
        CU_ASSERT_EQUAL(has_layer("short"), boot == 1);
    }
}

TEST(a_scene_carries_over_to_greys_but_is_not_cut_to_another_size)
{
    save_a_busy_scene();
    stage_set(96, 192, 2);
    CU_ASSERT(!restore(saved.end) && fault.code == FAULT_RANGE && scene.content.layer_count == 1);
    stage_set(128, 64, 2);
    stage_wait(300);
    CU_ASSERT(restore(saved.end));
    stage_wait(0);
    CU_ASSERT_EQUAL(bitmap_get(&scene.frame, 30, 10), LEVEL_BLACK);
}

TEST(damage_anywhere_is_noticed_and_changes_nothing)
{
    save_a_busy_scene();
    stage_set(128, 64, 1);
    for (size_t at = 0; at < saved.end; at++) {
        saved.bytes[at] ^= 0x10;
        REQUIRE(!restore(saved.end) && !restore(at));
        saved.bytes[at] ^= 0x10;
    }
    CU_ASSERT(scene.content.layer_count == 1 && !scene.content.glyphs);
}
