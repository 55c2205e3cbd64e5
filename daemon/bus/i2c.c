/*
 * The panel on i2c-dev. A control byte says whether commands or data follow, and whether that is
 * one byte or the rest of the message, so an address and its pixels fit in one message.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "daemon/bus/bus.h"
#include "daemon/bus/delay.h"

enum {
    CONTROL_DATA = 0x40,
    CONTROL_ONE_BYTE = 0x80,
    QUEUE_SIZE = I2C_MESSAGE_MAX,
    SHORT_MESSAGE = 32, /* what the common adapters all take */
    USB_MESSAGE = 60,   /* what fits in one report to an MCP2221 or a CP2112 */
    SHORT_RUN = 3,      /* cheaper byte by byte than in a message of its own */
};

struct i2c {
    struct bus bus;
    int fd;
    unsigned long functions;
    int claimed_address;
    bool has_taken_long_message;
    size_t message_max, queued;
    uint8_t bytes[QUEUE_SIZE], controls[QUEUE_SIZE];
};

/* Outlasts the bus, which is opened anew after a failure. */
static bool has_failed_long_message;

/* These two claim to take any length, but garble a longer message, not always with an error. */
static bool is_small_usb_adapter(int fd)
{
    struct stat status;
    char path[64], name[16] = "";
    if (fstat(fd, &status) != 0)
        return false;
    snprintf(path, sizeof path, "/sys/dev/char/%u:%u/name", major(status.st_rdev),
             minor(status.st_rdev));
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool is_read = read(file, name, sizeof name - 1) > 0;
    close(file);
    return is_read && (strstr(name, "MCP2221") || strstr(name, "CP2112"));
}

static size_t choose_message_max(const struct i2c *i2c)
{
    size_t wanted = (size_t)i2c->bus.wiring->i2c_message_max;
    if (!wanted)
        wanted = has_failed_long_message         ? SHORT_MESSAGE
                 : is_small_usb_adapter(i2c->fd) ? USB_MESSAGE
                                                 : QUEUE_SIZE;
    if (i2c->functions & I2C_FUNC_I2C)
        return wanted;
    /* SMBus sends a command byte and then a block, or just one byte. */
    size_t block = i2c->functions & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK ? I2C_SMBUS_BLOCK_MAX : 1;
    return MIN(wanted, 1 + block);
}

static bool claim(struct i2c *i2c, int address)
{
    if (address != i2c->claimed_address && ioctl(i2c->fd, I2C_SLAVE, (unsigned long)address) != 0)
        return traffic_fail(i2c->bus.traffic, "claim i2c_address on", i2c->bus.wiring->device,
                            "a kernel driver may hold it");
    i2c->claimed_address = address;
    return true;
}

static bool open_i2c(struct bus *bus)
{
    struct i2c *i2c = (struct i2c *)bus;
    const char *path = bus->wiring->device;
    int byte_ns = (int)(9 * NS_PER_S / bus->wiring->timing.speed_hz);
    bus->costs = (struct bus_costs){byte_ns, 2 * byte_ns};
    i2c->fd = open(path, O_RDWR | O_CLOEXEC);
    if (i2c->fd < 0)
        return traffic_fail_to_open(bus->traffic, path,
                                    "enable I2C (dtparam=i2c_arm=on on a Raspberry Pi, an overlay "
                                    "on other boards) and load the i2c-dev module");
    if (ioctl(i2c->fd, I2C_FUNCS, &i2c->functions) != 0)
        return traffic_fail(bus->traffic, "set up", path, "is it an i2c-dev device?");
    if (!(i2c->functions & (I2C_FUNC_I2C | I2C_FUNC_SMBUS_WRITE_BYTE_DATA)))
        return fail(&bus->traffic->fault, FAULT_BUS,
                    "%s can write neither I2C messages nor SMBus bytes; use another adapter", path);
    i2c->message_max = choose_message_max(i2c);
    return claim(i2c, bus->wiring->i2c_address);
}

/* Fills a message from the queue at *next, and moves that on. Returns the message's size. */
static size_t pack(const struct i2c *i2c, size_t *next, uint8_t *message)
{
    /* A CP2112 refuses a long message only if the low byte of its length is too large. */
    size_t size = 0, room = MIN(i2c->message_max, i2c->has_taken_long_message ? SIZE_MAX : 255);
    if (i2c->bus.wiring->has_i2c_pair) {
        uint8_t control = i2c->controls[*next];
        while (*next < i2c->queued && i2c->controls[*next] == control && size < room)
            message[size++] = i2c->bytes[(*next)++];
        return size;
    }
    while (*next < i2c->queued && size + 2 <= room) {
        size_t first = *next, end = first;
        uint8_t control = i2c->controls[first];
        while (end < i2c->queued && i2c->controls[end] == control)
            end++;
        bool is_last = end - first > SHORT_RUN || end == i2c->queued || size + 4 > room;
        size_t count = is_last ? MIN(end - first, room - size - 1) : 1;
        message[size++] = is_last ? control : control | CONTROL_ONE_BYTE;
        memcpy(&message[size], &i2c->bytes[first], count);
        size += count;
        *next += count;
        if (is_last)
            break;
    }
    return size;
}

/* The same bytes reach the wire either way. Sets errno if it fails. */
static bool send_message(struct i2c *i2c, struct i2c_msg *message)
{
    if (i2c->functions & I2C_FUNC_I2C)
        return ioctl(i2c->fd, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){message, 1}) >= 0;
    static const uint32_t kinds[] = {I2C_SMBUS_QUICK, I2C_SMBUS_BYTE, I2C_SMBUS_BYTE_DATA,
                                     I2C_SMBUS_I2C_BLOCK_DATA};
    union i2c_smbus_data data = {0};
    if (message->len == 2) {
        data.byte = message->buf[1];
    } else if (message->len > 2) {
        data.block[0] = (uint8_t)(message->len - 1);
        memcpy(&data.block[1], &message->buf[1], data.block[0]);
    }
    struct i2c_smbus_ioctl_data call = {I2C_SMBUS_WRITE, message->buf[0],
                                        kinds[MIN(message->len, 3)], &data};
    return claim(i2c, message->addr) && ioctl(i2c->fd, I2C_SMBUS, &call) >= 0;
}

/* The adapter would not send such a message, so none of it went out. */
static bool was_refused(void)
{
    return errno == EINVAL || errno == EOPNOTSUPP;
}

static bool fail_to_write(struct bus *bus)
{
    const char *cure = NULL;
    if (errno == ENXIO || errno == EREMOTEIO)
        cure = "nothing answers: check the wires and [panel] i2c_address";
    else if (was_refused())
        cure = "the adapter may need a lower [panel] i2c_message_max";
    return traffic_fail(bus->traffic, "write to", bus->wiring->device, cure);
}

/* A message of the address alone disturbs no update, but not every adapter can send one. */
static bool ask(struct bus *bus)
{
    struct i2c_msg message = {.addr = (uint16_t)bus->wiring->i2c_address, .buf = &(uint8_t){0}};
    return send_message((struct i2c *)bus, &message) || (!was_refused() && fail_to_write(bus));
}

static void drain(struct bus *bus)
{
    struct i2c *i2c = (struct i2c *)bus;
    uint8_t bytes[QUEUE_SIZE];
    for (size_t sent = 0; sent < i2c->queued && !traffic_has_failed(bus->traffic);) {
        size_t next = sent;
        bool is_second = bus->wiring->has_i2c_pair && i2c->controls[sent] == CONTROL_DATA;
        struct i2c_msg message = {.addr = (uint16_t)(bus->wiring->i2c_address + is_second),
                                  .len = (uint16_t)pack(i2c, &next, bytes),
                                  .buf = bytes};
        bus->traffic->calls++;
        if (send_message(i2c, &message)) {
            bus->traffic->bytes += 1U + message.len;
            i2c->has_taken_long_message |= message.len > USB_MESSAGE + 1;
            sent = next;
        } else if (was_refused() && message.len > SHORT_MESSAGE) {
            i2c->message_max = SHORT_MESSAGE;
        } else {
            /* A part may have gone out, so it is not sent again: the panel must start afresh. */
            has_failed_long_message |=
                (errno == EIO || errno == EAGAIN) && message.len > SHORT_MESSAGE;
            fail_to_write(bus);
        }
    }
    i2c->queued = 0;
}

static void write_i2c(struct bus *bus, bool is_data, const uint8_t *bytes, size_t count)
{
    struct i2c *i2c = (struct i2c *)bus;
    for (size_t i = 0; i < count; i++) {
        /* Leaves room for the control bytes, so that a full queue is seldom two messages. */
        if (i2c->queued == QUEUE_SIZE - SHORT_MESSAGE)
            drain(bus);
        i2c->controls[i2c->queued] = is_data ? CONTROL_DATA : 0;
        i2c->bytes[i2c->queued++] = bytes[i];
    }
}

static void close_i2c(struct bus *bus)
{
    struct i2c *i2c = (struct i2c *)bus;
    if (i2c->fd >= 0)
        close(i2c->fd);
}

const struct bus_driver i2c_bus = {
    .name = "i2c",
    .size = sizeof(struct i2c),
    .open = open_i2c,
    .write = write_i2c,
    .ask = ask,
    .drain = drain,
    .close = close_i2c,
};
