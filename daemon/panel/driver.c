#include "daemon/panel/driver.h"

#include <stdlib.h>
#include <string.h>

enum {
    SCROLL_WORTH_BYTES = 24, /* a smaller change is not worth the search */
    UPDATES_UNTIL_ALIGNED = 32,
};

static const struct controller *controller_of(const struct driver *driver)
{
    return driver->output.config->module->controller;
}

static void forget_registers(struct lcd *lcd)
{
    for (int i = 0; i < HELD_MAX; i++)
        lcd->held[i] = HELD_UNKNOWN;
}

/* Leaves the controller only what it can do itself. A wild value must never reach a register. */
static struct panel_settings hardware_settings(const struct driver *driver,
                                               struct panel_settings settings)
{
    settings.contrast = MIN(MAX(settings.contrast, 0), CONTRAST_MAX);
    settings.cursor_row = MIN(MAX(settings.cursor_row, 0), TEXT_ROWS - 1);
    settings.cursor_cell = MIN(MAX(settings.cursor_cell, 0), TEXT_CELLS - 1);
    settings.invert = settings.invert && controller_of(driver)->has_invert;
    if (settings.display == DISPLAY_TEST) {
        settings.display = DISPLAY_ON;
        settings.invert = false;
        settings.cursor = CURSOR_OFF;
    }
    return settings;
}

/* A bit for each. */
static uint32_t pages_within(struct rect area)
{
    if (rect_is_empty(area))
        return 0;
    return UINT32_MAX << area.y / 8 & UINT32_MAX >> (31 - (area.y + area.height - 1) / 8);
}

/* Returns the rows of `ram` that may have changed. */
static uint64_t pack(const struct driver *driver, const struct bitmap *bitmap, uint32_t pages,
                     uint8_t *ram)
{
    uint64_t rows = 0;
    for (int page = 0; page < bitmap_pages(bitmap); page++)
        if (pages & BIT(page))
            rows |= controller_of(driver)->pack(bitmap, page, ram);
    return rows;
}

static struct plan_costs costs_of(const struct driver *driver)
{
    const struct controller *controller = controller_of(driver);
    struct bus_costs bus = driver->lcd.bus->costs;
    return (struct plan_costs){(int64_t)bus.byte_ns * (controller->widens_bytes ? 2 : 1),
                               (int64_t)controller->address_bytes * bus.byte_ns +
                                   (int64_t)controller->address_turns * bus.turn_ns};
}

static struct ring ring_of(struct driver *driver, const struct bitmap *picture)
{
    const struct controller *controller = controller_of(driver);
    struct ring ring = {*picture, controller->scrolls_sideways};
    ring.bitmap.bits = driver->ring;
    if (ring.is_sideways)
        ring.bitmap.width = controller->columns;
    else
        ring.bitmap.height = controller->lines;
    return ring;
}

static bool has_hidden_lines(const struct driver *driver)
{
    const struct controller *controller = controller_of(driver);
    const struct glass *glass = &driver->output.config->tuning.glass;
    return controller->scrolls_sideways ? controller->columns > glass->width
                                        : controller->lines > glass->height;
}

/* In bytes of the ring, if it stays where it is. Counts no further than need be. */
static int count_changes(struct driver *driver, const struct bitmap *picture, uint32_t pages)
{
    uint8_t *bits = driver->trial_ring;
    struct ring ring = ring_of(driver, picture);
    size_t size = bitmap_size(&ring.bitmap), width = (size_t)ring.bitmap.width;
    ring.bitmap.bits = memcpy(bits, driver->ring, size);
    ring_place(&ring, picture, pages, driver->lcd.scroll);
    int changes = 0;
    for (size_t page = 0; page < size && changes < SCROLL_WORTH_BYTES; page += width)
        if (memcmp(bits + page, driver->ring + page, width) != 0)
            for (size_t i = page; i < page + width; i++)
                changes += bits[i] != driver->ring[i];
    return changes;
}

/* What it would take to show the picture with the ring at `offset`. */
static int64_t cost_at(struct driver *driver, const struct bitmap *picture, int offset)
{
    uint8_t *bits = driver->trial_ring, *ram = driver->trial_ram;
    struct ring ring = ring_of(driver, picture);
    ring.bitmap.bits = memcpy(bits, driver->ring, bitmap_size(&ring.bitmap));
    uint64_t rows = pack(driver, &ring.bitmap, ring_place(&ring, picture, UINT32_MAX, offset), ram);
    return plan_spans(&driver->lcd.shape, costs_of(driver), driver->shadow, ram, rows, NULL, NULL);
}

static int choose_offset(struct driver *driver, const struct bitmap *picture, uint32_t pages)
{
    struct ring ring = ring_of(driver, picture);
    int current = driver->lcd.scroll, lines = controller_of(driver)->lines;
    int changes = pages ? count_changes(driver, picture, pages) : 0;
    int found = changes >= SCROLL_WORTH_BYTES ? ring_find(&ring, picture, current) : current;
    /* Between pages, a line of text takes a page more. So the ring does not stay there for good. */
    if (changes && found == current && current % 8 && !ring.is_sideways &&
        ++driver->updates_since_scroll >= UPDATES_UNTIL_ALIGNED)
        return (current + 4) / 8 * 8 % lines;
    /* A ring that is longer than the glass takes a whole new picture best at its beginning. */
    int offset = found == current && has_hidden_lines(driver) ? 0 : found;
    if (offset == current || changes < SCROLL_WORTH_BYTES)
        return current;
    int64_t staying = cost_at(driver, picture, current);
    int64_t moving = cost_at(driver, picture, offset) + 2 * costs_of(driver).byte;
    if (moving >= (offset % 8 ? staying - staying / 4 : staying))
        return current;
    driver->updates_since_scroll = 0;
    return offset;
}

/* Brings driver->ram and lcd.scroll up to date. Returns the rows that may have changed. */
static uint64_t prepare_ram(struct driver *driver, const struct submission *submission,
                            bool is_afresh)
{
    bool inverts = submission->settings.invert && !controller_of(driver)->has_invert;
    uint32_t pages = pages_within(view_update(&driver->view, submission, inverts, is_afresh));
    struct bitmap picture = driver->view.picture;
    if (!controller_of(driver)->scroll)
        return pack(driver, &picture, pages, driver->ram);

    int before = driver->lcd.scroll;
    if (!is_afresh && driver->output.config->may_scroll)
        driver->lcd.scroll = choose_offset(driver, &picture, pages);
    struct ring ring = ring_of(driver, &picture);
    pages = ring_place(&ring, &picture, driver->lcd.scroll == before ? pages : UINT32_MAX,
                       driver->lcd.scroll);
    /* The part of the ring that is out of sight may scroll into it, so it is kept right too. */
    return pack(driver, &ring.bitmap, is_afresh ? UINT32_MAX : pages, driver->ram);
}

static size_t ram_size(const struct driver *driver)
{
    return (size_t)driver->lcd.shape.rows * (size_t)driver->lcd.shape.row_bytes;
}

static void send_span(void *context, struct span span)
{
    struct driver *driver = context;
    controller_of(driver)->write(&driver->lcd, span, driver->ram);
    if (driver->output.between_spans)
        driver->output.between_spans(driver->output.context);
}

static void send_pixels(struct driver *driver, uint64_t rows, bool trusts_shadow)
{
    const struct ram_shape *shape = &driver->lcd.shape;
    void (*scroll)(struct lcd *) = controller_of(driver)->scroll;
    /*
     * The start line is cheapest next to the first address. But hidden lines hold older pictures,
     * so they must be written before it brings them into sight.
     */
    if (scroll && !has_hidden_lines(driver))
        scroll(&driver->lcd);
    plan_spans(shape, costs_of(driver), trusts_shadow ? driver->shadow : NULL, driver->ram, rows,
               send_span, driver);
    if (scroll)
        scroll(&driver->lcd);
    memcpy(driver->shadow, driver->ram, ram_size(driver));
}

static void send_text(struct driver *driver, const struct submission *submission,
                      bool trusts_shadow)
{
    if (!controller_of(driver)->write_text)
        return;
    struct panel_text text = submission->text;
    if (submission->settings.display == DISPLAY_TEST)
        memset(text.cells, ' ', sizeof text.cells);
    controller_of(driver)->write_text(&driver->lcd, trusts_shadow ? &driver->text_shadow : NULL,
                                      &text);
    driver->text_shadow = text;
}

static bool start(struct driver *driver)
{
    const struct hardware_config *config = driver->output.config;
    struct lcd *lcd = &driver->lcd;
    driver->output.traffic.fault.code = FAULT_NONE;
    driver->output.bus = lcd->bus =
        bus_open(&config->wiring, driver->model, &driver->output.traffic);
    if (!lcd->bus)
        return false;
    forget_registers(lcd);
    controller_of(driver)->start(lcd);
    memset(driver->shadow, 0, ram_size(driver));
    return true;
}

static void close_bus(struct driver *driver)
{
    bus_close(driver->lcd.bus);
    driver->output.bus = driver->lcd.bus = NULL;
}

static bool show(struct output *output, const struct submission *submission, bool refreshes)
{
    struct driver *driver = (struct driver *)output;
    struct lcd *lcd = &driver->lcd;
    lcd->settings = hardware_settings(driver, submission->settings);
    bool is_asleep = lcd->settings.display == DISPLAY_SLEEP;
    bool starts = !lcd->bus;
    /* A sleeping controller is sent no pixels, as that would wake some. It catches up here. */
    bool restores = !starts && (refreshes || (driver->was_asleep && !is_asleep));
    driver->was_asleep = is_asleep;
    if (starts && !start(driver))
        return false;
    if (restores) {
        forget_registers(lcd);
        controller_of(driver)->restore(lcd);
    }
    if (!is_asleep) {
        send_pixels(driver, prepare_ram(driver, submission, starts || restores), !restores);
        send_text(driver, submission, !starts && !restores);
    }
    controller_of(driver)->apply(lcd);
    if (bus_finish(lcd->bus))
        return true;
    close_bus(driver);
    return false;
}

static bool look(const struct output *output, struct submission *glass)
{
    const struct driver *driver = (const struct driver *)output;
    const struct bitmap *size = &driver->view.picture;
    if (!bitmap_init(&glass->frame, size->width, size->height, size->depth))
        return false;
    model_look(driver->model, &glass->frame,
               controller_of(driver)->write_text ? &glass->text : NULL);
    return true;
}

static void close_driver(struct output *output)
{
    struct driver *driver = (struct driver *)output;
    close_bus(driver);
    view_release(&driver->view);
    free(driver->model);
    free(driver->ring);
    free(driver->ram);
    free(driver->shadow);
    free(driver->trial_ring);
    free(driver->trial_ram);
    free(driver);
}

static bool make_buffers(struct driver *driver)
{
    if (!view_init(&driver->view, &driver->output.config->orientation, driver->output.shape) ||
        !(driver->ram = calloc(ram_size(driver), 1)) ||
        !(driver->shadow = calloc(ram_size(driver), 1)))
        return false;
    struct ring ring = ring_of(driver, &driver->view.picture);
    return !controller_of(driver)->scroll ||
           ((driver->ring = calloc(bitmap_size(&ring.bitmap), 1)) &&
            (driver->trial_ring = calloc(bitmap_size(&ring.bitmap), 1)) &&
            (driver->trial_ram = calloc(ram_size(driver), 1)));
}

/* The simulated glass is the named module's, so an offset in the configuration shows. */
static bool make_model(struct driver *driver)
{
    const struct hardware_config *config = driver->output.config;
    return config->wiring.bus != BUS_SIM || ((driver->model = malloc(MODEL_SIZE_MAX)) &&
                                             model_init(driver->model, config->module->name));
}

static struct output *open_driver(const struct hardware_config *config)
{
    struct driver *driver = calloc(1, sizeof *driver);
    if (!driver)
        return NULL;
    const struct controller *controller = config->module->controller;
    const struct tuning *tuning = &config->tuning;
    driver->output = (struct output){
        .type = &controller_output,
        .config = config,
        .shape = hardware_screen_shape(config, tuning->glass.width, tuning->glass.height),
        .watch_fd = -1};
    driver->lcd = (struct lcd){
        .controller = controller, .tuning = tuning, .shape = controller->shape(tuning)};
    if (make_buffers(driver) && make_model(driver))
        return &driver->output;
    close_driver(&driver->output);
    return NULL;
}

const struct output_type controller_output = {open_driver, show, look, close_driver};
