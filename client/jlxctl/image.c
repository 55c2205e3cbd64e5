/* jlxctl image: reads a picture, brings it to its size, and sends only the part that shows. */
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "client/jlxctl/actions.h"
#include "client/jlxctl/frame.h"
#include "client/jlxctl/hidden.h"
#include "client/jlxctl/import/import.h"
#include "client/jlxctl/layers.h"
#include "protocol/image/formats.h"
#include "protocol/util/base64.h"
#include "protocol/util/clock.h"
#include "protocol/util/textfile.h"
#include "protocol/util/words.h"

enum { FILE_MAX_BYTES = 128 * 1024 * 1024 };

struct placement {
    int x, y;
    int width, height; /* from x, y to the target's edges */
    bool is_emissive;  /* ink is light, as on an OLED */
    char layer[NAME_MAX_BYTES + 1];
};

static bool read_number(const char *text, size_t length, int min, int *number)
{
    int64_t value = 0;
    if (!jlx_word_to_integer(text, length, &value) || value < min || value > COORDINATE_MAX)
        return false;
    *number = (int)value;
    return true;
}

static enum exit_code read_import_options(const struct invocation *invocation,
                                          struct import_options *options)
{
    *options = (struct import_options){
        .background = (enum background)flag_or(invocation, FLAG_BACKGROUND, BACKGROUND_AUTO),
        .dither = (enum dither)flag_or(invocation, FLAG_DITHER, DITHER_DIFFUSE),
        .array = invocation->texts[FLAG_ARRAY],
        .depth = invocation->texts[FLAG_DEPTH] ? 1 << invocation->numbers[FLAG_DEPTH] : 0,
        .scan = (enum scan)(flag_or(invocation, FLAG_SCAN, -1) + 1),
        .bits = (enum bit_order)(flag_or(invocation, FLAG_BITS, -1) + 1),
    };
    const char *size = invocation->texts[FLAG_SIZE];
    const char *times = size ? strpbrk(size, "xX") : NULL;
    if (size && (!times || !read_number(size, (size_t)(times - size), 1, &options->width) ||
                 !read_number(times + 1, strlen(times + 1), 1, &options->height)))
        return complain(EXIT_USAGE, "size must be WIDTHxHEIGHT, such as 128x64");
    return EXIT_OK;
}

static enum exit_code read_placement(const struct invocation *invocation, struct placement *place)
{
    char *const *words = invocation->words;
    if (invocation->count == 3 &&
        (!read_number(words[0], strlen(words[0]), -COORDINATE_MAX, &place->x) ||
         !read_number(words[1], strlen(words[1]), -COORDINATE_MAX, &place->y)))
        return complain(EXIT_USAGE, "x and y must be %d..%d; usage: jlxctl image [x y] FILE",
                        -COORDINATE_MAX, COORDINATE_MAX);
    return flag_name(invocation, FLAG_LAYER, place->layer);
}

/* The protocol's own form, IMAGE x y BASE64. NULL if the word is not a picture in base64. */
static char *decode_argument(const char *word, size_t *size)
{
    size_t length = strlen(word);
    uint8_t *bytes = malloc(length + 1);
    if (bytes && jlx_base64_decode(word, length, bytes, size) == length &&
        (image_is_png(bytes, *size) || image_is_pnm(bytes, *size)))
        return (char *)bytes;
    free(bytes);
    return NULL;
}

/* A missing layer, or an origin outside it, is left for IMAGE to refuse. */
static int measure_target(struct jlx *jlx, struct placement *place, struct import_options *options)
{
    int status = jlx_info(jlx);
    if (status != JLX_OK)
        return status;
    place->is_emissive = info_is_emissive(jlx);
    options->screen_width = (int)jlx_field_number(jlx, "width", 0);
    options->screen_height = (int)jlx_field_number(jlx, "height", 0);
    struct rect box = {0, 0, options->screen_width, options->screen_height};
    bool is_main = strcmp(place->layer, "main") == 0;
    status = is_main ? JLX_OK : jlx_layers(jlx);
    if (!is_main && status == JLX_OK)
        box = listed_layer(jlx, place->layer).box;
    place->width = MAX(box.width - place->x, 1);
    place->height = MAX(box.height - place->y, 1);
    return status == JLX_ERR_REFUSED ? JLX_OK : status; /* it may have the right only to draw */
}

/* Scales the picture, and keeps what lies in the target. */
static bool adapt(struct image *image, const struct invocation *invocation,
                  const struct placement *place, struct fault *fault)
{
    bool has_box = invocation->texts[FLAG_WIDTH] || invocation->texts[FLAG_HEIGHT];
    bool is_too_large = image->width > place->width || image->height > place->height;
    bool is_panned = place->x < 0 || place->y < 0;
    int width = image->width;
    int height = image->height;
    if (has_box || (is_too_large && flag_or(invocation, FLAG_FIT, !is_panned))) {
        width = has_box ? flag_or(invocation, FLAG_WIDTH, IMAGE_SIDE_MAX) : place->width;
        height = has_box ? flag_or(invocation, FLAG_HEIGHT, IMAGE_SIDE_MAX) : place->height;
        image_fit(image, &width, &height);
    }
    int left = MAX(-place->x, 0);
    int top = MAX(-place->y, 0);
    struct rect visible = {left, top, place->width - left, place->height - top};
    return image_resize_window(image, width, height, visible, fault) &&
           (image->pixels || fail(fault, FAULT_RANGE, "at %d %d, none of the picture would show",
                                  place->x, place->y));
}

static bool has_greys(const struct image *image)
{
    for (int i = 0; i < image->width * image->height; i++)
        if (image->pixels[i] != 0 && image->pixels[i] != UINT8_MAX)
            return true;
    return false;
}

static enum exit_code send_image(struct jlx *jlx, const struct invocation *invocation,
                                 const struct placement *place, struct image *image, bool is_bitmap)
{
    struct fault fault;
    if (!adapt(image, invocation, place, &fault))
        return complain_at(EXIT_ERR, NULL, fault.message);
    /* A PBM is ink in any colours. A PGM is shown as it looks, so its ink must be as the panel's.
     */
    bool is_pbm = is_bitmap && !has_greys(image);
    if (flag_or(invocation, FLAG_INVERT, false) != (is_bitmap && !is_pbm && place->is_emissive))
        image_negate(image);
    size_t size = 0;
    uint8_t *file = (is_pbm ? image_encode_pbm : image_encode_pgm)(image, &size, &fault);
    if (!file)
        return complain_at(EXIT_ERR, NULL, fault.message);

    char layer[sizeof "layer=" + NAME_MAX_BYTES];
    char dither[32];
    const char *method = invocation->texts[FLAG_DITHER];
    snprintf(layer, sizeof layer, "layer=%s", place->layer);
    snprintf(dither, sizeof dither, "dither=%s", method ? method : "");
    int status = jlx_image(jlx, MAX(place->x, 0), MAX(place->y, 0), file, size,
                           JLX_OPTIONS(layer, method ? dither : NULL));
    free(file);
    return report_status(jlx, status, NULL);
}

struct player {
    struct jlx *jlx;
    const struct invocation *invocation;
    const struct placement *place;
    int frames, position;
    bool has_drawn;
    int64_t due; /* the end of the present frame */
    enum exit_code code;
};

static bool count_frame(void *context, const struct image *frame, int milliseconds)
{
    (void)frame, (void)milliseconds;
    ((struct player *)context)->frames++;
    return true;
}

/* A slow link skips frames to keep the pace, but never the last one. */
static bool show_frame(void *context, const struct image *frame, int milliseconds)
{
    struct player *player = context;
    player->due += milliseconds;
    if (++player->position < player->frames && clock_read_ms(CLOCK_MONOTONIC) >= player->due)
        return true;
    struct image copy;
    struct fault fault;
    player->code = image_copy(&copy, frame, &fault)
                       ? send_image(player->jlx, player->invocation, player->place, &copy, false)
                       : complain_at(EXIT_ERR, NULL, fault.message);
    image_release(&copy);
    if (player->code == EXIT_OK && !player->has_drawn)
        hint_if_hidden(player->jlx, player->place->layer);
    player->has_drawn = true;
    if (player->code == EXIT_OK && player->frames > 1)
        poll(NULL, 0, (int)MAX(player->due - clock_read_ms(CLOCK_MONOTONIC), 0));
    return player->code == EXIT_OK;
}

/* The file is first read through, so that a damaged one draws nothing, and for its background. */
static bool play(const uint8_t *bytes, size_t size, const struct import_options *options,
                 struct player *player, struct fault *fault)
{
    struct backdrop backdrop = backdrop_for(options->background, options->dither);
    struct animation animation = {.show = count_frame, .context = player};
    struct image canvas;
    bool is_read = import_gif(bytes, size, &backdrop, &animation, &canvas, fault);
    image_release(&canvas);
    backdrop_turns_black(&backdrop);
    animation.show = show_frame;
    /* What is left to play, which never runs out from 0. */
    for (int64_t left = player->frames > 1 ? animation.plays : 1; is_read;) {
        player->position = 0;
        player->due = clock_read_ms(CLOCK_MONOTONIC);
        is_read = import_gif(bytes, size, &backdrop, &animation, &canvas, fault);
        image_release(&canvas);
        if (--left == 0 || player->code != EXIT_OK)
            break;
    }
    return is_read;
}

static enum exit_code draw_bytes(struct jlx *jlx, const struct invocation *invocation,
                                 const struct placement *place,
                                 const struct import_options *options, const char *name,
                                 const uint8_t *bytes, size_t size)
{
    struct fault fault;
    if (flag_or(invocation, FLAG_PLAY, false) && import_is_gif(bytes, size)) {
        struct player player = {jlx, invocation, place, .code = EXIT_OK};
        return play(bytes, size, options, &player, &fault)
                   ? player.code
                   : complain_at(EXIT_ERR, name, fault.message);
    }
    struct image image;
    struct import_report report;
    if (!import_image(bytes, size, options, &image, &report, &fault))
        return complain_at(EXIT_ERR, name, fault.message);
    enum exit_code code = send_image(jlx, invocation, place, &image, report.is_bitmap);
    if (code == EXIT_OK)
        hint_if_hidden(jlx, place->layer);
    if (code == EXIT_OK && *report.assumption)
        complain_at(EXIT_OK, name, report.assumption);
    image_release(&image);
    return code;
}

static enum exit_code draw_file(struct jlx *jlx, const struct invocation *invocation,
                                struct placement *place, struct import_options *options)
{
    const char *path = invocation->words[invocation->count - 1];
    struct fault fault;
    size_t size = 0;
    bool is_stdin = strcmp(path, "-") == 0;
    char *bytes = access(path, F_OK) == 0 ? NULL : decode_argument(path, &size);
    const char *name = bytes ? NULL : is_stdin ? "stdin" : path;
    if (!bytes)
        bytes = is_stdin ? jlx_file_read(stdin, FILE_MAX_BYTES, &size, &fault)
                         : jlx_file_load(path, FILE_MAX_BYTES, &size, &fault);
    if (!bytes) {
        /* As in: image "0 0 logo.png" */
        bool is_a_list = invocation->count == 1 && strspn(path, "0123456789 ") >= strlen("0 0 ") &&
                         strchr(path, ' ') && access(path, F_OK) != 0;
        return complain_at(is_a_list ? EXIT_USAGE : EXIT_ERR, name, fault.message);
    }

    enum exit_code code = report_status(jlx, measure_target(jlx, place, options), NULL);
    if (code == EXIT_OK)
        code = draw_bytes(jlx, invocation, place, options, name, (uint8_t *)bytes, size);
    free(bytes);
    return code;
}

enum exit_code draw_image(struct jlx *jlx, const struct invocation *invocation)
{
    struct import_options options;
    struct placement place = {.layer = "main"};
    enum exit_code code = read_import_options(invocation, &options);
    if (code == EXIT_OK)
        code = read_placement(invocation, &place);
    return code == EXIT_OK ? draw_file(jlx, invocation, &place, &options) : code;
}
