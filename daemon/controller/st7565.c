/* The ST7565R and its relatives: the ST7567, the ST7567S and the UC1701. */
#include "daemon/controller/paged.h"

enum { RAM_COLUMNS = 132, RAM_PAGES = 9, POWER_STEP_US = 5000 };

enum command {
    RATIO = 0x20,
    BOOSTER_ON = 0x2C,
    REGULATOR_ON = 0x2E,
    FOLLOWER_ON = 0x2F,
    VOLUME = 0x81,
    COLUMN_ORDER = 0xA0,
    BIAS = 0xA2,
    ALL_POINTS = 0xA4,
    INVERSE = 0xA6,
    DISPLAY = 0xAE,
    ROW_ORDER = 0xC0,
    SOFT_RESET = 0xE2,
    NO_OPERATION = 0xE3,
    END_MODIFY = 0xEE,
};

enum { HELD_VOLUME = PAGED_HELD_COUNT, HELD_INVERSE, HELD_ALL_POINTS, HELD_DISPLAY };

static int millivolts(const struct tuning *tuning, int contrast)
{
    return (3000 + 500 * tuning->contrast_coarse) * 21 * (99 + contrast) / 1620;
}

static void set_volume(struct lcd *lcd)
{
    if (lcd_changes(lcd, HELD_VOLUME, lcd->settings.contrast))
        LCD_COMMANDS(lcd, VOLUME, (uint8_t)lcd->settings.contrast);
}

static void set_registers(struct lcd *lcd)
{
    const struct tuning *tuning = lcd->tuning;
    bus_command(lcd->bus, BIAS | (tuning->bias == 7));
    bus_command(lcd->bus, COLUMN_ORDER | tuning->glass.reverses_columns);
    bus_command(lcd->bus, ROW_ORDER | tuning->glass.reverses_rows << 3);
    paged_scroll(lcd);
    bus_command(lcd->bus, RATIO | tuning->contrast_coarse);
    set_volume(lcd);
}

static void start(struct lcd *lcd)
{
    static const uint8_t power_steps[] = {BOOSTER_ON, REGULATOR_ON, FOLLOWER_ON};
    bus_reset(lcd->bus, 1000, 10000);
    LCD_COMMANDS(lcd, NO_OPERATION, SOFT_RESET);
    bus_pause(lcd->bus, POWER_STEP_US);
    lcd_set(lcd, HELD_DISPLAY, DISPLAY);
    lcd_set(lcd, HELD_ALL_POINTS, ALL_POINTS);
    set_registers(lcd);
    for (size_t i = 0; i < sizeof power_steps; i++) {
        bus_command(lcd->bus, power_steps[i]);
        bus_pause(lcd->bus, POWER_STEP_US);
    }
    paged_clear(lcd, RAM_PAGES, RAM_COLUMNS);
}

static void restore(struct lcd *lcd)
{
    /* A glitch may have begun a two-byte command, which swallows the first of these. */
    LCD_COMMANDS(lcd, NO_OPERATION, END_MODIFY);
    set_registers(lcd);
    bus_command(lcd->bus, FOLLOWER_ON);
}

static void apply(struct lcd *lcd)
{
    enum display_mode mode = lcd->settings.display;
    set_volume(lcd);
    lcd_set(lcd, HELD_INVERSE, INVERSE | lcd->settings.invert);
    /* Sleep is all points on with the display off, entered and left in this order. */
    if (mode != DISPLAY_SLEEP)
        lcd_set(lcd, HELD_ALL_POINTS, ALL_POINTS);
    lcd_set(lcd, HELD_DISPLAY, DISPLAY | (mode == DISPLAY_ON));
    if (mode == DISPLAY_SLEEP)
        lcd_set(lcd, HELD_ALL_POINTS, ALL_POINTS | 1);
}

#define RELATIVE(chip_name, chip_buses, max_hz)                                                    \
    {                                                                                              \
        .name = (chip_name),                                                                       \
        .port = {.buses = (chip_buses),                                                            \
                 .speed_max_hz = (max_hz),                                                         \
                 .timing = {.speed_hz = 8000000, .strobe_ns = 220},                                \
                 .parallel_selects = 1},                                                           \
        .has_invert = true,                                                                        \
        .columns = RAM_COLUMNS,                                                                    \
        .lines = 64,                                                                               \
        .biases = BIT(7) | BIT(9),                                                                 \
        .millivolts = millivolts,                                                                  \
        .address_bytes = 3,                                                                        \
        .address_turns = 2,                                                                        \
        .shape = paged_shape,                                                                      \
        .pack = pack_page,                                                                         \
        .start = start,                                                                            \
        .restore = restore,                                                                        \
        .scroll = paged_scroll,                                                                    \
        .write = paged_write,                                                                      \
        .apply = apply,                                                                            \
    }

const struct controller st7565_controller = RELATIVE("ST7565R/ST7567", USUAL_BUSES, 20000000);
const struct controller st7567s_controller =
    RELATIVE("ST7567S", USUAL_BUSES | BIT(BUS_I2C), 20000000);
const struct controller uc1701_controller = RELATIVE("UC1701", USUAL_BUSES, 33000000);
