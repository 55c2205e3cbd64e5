/* What SAVE gives a client, and RESTORE takes back: one layer, the settings, or the glyphs. */
#ifndef SCENE_SAVED_FORM_H
#define SCENE_SAVED_FORM_H

#include "daemon/scene/codec.h"

enum subject_kind { SUBJECT_LAYER, SUBJECT_SETTINGS, SUBJECT_GLYPHS };

/* What a form is of. */
struct subject {
    enum subject_kind kind;
    struct layer_name name;
};

/* Two are equal only if the subject has not changed. A revision of 0 leaves nothing to keep. */
struct version {
    int64_t revision;
    bool is_gone;
};

/* Owned layers count only for the session that owns them. */
struct version subject_version(const struct scene *scene, const struct subject *subject,
                               uint64_t session);

/* Into an empty buffer. False when out of memory. */
bool form_save(const struct scene *scene, const struct subject *subject, uint64_t session,
               struct buffer *out);

struct restoring {
    struct subject subject;
    uint64_t session;
    int z_max;
    bool may_take_focus;
    bool has_restored; /* the result: the form was newer than the scene */
};

/* A failure changes nothing. */
bool form_restore(struct scene *scene, struct restoring *restoring, const uint8_t *bytes,
                  size_t size, struct fault *fault);

#endif
