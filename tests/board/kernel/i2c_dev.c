/* i2c-dev at 400 kHz, with the panel behind it. */
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>

#include "tests/board/kernel/devices.h"

enum {
    MESSAGE_MAX = 8192,
    BYTE_NS = 9 * 2500,
    CONTROL_DATA = 0x40,
    CONTROL_ONE_BYTE = 0x80,
};

static void pass_byte(struct board *board)
{
    board->model.now += BYTE_NS;
    board->meters.bytes++;
}

static void receive(struct board *board, const struct i2c_msg *message)
{
    bool awaits_control = !model_type(&board->model)->has_i2c_pair;
    uint8_t control = message->addr & 1 ? CONTROL_DATA : 0;
    for (int i = 0; i < message->len; i++) {
        pass_byte(board);
        if (awaits_control) {
            control = message->buf[i];
            awaits_control = false;
            if (control & ~(CONTROL_DATA | CONTROL_ONE_BYTE))
                board_violation(board, "%02X is no I2C control byte", control);
        } else {
            board_deliver(board, 1, control & CONTROL_DATA, message->buf[i]);
            awaits_control = control & CONTROL_ONE_BYTE;
        }
    }
}

/* An adapter that fails a long message with EIO or EAGAIN has sent its start, as an MCP2221 does.
 */
static int send_message(struct board *board, struct i2c_msg message)
{
    const struct dials *dials = &board->dials;
    int error = 0;
    if (dials->i2c_length_mask)
        message.len &= dials->i2c_length_mask;
    if (dials->i2c_message_max && message.len > dials->i2c_message_max) {
        error = dials->i2c_refusal;
        message.len = dials->i2c_message_max;
        if (error != EIO && error != EAGAIN)
            return -error;
    }
    int address = message.addr & ~(int)model_type(&board->model)->has_i2c_pair;
    pass_byte(board);
    if (dials->bus != BUS_I2C || address != dials->i2c_address)
        return -EREMOTEIO;
    receive(board, &message);
    return -error;
}

static int transfer(struct board *board, const struct i2c_rdwr_ioctl_data *batch)
{
    if (board->dials.i2c_smbus_functions)
        return -EOPNOTSUPP;
    if (batch->nmsgs == 0 || batch->nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
        return -EINVAL;
    for (unsigned i = 0; i < batch->nmsgs; i++)
        if (batch->msgs[i].len > MESSAGE_MAX || batch->msgs[i].flags & I2C_M_RD)
            return -EINVAL;
    int result = 0;
    for (unsigned i = 0; i < batch->nmsgs && result == 0; i++)
        result = send_message(board, batch->msgs[i]);
    return result ? result : (int)batch->nmsgs;
}

static int claimed_address;

static int smbus_write(struct board *board, const struct i2c_smbus_ioctl_data *call)
{
    uint8_t bytes[1 + I2C_SMBUS_BLOCK_MAX] = {call->command};
    struct i2c_msg message = {.addr = claimed_address, .buf = bytes};
    int function = 0;
    if (call->size == I2C_SMBUS_QUICK) {
        function = I2C_FUNC_SMBUS_QUICK;
    } else if (call->size == I2C_SMBUS_BYTE) {
        function = I2C_FUNC_SMBUS_WRITE_BYTE;
        message.len = 1;
    } else if (call->size == I2C_SMBUS_BYTE_DATA) {
        function = I2C_FUNC_SMBUS_WRITE_BYTE_DATA;
        bytes[1] = call->data->byte;
        message.len = 2;
    } else if (call->size == I2C_SMBUS_I2C_BLOCK_DATA) {
        function = I2C_FUNC_SMBUS_WRITE_I2C_BLOCK;
        if (call->data->block[0] > I2C_SMBUS_BLOCK_MAX)
            return -EINVAL;
        memcpy(&bytes[1], &call->data->block[1], call->data->block[0]);
        message.len = 1 + call->data->block[0];
    }
    if (call->read_write != I2C_SMBUS_WRITE || !(board->dials.i2c_smbus_functions & function))
        return -EOPNOTSUPP;
    return send_message(board, message);
}

int i2c_ioctl(struct board *board, unsigned request, void *argument)
{
    switch (request) {
    case I2C_FUNCS:
        *(unsigned long *)argument =
            board->dials.i2c_smbus_functions ? board->dials.i2c_smbus_functions : I2C_FUNC_I2C;
        return 0;
    case I2C_SLAVE:
        claimed_address = (int)(uintptr_t)argument;
        return claimed_address > 0x7F ? -EINVAL : 0;
    case I2C_SMBUS:
        return smbus_write(board, argument);
    case I2C_RDWR:
        return transfer(board, argument);
    default:
        return -ENOTTY;
    }
}
