/*
 * A framebuffer. Its memory is a plain file, and the answer to each query is a file beside it that
 * framebuffer.py has written: fb0.00 for FBIOGET_VSCREENINFO, and so on. FBIOBLANK writes fb0.11.
 */
#include <errno.h>
#include <limits.h>
#include <linux/fb.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/board/kernel/host.h"

bool fb_takes(int fd, unsigned request)
{
    struct stat status;
    return request >> 8 == 'F' && fstat(fd, &status) == 0 && S_ISREG(status.st_mode);
}

int fb_ioctl(int fd, unsigned request, void *argument)
{
    char link[32], memory[PATH_MAX] = "", path[PATH_MAX + 4];
    struct stat status;
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    errno = ENODEV;
    if (fstat(fd, &status) != 0 || status.st_nlink == 0 ||
        readlink(link, memory, sizeof memory - 1) < 0)
        return -1;
    snprintf(path, sizeof path, "%s.%02x", memory, request & 0xFF);
    FILE *file = fopen(path, request == FBIOBLANK ? "we" : "re");
    errno = ENOTTY;
    if (!file)
        return -1;
    size_t size = request == FBIOGET_VSCREENINFO   ? sizeof(struct fb_var_screeninfo)
                  : request == FBIOGET_FSCREENINFO ? sizeof(struct fb_fix_screeninfo)
                                                   : sizeof(struct fb_con2fbmap);
    bool is_done = request == FBIOBLANK ? fprintf(file, "%d", (int)(uintptr_t)argument) > 0
                                        : fread(argument, size, 1, file) == 1;
    return fclose(file) == 0 && is_done ? 0 : -1;
}
