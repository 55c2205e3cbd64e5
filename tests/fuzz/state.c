/* A state file or a saved form, with its checksum put right so that the reader goes on to the
 * content. */
#include <stdlib.h>

#include "daemon/scene/frame.h"
#include "daemon/scene/saved.h"
#include "daemon/scene/saved_form.h"
#include "tests/fuzz/fuzz.h"

static void open_scene(struct scene *scene, size_t choice)
{
    static struct fonts *fonts;
    struct fault fault;
    if (!fonts)
        fonts = fonts_open(&(struct fonts_config){0}, rom_open(NULL, NULL, &fault), &fault);
    INSIST(scene_init(scene, 128, 64, 1 + choice % 2, choice % 2 == 0));
    scene->fonts = fonts;
    scene->now = (struct moment){INT64_C(1) << 32, INT64_C(1800000000000)};
}

static void let_it_run(struct scene *scene)
{
    for (int step = 0; step < 3; step++) {
        INSIST(scene_advance(scene) > scene->now.uptime);
        scene_compose_frame(scene, NULL, &(struct rect){0});
        scene->now.uptime += 1700;
        scene->now.wall += 1700;
    }
}

static bool restore(struct scene *scene, const struct buffer *file)
{
    static const char *const layers[] = {"main", "a"};
    const uint8_t *bytes = (const uint8_t *)file->bytes;
    struct fault fault;
    for (int i = 0; i < 4; i++) {
        struct restoring restoring = {.session = 1, .z_max = INT32_MAX, .may_take_focus = true};
        restoring.subject =
            (struct subject){MAX(i - 1, 0), layer_name(layers[i % 2], strlen(layers[i % 2]))};
        if (form_restore(scene, &restoring, bytes, file->end, &fault))
            return true;
    }
    return scene_restore(scene, bytes, file->end, &(struct rect){0}, &fault);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct scene scene, again;
    struct buffer file = {0}, saved = {0};
    INSIST(jlx_buffer_append(&file, data, size));
    if (size >= 16)
        codec_seal(&file);
    open_scene(&scene, size);
    if (restore(&scene, &file)) {
        let_it_run(&scene);
        open_scene(&again, size);
        INSIST(scene_save(&scene, true, &saved, &(size_t){0}));
        codec_seal(&saved);
        INSIST(restore(&again, &saved));
        scene_release(&again);
    }
    scene_release(&scene);
    jlx_buffer_release(&file);
    jlx_buffer_release(&saved);
    return 0;
}
