#include "tests/unit/stage.h"
#include "daemon/scene/frame.h"

#include "tests/unit/unit.h"

struct scene scene;
struct fault fault;

static struct rom *rom;
static struct fonts *fonts;
static struct widget *last_widget;

void stage_set(int width, int height, int depth)
{
    if (!fonts) {
        rom = rom_open(NULL, NULL, &fault);
        fonts = fonts_open(&(struct fonts_config){0}, rom, &fault);
    }
    scene_release(&scene);
    REQUIRE(fonts && scene_init(&scene, width, height, depth, false));
    scene.fonts = fonts;
    scene.boot = 1;
    scene.now = (struct moment){5000, INT64_C(1800000000000)};
}

int64_t stage_wait(int64_t milliseconds)
{
    scene.now.uptime += milliseconds;
    scene.now.wall += milliseconds;
    int64_t next = scene_advance(&scene);
    scene_compose_frame(&scene, NULL, &(struct rect){0});
    return next == NEVER ? NEVER : next - scene.now.uptime;
}

struct layer_name named(const char *name)
{
    return layer_name(name, strlen(name));
}

const struct text *text_of(const char *utf8)
{
    static struct text text;
    REQUIRE(charset_decode(ENCODING_UTF8, utf8, strlen(utf8), &text, &fault));
    return &text;
}

bool fill(const char *name, struct rect area, enum ink ink)
{
    struct op op = {.kind = OP_FILL, .layer = named(name), .area = area, .ink = ink};
    return scene_apply(&scene, &op, &fault);
}

bool add_layer(const char *name, struct rect area, struct layer_options options, enum ink ink)
{
    struct op op = {
        .kind = OP_LAYER, .layer = named(name), .area = area, .arrange = {~0U, options}};
    return scene_apply(&scene, &op, &fault) &&
           fill(name, (struct rect){0, 0, area.width, area.height}, ink);
}

static struct op widget_op(const char *layer, struct widget *widget)
{
    REQUIRE(widget);
    widget_release(last_widget);
    last_widget = widget;
    return (struct op){.kind = OP_WIDGET, .layer = named(layer), .widget = widget};
}

struct op marquee(const char *layer, struct rect box, int speed, const char *utf8)
{
    struct text_style style = {.scale = 1, .x = box.x, .y = box.y};
    return widget_op(layer,
                     widget_new_marquee(&(struct typesetter){.fonts = fonts}, text_of(utf8), &style,
                                        box, 1, (struct marquee_motion){.speed = speed}, &fault));
}

struct op clock_at(const char *layer, int x, int y, const char *format)
{
    struct op op = widget_op(layer, widget_new(WIDGET_CLOCK, &fault));
    const struct text *text = text_of(format);
    op.widget->clock = (struct clock){.style = {.scale = 1, .x = x, .y = y}, .font = "8x16"};
    REQUIRE(clock_format_parse(text->characters, text->length, &op.widget->clock.format, &fault));
    struct surroundings around = scene_surroundings(&scene, bitmap_bounds(&scene.frame));
    widget_update(op.widget, &(struct typesetter){.fonts = fonts, .custom = scene.content.glyphs},
                  &around);
    return op;
}
