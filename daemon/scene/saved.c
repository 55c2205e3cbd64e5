#include "daemon/scene/saved.h"

static const char magic[] = "JLXSTATE";

static void code_gone(struct codec *codec, struct gone_layer *gone)
{
    gone->name = code_layer_name(codec, gone->name);
    gone->revision = code_revision(codec, gone->revision);
    gone->was_owned = code_flag(codec, gone->was_owned);
}

/* They follow the content, so that a picture that is only drawn again need not be written again. */
static void code_revisions(struct codec *codec, struct content *content, int count)
{
    struct layer **layers = content->layers;
    content->unglyph_revision = code_revision(codec, content->unglyph_revision);
    for (int i = 0; content->glyphs && i < content->glyphs->count; i++)
        content->glyphs->sorted[i].revision =
            code_revision(codec, content->glyphs->sorted[i].revision);
    for (int i = 0; i < count; i++) {
        layers[i]->revision = code_revision(codec, layers[i]->revision);
        layers[i]->serial = code_serial(codec, layers[i]->serial);
    }
}

static void save_history(struct codec *codec, const struct scene *scene, int owned_count)
{
    const struct history *history = &scene->history;
    const int64_t *current = scene->content.setting_revisions;
    code_revision(codec, history->forgotten);
    for (int i = 0; i < SETTING_COUNT; i++)
        code_revision(codec, current[i] != 0 ? current[i] : history->settings[i]);
    code_int(codec, history->count + owned_count, 0, GONE_LAYERS_MAX + LAYERS_MAX);
    for (int i = 0; i < history->count; i++) {
        struct gone_layer gone = history->gone[i];
        code_gone(codec, &gone);
    }
    for (int i = 0; i < scene->content.layer_count; i++) {
        const struct layer *layer = scene->content.layers[i];
        if (layer->options.owner != 0)
            code_gone(codec, &(struct gone_layer){.name = layer->name,
                                                  .revision = layer->revision,
                                                  .was_owned = true});
    }
}

static void add_to_summary(struct saved_summary *summary, int64_t revision)
{
    summary->revisions += (uint64_t)revision + 1; /* a layer of the splash counts too */
    summary->boots += (uint64_t)(revision / REVISIONS_PER_BOOT);
}

struct saved_summary scene_summarize(const struct scene *scene)
{
    const struct content *content = &scene->content;
    struct saved_summary summary = {0};
    for (int i = 0; content->glyphs && i < content->glyphs->count; i++)
        add_to_summary(&summary, content->glyphs->sorted[i].revision);
    for (int i = 0; i < content->layer_count; i++)
        if (content->layers[i]->options.owner == 0)
            add_to_summary(&summary, content->layers[i]->revision);
    return summary;
}

bool scene_save(const struct scene *scene, bool keeps_transient, struct buffer *out,
                size_t *content_end)
{
    struct content content = scene->content;
    struct codec codec = codec_start_writing(scene, magic, out);
    codec.keeps_transient = keeps_transient;
    int count = code_int(&codec, content.glyphs ? content.glyphs->count : 0, 0, CUSTOM_GLYPHS_MAX);
    for (int i = 0; i < count; i++)
        code_glyph(&codec, &content.glyphs->sorted[i]);
    count = 0;
    for (int i = 0; i < content.layer_count; i++)
        if (content.layers[i]->options.owner == 0)
            content.layers[count++] = content.layers[i];
    code_int(&codec, count, 1, LAYERS_MAX);
    for (int i = 0; i < count; i++)
        code_layer(&codec, content.layers[i]);
    *content_end = out->end;
    code_revisions(&codec, &content, count);
    save_history(&codec, scene, content.layer_count - count);
    return !codec.has_failed;
}

static void read_content(struct codec *codec, struct content *content)
{
    struct fault ignored;
    for (int left = code_int(codec, 0, 0, CUSTOM_GLYPHS_MAX); left > 0 && !codec->has_failed;
         left--) {
        struct custom_glyph glyph = {.revision = 1};
        code_glyph(codec, &glyph);
        if (!custom_glyphs_define(&content->glyphs, &glyph, &ignored))
            codec->has_failed = codec->lacks_memory = true;
    }
    for (int left = code_int(codec, 0, 1, LAYERS_MAX); left > 0 && !codec->has_failed; left--) {
        struct layer *layer = code_layer(codec, NULL);
        if (!layer)
            break;
        codec->has_failed |= content_find(content, &layer->name) >= 0;
        layer->revision = 1;
        content->layers[content->layer_count++] = layer;
    }
    if (codec->version >= 2)
        code_revisions(codec, content, content->layer_count);
}

static void read_history(struct codec *codec, struct scene *scene)
{
    if (codec->version == 2)
        code_revision(codec, 0); /* the newest of all, which is not needed */
    scene->history.forgotten = code_revision(codec, 0);
    for (int i = 0; i < SETTING_COUNT; i++)
        scene->history.settings[i] = code_revision(codec, 0);
    for (int left = code_int(codec, 0, 0, GONE_LAYERS_MAX + LAYERS_MAX);
         left > 0 && !codec->has_failed; left--) {
        struct gone_layer gone = {0};
        code_gone(codec, &gone);
        history_note(&scene->history, &gone);
    }
}

static bool adopt_content(struct scene *scene, const struct codec *codec,
                          const struct content *saved, struct rect *screen, struct fault *fault)
{
    struct layer_name name = layer_name(MAIN_LAYER, strlen(MAIN_LAYER));
    int index = content_find(saved, &name);
    *screen = index < 0 ? bitmap_bounds(&scene->frame) : saved->layers[index]->area;
    for (int i = 0; i < saved->layer_count; i++)
        if (!saved_layer_suits(scene, codec, saved->layers[i], *screen, fault) ||
            !saved_layer_adopt(scene, codec, saved->layers[i], fault))
            return false;
    custom_glyphs_release(scene->content.glyphs);
    scene->content.glyphs = custom_glyphs_share(saved->glyphs);
    scene->content.unglyph_revision = saved->unglyph_revision;
    return true;
}

bool scene_restore(struct scene *scene, const uint8_t *bytes, size_t size, struct rect *screen,
                   struct fault *fault)
{
    struct codec codec;
    struct content saved = {0};
    if (!codec_start_reading(&codec, scene, magic, bytes, size, fault))
        return false;
    read_content(&codec, &saved);
    if (codec.version >= 2)
        read_history(&codec, scene);
    scene_begin(scene);
    bool is_done =
        codec_finish_reading(&codec, fault) && adopt_content(scene, &codec, &saved, screen, fault);
    scene_end(scene, is_done);
    content_release(&saved);
    if (!is_done)
        scene->history = (struct history){0};
    return is_done;
}
