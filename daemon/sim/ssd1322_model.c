/* The SSD1322 and SSD1327. A cell holds two segments of one line, the even one in its low half. */
#include "daemon/sim/model.h"

enum { LINE_CELLS = 240, LINES = 128, PARAMETERS_MAX = 15, SHADE_MAX = 15 };

enum variant { SSD1322 = 1, SSD1327 = 2, BOTH = SSD1322 | SSD1327 };

/* Bits of command A0. */
enum { SSD1327_COLUMN_ORDER = 0x01, SSD1327_NIBBLE_ORDER = 0x02, SSD1327_RUNS_DOWN = 0x04 };
enum { SSD1322_RUNS_DOWN = 0x01, SSD1322_COLUMN_ORDER = 0x02, SSD1322_NIBBLE_ORDER = 0x04 };
enum { ROW_ORDER = 0x10, SSD1322_SPLIT_ROWS = 0x20, SSD1327_SPLIT_ROWS = 0x40 };

static const struct model_command commands[] = {
    {0x00, 0x00, 0, SSD1322}, {0x15, 0x15, 2, BOTH},
    {0x26, 0x27, 7, SSD1327}, {0x2E, 0x2F, 0, SSD1327},
    {0x5C, 0x5C, 0, SSD1322}, {0x75, 0x75, 2, BOTH},
    {0x81, 0x81, 1, SSD1327}, {0xA0, 0xA0, 2, SSD1322},
    {0xA0, 0xA0, 1, SSD1327}, {0xA1, 0xA2, 1, BOTH},
    {0xA4, 0xA7, 0, BOTH},    {0xA8, 0xA8, 2, SSD1322},
    {0xA8, 0xA8, 1, SSD1327}, {0xA9, 0xA9, 0, SSD1322},
    {0xAB, 0xAB, 1, BOTH},    {0xAE, 0xAF, 0, BOTH},
    {0xB1, 0xB1, 1, BOTH},    {0xB3, 0xB3, 1, BOTH},
    {0xB4, 0xB4, 2, SSD1322}, {0xB5, 0xB6, 1, BOTH},
    {0xB8, 0xB8, 15, BOTH},   {0xB9, 0xB9, 0, BOTH},
    {0xBB, 0xBB, 1, SSD1322}, {0xBC, 0xBC, 1, SSD1327},
    {0xBE, 0xBE, 1, BOTH},    {0xC1, 0xC1, 1, SSD1322},
    {0xC7, 0xC7, 1, SSD1322}, {0xCA, 0xCA, 1, SSD1322},
    {0xD1, 0xD1, 2, SSD1322}, {0xD5, 0xD5, 1, SSD1327},
    {0xFD, 0xFD, 1, BOTH},    {0},
};

struct registers {
    uint8_t command, parameters[PARAMETERS_MAX];
    int awaited, received;
    int first_column, last_column, first_line, last_line, column, line;
    int order, commons, offset, start_line, current;
    uint8_t mode; /* A4 to A7 */
    bool is_second_byte, is_on, is_locked, is_gpio_high;
};

struct grey_oled {
    struct model model;
    uint16_t ram[LINES * LINE_CELLS];
    struct registers is;
};

static bool is_ssd1322(const struct grey_oled *chip)
{
    return model_type(&chip->model)->variant == SSD1322;
}

static int column_count(const struct grey_oled *chip)
{
    return is_ssd1322(chip) ? 120 : 64;
}

static void reset(struct model *model)
{
    struct grey_oled *chip = (struct grey_oled *)model;
    chip->is = (struct registers){.last_column = column_count(chip) - 1,
                                  .last_line = LINES - 1,
                                  .commons = LINES,
                                  .current = 0x7F,
                                  .mode = is_ssd1322(chip) ? 0xA6 : 0xA4};
}

static void execute(struct grey_oled *chip)
{
    struct registers *is = &chip->is;
    int first = is->parameters[0], second = is->parameters[1];
    if (is->command == 0xFD)
        is->is_locked = first & 4;
    else if (is->is_locked)
        return;
    else if (is->command == 0x15) {
        is->column = is->first_column = first % column_count(chip);
        is->last_column = second % column_count(chip);
        is->is_second_byte = false;
    } else if (is->command == 0x75) {
        is->line = is->first_line = first % LINES;
        is->last_line = second % LINES;
    } else if (is->command == 0x81 || is->command == 0xC1)
        is->current = first;
    else if (is->command == 0xA0)
        is->order = first;
    else if (is->command == 0xA1)
        is->start_line = first % LINES;
    else if (is->command == 0xA2)
        is->offset = first % LINES;
    else if (is->command >= 0xA4 && is->command <= 0xA7)
        is->mode = is->command;
    else if (is->command == (is_ssd1322(chip) ? 0xCA : 0xA8))
        is->commons = first % LINES + 1;
    else if (is->command == 0xAE || is->command == 0xAF)
        is->is_on = is->command & 1;
    else if (is->command == 0xB5)
        is->is_gpio_high = (first & 3) == 3;
}

/* A column of the SSD1322 is two bytes, and its column order mirrors their nibbles too. */
static void store(struct grey_oled *chip, uint8_t byte)
{
    struct registers *is = &chip->is;
    int cell = is->order & SSD1327_COLUMN_ORDER ? 63 - is->column : is->column;
    bool swaps = is->order & SSD1327_NIBBLE_ORDER, runs_down = is->order & SSD1327_RUNS_DOWN;
    if (is_ssd1322(chip)) {
        bool is_in_order = is->order & SSD1322_NIBBLE_ORDER;
        bool is_mirrored = is->order & SSD1322_COLUMN_ORDER;
        cell = 2 * is->column + (is->is_second_byte == is_in_order);
        cell = is_mirrored ? LINE_CELLS - 1 - cell : cell;
        swaps = is_in_order != is_mirrored;
        runs_down = is->order & SSD1322_RUNS_DOWN;
        is->is_second_byte = !is->is_second_byte;
    }
    model_store(&chip->model, &chip->ram[is->line * LINE_CELLS + cell],
                (uint8_t)(swaps ? byte << 4 | byte >> 4 : byte));
    if (is->is_second_byte)
        return;
    if (runs_down && model_step(&is->line, is->first_line, is->last_line, LINES))
        model_step(&is->column, is->first_column, is->last_column, column_count(chip));
    else if (!runs_down &&
             model_step(&is->column, is->first_column, is->last_column, column_count(chip)))
        model_step(&is->line, is->first_line, is->last_line, LINES);
}

static void write_byte(struct model *model, unsigned chips, bool is_data, uint8_t byte)
{
    struct grey_oled *chip = (struct grey_oled *)model;
    struct registers *is = &chip->is;
    bool is_waiting = is->received < is->awaited;
    (void)chips;
    if (is_waiting && is_data == is_ssd1322(chip)) {
        is->parameters[is->received++] = byte;
    } else if (!is_data) {
        if (is_waiting)
            model_violation(model, "command %02X was cut short", is->command);
        is->command = byte;
        is->received = 0;
        is->awaited = model_parameters(model, commands, byte);
    } else {
        if (is_waiting)
            model_violation(model, "data in the middle of command %02X", is->command);
        else if (is_ssd1322(chip) && is->command != 0x5C)
            model_violation(model, "data %02X belongs to no command", byte);
        else if (!is->is_locked)
            store(chip, byte);
        return;
    }
    if (is->received == is->awaited)
        execute(chip);
}

/*
 * Both glasses have their last segment on the left. The SSD1327's has its first common at the
 * bottom, and takes its rows from alternate sides of the chip.
 */
static int scan_step(const struct grey_oled *chip, int y)
{
    const struct registers *is = &chip->is;
    const struct glass *glass = &chip->model.glass;
    int common = is_ssd1322(chip) != glass->reverses_rows ? y : glass->height - 1 - y;
    if (is_ssd1322(chip) && is->order & SSD1322_SPLIT_ROWS)
        common = common % 64 * 2 + common / 64;
    if (!is_ssd1322(chip) && !(is->order & SSD1327_SPLIT_ROWS))
        common = common % 2 * 64 + common / 2;
    return is->order & ROW_ORDER && common < is->commons ? is->commons - 1 - common : common;
}

static int pixel(const struct model *model, int x, int y)
{
    const struct grey_oled *chip = (const struct grey_oled *)model;
    const struct registers *is = &chip->is;
    int scanned = scan_step(chip, y);
    if (scanned >= is->commons || is->mode == (is_ssd1322(chip) ? 0xA4 : 0xA6))
        return LEVEL_WHITE;
    int line = model_line(model, scanned + is->offset + is->start_line, LINES);
    int segment = (is_ssd1322(chip) ? 479 : 127) - model->glass.first_column - x;
    int cell = is->mode == 0xA5 ? 0xFF : chip->ram[line * LINE_CELLS + segment / 2];
    int shade = (cell >> segment % 2 * 4 & SHADE_MAX) ^ (is->mode == 0xA7 ? SHADE_MAX : 0);
    return shade << PIXEL_SHADE_SHIFT | shade / 4 | (cell & CELL_IS_NOISE);
}

static struct model_report report(const struct model *model)
{
    const struct registers *is = &((const struct grey_oled *)model)->is;
    bool has_power = is->is_gpio_high || !model->glass.needs_gpio_high;
    return (struct model_report){
        .is_lit = is->is_on && has_power, .is_asleep = !is->is_on, .brightness = is->current};
}

#define GREY_OLED(which, max_hz)                                                                   \
    {                                                                                              \
        .size = sizeof(struct grey_oled),                                                          \
        .variant = (which),                                                                        \
        .reset_low_us = OLED_RESET_LOW_US,                                                         \
        .reset_recovery_us = OLED_RESET_RECOVERY_US,                                               \
        .clock_max_hz = (max_hz),                                                                  \
        .strobe_min_ns = 150,                                                                      \
        .cells = LINES * LINE_CELLS,                                                               \
        .reset = reset,                                                                            \
        .write = write_byte,                                                                       \
        .pixel = pixel,                                                                            \
        .report = report,                                                                          \
    }

const struct model_type ssd1322_model = GREY_OLED(SSD1322, 10000000);
const struct model_type ssd1327_model = GREY_OLED(SSD1327, 6250000);
