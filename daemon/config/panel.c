#include "daemon/config/config.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/util/log.h"
#include "protocol/util/words.h"

enum { I2C_SPEED_HZ = 400000, DAY_S = 24 * 3600 };

/* After an error the first module stands in, so that the other keys can still be read. */
static const struct module *read_module(struct ini *ini)
{
    const char *name = ini_text(ini, "panel", "model");
    if (name && jlx_word_is(name, strlen(name), framebuffer_module.name))
        return &framebuffer_module;
    for (const struct module *module = modules; name && module->name; module++)
        if (jlx_word_is(name, strlen(name), module->name))
            return module;
    const char *nearest = name ? module_nearest_name(name) : NULL;
    if (nearest && nearest == framebuffer_module.name)
        ini_reject(ini, "panel", "model",
                   "%s is unknown; did you mean framebuffer, for a screen that the kernel drives? "
                   "jlxd --list-models names the other modules",
                   jlx_quote(name, strlen(name)).text);
    else if (nearest)
        ini_reject(ini, "panel", "model",
                   "%s is unknown; did you mean %s? jlxd --list-models names them all",
                   jlx_quote(name, strlen(name)).text, nearest);
    else
        ini_reject(ini, "panel", "model", "%s is %s; jlxd --list-models names the modules",
                   name ? jlx_quote(name, strlen(name)).text : "this key",
                   name ? "unknown" : "required");
    return modules;
}

static enum bus_kind read_bus(struct ini *ini, const struct module *module)
{
    int bus = ini_choice(ini, "panel", "bus", BUS_NAMES, -1);
    if (bus < 0)
        ini_reject(ini, "panel", "bus", "this key is required; it must be one of %s",
                   module_bus_names(module).text);
    else if (bus != BUS_SIM && !(module->controller->port.buses & BIT(bus)))
        ini_reject(ini, "panel", "bus", "the %s has no %s bus; use one of %s", module->name,
                   bus_drivers[bus]->name, module_bus_names(module).text);
    else
        return (enum bus_kind)bus;
    return BUS_SIM;
}

static int read_bias(struct ini *ini, const struct module *module)
{
    uint32_t biases = module->controller->biases;
    const char *text = ini_text(ini, "panel", "bias");
    if (!text)
        return module->tuning.bias;
    const char *digits = strncmp(text, "1/", 2) == 0 ? text + 2 : text;
    int64_t bias;
    if (jlx_word_to_integer(digits, strlen(digits), &bias) && bias > 0 && bias < 32 &&
        biases & BIT(bias))
        return (int)bias;
    if (__builtin_popcount(biases) == 1)
        ini_reject(ini, "panel", "bias", "must be 1/%d on the %s", module->tuning.bias,
                   module->name);
    else
        ini_reject(ini, "panel", "bias", "must be 1/%d %s 1/%d on the %s", __builtin_ctz(biases),
                   __builtin_popcount(biases) == 2 ? "or" : "to", 31 - __builtin_clz(biases),
                   module->name);
    return module->tuning.bias;
}

static void read_voltage(struct ini *ini, const struct module *module, struct tuning *tuning)
{
    int (*millivolts)(const struct tuning *, int) = module->controller->millivolts;
    tuning->bias = read_bias(ini, module);
    tuning->contrast_coarse =
        ini_number(ini, "panel", "contrast_coarse", 0, 7, tuning->contrast_coarse);
    struct tuning asked = *tuning;
    while (tuning->contrast_coarse > 0 && millivolts(tuning, CONTRAST_MAX) > module->millivolts_max)
        tuning->contrast_coarse--;
    if (millivolts(&asked, CONTRAST_MAX) > module->millivolts_max)
        ini_reject(ini, "panel", "contrast_coarse",
                   "%d lets CONTRAST overdrive the glass with %d mV, where %d is the limit; "
                   "use %d or less",
                   asked.contrast_coarse, millivolts(&asked, CONTRAST_MAX), module->millivolts_max,
                   tuning->contrast_coarse);
}

static void read_contrast(struct ini *ini, const struct module *module, struct tuning *tuning)
{
    static const char *const keys[] = {"contrast", "contrast_coarse", "bias"};
    const struct controller *controller = module->controller;
    size_t used = controller->millivolts ? COUNT_OF(keys) : controller->is_emissive;
    for (size_t i = used; i < COUNT_OF(keys); i++)
        if (ini_text(ini, "panel", keys[i]))
            ini_reject(ini, "panel", keys[i], "the %s has no such register; remove the key and %s",
                       module->name, used ? "set contrast" : "turn its potentiometer");
    if (used)
        tuning->contrast = ini_number(ini, "panel", "contrast", 0, CONTRAST_MAX, tuning->contrast);
    if (controller->millivolts)
        read_voltage(ini, module, tuning);
}

static void read_offsets(struct ini *ini, struct hardware_config *config)
{
    const struct controller *controller = config->module->controller;
    struct tuning *tuning = &config->tuning;
    struct glass *glass = &tuning->glass;
    bool rolls_x = controller->rolls_offsets;
    bool rolls_y = controller->rolls_offsets || controller->scrolls_sideways;
    int column_max = controller->columns - (rolls_y ? 1 : glass->width);
    int page_max = (controller->lines - (rolls_y || controller->scroll ? 1 : glass->height)) / 8;
    glass->first_column =
        ini_number(ini, "panel", "column_offset", 0, column_max, glass->first_column);
    glass->first_page = ini_number(ini, "panel", "page_offset", 0, page_max, glass->first_page);
    glass->start_line =
        ini_number(ini, "panel", "start_line", 0, controller->lines - 1, glass->start_line);
    int step = controller->shape(tuning).word_bytes;
    if (rolls_x)
        config->orientation.roll_x = glass->first_column;
    else if (glass->first_column % step)
        ini_reject(ini, "panel", "column_offset", "must be a multiple of %d on the %s", step,
                   config->module->name);
    if (rolls_y)
        config->orientation.roll_y =
            (8 * glass->first_page - glass->start_line + glass->height) % glass->height;
    if (tuning->duty)
        tuning->duty =
            ini_number(ini, "panel", "duty", glass->height, controller->lines, tuning->duty);
    else if (ini_text(ini, "panel", "duty"))
        ini_reject(ini, "panel", "duty", "applies only to an ST75256; remove it");
}

static void read_burn_in(struct ini *ini, struct hardware_config *config)
{
    config->dim_ms = ini_milliseconds(ini, "panel", "dim_s", DAY_S, 0);
    config->blank_ms = ini_milliseconds(ini, "panel", "blank_s", DAY_S, 0);
    config->shift_ms = ini_milliseconds(ini, "panel", "shift_s", DAY_S, 0);
    if (config->shift_ms && config->module->controller->write_text)
        ini_reject(ini, "panel", "shift_s", "the %s cannot move its own characters; remove the key",
                   config->module->name);
}

static void read_picture(struct ini *ini, struct hardware_config *config)
{
    const struct controller *controller = config->module->controller;
    struct orientation *how = &config->orientation;
    how->quarter_turns = ini_choice(ini, "panel", "rotate", "0|90|180|270", 0);
    how->mirrors_x = ini_switch(ini, "panel", "mirror_x", false);
    how->mirrors_y = ini_switch(ini, "panel", "mirror_y", false);
    config->tuning.is_grey = ini_switch(ini, "panel", "grey", config->tuning.is_grey);
    if (config->tuning.is_grey && !controller->has_grey)
        ini_reject(ini, "panel", "grey", "the %s is black and white only; set grey = no",
                   config->module->name);
}

static void read_i2c(struct ini *ini, const struct module *module, struct wiring *wiring)
{
    /* Many boards print the address with its write bit, and some tools leave out the 0x. */
    const char *text = ini_text(ini, "panel", "i2c_address");
    bool is_decimal = text && !text[strspn(text, "0123456789")];
    char *end = NULL;
    long meant = text ? strtol(text, &end, is_decimal ? 10 : 16) : 0;
    if (text && !*end && meant > 0x77 && meant <= 0xEF)
        ini_reject(ini, "panel", "i2c_address",
                   "%s is an address with its write bit, as boards print it; did you mean 0x%02lX?",
                   text, meant / 2);
    else if (text && !*end && !is_decimal && strlen(text) == 2)
        ini_reject(ini, "panel", "i2c_address", "did you mean 0x%s?", text);
    wiring->i2c_address = ini_number(ini, "panel", "i2c_address", 0x08, 0x77,
                                     module->i2c_address ? module->i2c_address : USUAL_I2C_ADDRESS);
    wiring->has_i2c_pair = module->controller->port.has_i2c_pair;
    if (wiring->has_i2c_pair && wiring->i2c_address % 2)
        ini_reject(ini, "panel", "i2c_address",
                   "the %s has a pair of addresses; give the even one, 0x%02X", module->name,
                   (unsigned)wiring->i2c_address - 1);
    wiring->i2c_message_max =
        ini_number(ini, "panel", "i2c_message_max", I2C_MESSAGE_MIN, I2C_MESSAGE_MAX, 0);
}

static void read_timing(struct ini *ini, const struct port *port, struct wiring *wiring)
{
    struct timing *timing = &wiring->timing;
    bool is_i2c = wiring->bus == BUS_I2C;
    int speed_max_hz = is_i2c ? I2C_SPEED_HZ : MAX(port->speed_max_hz, SPEED_MIN_HZ);
    if (!port->speed_max_hz && ini_text(ini, "panel", "speed_hz"))
        ini_reject(ini, "panel", "speed_hz", "a parallel bus has no clock; use strobe_ns");
    timing->speed_hz = ini_number(ini, "panel", "speed_hz", SPEED_MIN_HZ, speed_max_hz,
                                  is_i2c ? I2C_SPEED_HZ : port->timing.speed_hz);
    timing->strobe_ns = ini_number(ini, "panel", "strobe_ns", 0, 100000, port->timing.strobe_ns);
    timing->byte_us = ini_number(ini, "panel", "byte_us", 0, 500, port->timing.byte_us);
    timing->clear_us = ini_number(ini, "panel", "clear_us", 0, 100000, port->timing.clear_us);
}

static void read_controller(struct ini *ini, struct hardware_config *config)
{
    static const char *const foreign_keys[] = {"size", "zoom", "fg", "bg"};
    const struct module *module = config->module;
    const struct port *port = &module->controller->port;
    struct wiring *wiring = &config->wiring;
    if (!module_fits(module))
        ini_reject(ini, "panel", "model", "the %s is larger than the %dx%d that jlxd can drive",
                   module->name, MODULE_SIDE_MAX, MODULE_SHORT_SIDE_MAX);
    for (size_t i = 0; i < COUNT_OF(foreign_keys); i++)
        if (ini_text(ini, "panel", foreign_keys[i]))
            ini_reject(ini, "panel", foreign_keys[i],
                       "applies only to model = framebuffer; remove it");
    config->colours = colours_black_and_white(module->controller->is_emissive);
    config->may_scroll = ini_switch(ini, "panel", "hardware_scroll", true);
    wiring->device = ini_path(ini, "panel", "device");
    if (!wiring->device)
        wiring->device = wiring->bus == BUS_I2C ? "/dev/i2c-1" : "/dev/spidev0.0";
    read_i2c(ini, module, wiring);
    wiring->is_cs_active_high =
        ini_choice(ini, "panel", "cs_active", "low|high", port->is_cs_active_high);
    wiring->is_framed = port->is_framed;
    read_timing(ini, port, wiring);
    read_offsets(ini, config);
    read_contrast(ini, module, &config->tuning);
}

void hardware_config_read(struct ini *ini, struct hardware_config *config)
{
    const struct module *module = read_module(ini);
    *config = (struct hardware_config){.module = module, .tuning = module->tuning};
    bool is_framebuffer = hardware_is_framebuffer(config);
    config->wiring.bus = read_bus(ini, module);
    /* Sending a framebuffer its pixels again would not mend its controller's registers. */
    config->refresh_ms =
        ini_milliseconds(ini, "panel", "refresh_s", DAY_S, is_framebuffer ? 0 : 30000);
    read_picture(ini, config);
    read_burn_in(ini, config);
    (is_framebuffer ? framebuffer_config_read : read_controller)(ini, config);
    wiring_config_read(ini, config);
}

void hardware_config_warn(const struct hardware_config *config)
{
    const struct controller *controller = config->module->controller;
    const struct wiring *wiring = &config->wiring;
    if (controller->port.without_reset && wiring->bus != BUS_SIM && !wiring->lines[PIN_RESET].name)
        log_warning("[gpio] reset is not set, but the %s needs its reset pin: %s", controller->name,
                    controller->port.without_reset);
}
