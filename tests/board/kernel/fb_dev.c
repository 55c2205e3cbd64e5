/*
 * A framebuffer. Its memory is the start of a plain file. Far beyond that, each request has a slot,
 * in which framebuffer.py has put the answer, or finds what FBIOBLANK was given.
 */
#include <errno.h>
#include <linux/fb.h>
#include <stdint.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/board/kernel/host.h"

enum { SLOTS_START = 16 * 1024 * 1024, SLOT_SIZE = 256 };

static bool answer(int fd, unsigned request, void *argument)
{
    off_t slot = SLOTS_START + SLOT_SIZE * (request & 0xFF);
    if (request == FBIOBLANK)
        return pwrite(fd, &(uint8_t){(uint8_t)(uintptr_t)argument}, 1, slot) == 1;
    size_t size = request == FBIOGET_VSCREENINFO   ? sizeof(struct fb_var_screeninfo)
                  : request == FBIOGET_FSCREENINFO ? sizeof(struct fb_fix_screeninfo)
                                                   : sizeof(struct fb_con2fbmap);
    return pread(fd, argument, size, slot) == (ssize_t)size;
}

bool fb_ioctl(int fd, unsigned request, void *argument, int *result)
{
    struct stat status;
    if (request >> 8 != 'F' || fstat(fd, &status) != 0 || status.st_size < SLOTS_START)
        return false;
    errno = ENODEV;
    *result = status.st_nlink > 0 && answer(fd, request, argument) ? 0 : -1;
    return true;
}
