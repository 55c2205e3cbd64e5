/* What is connected where, and how fast it may be driven. */
#ifndef BUS_WIRING_H
#define BUS_WIRING_H

#include <stdbool.h>
#include <stdint.h>

/* In the order of BUS_NAMES and ROM_BUS_NAMES. */
enum bus_kind {
    BUS_SIM,
    BUS_SPI,
    BUS_GPIO_SPI,
    BUS_I2C,
    BUS_6800,
    BUS_8080,
    BUS_FBDEV,
    BUS_KIND_COUNT
};
enum rom_bus { ROM_BUS_NONE, ROM_BUS_SPI, ROM_BUS_GPIO_SPI, ROM_BUS_SHARED, ROM_BUS_FILE };
#define BUS_NAMES "sim|spi|gpio-spi|i2c|6800|8080|fbdev"
#define ROM_BUS_NAMES "none|spi|gpio-spi|shared|file"

enum pin {
    PIN_D0,
    PIN_D4 = PIN_D0 + 4,
    PIN_D6 = PIN_D0 + 6,
    PIN_D7,
    PIN_RS,
    PIN_RESET,
    PIN_CS,
    PIN_CS2,
    PIN_SCK,
    PIN_SDA,
    PIN_WR,
    PIN_RD,
    PIN_ROM_CS,
    PIN_ROM_SCK,
    PIN_ROM_SI,
    PIN_ROM_SO,
    PIN_BACKLIGHT,
    PIN_COUNT,
    PIN_NONE = PIN_COUNT,
};

#define BIT(number) (UINT32_C(1) << (number))

enum { SPEED_MIN_HZ = 10000, DATA_PINS = 0xFF, KEYS_MAX = 32, KEYPAD_SIDE_MAX = 8 };

/* The longest takes 92 ms at 100 kHz, which is well inside an adapter's time limit. */
enum { I2C_MESSAGE_MIN = 2, I2C_MESSAGE_MAX = 1024 };

/* Where each group starts in wiring.lines, which begins with the pins. */
enum {
    LINE_KEYS = PIN_COUNT,
    LINE_ROWS = LINE_KEYS + KEYS_MAX,
    LINE_COLUMNS = LINE_ROWS + KEYPAD_SIDE_MAX,
    LINE_COUNT = LINE_COLUMNS + KEYPAD_SIDE_MAX,
};

struct line {
    const char *name;          /* an offset, CHIP:OFFSET or a line name; NULL if not wired */
    const char *section, *key; /* where the configuration says so */
};

struct timing {
    int speed_hz;  /* the serial clock */
    int strobe_ns; /* each half of a parallel cycle */
    int byte_us;   /* how long the controller is busy with a byte */
    int clear_us;
};

struct wiring {
    enum bus_kind bus;
    const char *device;
    int i2c_address;
    int i2c_message_max; /* in bytes; 0 leaves it to the bus to find out */
    bool has_i2c_pair;   /* no control bytes: that address takes commands, and the next one data */
    struct timing timing;
    bool is_cs_active_high;
    bool is_framed; /* serial bytes travel as in framing.h, with no RS line */
    bool is_narrow; /* four data lines */

    enum rom_bus rom_bus;
    const char *rom_device;
    int rom_speed_hz;

    const char *chip; /* of the lines that are given by offset alone; NULL for the usual one */
    struct line lines[LINE_COUNT];
};

#endif
