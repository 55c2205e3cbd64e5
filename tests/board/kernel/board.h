/*
 * A board that is not there: its lines, a controller model and a font ROM. It lives in a mapped
 * file, so the daemon's system calls and the test that watches them work on the same one.
 */
#ifndef BOARD_BOARD_H
#define BOARD_BOARD_H

#include <limits.h>
#include <pthread.h>
#include <sys/types.h>

#include "daemon/bus/wiring.h"
#include "daemon/sim/model.h"

#define EXPORT __attribute__((visibility("default")))

enum {
    BOARD_LINES = 54,
    BOARD_CHIPS = 2,
    BOARD_ROM_SIZE = 256 * 1024,
    NOT_WIRED = -1,
    NOT_DRIVEN = -1,
    AS_BUILT = -1
};

enum device {
    DEVICE_SPI_PANEL, /* spidev0.0 */
    DEVICE_SPI_ROM,   /* spidev0.1, on the same clock and data wires */
    DEVICE_SPI_APART, /* spidev1.0, which reaches only the ROM */
    DEVICE_I2C,
    DEVICE_CHIP_0,
    DEVICE_CHIP_1,
    DEVICE_EVENT_0,
    DEVICE_EVENT_1,
    DEVICE_COUNT,
};

/* With no pull resistors, a chip accepts a request for one and does nothing, as real ones do. */
struct board_chip {
    char label[32];
    int line_count, lacks_interrupts, lacks_pulls;
};

/* library.py mirrors struct board_chip and the next two. A test may change the dials at any time.
 */
/* One that starts as AS_BUILT takes its value from the module's row or its chip's model. */
struct dials {
    char module[32];
    int bus;
    int width, height, first_column, first_page, start_line, reverses_columns, reverses_rows;
    int lines[PIN_COUNT];
    int is_cs_active_high, clock_max_hz, strobe_min_ns;
    struct board_chip chips[BOARD_CHIPS];
    int line_chips[BOARD_LINES], line_offsets[BOARD_LINES]; /* where the host finds each line */
    int line_names[BOARD_LINES];                            /* the n of GPIOn */
    int is_before_5_5; /* the kernel can neither turn a requested line nor set a pull resistor */
    int is_grabbed_elsewhere;
    int has_rom, is_real_time, refuses_no_cs;
    int i2c_address, i2c_message_max, i2c_refusal;
    int i2c_length_mask;     /* the bits of a message's length that the adapter keeps; 0 for all */
    int i2c_smbus_functions; /* all that an adapter with no plain I2C can do */
    int open_errors[DEVICE_COUNT], call_errors[DEVICE_COUNT], calls_before_error;
    int is_hung;
    int watch_x, watch_y;
};

struct meters {
    int64_t bytes, calls, failed_calls, failed_opens, hung_calls, rom_reads, edges, grabs;
    int64_t last_byte_ns, watched_ns;
    int64_t violations, blackouts, noisy_lightups, cell_changes;
    int64_t is_lit, is_asleep, millivolts, bias, brightness, cursor, cursor_row, cursor_cell;
};

enum pull { PULL_NONE, PULL_UP, PULL_DOWN };

struct board_line {
    pid_t owner; /* 0 while free */
    char consumer[32];
    bool is_output, is_open_drain, value, level;
    uint64_t joined; /* a bit for each line that a closed switch joins it to */
    enum pull pull;
    int outside;  /* the level that a key forces, or NOT_DRIVEN */
    int edge_abi; /* 1 or 2 if edges are wanted, in that version of the kernel's interface */
};

/* A set of pins has a bit for each enum pin. */
struct pin_change {
    uint32_t levels, changed, floating;
};

/* The controller's end of the wires. */
struct panel_port {
    unsigned shifted;
    unsigned octet_bits;
    int bit_count, ones, header_bits; /* of the ST7920's framing */
    bool is_synchronised, is_data, has_nibble;
    int64_t edge_at;
};

struct rom_chip {
    uint32_t request;
    int clocks;
    bool is_selected, output;
    uint8_t image[BOARD_ROM_SIZE], times_read[BOARD_ROM_SIZE];
};

struct board {
    struct dials dials;
    struct meters meters;
    pthread_mutex_t lock;
    char folder[PATH_MAX / 2];
    int64_t skew; /* how far wire time that nobody waited for has put the model's clock ahead */
    int watched_level;
    struct board_line lines[BOARD_LINES];
    uint32_t pin_levels;
    bool is_select_spent; /* an SPI message has ended since the panel's select line went active */
    unsigned spi_modes[DEVICE_COUNT];
    struct panel_port port;
    struct rom_chip rom;
    union {
        struct model model;
        char model_space[MODEL_SIZE_MAX];
    };
};

/* NULL on failure. */
struct board *board_map(const char *folder);

void board_lock(struct board *board);
void board_unlock(struct board *board);

/* Hands a byte to the model, and notes when. */
void board_deliver(struct board *board, unsigned chips, bool is_data, uint8_t byte);

/* The FIFO that carries a line's edges. `path` holds PATH_MAX. */
void board_edge_path(const struct board *board, int line, char *path);

#define board_violation(board, ...) model_violation(&(board)->model, __VA_ARGS__)

#endif
