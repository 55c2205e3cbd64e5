/* The keys of [panel] that only a framebuffer has. */
#include <string.h>

#include "daemon/config/config.h"
#include "daemon/panel/framebuffer.h"
#include "protocol/util/colour.h"
#include "protocol/util/words.h"

static bool read_side(const char *digits, size_t length, int *side)
{
    int64_t number = 0;
    while (length > 0 && digits[0] == ' ')
        digits++, length--;
    while (length > 0 && digits[length - 1] == ' ')
        length--;
    if (!jlx_word_to_integer(digits, length, &number) || number < 1 || number > FBDEV_SIDE_MAX)
        return false;
    *side = (int)number;
    return true;
}

static void read_size(struct ini *ini, struct glass *glass)
{
    static const char *const signs[] = {"x", "X", "*", "×"};
    const char *text = ini_text(ini, "panel", "size");
    for (size_t i = 0; text && i < COUNT_OF(signs); i++) {
        const char *sign = strstr(text, signs[i]), *rest = sign ? sign + strlen(signs[i]) : NULL;
        if (sign && read_side(text, (size_t)(sign - text), &glass->width) &&
            read_side(rest, strlen(rest), &glass->height))
            return;
    }
    if (text)
        ini_reject(ini, "panel", "size",
                   "must be the device's width and height, as in 320x240, each up to %d",
                   FBDEV_SIDE_MAX);
}

static void read_zoom(struct ini *ini, struct hardware_config *config)
{
    enum { ZOOM_MAX = 64 };
    const char *text = ini_text(ini, "panel", "zoom");
    if (text && !jlx_word_is(text, strlen(text), "auto"))
        config->zoom = ini_number(ini, "panel", "zoom", 1, ZOOM_MAX, 0);
    /* With no size, the one that stands in for the device's is to suit any zoom. */
    struct glass *glass = &config->tuning.glass;
    if (!ini_text(ini, "panel", "size") && config->zoom) {
        glass->width *= config->zoom;
        glass->height *= config->zoom;
    }
    struct fault fault;
    if (!framebuffer_zoom(config, glass->width, glass->height, &fault))
        ini_reject(ini, "panel", config->zoom ? "zoom" : "size", "%s", fault.message);
}

static uint32_t read_colour(struct ini *ini, const char *key, uint32_t absent)
{
    const char *text = ini_text(ini, "panel", key);
    int32_t colour = text ? colour_parse(text, strlen(text)) : -1;
    if (colour < 0 && ini_has_key(ini, "panel", key))
        ini_reject(ini, "panel", key,
                   "must be RRGGBB, with no # as that starts a comment, or " COLOUR_NAMES);
    return colour < 0 ? absent : (uint32_t)colour;
}

void framebuffer_config_read(struct ini *ini, struct hardware_config *config)
{
    const char *device = ini_path(ini, "panel", "device");
    config->wiring.device = device ? device : "/dev/fb0";
    read_size(ini, &config->tuning.glass);
    read_zoom(ini, config);
    config->colours.fg = read_colour(ini, "fg", RGB_WHITE);
    config->colours.bg = read_colour(ini, "bg", RGB_BLACK);
    if (config->colours.fg == config->colours.bg)
        ini_reject(ini, "panel", ini_text(ini, "panel", "bg") ? "bg" : "fg",
                   "fg and bg are the same, so nothing would show; set both");
}
