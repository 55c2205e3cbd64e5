/*
 * One-bit OLEDs: the SSD1306, SSD1309, SSD1315, SH1106 and SH1107. None has a software reset, and
 * many boards have no reset pin, so restore() trusts no register.
 */
#include "daemon/controller/paged.h"

enum { WINDOW_COLUMNS = 128, SH1106_COLUMNS = 132, SH1107_SIDE = 128, LONGEST_COMMAND = 8 };

enum command {
    ADDRESSING = 0x20,
    COLUMN_WINDOW = 0x21,
    PAGE_WINDOW = 0x22,
    FADE = 0x23,
    STOP_SCROLLING = 0x2E,
    PUMP_8_VOLTS = 0x32,
    CURRENT = 0x81,
    CHARGE_PUMP = 0x8D,
    COLUMN_ORDER = 0xA0,
    SCROLL_AREA = 0xA3,
    ALL_POINTS_OFF = 0xA4,
    INVERSE = 0xA6,
    MULTIPLEX = 0xA8,
    CONVERTER = 0xAD,         /* SH110x */
    REFERENCE_CURRENT = 0xAD, /* SSD1315 */
    DISPLAY = 0xAE,
    ROW_ORDER = 0xC0,
    OFFSET = 0xD3,
    CLOCK = 0xD5,
    ZOOM = 0xD6,
    PRECHARGE = 0xD9,
    ROW_PINS = 0xDA,
    DESELECT_LEVEL = 0xDB,
    SH1107_START_LINE = 0xDC,
    NO_OPERATION = 0xE3,
    LOCK = 0xFD,
};

enum { HELD_COLUMNS = PAGED_HELD_COUNT, HELD_PAGES, HELD_CURRENT, HELD_INVERSE, HELD_DISPLAY };

struct chip {
    bool has_windows;
    struct script setup;
    struct script setup_while_off; /* the same as after a reset, so a refresh can do without */
};

/* The start line must lie within the scroll area, so that is all of RAM, as after a reset. */
#define NO_SCROLLING STOP_SCROLLING, SCROLL_AREA, 0, 64
#define NO_EFFECTS NO_SCROLLING, FADE, 0x00, ZOOM, 0x00

static const struct chip ssd1306 = {true, .setup = SCRIPT(NO_EFFECTS, CLOCK, 0x80, PRECHARGE, 0xF1,
                                                          DESELECT_LEVEL, 0x40, CHARGE_PUMP, 0x14)};
static const struct chip ssd1309 = {true, .setup = SCRIPT(LOCK, 0x12, NO_SCROLLING, CLOCK, 0xA0,
                                                          PRECHARGE, 0xD3, DESELECT_LEVEL, 0x20)};
static const struct chip ssd1315 = {true, .setup = SCRIPT(NO_EFFECTS, CLOCK, 0x90, PRECHARGE, 0x22,
                                                          DESELECT_LEVEL, 0x30, REFERENCE_CURRENT,
                                                          0x10, CHARGE_PUMP, 0x14)};
static const struct chip sh1106 = {
    .setup = SCRIPT(CLOCK, 0x50, PRECHARGE, 0x22, DESELECT_LEVEL, 0x35, PUMP_8_VOLTS),
    .setup_while_off = SCRIPT(CONVERTER, 0x8B)};
/* Here ADDRESSING takes no parameter, and means page by page. */
static const struct chip sh1107 = {
    .setup = SCRIPT(ADDRESSING, CLOCK, 0x50, PRECHARGE, 0x22, DESELECT_LEVEL, 0x35)};

/* Only a look-alike with 132 columns needs an offset, and a window cannot reach its last ones. */
static bool can_use_windows(const struct tuning *tuning)
{
    return tuning->glass.first_column + tuning->glass.width <= WINDOW_COLUMNS;
}

static struct ram_shape shape_with_windows(const struct tuning *tuning)
{
    struct ram_shape shape = paged_shape(tuning);
    shape.has_windows = can_use_windows(tuning);
    return shape;
}

static struct ram_shape sh1107_shape(const struct tuning *tuning)
{
    return (struct ram_shape){tuning->glass.height / 8, SH1107_SIDE, 1, false};
}

static void set_registers(struct lcd *lcd)
{
    const struct chip *chip = lcd->controller->chip;
    const struct glass *glass = &lcd->tuning->glass;
    lcd_send_script(lcd, chip->setup);
    if (chip->has_windows)
        LCD_COMMANDS(lcd, ADDRESSING, lcd->shape.has_windows ? 0x00 : 0x02);
    bus_command(lcd->bus, COLUMN_ORDER | glass->reverses_columns);
    bus_command(lcd->bus, ROW_ORDER | glass->reverses_rows << 3);
    /* The SH1107 scans columns where the others scan rows. Its offset puts column 0 on the left. */
    if (chip == &sh1107)
        LCD_COMMANDS(lcd, MULTIPLEX, SH1107_SIDE - 1, OFFSET,
                     (uint8_t)((SH1107_SIDE - glass->first_column) % SH1107_SIDE));
    else
        LCD_COMMANDS(lcd, MULTIPLEX, (uint8_t)(glass->height - 1), OFFSET, 0x00, ROW_PINS,
                     glass->has_sequential_rows ? 0x02 : 0x12);
    bus_command(lcd->bus, ALL_POINTS_OFF);
}

/* A glitch, or the program before this one, may have left a command waiting for parameters. */
static void finish_any_command(struct lcd *lcd)
{
    for (int i = 1; i < LONGEST_COMMAND; i++)
        bus_command(lcd->bus, NO_OPERATION);
}

static void restore(struct lcd *lcd)
{
    finish_any_command(lcd);
    set_registers(lcd);
}

/* A window that has been filled leaves the pointer at its origin, ready to be filled again. */
static void open_window(struct lcd *lcd, struct span window)
{
    int last_column = window.column + window.columns - 1, last_page = window.row + window.rows - 1;
    if (lcd_changes(lcd, HELD_COLUMNS, window.column << 8 | last_column))
        LCD_COMMANDS(lcd, COLUMN_WINDOW, (uint8_t)window.column, (uint8_t)last_column);
    if (lcd_changes(lcd, HELD_PAGES, window.row << 8 | last_page))
        LCD_COMMANDS(lcd, PAGE_WINDOW, (uint8_t)window.row, (uint8_t)last_page);
}

static void switch_display(struct lcd *lcd, bool is_on)
{
    const struct chip *chip = lcd->controller->chip;
    if (!lcd_changes(lcd, HELD_DISPLAY, is_on))
        return;
    bus_command(lcd->bus, DISPLAY | is_on);
    if (!is_on)
        lcd_send_script(lcd, chip->setup_while_off);
}

static void start(struct lcd *lcd)
{
    int pages = lcd->shape.rows;
    lcd_reset_oled(lcd);
    restore(lcd);
    switch_display(lcd, false);
    if (lcd->shape.has_windows) {
        open_window(lcd, (struct span){0, pages, 0, WINDOW_COLUMNS});
        bus_zeros(lcd->bus, (size_t)pages * WINDOW_COLUMNS);
    } else {
        paged_clear(lcd, pages, lcd->controller->columns);
    }
}

static void write_window(struct lcd *lcd, struct span span, const uint8_t *ram)
{
    if (!lcd->shape.has_windows) {
        paged_write(lcd, span, ram);
        return;
    }
    struct span window = span;
    window.column += lcd->tuning->glass.first_column;
    open_window(lcd, window);
    for (int row = span.row; row < span.row + span.rows; row++)
        bus_data(lcd->bus, ram + row * lcd->shape.row_bytes + span.column, (size_t)span.columns);
}

static void sh1107_write(struct lcd *lcd, struct span span, const uint8_t *ram)
{
    paged_address(lcd, span.row, span.column, span.columns);
    bus_data(lcd->bus, ram + span.row * SH1107_SIDE + span.column, (size_t)span.columns);
}

static void sh1107_scroll(struct lcd *lcd)
{
    if (lcd_changes(lcd, HELD_START_LINE, lcd->scroll))
        LCD_COMMANDS(lcd, SH1107_START_LINE, (uint8_t)lcd->scroll);
}

static void apply(struct lcd *lcd)
{
    if (lcd_changes(lcd, HELD_CURRENT, lcd_current(lcd)))
        LCD_COMMANDS(lcd, CURRENT, (uint8_t)lcd_current(lcd));
    lcd_set(lcd, HELD_INVERSE, INVERSE | lcd->settings.invert);
    switch_display(lcd, lcd->settings.display == DISPLAY_ON);
}

#define OLED(chip_name, max_hz)                                                                    \
    .name = (chip_name),                                                                           \
    .port = {.buses = USUAL_BUSES | BIT(BUS_I2C),                                                  \
             .speed_max_hz = (max_hz),                                                             \
             .timing = {.speed_hz = MIN(max_hz, 8000000), .strobe_ns = 300},                       \
             .parallel_selects = 1},                                                               \
    .has_invert = true, .is_emissive = true, .address_turns = 2, .pack = pack_page,                \
    .start = start, .restore = restore, .apply = apply

#define SOLOMON(chip_name)                                                                         \
    OLED(chip_name, 10000000), .columns = SH1106_COLUMNS, .lines = 64, .address_bytes = 6,         \
        .shape = shape_with_windows, .scroll = paged_scroll, .write = write_window

const struct controller ssd1306_controller = {SOLOMON("SSD1306"), .chip = &ssd1306};
const struct controller ssd1309_controller = {SOLOMON("SSD1309"), .chip = &ssd1309};
const struct controller ssd1315_controller = {SOLOMON("SSD1315"), .chip = &ssd1315};

const struct controller sh1106_controller = {
    OLED("SH1106", 4000000), .chip = &sh1106,      .columns = SH1106_COLUMNS, .lines = 64,
    .address_bytes = 3,      .shape = paged_shape, .scroll = paged_scroll,    .write = paged_write,
};

const struct controller sh1107_controller = {
    OLED("SH1107", 4000000), .chip = &sh1107,          .columns = SH1107_SIDE,
    .lines = SH1107_SIDE,    .scrolls_sideways = true, .address_bytes = 3,
    .shape = sh1107_shape,   .scroll = sh1107_scroll,  .write = sh1107_write,
};
