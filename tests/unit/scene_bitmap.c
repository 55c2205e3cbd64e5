/* Drawing one bitmap on another, against the same done pixel by pixel. */
#include "daemon/gfx/bitmap.h"
#include "tests/unit/unit.h"

/* Mostly whole pages, which are copied in one piece. */
static int random_rows(int low_page, int high_page)
{
    return 8 * unit_random(low_page, high_page) + (unit_random(0, 3) ? 0 : unit_random(1, 7));
}

/* On the heap, so that AddressSanitizer sees a word that runs over. */
static bool make_noise(struct bitmap *bitmap, int width, int height)
{
    if (!bitmap_init(bitmap, width, height, unit_random(0, 5) ? 1 : 2))
        return false;
    for (int i = 0; i < width * height; i++)
        bitmap_set(bitmap, i % width, i / width, unit_random(LEVEL_WHITE, LEVEL_BLACK));
    return true;
}

static void draw_by_pixels(struct bitmap *target, struct rect clip, const struct bitmap *source,
                           int x, int y, enum blend blend)
{
    struct rect area = rect_intersection(clip, rect_moved(bitmap_bounds(source), x, y));
    for (int row = area.y; row < area.y + area.height; row++) {
        for (int column = area.x; column < area.x + area.width; column++) {
            int level = bitmap_get(source, column - x, row - y);
            int under = blend == BLEND_COPY ? 0 : bitmap_get(target, column, row);
            bitmap_set(target, column, row, blend == BLEND_XOR ? level ^ under : level | under);
        }
    }
}

TEST(drawing_matches_the_pixels_on_and_off_the_pages)
{
    int wrong = 0;
    for (int round = 0; round < 4000; round++) {
        struct bitmap target;
        struct bitmap source;
        struct bitmap expected;
        REQUIRE(make_noise(&target, unit_random(24, 48), random_rows(2, 4)));
        REQUIRE(make_noise(&source, unit_random(1, 26), random_rows(1, 2)));
        REQUIRE(bitmap_clone(&expected, &target));
        int x = unit_random(-3, 26);
        int y = random_rows(-1, 2);
        enum blend blend = unit_random(0, 2) ? BLEND_COPY : (enum blend)unit_random(1, 2);
        struct rect clip = {-9, -9, 99, 99};
        if (unit_random(0, 3) == 0)
            clip = (struct rect){unit_random(0, 9), unit_random(0, 9), 24, 16};
        draw_by_pixels(&expected, clip, &source, x, y, blend);
        bitmap_draw(&target, clip, &source, x, y, blend);
        wrong += !bitmap_equal(&target, &expected);
        bitmap_release(&target);
        bitmap_release(&source);
        bitmap_release(&expected);
    }
    CU_ASSERT_EQUAL(wrong, 0);
}

TEST(a_stencil_moves_each_pixel_towards_its_ink)
{
    int wrong = 0;
    for (int round = 0; round < 600; round++) {
        struct bitmap target;
        struct bitmap stencil;
        struct bitmap before;
        struct bitmap inked;
        REQUIRE(make_noise(&target, unit_random(9, 30), random_rows(2, 3)));
        REQUIRE(make_noise(&stencil, unit_random(1, 26), random_rows(1, 2)));
        REQUIRE(bitmap_clone(&before, &target) && bitmap_clone(&inked, &target));
        int left = unit_random(-3, 9);
        int top = random_rows(-1, 1);
        enum ink ink = (enum ink)unit_random(INK_BLACK, INK_DARK);
        bitmap_fill(&inked, bitmap_bounds(&inked), ink);
        bitmap_draw(&target, bitmap_bounds(&target), &stencil, left, top, blend_with_ink(ink));
        for (int i = 0; i < target.width * target.height; i++) {
            int x = i % target.width;
            int y = i / target.width;
            int part = bitmap_get(&stencil, x - left, y - top);
            part = target.depth == 1 ? part / 2 * 3 : part;
            int thirds = bitmap_get(&before, x, y) * (3 - part) + bitmap_get(&inked, x, y) * part;
            wrong += bitmap_get(&target, x, y) != (thirds + 1) / 3;
        }
        bitmap_release(&target);
        bitmap_release(&stencil);
        bitmap_release(&before);
        bitmap_release(&inked);
    }
    CU_ASSERT_EQUAL(wrong, 0);
}

TEST(scrolling_in_place_matches_a_moved_copy)
{
    int wrong = 0;
    for (int round = 0; round < 300; round++) {
        struct bitmap scrolled;
        struct bitmap expected;
        REQUIRE(make_noise(&scrolled, unit_random(1, 20), random_rows(1, 4)));
        REQUIRE(bitmap_init(&expected, scrolled.width, scrolled.height, scrolled.depth));
        int rows = random_rows(-5, 5);
        draw_by_pixels(&expected, bitmap_bounds(&expected), &scrolled, 0, -rows, BLEND_COPY);
        bitmap_scroll(&scrolled, rows);
        wrong += !bitmap_equal(&scrolled, &expected);
        bitmap_release(&scrolled);
        bitmap_release(&expected);
    }
    CU_ASSERT_EQUAL(wrong, 0);
}
