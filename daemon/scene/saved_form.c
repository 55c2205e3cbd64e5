#include "daemon/scene/saved_form.h"

#include "daemon/scene/focus.h"

static const char magic[] = "JLXSAVED";

static struct version layer_version(const struct scene *scene, const struct layer_name *name,
                                    uint64_t session)
{
    const struct layer *layer = scene_layer(scene, name);
    if (layer) {
        bool is_anothers = layer->options.owner != 0 && layer->options.owner != session;
        return (struct version){is_anothers ? 0 : layer->revision, false};
    }
    const struct gone_layer *gone = history_find(&scene->history, name);
    return (struct version){gone && !gone->was_owned ? gone->revision : 0, true};
}

struct version subject_version(const struct scene *scene, const struct subject *subject,
                               uint64_t session)
{
    const struct content *content = &scene->content;
    if (subject->kind == SUBJECT_LAYER)
        return layer_version(scene, &subject->name, session);
    /* A sum, as a restored part can be older than the newest. It may wrap, which does no harm. */
    uint64_t sum = subject->kind == SUBJECT_GLYPHS ? (uint64_t)content->unglyph_revision : 0;
    for (int i = 0; subject->kind == SUBJECT_SETTINGS && i < SETTING_COUNT; i++)
        sum += (uint64_t)content->setting_revisions[i];
    for (int i = 0;
         subject->kind == SUBJECT_GLYPHS && content->glyphs && i < content->glyphs->count; i++)
        sum += (uint64_t)content->glyphs->sorted[i].revision;
    return (struct version){(int64_t)(sum % REVISION_THIS_BOOT), false};
}

/* A layer's form. */
struct layer_form {
    int64_t revision;
    bool is_owned, is_listened_to;
    struct rect screen;
    struct layer *layer; /* NULL if it has gone */
};

static void code_layer_form(struct codec *codec, struct layer_form *form)
{
    form->revision = code_revision(codec, form->revision);
    if (!code_flag(codec, form->layer != NULL))
        return;
    form->is_owned = code_flag(codec, form->is_owned);
    form->is_listened_to = code_flag(codec, form->is_listened_to);
    form->screen = code_rect(codec, form->screen, 0);
    if ((form->layer = code_layer(codec, form->layer)))
        form->layer->serial = code_serial(codec, form->layer->serial);
}

static void code_settings(struct codec *codec, struct panel_settings *settings, int64_t *revisions)
{
    for (int i = 0; i < SETTING_COUNT; i++)
        revisions[i] = code_revision(codec, revisions[i]);
    settings->contrast = code_int(codec, settings->contrast, 0, 63);
    settings->backlight = code_int(codec, settings->backlight, 0, 100);
    settings->invert = code_flag(codec, settings->invert);
    settings->display =
        (enum display_mode)code_int(codec, (int)settings->display, DISPLAY_ON, DISPLAY_TEST);
    settings->cursor =
        (enum cursor_style)code_int(codec, (int)settings->cursor, CURSOR_OFF, CURSOR_BLINK);
    settings->cursor_row = code_int(codec, settings->cursor_row, 0, TEXT_ROWS - 1);
    settings->cursor_cell = code_int(codec, settings->cursor_cell, 0, TEXT_CELLS - 1);
}

static void code_glyphs(struct codec *codec, struct content *content)
{
    struct fault ignored;
    content->unglyph_revision = code_revision(codec, content->unglyph_revision);
    int count = code_int(codec, content->glyphs ? content->glyphs->count : 0, 0, CUSTOM_GLYPHS_MAX);
    for (int i = 0; i < count && !codec->has_failed; i++) {
        struct custom_glyph glyph =
            codec->out && content->glyphs ? content->glyphs->sorted[i] : (struct custom_glyph){0};
        code_glyph(codec, &glyph);
        glyph.revision = code_revision(codec, glyph.revision);
        codec->has_failed |= glyph.character < ' ';
        if (!codec->out && !custom_glyphs_define(&content->glyphs, &glyph, &ignored))
            codec->has_failed = codec->lacks_memory = true;
    }
}

static void code_subject(struct codec *codec, const struct subject *subject)
{
    code_int(codec, (int)subject->kind, (int)subject->kind, (int)subject->kind);
    struct layer_name name =
        subject->kind == SUBJECT_LAYER ? code_layer_name(codec, subject->name) : subject->name;
    codec->has_failed |= !layer_name_equal(&name, &subject->name);
}

bool form_save(const struct scene *scene, const struct subject *subject, uint64_t session,
               struct buffer *out)
{
    struct codec codec = codec_start_writing(scene, magic, out);
    struct content content = scene->content;
    code_subject(&codec, subject);
    if (subject->kind == SUBJECT_SETTINGS) {
        code_settings(&codec, &content.settings, content.setting_revisions);
    } else if (subject->kind == SUBJECT_GLYPHS) {
        code_glyphs(&codec, &content);
    } else {
        struct layer_form form = {.revision =
                                      layer_version(scene, &subject->name, session).revision,
                                  .screen = bitmap_bounds(&scene->frame)};
        form.layer = form.revision ? scene_layer(scene, &subject->name) : NULL;
        form.is_owned = form.layer && form.layer->options.owner == session;
        form.is_listened_to = form.layer && form.layer->options.listener == session;
        code_layer_form(&codec, &form);
    }
    if (!codec.has_failed)
        codec_seal(out);
    return !codec.has_failed;
}

enum verdict { FORM_IS_OLDER, FORM_IS_NEWER, FORM_IS_IN_DOUBT };

static enum verdict judge(const struct scene *scene, const struct layer_name *name,
                          const struct layer_form *form)
{
    const struct layer *layer = scene_layer(scene, name);
    const struct gone_layer *gone = history_find(&scene->history, name);
    int64_t held = layer            ? layer->revision
                   : gone           ? gone->revision
                   : form->is_owned ? 0
                                    : scene->history.forgotten;
    if (!revisions_have_order(form->revision, held))
        return FORM_IS_IN_DOUBT;
    /* An owner that has only lost its connection gets back what it had. */
    bool is_owned = form->is_owned && (layer ? layer->options.owner != 0 : gone && gone->was_owned);
    return form->revision > held || (is_owned && form->revision == held) ? FORM_IS_NEWER
                                                                         : FORM_IS_OLDER;
}

/* Either picture may be the old one, so neither is shown. */
static bool blank_layer(struct scene *scene, const struct layer_name *name, struct fault *fault)
{
    struct layer *blank = NULL;
    if (layer_name_is_main(name) &&
        !(blank = layer_new(name, bitmap_bounds(&scene->frame), scene->frame.depth)))
        return fail_no_memory(fault);
    int index = content_find(&scene->content, name);
    if (index >= 0)
        scene_remove(scene, index);
    if (!blank) {
        scene_note_dropped(scene, name);
        return true;
    }
    blank->serial = MAIN_SERIAL;
    blank->revision = scene_revise(scene);
    return scene_insert(scene, blank, fault);
}

static bool check_layer_form(const struct scene *scene, const struct restoring *restoring,
                             const struct codec *codec, const struct layer_form *form,
                             struct fault *fault)
{
    const struct layer_name *name = &restoring->subject.name;
    const struct layer *layer = form->layer;
    if (layer ? !layer_name_equal(&layer->name, name)
              : layer_name_is_main(name) && form->revision > 0)
        return fail(fault, FAULT_SYNTAX, "its content makes no sense");
    if (!layer)
        return true;
    bool takes_keys = layer->options.takes_focus || layer->options.is_modal;
    if (layer->options.z > restoring->z_max || (takes_keys && !restoring->may_take_focus))
        return fail(fault, FAULT_AUTH,
                    "this client may not have a layer with its z=, focus= or modal=");
    return saved_layer_suits(scene, codec, layer, form->screen, fault);
}

static bool adopt_layer_form(struct scene *scene, struct restoring *restoring,
                             const struct codec *codec, const struct layer_form *form,
                             struct fault *fault)
{
    const struct layer_name *name = &restoring->subject.name;
    int index = content_find(&scene->content, name);
    struct layer *held = scene_layer(scene, name);
    enum verdict verdict = judge(scene, name, form);
    if (verdict == FORM_IS_IN_DOUBT)
        return blank_layer(scene, name, fault);
    if (verdict == FORM_IS_OLDER) {
        /* The state file has brought the layer back, but cannot know who listens to it. */
        if (held && held->options.takes_focus && held->options.listener == 0 &&
            form->is_listened_to)
            focus_set_listener(held, restoring->session);
        if (held)
            layer_pass_countdowns(held, 0, restoring->session);
        return true;
    }
    restoring->has_restored = true;
    if (!form->layer) {
        if (index >= 0)
            scene_remove(scene, index);
        history_note(&scene->history,
                     &(struct gone_layer){.name = *name, .revision = form->revision});
        scene->revision++;
        return true;
    }
    form->layer->revision = form->revision;
    form->layer->options.owner = form->is_owned ? restoring->session : 0;
    form->layer->options.listener = form->is_listened_to ? restoring->session : 0;
    layer_pass_countdowns(form->layer, 0, restoring->session);
    scene_begin(scene);
    bool is_done = saved_layer_adopt(scene, codec, form->layer, fault);
    scene_end(scene, is_done);
    scene_expire(scene);
    return is_done;
}

static bool restore_layer(struct scene *scene, struct restoring *restoring, struct codec *codec,
                          struct fault *fault)
{
    struct layer_form form = {0};
    code_layer_form(codec, &form);
    bool is_done = codec_finish_reading(codec, fault) &&
                   check_layer_form(scene, restoring, codec, &form, fault) &&
                   adopt_layer_form(scene, restoring, codec, &form, fault);
    layer_release(form.layer);
    return is_done;
}

static bool restore_settings(struct scene *scene, struct restoring *restoring, struct codec *codec,
                             struct fault *fault)
{
    struct panel_settings saved = {0};
    int64_t revisions[SETTING_COUNT] = {0};
    code_settings(codec, &saved, revisions);
    if (!codec_finish_reading(codec, fault))
        return false;
    const int values[SETTING_COUNT] = {
        [SET_CONTRAST] = saved.contrast,
        [SET_BACKLIGHT] = saved.backlight,
        [SET_INVERT] = saved.invert,
        [SET_DISPLAY] = (int)saved.display,
        [SET_CURSOR] = scene->has_text && scene->is_upright ? (int)saved.cursor : CURSOR_OFF};
    for (enum setting which = 0; which < SETTING_COUNT; which++) {
        if (!revision_is_newer(revisions[which], scene->content.setting_revisions[which]) ||
            revision_is_newer(scene->history.settings[which], revisions[which]))
            continue;
        struct op op = {.kind = OP_SETTING,
                        .setting = {which, values[which], saved.cursor_row, saved.cursor_cell}};
        scene_apply(scene, &op, fault);
        scene->content.setting_revisions[which] = revisions[which];
        restoring->has_restored = true;
    }
    return true;
}

/*
 * Brings `own` up to date with `other`, one glyph at a time. Only the last removal has a revision,
 * so a glyph that one side lacks stays unless that side may have removed it.
 */
static bool merge_glyphs(struct content *own, const struct content *other, bool *has_changed,
                         struct fault *fault)
{
    int64_t own_removal = own->unglyph_revision;
    int64_t other_removal = other->unglyph_revision;
    bool has_own_removed =
        own_removal != other_removal && !revision_is_newer(other_removal, own_removal);
    bool has_other_removed =
        own_removal != other_removal && !revision_is_newer(own_removal, other_removal);
    for (int i = own->glyphs && has_other_removed ? own->glyphs->count : 0; i-- > 0;) {
        const struct custom_glyph *glyph = &own->glyphs->sorted[i];
        if (revision_is_newer(glyph->revision, other_removal) ||
            custom_glyphs_get(other->glyphs, glyph->character))
            continue;
        *has_changed = true;
        if (!custom_glyphs_remove(&own->glyphs, glyph->character, fault))
            return false;
    }
    for (int i = 0; other->glyphs && i < other->glyphs->count; i++) {
        const struct custom_glyph *glyph = &other->glyphs->sorted[i];
        const struct custom_glyph *held = custom_glyphs_get(own->glyphs, glyph->character);
        int64_t own_revision = held ? held->revision : has_own_removed ? own_removal : 0;
        if (!revision_is_newer(glyph->revision, own_revision))
            continue;
        *has_changed = true;
        if (!custom_glyphs_define(&own->glyphs, glyph, fault))
            return false;
    }
    own->unglyph_revision = MAX(own_removal, other_removal);
    return true;
}

static bool restore_glyphs(struct scene *scene, struct restoring *restoring, struct codec *codec,
                           struct fault *fault)
{
    struct content saved = {0};
    code_glyphs(codec, &saved);
    scene_begin(scene);
    bool is_done = codec_finish_reading(codec, fault) &&
                   merge_glyphs(&scene->content, &saved, &restoring->has_restored, fault);
    scene_end(scene, is_done);
    content_release(&saved);
    if (is_done && restoring->has_restored) {
        scene->revision++;
        scene->dirty = bitmap_bounds(&scene->frame);
        scene_outdate_widgets(scene);
    }
    return is_done;
}

bool form_restore(struct scene *scene, struct restoring *restoring, const uint8_t *bytes,
                  size_t size, struct fault *fault)
{
    struct codec codec;
    if (!codec_start_reading(&codec, scene, magic, bytes, size, fault))
        return false;
    code_subject(&codec, &restoring->subject);
    if (codec.has_failed)
        return fail(fault, FAULT_SYNTAX, "it is the form of something else");
    if (restoring->subject.kind == SUBJECT_LAYER)
        return restore_layer(scene, restoring, &codec, fault);
    return restoring->subject.kind == SUBJECT_SETTINGS
               ? restore_settings(scene, restoring, &codec, fault)
               : restore_glyphs(scene, restoring, &codec, fault);
}
