#include "daemon/bus/bus.h"

#include <stdlib.h>
#include <sys/param.h>

#include "daemon/bus/delay.h"
#include "daemon/bus/rom_bus.h"

enum { SELECT_PINS = BIT(PIN_CS) | BIT(PIN_CS2) };

/* The wires are the kernel's, so it is never opened. */
static const struct bus_driver fbdev_bus = {.name = "fbdev"};

const struct bus_driver *const bus_drivers[BUS_KIND_COUNT] = {
    [BUS_SIM] = &sim_bus,     [BUS_SPI] = &spi_bus,       [BUS_GPIO_SPI] = &gpio_spi_bus,
    [BUS_I2C] = &i2c_bus,     [BUS_6800] = &motorola_bus, [BUS_8080] = &intel_bus,
    [BUS_FBDEV] = &fbdev_bus,
};

static uint32_t select_levels(const struct wiring *wiring, unsigned chips)
{
    return (wiring->is_cs_active_high ? chips : ~chips) << PIN_CS & SELECT_PINS;
}

uint32_t bus_address_levels(const struct bus *bus, bool is_data)
{
    return select_levels(bus->wiring, bus->chips) | (is_data ? BIT(PIN_RS) : 0);
}

static bool open_pins(struct bus *bus)
{
    const struct wiring *wiring = bus->wiring;
    bool is_shared = wiring->rom_bus == ROM_BUS_SHARED;
    uint32_t outputs = BIT(PIN_ROM_CS) - 1;
    /* A ROM on the panel's pins must be kept deselected, even if it is never read. */
    if (wiring->rom_bus != ROM_BUS_GPIO_SPI)
        outputs |= BIT(PIN_ROM_CS);
    uint32_t levels =
        bus->driver->idle_high_pins | select_levels(wiring, 0) | BIT(PIN_RESET) | BIT(PIN_ROM_CS);
    return pins_open(&bus->pins, wiring, outputs, levels,
                     is_shared ? rom_bus_pins(wiring).reply : PIN_NONE, bus->traffic);
}

static struct bus *open_device(const struct wiring *wiring, void *context, struct traffic *traffic)
{
    const struct bus_driver *driver = bus_drivers[wiring->bus];
    struct bus *bus = calloc(1, driver->size);
    if (!bus) {
        (void)fail_no_memory(&traffic->fault);
        return NULL;
    }
    *bus = (struct bus){
        .driver = driver, .wiring = wiring, .traffic = traffic, .context = context, .chips = 1};
    if (driver->open(bus))
        return bus;
    bus_close(bus);
    return NULL;
}

struct bus *bus_open(const struct wiring *wiring, void *context, struct traffic *traffic)
{
    struct bus *bus = open_device(wiring, context, traffic);
    if (bus && open_pins(bus))
        return bus;
    bus_close(bus);
    return NULL;
}

bool bus_probe(const struct wiring *wiring, struct traffic *traffic)
{
    struct bus *bus = open_device(wiring, NULL, traffic);
    bool answers = bus && bus->driver->ask && bus->driver->ask(bus);
    bus_close(bus);
    return answers;
}

void bus_close(struct bus *bus)
{
    if (!bus)
        return;
    if (bus->driver->close)
        bus->driver->close(bus);
    pins_close(&bus->pins);
    free(bus);
}

void bus_commands(struct bus *bus, const uint8_t *bytes, size_t count)
{
    if (!traffic_has_failed(bus->traffic))
        bus->driver->write(bus, false, bytes, count);
}

void bus_command(struct bus *bus, int byte)
{
    bus_commands(bus, &(uint8_t){(uint8_t)byte}, 1);
}

void bus_data(struct bus *bus, const uint8_t *bytes, size_t count)
{
    if (!traffic_has_failed(bus->traffic))
        bus->driver->write(bus, true, bytes, count);
}

void bus_zeros(struct bus *bus, size_t count)
{
    static const uint8_t zeros[64];
    for (size_t done = 0; done < count; done += sizeof zeros)
        bus_data(bus, zeros, MIN(count - done, sizeof zeros));
}

static bool drain(struct bus *bus)
{
    if (bus->driver->drain && !traffic_has_failed(bus->traffic))
        bus->driver->drain(bus);
    return !traffic_has_failed(bus->traffic);
}

void bus_pause(struct bus *bus, int microseconds)
{
    if (!drain(bus))
        return;
    if (bus->driver->wait)
        bus->driver->wait(bus, microseconds);
    else
        delay_between_calls(microseconds * NS_PER_US);
}

static void hold_reset(struct bus *bus, bool is_held)
{
    if (bus->driver->hold_reset)
        bus->driver->hold_reset(bus, is_held);
    else
        pins_set(&bus->pins, BIT(PIN_RESET), is_held ? 0 : BIT(PIN_RESET));
}

void bus_deselect(struct bus *bus)
{
    pins_set(&bus->pins, SELECT_PINS, select_levels(bus->wiring, 0));
}

void bus_reset(struct bus *bus, int low_us, int recovery_us)
{
    hold_reset(bus, true);
    bus_pause(bus, low_us);
    hold_reset(bus, false);
    bus_pause(bus, recovery_us);
}

bool bus_finish(struct bus *bus)
{
    drain(bus);
    bus_deselect(bus);
    if (bus->driver->deselected)
        bus->driver->deselected(bus);
    return !traffic_has_failed(bus->traffic);
}
