/* The [gpio], [rom] and [backlight] sections, and the lines of [keys] and [keypad]. */
#include <string.h>

#include "daemon/bus/lines.h"
#include "daemon/config/config.h"
#include "protocol/util/words.h"

#define LINE_FORMS "an offset from 0, CHIP:OFFSET or a line name"

enum {
    PANEL_PINS = BIT(PIN_ROM_CS) - 1,
    ROM_PINS = BIT(PIN_ROM_CS) | BIT(PIN_ROM_SCK) | BIT(PIN_ROM_SI) | BIT(PIN_ROM_SO),
};

static const struct {
    const char *section, *key, *label;
} pin_keys[PIN_COUNT] = {
    [PIN_D7] = {"gpio", "data", "data pins, from D0 to D7"},
    [PIN_RS] = {"gpio", "rs", "RS (A0) pin"},
    [PIN_RESET] = {"gpio", "reset", "reset pin"},
    [PIN_CS] = {"gpio", "cs", "CS (CS1) pin"},
    [PIN_CS2] = {"gpio", "cs2", "CS2 pin"},
    [PIN_SCK] = {"gpio", "sck", "serial clock pin"},
    [PIN_SDA] = {"gpio", "sda", "serial data pin"},
    [PIN_WR] = {"gpio", "wr", "WR (R/W) pin"},
    [PIN_RD] = {"gpio", "rd", "E (RD) pin"},
    [PIN_ROM_CS] = {"rom", "cs", "ROM select pin"},
    [PIN_ROM_SCK] = {"rom", "sck", "ROM clock pin"},
    [PIN_ROM_SI] = {"rom", "si", "ROM input pin"},
    [PIN_ROM_SO] = {"rom", "so", "ROM output pin"},
    [PIN_BACKLIGHT] = {"backlight", "gpio", "backlight switch"},
};

static void read_lines(struct ini *ini, struct wiring *wiring)
{
    wiring->chip = ini_text(ini, "gpio", "chip");
    for (int pin = PIN_RS; pin < PIN_COUNT; pin++) {
        const char *section = pin_keys[pin].section, *key = pin_keys[pin].key;
        wiring->lines[pin] = (struct line){ini_text(ini, section, key), section, key};
    }
    const char *data[9];
    int count = ini_list(ini, "gpio", "data", data, COUNT_OF(data));
    if (count != 0 && count != 4 && count != 8) {
        ini_reject(ini, "gpio", "data", "must be eight lines, D0 to D7, or four, D4 to D7");
        return;
    }
    wiring->is_narrow = count == 4;
    for (int i = 0; i < count; i++)
        wiring->lines[PIN_D0 + 8 - count + i] = (struct line){data[i], "gpio", "data"};
}

static void read_keypad_side(struct ini *ini, const char *key, struct line *lines)
{
    const char *names[KEYPAD_SIDE_MAX];
    int count = ini_list(ini, "keypad", key, names, KEYPAD_SIDE_MAX);
    for (int i = 0; i < count; i++)
        lines[i] = (struct line){names[i], "keypad", key};
}

static void read_key_lines(struct ini *ini, struct wiring *wiring)
{
    const char *name;
    for (int i = 0; (name = ini_key(ini, "keys", i)); i++) {
        const char *line = ini_text(ini, "keys", name);
        if (!line)
            ini_reject(ini, "keys", name, "needs a line: " LINE_FORMS);
        else if (i >= KEYS_MAX)
            ini_reject(ini, "keys", name, "there can be at most %d keys", KEYS_MAX);
        else
            wiring->lines[LINE_KEYS + i] = (struct line){line, "keys", name};
    }
    read_keypad_side(ini, "rows", &wiring->lines[LINE_ROWS]);
    read_keypad_side(ini, "columns", &wiring->lines[LINE_COLUMNS]);
}

static void read_backlight(struct ini *ini, struct hardware_config *config)
{
    config->backlight_folder = ini_path(ini, "backlight", "sysfs");
    config->is_backlight_active_high = ini_choice(ini, "backlight", "active", "low|high", true);
    if (config->backlight_folder && config->wiring.lines[PIN_BACKLIGHT].name)
        ini_reject(ini, "backlight", "sysfs", "give either gpio or sysfs, not both");
}

static void read_rom(struct ini *ini, struct hardware_config *config)
{
    struct wiring *wiring = &config->wiring;
    wiring->rom_bus = (enum rom_bus)ini_choice(ini, "rom", "bus", ROM_BUS_NAMES, ROM_BUS_NONE);
    wiring->rom_device = ini_path(ini, "rom", "device");
    wiring->rom_speed_hz = ini_number(ini, "rom", "speed_hz", SPEED_MIN_HZ, 30000000, 8000000);
    const char *file = ini_path(ini, "rom", "file");
    if (wiring->rom_bus == ROM_BUS_FILE && !file)
        ini_reject(ini, "rom", "file", "bus = file needs a dump, as jlxd --dump-rom saves it");
    if (wiring->rom_bus == ROM_BUS_FILE)
        config->rom_file = file;
}

/* As far as the spelling tells. lines_check() finds the rest, once the chips are there. */
static bool is_same_line(const struct wiring *wiring, const char *a, const char *b)
{
    struct line_address first, second;
    if (!line_read_address(wiring, a, &first) || !line_read_address(wiring, b, &second))
        return strcmp(a, b) == 0;
    return first.offset == second.offset &&
           strcmp(chip_short_name(first.chip), chip_short_name(second.chip)) == 0;
}

static bool is_line_well_formed(const struct wiring *wiring, const char *name)
{
    struct line_address address;
    if (line_read_address(wiring, name, &address))
        return address.offset >= 0 && address.chip[0];
    return name[0] != '-' && name[strlen(name) - 1] != ':';
}

static void check_lines(struct ini *ini, const struct wiring *wiring)
{
    for (const struct line *line = wiring->lines; line < wiring->lines + LINE_COUNT; line++) {
        if (!line->name)
            continue;
        if (!is_line_well_formed(wiring, line->name))
            ini_reject(ini, line->section, line->key, "a line is " LINE_FORMS);
        for (const struct line *other = wiring->lines; other < line; other++)
            if (other->name && is_same_line(wiring, line->name, other->name))
                ini_reject(ini, line->section, line->key,
                           "line %s is already used by [%s] %s; give each its own",
                           jlx_quote(line->name, strlen(line->name)).text, other->section,
                           other->key);
    }
}

/* Of the pins in `scope`, the needed ones must be wired, and only the optional ones besides. */
static void check_pins(struct ini *ini, const struct hardware_config *config, uint32_t scope,
                       uint32_t needed, uint32_t optional)
{
    for (int pin = PIN_D7; pin < PIN_COUNT; pin++) {
        if (!(scope & BIT(pin)))
            continue;
        const char *section = pin_keys[pin].section, *key = pin_keys[pin].key;
        const char *bus = ini_text(ini, scope == ROM_PINS ? "rom" : "panel", "bus");
        bool is_wired = config->wiring.lines[pin].name;
        if (!is_wired && needed & BIT(pin))
            ini_reject(ini, section, key,
                       "the %s needs this with bus = %s; name the line of its %s",
                       config->module->name, bus, pin_keys[pin].label);
        if (is_wired && !((needed | optional) & BIT(pin)))
            ini_reject(ini, section, key, "the %s does not use this with bus = %s; remove it",
                       config->module->name, bus ? bus : "none");
    }
}

static void check_panel_wiring(struct ini *ini, const struct hardware_config *config)
{
    const struct wiring *wiring = &config->wiring;
    const struct port *port = &config->module->controller->port;
    const struct bus_driver *driver = bus_drivers[wiring->bus];
    uint32_t needed = driver->needed_pins, optional = driver->optional_pins | BIT(PIN_RESET);
    if (needed & DATA_PINS) {
        needed &= ~BIT(PIN_CS);
        needed |= (BIT(port->parallel_selects) - 1) << PIN_CS;
        if (wiring->is_narrow && !port->can_be_narrow)
            ini_reject(ini, "gpio", "data", "the %s needs all eight lines, D0 to D7",
                       config->module->name);
        if (wiring->is_narrow && !wiring->lines[PIN_RESET].name)
            ini_reject(ini, "gpio", "reset",
                       "is needed with four data lines: only a reset gets the nibbles in step");
    } else if (port->is_framed) {
        needed &= ~(BIT(PIN_RS) | BIT(PIN_CS));
        optional |= BIT(PIN_CS);
    }
    check_pins(ini, config, PANEL_PINS, needed, optional);
    if (wiring->is_cs_active_high != port->is_cs_active_high && !wiring->lines[PIN_CS].name)
        ini_reject(ini, "panel", "cs_active", "applies only to a select on [gpio] cs");
}

/* /dev/spidev0.0 and /dev/spidev0.1 have their clock and data wires in common. */
static bool is_same_spi_bus(const char *a, const char *b)
{
    const char *dot = strrchr(a, '.');
    return dot && strncmp(a, b, (size_t)(dot - a) + 1) == 0;
}

static void check_rom_wiring(struct ini *ini, const struct hardware_config *config)
{
    const struct wiring *wiring = &config->wiring;
    bool is_shared = wiring->rom_bus == ROM_BUS_SHARED, is_spi = wiring->rom_bus == ROM_BUS_SPI;
    if (is_shared && wiring->bus == BUS_SPI)
        ini_reject(ini, "rom", "bus",
                   "shared cannot work with [panel] bus = spi, as the ROM answers on the line that "
                   "spidev drives; set [panel] bus = gpio-spi, or tie ROM_CS high and set "
                   "[rom] bus = none");
    if (is_shared && !config->module->shares_rom_pins)
        ini_reject(ini, "rom", "bus", "the %s has no ROM on the panel's pins; use spi or gpio-spi",
                   config->module->name);
    if (is_spi && !wiring->rom_device)
        ini_reject(ini, "rom", "device", "bus = spi needs a device, such as /dev/spidev0.1");
    if (is_spi && wiring->rom_device && wiring->bus == BUS_SPI) {
        if (strcmp(wiring->device, wiring->rom_device) == 0)
            ini_reject(ini, "rom", "device", "is the panel's too; use another select, such as .1");
        if (wiring->is_framed && is_same_spi_bus(wiring->device, wiring->rom_device))
            ini_reject(ini, "rom", "device", "the %s cannot share its SPI bus; use another bus",
                       config->module->name);
    }
    uint32_t needed = wiring->rom_bus == ROM_BUS_GPIO_SPI ? ROM_PINS : 0;
    check_pins(ini, config, ROM_PINS, is_shared ? BIT(PIN_ROM_CS) : needed,
               is_spi ? 0 : BIT(PIN_ROM_CS));
}

void hardware_config_simulate(struct hardware_config *config)
{
    config->wiring =
        (struct wiring){.bus = BUS_SIM, .timing = config->module->controller->port.timing};
    config->backlight_folder = NULL;
}

void wiring_config_read(struct ini *ini, struct hardware_config *config)
{
    struct wiring *wiring = &config->wiring;
    read_lines(ini, wiring);
    read_rom(ini, config);
    read_key_lines(ini, wiring);
    read_backlight(ini, config);
    check_lines(ini, wiring);

    if (wiring->bus == BUS_SIM) {
        hardware_config_simulate(config);
        return;
    }
    if (wiring->bus == BUS_FBDEV) {
        if (wiring->rom_bus != ROM_BUS_NONE && wiring->rom_bus != ROM_BUS_FILE)
            ini_reject(ini, "rom", "bus", "must be none or file with a framebuffer");
        check_pins(ini, config, PANEL_PINS | ROM_PINS, 0, 0);
        return;
    }
    check_panel_wiring(ini, config);
    check_rom_wiring(ini, config);
}
