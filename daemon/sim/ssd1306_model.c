/*
 * The SSD1306, SSD1309, SSD1315, SH1106 and SH1107. A chip scans its "commons" one at a time, and
 * lights each through its "segments". Commons are rows, but on the SH1107 they are columns.
 */
#include "daemon/sim/model.h"

enum { COLUMNS_MAX = 132, PAGES_MAX = 16, PARAMETERS_MAX = 7 };

enum variant {
    SSD1306 = 1,
    SSD1309 = 2,
    SSD1315 = 4,
    SH1106 = 8,
    SH1107 = 16,
    SOLOMON = SSD1306 | SSD1309 | SSD1315,
    SINO = SH1106 | SH1107,
    ALL = SOLOMON | SINO,
};

enum addressing { ACROSS_WINDOW, DOWN_WINDOW, ACROSS_PAGE, DOWN_COLUMN };

static const struct model_command commands[] = {
    {0x00, 0x17, 0, ALL},
    {0x18, 0x1F, 0, SOLOMON | SH1106},
    {0x20, 0x20, 1, SOLOMON},
    {0x20, 0x21, 0, SH1107},
    {0x21, 0x22, 2, SOLOMON},
    {0x23, 0x23, 1, SSD1306 | SSD1315},
    {0x26, 0x27, 6, SSD1306 | SSD1315},
    {0x26, 0x27, 7, SSD1309},
    {0x29, 0x2A, 5, SSD1306},
    {0x29, 0x2A, 7, SSD1309 | SSD1315},
    {0x2E, 0x2F, 0, SOLOMON},
    {0x30, 0x33, 0, SH1106},
    {0x40, 0x7F, 0, SOLOMON | SH1106},
    {0x81, 0x81, 1, ALL},
    {0x8D, 0x8D, 1, SSD1306 | SSD1315},
    {0xA0, 0xA1, 0, ALL},
    {0xA3, 0xA3, 2, SOLOMON},
    {0xA4, 0xA7, 0, ALL},
    {0xA8, 0xA8, 1, ALL},
    {0xAD, 0xAD, 1, SSD1315 | SINO},
    {0xAE, 0xB7, 0, ALL},
    {0xB8, 0xBF, 0, SH1107},
    {0xC0, 0xCF, 0, ALL},
    {0xD3, 0xD3, 1, ALL},
    {0xD5, 0xD5, 1, ALL},
    {0xD6, 0xD6, 1, SSD1306 | SSD1315},
    {0xD9, 0xD9, 1, ALL},
    {0xDA, 0xDA, 1, SOLOMON | SH1106},
    {0xDB, 0xDB, 1, ALL},
    {0xDC, 0xDC, 1, SH1107},
    {0xE0, 0xE0, 0, SINO},
    {0xE3, 0xE3, 0, ALL},
    {0xEE, 0xEE, 0, SINO},
    {0xFD, 0xFD, 1, SSD1309},
    {0},
};

struct registers {
    uint8_t command, parameters[PARAMETERS_MAX];
    int awaited, received;
    enum addressing addressing;
    int first_column, last_column, first_page, last_page, column, page;
    int commons, offset, start_line, scroll_rows, current;
    bool is_on, has_power, is_all_on, is_inverted, is_scrolling, is_locked, is_faded, is_zoomed;
    bool reverses_segments, reverses_commons, has_sequential_commons;
};

struct oled {
    struct model model;
    uint16_t ram[PAGES_MAX * COLUMNS_MAX];
    struct registers is;
};

static bool is_one_of(const struct oled *chip, enum variant variants)
{
    return model_type(&chip->model)->variant & variants;
}

static int column_count(const struct oled *chip)
{
    return is_one_of(chip, SH1106) ? COLUMNS_MAX : 128;
}

static int line_count(const struct oled *chip)
{
    return is_one_of(chip, SH1107) ? 128 : 64;
}

static void reset(struct model *model)
{
    struct oled *chip = (struct oled *)model;
    chip->is = (struct registers){.addressing = ACROSS_PAGE,
                                  .last_column = 127,
                                  .last_page = 7,
                                  .commons = line_count(chip),
                                  .scroll_rows = 64,
                                  .current = 0x7F,
                                  .has_power = !is_one_of(chip, SSD1306 | SSD1315)};
}

/* Each way of addressing has its own commands, and ignores the other's. */
static void address(struct oled *chip)
{
    struct registers *is = &chip->is;
    bool has_window = is->addressing <= DOWN_WINDOW;
    if (is->command == 0x20 || is->command == 0x21) {
        if (is_one_of(chip, SH1107))
            is->addressing = is->command & 1 ? DOWN_COLUMN : ACROSS_PAGE;
        else if (is->command == 0x20 && (is->parameters[0] & 3) != 3)
            is->addressing = is->parameters[0] & 3;
        else if (is->command == 0x21 && has_window) {
            is->column = is->first_column = is->parameters[0] & 0x7F;
            is->last_column = is->parameters[1] & 0x7F;
        }
    } else if (is->command == 0x22 && has_window) {
        is->page = is->first_page = is->parameters[0] & 7;
        is->last_page = is->parameters[1] & 7;
    } else if (is->command <= 0x0F && !has_window) {
        is->column = (is->column & 0xF0) | is->command;
    } else if (is->command <= 0x1F && !has_window) {
        is->column = (is->column & 0x0F) | (is->command & 0x0F) << 4;
    } else if (is->command >= 0xB0 && !has_window) {
        is->page = is->command & 0x0F;
    }
}

static void set_switch(struct registers *is)
{
    bool is_set = is->command & 1;
    switch (is->command & 0xFE) {
    case 0x2E:
        is->is_scrolling = is_set;
        break;
    case 0xA0:
        is->reverses_segments = is_set;
        break;
    case 0xA4:
        is->is_all_on = is_set;
        break;
    case 0xA6:
        is->is_inverted = is_set;
        break;
    case 0xAE:
        is->is_on = is_set;
        break;
    default:
        break;
    }
}

static void set_register(struct oled *chip, int value)
{
    struct registers *is = &chip->is;
    switch (is->command) {
    case 0x23:
        is->is_faded = value & 0x20; /* fading out or blinking, seen at its darkest */
        break;
    case 0x81:
        is->current = value;
        break;
    case 0x8D:
        is->has_power = value & 4;
        break;
    case 0xA3:
        is->scroll_rows = is->parameters[1] & 0x7F;
        break;
    case 0xA8:
        is->commons = value % line_count(chip) + 1;
        break;
    case 0xAD:
        if (is_one_of(chip, SINO) && is->is_on)
            model_violation(&chip->model, "the converter was set with the display on");
        if (is_one_of(chip, SH1106))
            is->has_power = value & 1;
        break;
    case 0xD3:
        is->offset = value % line_count(chip);
        break;
    case 0xD6:
        is->is_zoomed = value & 1;
        break;
    case 0xDA:
        is->has_sequential_commons = !(value & 0x10);
        break;
    case 0xDC:
        is->start_line = value & 0x7F;
        break;
    case 0xFD:
        is->is_locked = value & 4;
        break;
    default:
        break;
    }
}

static void set_start_line(struct oled *chip, int line)
{
    if (line >= chip->is.scroll_rows)
        model_violation(&chip->model, "start line %d is outside the scroll area", line);
    chip->is.start_line = line;
}

static void execute(struct oled *chip)
{
    struct registers *is = &chip->is;
    if (is->is_locked && is->command != 0xFD)
        return;
    if (is->command <= 0x22 || (is->command & 0xF0) == 0xB0)
        address(chip);
    else if ((is->command & 0xC0) == 0x40)
        set_start_line(chip, is->command & 0x3F);
    else if ((is->command & 0xF0) == 0xC0)
        is->reverses_commons = is->command & 8;
    else if (is->received)
        set_register(chip, is->parameters[0]);
    else
        set_switch(is);
}

static void store(struct oled *chip, uint8_t byte)
{
    struct registers *is = &chip->is;
    if (!is_one_of(chip, SH1106))
        is->column %= 128;
    if (is->column >= COLUMNS_MAX || is->is_scrolling) {
        model_violation(&chip->model, is->is_scrolling ? "data while the chip is scrolling"
                                                       : "data past the last column");
        return;
    }
    /* On Solomon's chips the order of the segments applies as a byte is written. */
    int column = is_one_of(chip, SOLOMON) && is->reverses_segments ? 127 - is->column : is->column;
    model_store(&chip->model, &chip->ram[is->page * COLUMNS_MAX + column], byte);
    if (is->addressing == ACROSS_PAGE)
        is->column++;
    else if (is->addressing == DOWN_COLUMN)
        is->page = (is->page + 1) % PAGES_MAX;
    else if (is->addressing == DOWN_WINDOW &&
             model_step(&is->page, is->first_page, is->last_page, 8))
        model_step(&is->column, is->first_column, is->last_column, 128);
    else if (is->addressing == ACROSS_WINDOW &&
             model_step(&is->column, is->first_column, is->last_column, 128))
        model_step(&is->page, is->first_page, is->last_page, 8);
}

static void write_byte(struct model *model, unsigned chips, bool is_data, uint8_t byte)
{
    struct oled *chip = (struct oled *)model;
    struct registers *is = &chip->is;
    (void)chips;
    if (is_data) {
        if (is->received < is->awaited)
            model_violation(model, "data in the middle of command %02X", is->command);
        else if (!is->is_locked)
            store(chip, byte);
        return;
    }
    if (is->received < is->awaited) {
        is->parameters[is->received++] = byte;
    } else {
        is->command = byte;
        is->received = 0;
        is->awaited = model_parameters(model, commands, byte);
    }
    if (is->received == is->awaited)
        execute(chip);
}

/* Which step of the scan lights a row of the glass. It is beyond the scan if none does. */
static int scan_step(const struct oled *chip, int y)
{
    const struct glass *glass = &chip->model.glass;
    int common = glass->reverses_rows ? glass->height - 1 - y : y;
    int pin = glass->has_sequential_rows ? common : common % 2 * 32 + common / 2;
    common = chip->is.has_sequential_commons ? pin : pin % 32 * 2 + pin / 32;
    return chip->is.reverses_commons && common < chip->is.commons ? chip->is.commons - 1 - common
                                                                  : common;
}

static int pixel(const struct model *model, int x, int y)
{
    const struct oled *chip = (const struct oled *)model;
    const struct registers *is = &chip->is;
    const struct glass *glass = &model->glass;
    int column = (glass->first_column + x) % column_count(chip), line, scanned;
    if (is_one_of(chip, SH1107)) {
        scanned = is->reverses_commons != glass->reverses_rows ? 127 - column : column;
        column = (scanned + is->offset + is->start_line) % 128;
        line =
            model_line(model, is->reverses_segments != glass->reverses_columns ? 127 - y : y, 128);
    } else {
        scanned = scan_step(chip, y);
        line = model_line(model, (scanned >> is->is_zoomed) + is->offset + is->start_line, 64);
        if (glass->reverses_columns != (is_one_of(chip, SH1106) && is->reverses_segments))
            column = column_count(chip) - 1 - column;
    }
    if (scanned >= is->commons || is->is_faded)
        return LEVEL_WHITE;
    if (is->is_all_on)
        return LEVEL_BLACK;
    return model_mono_pixel(chip->ram[line / 8 * COLUMNS_MAX + column], line % 8) ^
           (is->is_inverted ? LEVEL_BLACK : 0);
}

static struct model_report report(const struct model *model)
{
    const struct registers *is = &((const struct oled *)model)->is;
    return (struct model_report){
        .is_lit = is->is_on && is->has_power, .is_asleep = !is->is_on, .brightness = is->current};
}

#define OLED(which, max_hz)                                                                        \
    {                                                                                              \
        .size = sizeof(struct oled),                                                               \
        .variant = (which),                                                                        \
        .reset_low_us = OLED_RESET_LOW_US,                                                         \
        .reset_recovery_us = OLED_RESET_RECOVERY_US,                                               \
        .clock_max_hz = (max_hz),                                                                  \
        .strobe_min_ns = 150,                                                                      \
        .cells = PAGES_MAX * COLUMNS_MAX,                                                          \
        .reset = reset,                                                                            \
        .write = write_byte,                                                                       \
        .pixel = pixel,                                                                            \
        .report = report,                                                                          \
    }

const struct model_type ssd1306_model = OLED(SSD1306, 10000000);
const struct model_type ssd1309_model = OLED(SSD1309, 10000000);
const struct model_type ssd1315_model = OLED(SSD1315, 10000000);
const struct model_type sh1106_model = OLED(SH1106, 4000000);
const struct model_type sh1107_model = OLED(SH1107, 4000000);
