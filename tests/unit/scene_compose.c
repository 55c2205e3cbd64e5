/* The scene against a reference that keeps one number a pixel and recomputes everything. */
#include "daemon/scene/frame.h"
#include "tests/unit/stage.h"
#include "tests/unit/unit.h"

enum { WIDTH = 72, HEIGHT = 40, NAMES = 6 };

static struct reference {
    struct plain_layer {
        bool exists;
        int z, birth;
        struct rect area;
        uint8_t level[HEIGHT][WIDTH];
    } layers[NAMES];
    int births;
} reference;

static int expected_level(int x, int y)
{
    const struct plain_layer *front = &reference.layers[0];
    for (const struct plain_layer *each = front + 1; each < reference.layers + NAMES; each++)
        if (each->exists && rect_covers(each->area, (struct rect){x, y, 1, 1}) &&
            (each->z > front->z || (each->z == front->z && each->birth > front->birth)))
            front = each;
    return front->level[y - front->area.y][x - front->area.x];
}

static struct rect random_area(int width, int height)
{
    return (struct rect){unit_random(0, width - 1), unit_random(0, height - 1),
                         unit_random(1, WIDTH), unit_random(1, HEIGHT)};
}

static void arrange(struct plain_layer *layer, struct op *op)
{
    op->kind = OP_LAYER;
    op->area = random_area(WIDTH, HEIGHT);
    op->arrange.changes = CHANGES_AREA | CHANGES_Z;
    op->arrange.options = (struct layer_options){.z = unit_random(-1, 2)};
    if (!layer->exists)
        *layer = (struct plain_layer){.exists = true, .birth = ++reference.births};
    layer->z = op->arrange.options.z;
    layer->area = op->area;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            if (x >= op->area.width || y >= op->area.height)
                layer->level[y][x] = 0;
}

static void scroll(struct plain_layer *layer, struct op *op)
{
    struct plain_layer before = *layer;
    op->kind = OP_SCROLL;
    op->rows = unit_random(-20, 20);
    for (int y = 0; y < layer->area.height; y++)
        for (int x = 0; x < WIDTH; x++)
            layer->level[y][x] = y + op->rows >= 0 && y + op->rows < layer->area.height
                                     ? before.level[y + op->rows][x]
                                     : 0;
}

static void draw(struct plain_layer *layer, struct op *op, int depth)
{
    static uint8_t storage[SCREEN_BYTES_MAX];
    static const enum op_kind kinds[] = {OP_BLIT, OP_FILL, OP_OUTLINE};
    struct rect area = op->area = random_area(layer->area.width, layer->area.height);
    int mode = unit_random(0, 2);
    op->kind = kinds[unit_random(0, 2)];
    op->ink = (enum ink)mode;
    if (op->kind == OP_BLIT) {
        op->blit.picture = bitmap_over(storage, area.width, area.height, unit_random(1, depth));
        op->blit.blend = (enum blend)mode;
        op->blit.cells = NULL;
    }
    for (int y = 0; y < area.height && area.y + y < layer->area.height; y++) {
        for (int x = 0; x < area.width && area.x + x < layer->area.width; x++) {
            uint8_t *level = &layer->level[area.y + y][area.x + x];
            bool is_edge = x == 0 || y == 0 || x == area.width - 1 || y == area.height - 1;
            if (op->kind == OP_BLIT) {
                int drawn = op->blit.picture.depth == 1 ? 3 * unit_random(0, 1) : unit_random(0, 3);
                bitmap_set(&op->blit.picture, x, y, drawn);
                *level = mode == BLEND_COPY ? drawn
                         : mode == BLEND_OR ? *level | drawn
                                            : *level ^ drawn;
            } else if (op->kind == OP_FILL || is_edge) {
                *level = mode == INK_BLACK ? 3 : mode == INK_WHITE ? 0 : *level ^ 3;
            }
        }
    }
}

static struct op random_op(int depth)
{
    int index = unit_random(0, NAMES - 1);
    int choice = unit_random(0, 9);
    char name[] = {(char)('a' + index), '\0'};
    struct plain_layer *layer = &reference.layers[index];
    struct op op = {.layer = named(index ? name : MAIN_LAYER)};
    if (index > 0 && (!layer->exists || choice == 0)) {
        arrange(layer, &op);
    } else if (index > 0 && choice == 1) {
        op.kind = OP_DROP;
        layer->exists = false;
    } else if (choice == 2) {
        scroll(layer, &op);
    } else {
        draw(layer, &op, depth);
    }
    return op;
}

static void run_batch(int depth)
{
    static struct reference before;
    size_t pool = 0;
    struct batch batch = {.pool_used = &pool};
    before = reference;
    for (int left = unit_random(0, 8); left > 0; left--) {
        struct op op = random_op(depth);
        REQUIRE(batch_add(&batch, &scene, &op, &fault));
    }
    bool is_spoilt = unit_random(0, 2) == 0;
    if (is_spoilt) {
        REQUIRE(batch_add(&batch, &scene, &(struct op){.kind = OP_FILL, .layer = named("gone")},
                          &fault));
        reference = before;
    }
    REQUIRE(batch_commit(&batch, &scene, &fault) == !is_spoilt);
    batch_release(&batch);
}

static void check_frame(void)
{
    static uint8_t storage[SCREEN_BYTES_MAX];
    struct bitmap before = scene.frame;
    before.bits = memcpy(storage, scene.frame.bits, bitmap_size(&before));
    struct rect reported = {0}, changed = {0};
    int wrong = 0;
    scene_advance(&scene);
    scene_compose_frame(&scene, NULL, &reported);
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            wrong += bitmap_get(&scene.frame, x, y) != expected_level(x, y);
            if (bitmap_get(&before, x, y) != expected_level(x, y))
                changed = rect_union(changed, (struct rect){x, y, 1, 1});
        }
    }
    REQUIRE(wrong == 0 && reported.width == changed.width);
    /* It may be rounded out to whole pages. */
    REQUIRE(rect_is_empty(changed) ||
            (rect_covers(reported, changed) && reported.height < changed.height + 16));
}

TEST(random_scenes_match_the_reference)
{
    for (int round = 0; round < 12; round++) {
        int depth = 1 + round % 2;
        stage_set(WIDTH, HEIGHT, depth);
        reference =
            (struct reference){.layers[0] = {.exists = true, .area = {0, 0, WIDTH, HEIGHT}}};
        for (int step = 0; step < 120; step++) {
            if (step % 4 == 0) {
                run_batch(depth);
            } else {
                struct op op = random_op(depth);
                REQUIRE(scene_apply(&scene, &op, &fault));
            }
            if (unit_random(0, 1))
                check_frame();
        }
    }
}
