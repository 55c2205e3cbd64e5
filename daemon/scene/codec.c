#include "daemon/scene/codec.h"

#include "protocol/util/checksum.h"
#include "protocol/verbs.h"

enum { MAGIC_BYTES = 8, CHECKED_FROM = 16 };

void code_bytes(struct codec *codec, void *bytes, size_t size)
{
    if (codec->out) {
        codec->has_failed |= !jlx_buffer_append(codec->out, bytes, size);
    } else if ((size_t)(codec->end - codec->in) >= size) {
        memcpy(bytes, codec->in, size);
        codec->in += size;
    } else {
        codec->has_failed = true;
    }
}

static int64_t code_number(struct codec *codec, size_t size, int64_t value, int64_t min,
                           int64_t max)
{
    uint8_t bytes[8];
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)((uint64_t)value >> 8 * i);
    code_bytes(codec, bytes, size);
    uint64_t bits = bytes[size - 1] & 0x80 ? UINT64_MAX : 0;
    for (size_t i = size; i-- > 0;)
        bits = bits << 8 | bytes[i];
    codec->has_failed |= (int64_t)bits < min || (int64_t)bits > max;
    return codec->has_failed && !codec->out ? min : (int64_t)bits;
}

int64_t code_long(struct codec *codec, int64_t value, int64_t min, int64_t max)
{
    return code_number(codec, 8, value, min, max);
}

int code_int(struct codec *codec, int value, int min, int max)
{
    return (int)code_number(codec, 4, value, min, max);
}

bool code_flag(struct codec *codec, bool value)
{
    return code_int(codec, value, 0, 1);
}

int64_t code_time(struct codec *codec, int64_t value)
{
    return code_long(codec, value, -CODEC_TIME_MAX, CODEC_TIME_MAX);
}

int64_t code_revision(struct codec *codec, int64_t revision)
{
    revision = code_long(codec, revision, 0, INT64_MAX);
    return codec->out || revision <= codec->newest ? revision : revision & ~REVISION_THIS_BOOT;
}

/* A serial is the revision at which a layer was made. Each reboot moves it one boot back. */
int64_t code_serial(struct codec *codec, int64_t serial)
{
    serial = code_long(codec, serial, MAIN_SERIAL, INT64_MAX);
    if (codec->out || serial <= codec->newest || serial < REVISIONS_PER_BOOT)
        return serial;
    return MIN(serial, REVISION_THIS_BOOT + serial % REVISIONS_PER_BOOT) - REVISIONS_PER_BOOT;
}

uint32_t code_character(struct codec *codec, uint32_t character)
{
    return (uint32_t)code_int(codec, (int)character, 0, EXTENDED_FIRST + EXTENDED_COUNT - 1);
}

void code_name(struct codec *codec, char name[NAME_MAX_BYTES + 1])
{
    size_t length = (size_t)code_int(codec, (int)strlen(name), 0, NAME_MAX_BYTES);
    code_bytes(codec, name, length);
    name[length] = '\0';
    codec->has_failed |= !jlx_word_is_name(name, length);
}

struct layer_name code_layer_name(struct codec *codec, struct layer_name name)
{
    code_name(codec, name.text);
    return layer_name(name.text, strlen(name.text));
}

struct rect code_rect(struct codec *codec, struct rect rect, int origin_min)
{
    rect.x = code_int(codec, rect.x, origin_min, SCREEN_SIDE_MAX);
    rect.y = code_int(codec, rect.y, origin_min, SCREEN_SIDE_MAX);
    rect.width = code_int(codec, rect.width, 1, SCREEN_SIDE_MAX);
    rect.height = code_int(codec, rect.height, 1, SCREEN_SIDE_MAX);
    return rect;
}

void code_glyph(struct codec *codec, struct custom_glyph *glyph)
{
    glyph->character = code_character(codec, glyph->character);
    glyph->width = code_int(codec, glyph->width, 1, CUSTOM_WIDTH_MAX);
    code_bytes(codec, glyph->bits, (size_t)glyph->width * STANDARD_HEIGHT / 8);
}

static uint32_t code_header(struct codec *codec, const char *magic)
{
    char found[MAGIC_BYTES];
    code_bytes(codec, memcpy(found, magic, sizeof found), sizeof found);
    codec->has_failed |= memcmp(found, magic, sizeof found) != 0;
    codec->version = code_int(codec, codec->version, 1, INT32_MAX);
    uint32_t sum = (uint32_t)code_int(codec, 0, INT32_MIN, INT32_MAX);
    codec->saved_at.uptime = code_time(codec, codec->saved_at.uptime);
    codec->saved_at.wall = code_time(codec, codec->saved_at.wall);
    if (codec->version >= 2) {
        codec->boot = code_long(codec, codec->boot, 0, INT64_MAX);
        codec->is_emissive = code_flag(codec, codec->is_emissive);
    }
    return sum;
}

struct codec codec_start_writing(const struct scene *scene, const char *magic, struct buffer *out)
{
    struct codec codec = {.out = out,
                          .version = CODEC_VERSION,
                          .saved_at = scene->now,
                          .boot = scene->boot,
                          .is_emissive = scene->is_emissive};
    code_header(&codec, magic);
    return codec;
}

void codec_seal(struct buffer *out)
{
    uint32_t sum = checksum(out->bytes + CHECKED_FROM, out->end - CHECKED_FROM);
    for (int i = 0; i < 4; i++)
        out->bytes[CHECKED_FROM - 4 + i] = (char)(sum >> 8 * i);
}

static bool has_rebooted(const struct scene *scene, const struct codec *codec)
{
    if (scene->now.uptime < codec->saved_at.uptime)
        return true;
    if (scene->boot && codec->boot)
        return scene->boot != codec->boot;
    /* With no boot ID, the sign is that the two clocks have not run together. */
    enum { DRIFT_MS = 2000 };
    int64_t drift =
        (scene->now.wall - codec->saved_at.wall) - (scene->now.uptime - codec->saved_at.uptime);
    return drift > DRIFT_MS || drift < -DRIFT_MS;
}

bool codec_start_reading(struct codec *codec, const struct scene *scene, const char *magic,
                         const uint8_t *bytes, size_t size, struct fault *fault)
{
    *codec = (struct codec){.in = bytes, .end = bytes + size};
    uint32_t sum = code_header(codec, magic);
    codec->has_rebooted = has_rebooted(scene, codec);
    if (!codec->has_rebooted)
        codec->newest =
            scene->is_serving ? scene->revision : revision_first(scene->boot, scene->now.uptime);
    if (codec->version > CODEC_VERSION)
        return fail(fault, FAULT_UNSUPPORTED, "it has version %d, from a newer jlxd",
                    codec->version);
    if (codec->has_failed)
        return fail(fault, FAULT_SYNTAX, "it does not start as jlxd writes it");
    return sum == checksum(bytes + CHECKED_FROM, size - CHECKED_FROM) ||
           fail(fault, FAULT_SYNTAX, "its checksum is wrong");
}

bool codec_finish_reading(const struct codec *codec, struct fault *fault)
{
    if (codec->lacks_memory)
        return fail_no_memory(fault);
    return (!codec->has_failed && codec->in == codec->end) ||
           fail(fault, FAULT_SYNTAX, "its content makes no sense");
}
