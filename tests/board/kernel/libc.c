/*
 * The C library's entry points that LD_PRELOAD takes over. Each has several names, for large
 * files and 64-bit time, so they are bound by assembler label and not through the headers.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "tests/board/kernel/host.h"

/* Declares `real`, the function that this one hides. */
#define FIND_REAL(name)                                                                            \
    static __typeof__(fake_##name) *_Atomic found;                                                 \
    if (!found)                                                                                    \
        found = (__typeof__(fake_##name) *)dlsym(RTLD_NEXT, #name);                                \
    __typeof__(fake_##name) *real = found

#define DEFINE(type, name, parameters)                                                             \
    EXPORT type fake_##name parameters __asm__(#name);                                             \
    type fake_##name parameters

#define REDIRECTED(path) host_redirect(path, (char[PATH_MAX]){""})

#define DEFINE_OPEN(name)                                                                          \
    DEFINE(int, name, (const char *path, int flags, ...))                                          \
    {                                                                                              \
        FIND_REAL(name);                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, flags);                                                                \
        bool creates = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE;                        \
        mode_t mode = creates ? va_arg(arguments, mode_t) : 0;                                     \
        va_end(arguments);                                                                         \
        return host_is_device(path) ? host_open(path, flags)                                       \
                                    : real(REDIRECTED(path), flags, mode);                         \
    }

#define DEFINE_IOCTL(name)                                                                         \
    DEFINE(int, name, (int fd, unsigned long request, void *argument))                             \
    {                                                                                              \
        FIND_REAL(name);                                                                           \
        int result = 0;                                                                            \
        if (fb_ioctl(fd, (unsigned)request, argument, &result))                                    \
            return result;                                                                         \
        return host_has_descriptor(fd) ? host_ioctl(fd, (unsigned)request, argument)               \
                                       : real(fd, request, argument);                              \
    }

#define DEFINE_STAT(name)                                                                          \
    DEFINE(int, name, (const char *path, void *status))                                            \
    {                                                                                              \
        FIND_REAL(name);                                                                           \
        return real(REDIRECTED(path), status);                                                     \
    }

#define DEFINE_SCANDIR(name)                                                                       \
    DEFINE(int, name, (const char *path, void *entries, void *filter, void *order))                \
    {                                                                                              \
        FIND_REAL(name);                                                                           \
        return real(REDIRECTED(path), entries, filter, order);                                     \
    }

DEFINE_OPEN(open)
DEFINE_OPEN(open64)
DEFINE_IOCTL(ioctl)
DEFINE_IOCTL(__ioctl_time64)
DEFINE_STAT(stat)
DEFINE_STAT(stat64)
DEFINE_STAT(__stat64_time64)
DEFINE_STAT(lstat)
DEFINE_STAT(lstat64)
DEFINE_STAT(__lstat64_time64)
DEFINE_SCANDIR(scandir)
DEFINE_SCANDIR(scandir64)

/* A libgpiod that was built for glibc before 2.33 calls these, and a newer glibc hides them. */
#if __GLIBC__ == 2 && __GLIBC_MINOR__ >= 33
DEFINE(int, __xstat, (int version, const char *path, void *status))
{
    (void)version;
    return fake_stat(path, status);
}

DEFINE(int, __lxstat, (int version, const char *path, void *status))
{
    (void)version;
    return fake_lstat(path, status);
}
#endif

DEFINE(int, access, (const char *path, int mode))
{
    FIND_REAL(access);
    return real(REDIRECTED(path), mode);
}

DEFINE(ssize_t, read, (int fd, void *buffer, size_t size))
{
    FIND_REAL(read);
    int error = host_read_error(fd);
    if (!error)
        return real(fd, buffer, size);
    errno = error;
    return -1;
}

DEFINE(int, close, (int fd))
{
    FIND_REAL(close);
    if (host_has_descriptor(fd))
        host_forget(fd);
    return real(fd);
}

/* libgpiod 2 asks which subsystem a chip belongs to, and a chip is /dev/null here. */
DEFINE(char *, realpath, (const char *path, char *resolved))
{
    FIND_REAL(realpath);
    static const char subsystem[] = "/sys/bus/gpio";
    if (!host_is_attached() || strcmp(path, "/sys/dev/char/1:3/subsystem") != 0)
        return real(path, resolved);
    /* libgpiod gives no buffer, but a sanitizer's interceptor puts its own in between. */
    return resolved ? memcpy(resolved, subsystem, sizeof subsystem) : strdup(subsystem);
}
