/*
 * The fields of the state file and of saved forms. Writing and reading go through the same
 * functions, so that the two cannot drift apart. A value outside its range sets `has_failed`, and
 * reads as the lowest.
 */
#ifndef SCENE_CODEC_H
#define SCENE_CODEC_H

#include "daemon/scene/scene.h"
#include "protocol/util/buffer.h"

enum { CODEC_VERSION = 3, CODEC_HEADER_BYTES = 44 };

/* Far from overflow even when multiplied by a marquee's speed. */
#define CODEC_TIME_MAX (INT64_C(1) << 50)

struct codec {
    struct buffer *out; /* NULL when reading */
    const uint8_t *in, *end;
    bool has_failed, lacks_memory;
    int version;
    struct moment saved_at;
    int64_t boot;
    bool has_rebooted; /* since it was written */
    int64_t newest;    /* the highest revision that can be of this boot; 0 after a reboot */
    bool is_emissive;
    bool keeps_transient; /* values of SET keep=no are written too, as this is not for flash */
};

/* `magic` is eight characters. Once all is written, codec_seal() adds the checksum. */
struct codec codec_start_writing(const struct scene *scene, const char *magic, struct buffer *out);
void codec_seal(struct buffer *out);

bool codec_start_reading(struct codec *codec, const struct scene *scene, const char *magic,
                         const uint8_t *bytes, size_t size, struct fault *fault);
bool codec_finish_reading(const struct codec *codec, struct fault *fault);

void code_bytes(struct codec *codec, void *bytes, size_t size);
int64_t code_long(struct codec *codec, int64_t value, int64_t min, int64_t max);
int code_int(struct codec *codec, int value, int min, int max);
bool code_flag(struct codec *codec, bool value);
int64_t code_time(struct codec *codec, int64_t value);
int64_t code_revision(struct codec *codec, int64_t revision);
int64_t code_serial(struct codec *codec, int64_t serial);
uint32_t code_character(struct codec *codec, uint32_t character);
void code_name(struct codec *codec, char name[NAME_MAX_BYTES + 1]);
struct layer_name code_layer_name(struct codec *codec, struct layer_name name);
struct rect code_rect(struct codec *codec, struct rect rect, int origin_min);
void code_glyph(struct codec *codec, struct custom_glyph *glyph);

/* When reading, they go into a layer that has none. */
void code_widgets(struct codec *codec, struct layer *layer);

/* When reading, `layer` is NULL and the result is a new one, or NULL. */
struct layer *code_layer(struct codec *codec, struct layer *layer);

/* Whether a layer that was read, from a screen of that size, would look the same on this one. */
bool saved_layer_suits(const struct scene *scene, const struct codec *codec,
                       const struct layer *saved, struct rect screen, struct fault *fault);

/* Puts a copy of it in the scene, in place of any layer of its name. Needs scene_begin(). */
bool saved_layer_adopt(struct scene *scene, const struct codec *codec, const struct layer *saved,
                       struct fault *fault);

#endif
