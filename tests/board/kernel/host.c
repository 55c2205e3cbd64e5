#include "tests/board/kernel/host.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "daemon/bus/delay.h"
#include "tests/board/kernel/devices.h"

enum { DESCRIPTORS_MAX = 16384 };

static const char *const device_paths[DEVICE_COUNT] = {
    [DEVICE_SPI_PANEL] = "/dev/spidev0.0",  [DEVICE_SPI_ROM] = "/dev/spidev0.1",
    [DEVICE_SPI_APART] = "/dev/spidev1.0",  [DEVICE_I2C] = "/dev/i2c-1",
    [DEVICE_CHIP_0] = "/dev/gpiochip0",     [DEVICE_CHIP_1] = "/dev/gpiochip1",
    [DEVICE_EVENT_0] = "/dev/input/event0", [DEVICE_EVENT_1] = "/dev/input/event1",
};

static struct board *attached;
static struct handle handles[DESCRIPTORS_MAX];

void host_attach(struct board *board)
{
    attached = board;
}

bool host_is_attached(void)
{
    return attached;
}

__attribute__((constructor)) static void attach_by_environment(void)
{
    const char *folder = getenv("JLX_BOARD");
    if (folder)
        attached = board_map(folder);
    if (folder && !attached) {
        perror(folder);
        abort();
    }
}

static bool matches(const char *pattern, const char *path)
{
    return attached && path && fnmatch(pattern, path, 0) == 0;
}

bool host_is_device(const char *path)
{
    return matches("/dev/spidev*", path) || matches("/dev/i2c-*", path) ||
           matches("/dev/gpiochip*", path) || matches("/dev/input/*event*", path);
}

static int device_at(const char *path)
{
    for (int device = 0; device < DEVICE_COUNT; device++)
        if (strcmp(path, device_paths[device]) == 0)
            return device;
    return -1;
}

const char *host_redirect(const char *path, char *buffer)
{
    const char *name;
    if (host_is_device(path))
        name = device_at(path) < 0 ? "missing" : NULL;
    else if (matches("/dev", path) || matches("/dev/input*", path) || matches("/dev/fb*", path) ||
             matches("/sys/class/vtconsole*", path))
        name = path + 1;
    else if (matches("/sys/bus/gpio/devices/*/dev", path))
        name = "device-number";
    else if (matches("/sys/dev/char/*/name", path))
        name = "adapter-name";
    else
        return path;
    if (!name)
        return "/dev/null";
    snprintf(buffer, PATH_MAX, "%s/%s", attached->folder, name);
    return buffer;
}

static int with_errno(int result)
{
    if (result >= 0)
        return result;
    errno = -result;
    return -1;
}

int handle_open(const char *path, struct handle handle)
{
    int fd = open(path, O_RDWR | O_CLOEXEC);
    if (fd < 0)
        return -errno;
    if (fd >= DESCRIPTORS_MAX) {
        close(fd);
        return -EMFILE;
    }
    handles[fd] = handle;
    handles[fd].is_open = true;
    return fd;
}

int host_open(const char *path, int flags)
{
    int device = device_at(path);
    board_lock(attached);
    int error = device < 0 ? ENOENT : attached->dials.open_errors[device];
    int result = error ? -error
                 : device >= DEVICE_EVENT_0
                     ? event_open(attached, device, flags)
                     : handle_open("/dev/null", (struct handle){.device = device});
    attached->meters.failed_opens += result < 0;
    board_unlock(attached);
    return with_errno(result);
}

bool host_has_descriptor(int fd)
{
    return fd >= 0 && fd < DESCRIPTORS_MAX && handles[fd].is_open;
}

int host_read_error(int fd)
{
    if (!host_has_descriptor(fd) || handles[fd].device < DEVICE_EVENT_0)
        return 0;
    return attached->dials.call_errors[handles[fd].device];
}

void host_forget(int fd)
{
    board_lock(attached);
    gpio_release_lines(attached, &handles[fd]);
    handles[fd].is_open = false;
    board_unlock(attached);
}

static void hang_if_told(struct board *board)
{
    board->meters.hung_calls += board->dials.is_hung;
    while (board->dials.is_hung) {
        board_unlock(board);
        delay_between_calls(NS_PER_MS);
        board_lock(board);
    }
}

static int dispatch(struct board *board, const struct handle *handle, unsigned request,
                    void *argument)
{
    struct dials *dials = &board->dials;
    board->meters.calls++;
    if (dials->call_errors[handle->device]) {
        if (dials->calls_before_error == 0) {
            board->meters.failed_calls++;
            return -dials->call_errors[handle->device];
        }
        dials->calls_before_error--;
    }
    if (handle->device >= DEVICE_EVENT_0)
        return event_ioctl(board, handle, request, argument);
    if (handle->device >= DEVICE_CHIP_0)
        return gpio_ioctl(board, handle, request, argument);
    if (handle->device == DEVICE_I2C)
        return i2c_ioctl(board, request, argument);
    return spidev_ioctl(board, handle, request, argument);
}

/* A device moves the model's clock on by its wire time, which is then waited for or skipped. */
int host_ioctl(int fd, unsigned request, void *argument)
{
    struct board *board = attached;
    board_lock(board);
    hang_if_told(board);
    int64_t now = delay_now() + board->skew;
    int64_t start = board->model.now = MAX(board->model.now, now);
    int result = dispatch(board, &handles[fd], request, argument);
    int64_t end = board->model.now - board->skew;
    bool waits = board->dials.is_real_time && board->model.now > start;
    if (!board->dials.is_real_time) {
        int64_t unspent = end - delay_now();
        board->skew += MAX(unspent, 0);
    }
    board_unlock(board);
    if (waits)
        delay_until(end);
    return with_errno(result);
}
