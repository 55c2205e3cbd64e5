/* The ST7565R and its relatives. The ST7567 differs in nothing that a write-only host can tell. */
#include "daemon/sim/model.h"

enum { COLUMNS = 132, PAGES = 9, LINES = 64, ALL_POWER = 7 };

enum variant { ST7565 = 1, ST7567S = 2, UC1701 = 4, ALL = ST7565 | ST7567S | UC1701 };

static const struct model_command commands[] = {
    {0x00, 0x18, 0, ALL},
    {0x20, 0x2F, 0, ALL},
    {0x40, 0x7F, 0, ALL},
    {0x81, 0x81, 1, ALL},
    {0xA0, 0xA7, 0, ALL},
    {0xAC, 0xAC, 0, UC1701},
    {0xAC, 0xAD, 1, ST7565 | UC1701},
    {0xAE, 0xB8, 0, ALL},
    {0xC0, 0xCF, 0, ALL},
    {0xE0, 0xE0, 0, ALL},
    {0xE2, 0xE3, 0, ALL},
    {0xEE, 0xEE, 0, ALL},
    {0xF8, 0xF8, 1, ALL},
    {0xFA, 0xFA, 1, UC1701},
    {0},
};

struct st7565 {
    struct model model;
    uint16_t ram[PAGES * COLUMNS];
    int page, column, start_line;
    int power, ratio, volume, bias;
    bool is_on, is_all_on, is_inverted, reverses_columns, reverses_rows;
    uint8_t awaiting; /* the first byte of a two-byte command */
};

static void soft_reset(struct st7565 *chip)
{
    chip->page = chip->column = chip->start_line = 0;
    chip->ratio = 4;
    chip->volume = 32;
    chip->reverses_rows = false;
}

static void reset(struct model *model)
{
    struct st7565 *chip = (struct st7565 *)model;
    soft_reset(chip);
    chip->power = chip->awaiting = 0;
    chip->bias = 9;
    chip->is_on = chip->is_all_on = chip->is_inverted = chip->reverses_columns = false;
}

static void set_switch(struct st7565 *chip, uint8_t byte)
{
    bool is_set = byte & 1;
    if ((byte & 0xFE) == 0xA0)
        chip->reverses_columns = is_set;
    else if ((byte & 0xFE) == 0xA2)
        chip->bias = is_set ? 7 : 9;
    else if ((byte & 0xFE) == 0xA4)
        chip->is_all_on = is_set;
    else if ((byte & 0xFE) == 0xA6)
        chip->is_inverted = is_set;
    else if ((byte & 0xFE) == 0xAE)
        chip->is_on = is_set;
}

static void command(struct st7565 *chip, uint8_t byte)
{
    int parameters = model_parameters(&chip->model, commands, byte);
    if (parameters)
        chip->awaiting = parameters > 0 ? byte : 0;
    else if (byte <= 0x0F)
        chip->column = (chip->column & 0xF0) | byte;
    else if (byte <= 0x18)
        chip->column = (chip->column & 0x0F) | (byte & 0x0F) << 4;
    else if (byte <= 0x27)
        chip->ratio = byte & 7;
    else if (byte <= 0x2F)
        chip->power = byte & 7;
    else if (byte <= 0x7F)
        chip->start_line = byte & 0x3F;
    else if (byte <= 0xAF)
        set_switch(chip, byte);
    else if (byte <= 0xB8)
        chip->page = byte & 0x0F;
    else if (byte <= 0xCF)
        chip->reverses_rows = byte & 8;
    else if (byte == 0xE2 && model_type(&chip->model)->variant == UC1701)
        reset(&chip->model);
    else if (byte == 0xE2)
        soft_reset(chip);
}

static void write_byte(struct model *model, unsigned chips, bool is_data, uint8_t byte)
{
    struct st7565 *chip = (struct st7565 *)model;
    (void)chips;
    if (chip->awaiting) {
        if (is_data)
            model_violation(model, "data in the middle of command %02X", chip->awaiting);
        else if (chip->awaiting == 0x81)
            chip->volume = byte & 0x3F;
        chip->awaiting = 0;
    } else if (!is_data) {
        command(chip, byte);
    } else if (chip->column < COLUMNS) {
        model_store(model, &chip->ram[chip->page * COLUMNS + chip->column++], byte);
    } else {
        model_violation(model, "data past the last column");
    }
}

static int pixel(const struct model *model, int x, int y)
{
    const struct st7565 *chip = (const struct st7565 *)model;
    const struct glass *glass = &model->glass;
    if (chip->is_all_on)
        return LEVEL_BLACK;
    int column = glass->first_column + x;
    if (chip->reverses_columns != glass->reverses_columns)
        column = COLUMNS - 1 - column;
    int row = chip->reverses_rows != glass->reverses_rows ? glass->height - 1 - y : y;
    int line = model_line(model, row + chip->start_line, LINES);
    return model_mono_pixel(chip->ram[line / 8 * COLUMNS + column], line % 8) ^
           (chip->is_inverted ? LEVEL_BLACK : 0);
}

static struct model_report report(const struct model *model)
{
    const struct st7565 *chip = (const struct st7565 *)model;
    bool is_asleep = !chip->is_on && chip->is_all_on;
    bool is_powered = chip->power == ALL_POWER && !is_asleep;
    return (struct model_report){
        .is_lit = chip->is_on && is_powered,
        .is_asleep = is_asleep,
        .millivolts = is_powered ? (6 + chip->ratio) * 1050 * (99 + chip->volume) / 162 : 0,
        .bias = chip->bias,
    };
}

/* The time to recover from a reset is the slowest module's. */
#define RELATIVE(which, max_hz, max_millivolts)                                                    \
    {                                                                                              \
        .size = sizeof(struct st7565),                                                             \
        .variant = (which),                                                                        \
        .millivolts_max = (max_millivolts),                                                        \
        .reset_low_us = 3,                                                                         \
        .reset_recovery_us = 6000,                                                                 \
        .clock_max_hz = (max_hz),                                                                  \
        .strobe_min_ns = 200,                                                                      \
        .cells = PAGES * COLUMNS,                                                                  \
        .reset = reset,                                                                            \
        .write = write_byte,                                                                       \
        .pixel = pixel,                                                                            \
        .report = report,                                                                          \
    }

const struct model_type st7565_model = RELATIVE(ST7565, 20000000, 13500);
const struct model_type st7567s_model = RELATIVE(ST7567S, 20000000, 13500);
const struct model_type uc1701_model = RELATIVE(UC1701, 33000000, 11500);
