/*
 * For LD_PRELOAD: the clocks, boot ID and disk of a machine that machine.py controls through the
 * folder $JLX_MACHINE. The functions are bound by assembler label, as each has several names.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

struct dials {
    int64_t wall_offset, uptime_offset; /* seconds */
    int64_t disk_error;                 /* 0, ENOSPC or EROFS */
    int64_t folder_sync_error;
};

static const volatile struct dials *dials = &(const struct dials){0};
static char disk[PATH_MAX], boot_id[PATH_MAX];

__attribute__((constructor)) static void find_machine(void)
{
    const char *folder = getenv("JLX_MACHINE");
    char path[PATH_MAX];
    if (!folder)
        abort();
    snprintf(path, sizeof path, "%s/dials", folder);
    snprintf(disk, sizeof disk, "%s/disk", folder);
    snprintf(boot_id, sizeof boot_id, "%s/boot_id", folder);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    void *shared = mmap(NULL, sizeof *dials, PROT_READ, MAP_SHARED, descriptor, 0);
    if (shared == MAP_FAILED)
        abort();
    close(descriptor);
    dials = shared;
}

/* A full disk refuses only what needs room. */
static bool refuses(const char *path, bool needs_room)
{
    int error = (int)dials->disk_error;
    if (!(error == EROFS || (error && needs_room)) || strncmp(path, disk, strlen(disk)) != 0)
        return false;
    errno = error;
    return true;
}

#define DEFINE(type, name, parameters)                                                             \
    type fake_##name parameters __asm__(#name);                                                    \
    type fake_##name parameters

/* The function that this one hides. */
#define REAL(name) ((__typeof__(fake_##name) *)dlsym(RTLD_NEXT, #name))

#define DEFINE_OPEN(name)                                                                          \
    DEFINE(int, name, (const char *path, int flags, ...))                                          \
    {                                                                                              \
        va_list arguments;                                                                         \
        va_start(arguments, flags);                                                                \
        mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;                             \
        va_end(arguments);                                                                         \
        return flags & O_WRONLY && refuses(path, true) ? -1 : REAL(name)(path, flags, mode);       \
    }

#define DEFINE_FOPEN(name)                                                                         \
    DEFINE(FILE *, name, (const char *path, const char *mode))                                     \
    {                                                                                              \
        return REAL(name)(strstr(path, "/random/boot_id") ? boot_id : path, mode);                 \
    }

#define DEFINE_TRUNCATE(name, offset)                                                              \
    DEFINE(int, name, (const char *path, offset size))                                             \
    {                                                                                              \
        return refuses(path, false) ? -1 : REAL(name)(path, size);                                 \
    }

/* A struct timespec starts with its seconds. dlsym() is no use here, as ASan's malloc() asks too.
 */
#define DEFINE_CLOCK(name, seconds, call)                                                          \
    DEFINE(int, name, (clockid_t clock, void *time))                                               \
    {                                                                                              \
        int result = (int)syscall(call, clock, time);                                              \
        if (clock == CLOCK_REALTIME || clock == CLOCK_BOOTTIME)                                    \
            *(seconds *)time +=                                                                    \
                (seconds)(clock == CLOCK_REALTIME ? dials->wall_offset : dials->uptime_offset);    \
        return result;                                                                             \
    }

DEFINE_OPEN(open)
DEFINE_OPEN(open64)
DEFINE_FOPEN(fopen)
DEFINE_FOPEN(fopen64)
#ifdef __GLIBC__
DEFINE_TRUNCATE(truncate, long)
#else
DEFINE_TRUNCATE(truncate, int64_t)
#endif
DEFINE_TRUNCATE(truncate64, int64_t)
DEFINE_CLOCK(clock_gettime, long, SYS_clock_gettime)
#ifdef SYS_clock_gettime64
DEFINE_CLOCK(__clock_gettime64, int64_t, SYS_clock_gettime64)
#endif

DEFINE(int, unlink, (const char *path))
{
    return refuses(path, false) ? -1 : REAL(unlink)(path);
}

DEFINE(int, fsync, (int descriptor))
{
    struct stat status;
    if (!dials->folder_sync_error || fstat(descriptor, &status) != 0 || !S_ISDIR(status.st_mode))
        return REAL(fsync)(descriptor);
    errno = (int)dials->folder_sync_error;
    return -1;
}

DEFINE(int, access, (const char *path, int mode))
{
    return mode & W_OK && refuses(path, false) ? -1 : REAL(access)(path, mode);
}
