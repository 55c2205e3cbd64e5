/* The scene as the bytes of a state file. docs/state-file.md gives the format. */
#ifndef SCENE_SAVED_H
#define SCENE_SAVED_H

#include "daemon/scene/codec.h"

enum { SAVED_BYTES_MAX = 32 * 1024 * 1024 };

/*
 * Into an empty buffer, which then needs codec_seal(). Owned layers are left out. The bytes from
 * the header up to *content_end change only with what the layers hold. False when out of memory.
 */
bool scene_save(const struct scene *scene, bool keeps_transient, struct buffer *out,
                size_t *content_end);

/* Sums over the layers and glyphs that scene_save() writes, for comparing with earlier ones. */
struct saved_summary {
    uint64_t revisions; /* differs if any of them has been revised */
    uint64_t boots;     /* differs if one from an earlier boot has been */
};

struct saved_summary scene_summarize(const struct scene *scene);

/*
 * Into a new scene. A failure changes nothing. It is FAULT_RANGE if the file is sound but for
 * another screen, the size of which is then in *screen.
 */
bool scene_restore(struct scene *scene, const uint8_t *bytes, size_t size, struct rect *screen,
                   struct fault *fault);

#endif
