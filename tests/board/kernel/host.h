/* The process that has the board's devices: its paths and descriptors. Failures set errno. */
#ifndef BOARD_HOST_H
#define BOARD_HOST_H

#include "tests/board/kernel/board.h"

/* Makes this process the host. Loading the library with $JLX_BOARD set does the same. */
EXPORT void host_attach(struct board *board);
bool host_is_attached(void);

/* Even a device that the board lacks: a test must never reach a real one. */
bool host_is_device(const char *path);
int host_open(const char *path, int flags);

/* What stands in for a device or for the files that libgpiod reads. `buffer` holds PATH_MAX. */
const char *host_redirect(const char *path, char *buffer);

bool host_has_descriptor(int fd);
int host_ioctl(int fd, unsigned request, void *argument);
int host_read_error(int fd); /* of an input device that has failed, or else 0 */
void host_forget(int fd);

/* This needs no board. False if the request is not for a framebuffer. */
bool fb_ioctl(int fd, unsigned request, void *argument, int *result);

#endif
