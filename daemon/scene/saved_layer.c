/* A layer in the state file or in a saved form, and its way back into the scene. */
#include "daemon/scene/saved_template.h"
#include "protocol/verbs.h"

static void code_cells(struct codec *codec, struct layer *layer)
{
    layer->has_cells = code_flag(codec, layer->has_cells);
    for (int i = 0; layer->has_cells && i < TEXT_ROWS * TEXT_CELLS; i++) {
        uint32_t *cell = &layer->cells.at[i / TEXT_CELLS][i % TEXT_CELLS];
        *cell = (uint32_t)code_int(codec, (int)*cell, 0, 2 * CELL_RIGHT - 1);
        codec->has_failed |= (*cell & (i % 2 ? CELL_LEFT : CELL_RIGHT)) != 0;
    }
}

static void code_colour(struct codec *codec, bool *is_set, uint32_t *colour)
{
    enum { NONE = -1, WHITE = 0xFFFFFF };
    int value = code_int(codec, *is_set ? (int)*colour : NONE, NONE, WHITE);
    *is_set = value != NONE;
    *colour = (uint32_t)MAX(value, 0);
}

static void code_pictures(struct codec *codec, struct picture_areas *pictures)
{
    pictures->ink_is_light = code_flag(codec, pictures->ink_is_light);
    pictures->count = code_int(codec, pictures->count, 0, PICTURE_AREAS_MAX);
    for (int i = 0; i < pictures->count; i++) {
        pictures->at[i].area = code_rect(codec, pictures->at[i].area, 0);
        pictures->at[i].is_code = code_flag(codec, pictures->at[i].is_code);
    }
}

struct layer *code_layer(struct codec *codec, struct layer *layer)
{
    struct layer_name name = code_layer_name(codec, layer ? layer->name : (struct layer_name){0});
    struct rect area = code_rect(codec, layer ? layer->area : (struct rect){0}, 0);
    int depth = code_int(codec, layer ? layer->pixels.depth : 1, 1, 2);
    if (!layer && !(layer = layer_new(&name, area, depth))) {
        codec->has_failed = codec->lacks_memory = true;
        return NULL;
    }
    struct layer_options *options = &layer->options;
    options->z = code_int(codec, options->z, -COORDINATE_MAX, COORDINATE_MAX);
    options->ttl = code_long(codec, options->ttl, 0, CODEC_TIME_MAX);
    options->dwell = code_long(codec, options->dwell, 0, CODEC_TIME_MAX);
    options->marks_stale = code_flag(codec, options->marks_stale);
    /* Without a ttl it would make a redrawn picture count as a change. */
    layer->drawn_at = code_time(codec, options->ttl ? layer->drawn_at : 0);
    if (codec->version >= 2) {
        options->has_until = code_flag(codec, options->has_until);
        options->until = code_time(codec, options->until);
        options->takes_focus = code_flag(codec, options->takes_focus);
    }
    if (codec->version >= 3) {
        options->is_modal = code_flag(codec, options->is_modal);
        code_colour(codec, &options->has_fg, &options->fg);
        code_colour(codec, &options->has_bg, &options->bg);
        code_pictures(codec, &layer->pictures);
    } else {
        /* These versions do not say where a code is, so it could be anywhere. */
        layer->pictures = (struct picture_areas){
            codec->is_emissive, 1, {{bitmap_bounds(&layer->pixels), .is_code = true}}};
    }
    if (codec->version >= 3)
        code_template(codec, &layer->template);
    /* Its picture is painted afresh, so that no value that has gone can show. */
    if (layer->template)
        return layer;
    code_bytes(codec, layer->pixels.bits, bitmap_size(&layer->pixels));
    code_cells(codec, layer);
    code_widgets(codec, layer);
    return layer;
}

static bool uses_cgrom(const struct layer *layer)
{
    for (int i = 0; i < layer->widget_count; i++)
        if (widget_cells(layer->widgets[i]))
            return true;
    return memcmp(&layer->cells, &(struct cells){0}, sizeof layer->cells) != 0;
}

bool saved_layer_suits(const struct scene *scene, const struct codec *codec,
                       const struct layer *saved, struct rect screen, struct fault *fault)
{
    const struct bitmap *frame = &scene->frame;
    if (!rect_equal(screen, bitmap_bounds(frame)) || saved->area.width > frame->width ||
        saved->area.height > frame->height)
        return fail(fault, FAULT_RANGE, "it is for a screen of %dx%d, and this one is %dx%d",
                    screen.width, screen.height, frame->width, frame->height);
    if (!scene->has_colour && codec->is_emissive != scene->is_emissive)
        return fail(fault, FAULT_RANGE, "it is for an %s, and its QR codes would be negatives here",
                    codec->is_emissive ? "OLED" : "LCD");
    if (saved->pixels.depth > frame->depth)
        return fail(fault, FAULT_RANGE, "it is for a screen with greys");
    return (scene->has_text && scene->is_upright) || !uses_cgrom(saved) ||
           fail(fault, FAULT_RANGE, "it is for an ST7920 that is neither rotated nor mirrored");
}

/* Uptime starts again at boot, and a board without a battery cannot tell how long it was off. */
static void carry_times_over(const struct scene *scene, const struct codec *codec,
                             struct layer *layer)
{
    struct layer_options *options = &layer->options;
    int64_t now = scene->now.uptime;
    bool is_new_boot = codec->has_rebooted;
    layer->drawn_at = is_new_boot ? now - options->ttl : MIN(layer->drawn_at, now);
    if (is_new_boot && scene->now.wall < codec->saved_at.wall)
        options->until = MIN(options->until, scene->now.wall);
    for (int i = 0; i < layer->widget_count; i++)
        widget_carry_over(layer->widgets[i], scene->now, is_new_boot);
    if (layer->template)
        template_carry_over(layer->template, now, is_new_boot);
}

/* Whatever a file says, main has only the options that LAYER can give it. */
static struct layer_options options_for_main(const struct layer_options *saved)
{
    return (struct layer_options){.takes_focus = saved->takes_focus,
                                  .listener = saved->listener,
                                  .has_fg = saved->has_fg,
                                  .fg = saved->fg,
                                  .has_bg = saved->has_bg,
                                  .bg = saved->bg};
}

bool saved_layer_adopt(struct scene *scene, const struct codec *codec, const struct layer *saved,
                       struct fault *fault)
{
    bool is_main = layer_name_is_main(&saved->name);
    struct layer *layer = layer_new(
        &saved->name, is_main ? bitmap_bounds(&scene->frame) : saved->area, scene->frame.depth);
    if (!layer)
        return fail_no_memory(fault);
    bitmap_draw(&layer->pixels, bitmap_bounds(&layer->pixels), &saved->pixels, 0, 0, BLEND_COPY);
    layer->options = is_main ? options_for_main(&saved->options) : saved->options;
    layer->serial = is_main ? MAIN_SERIAL : saved->serial;
    layer->revision = saved->revision;
    layer->drawn_at = saved->drawn_at;
    layer->pictures = saved->pictures;
    layer->has_cells = saved->has_cells;
    layer->cells = saved->cells;
    layer->template = template_share(saved->template);
    for (; layer->widget_count < saved->widget_count; layer->widget_count++) {
        layer->widgets[layer->widget_count] = saved->widgets[layer->widget_count];
        layer->widgets[layer->widget_count]->refs++;
    }
    carry_times_over(scene, codec, layer);
    int index = content_find(&scene->content, &saved->name);
    if (index >= 0)
        scene_remove(scene, index);
    return scene_insert(scene, layer, fault) && scene_check_limits(scene, fault);
}
