#include "protocol/util/file_save.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool write_and_close(FILE *stream, const uint8_t *bytes, size_t size)
{
    if (!stream)
        return false;
    bool is_written = fwrite(bytes, 1, size, stream) == size;
    return fclose(stream) == 0 && is_written;
}

bool file_save(const char *path, const uint8_t *bytes, size_t size)
{
    if (strcmp(path, "-") == 0)
        return fwrite(bytes, 1, size, stdout) == size && fflush(stdout) == 0;
    struct stat old;
    bool exists = lstat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return write_and_close(fopen(path, "wbe"), bytes, size);
    char draft[PATH_MAX + 32];
    snprintf(draft, sizeof draft, "%s.%ld~", path, (long)getpid());
    FILE *stream = fopen(draft, "wbxe");
    if (!stream)
        return false;
    if (exists)
        fchmod(fileno(stream), old.st_mode & 0777);
    if (write_and_close(stream, bytes, size) && rename(draft, path) == 0)
        return true;
    int error = errno;
    unlink(draft);
    errno = error;
    return false;
}
