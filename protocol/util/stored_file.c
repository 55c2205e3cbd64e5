#include "protocol/util/stored_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *folder_of(const char *path, char copy[PATH_MAX])
{
    snprintf(copy, PATH_MAX, "%s", path);
    return dirname(copy);
}

bool stored_file_sync_folder(const char *path)
{
    char copy[PATH_MAX];
    int folder = open(folder_of(path, copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return errno == EACCES; /* a folder may be writable without being readable */
    int error = fsync(folder) == 0 ? 0 : errno;
    close(folder);
    errno = error;
    return error == 0 || error == EINVAL; /* not every file system can */
}

/*
 * The name holds the time of the file's last writing, so that the next writing ends the mark.
 * systemd empties /dev/shm when a unit stops, but names a folder that it keeps.
 */
static bool name_mark(const char *path, char mark[PATH_MAX])
{
    struct stat file;
    const char *folder = getenv("RUNTIME_DIRECTORY");
    folder = folder && folder[0] ? folder : "/dev/shm";
    if (stat(path, &file) != 0)
        return false;
    snprintf(mark, PATH_MAX, "%.*s/jlx-outdated-%ju-%jd.%09ld", (int)strcspn(folder, ":"), folder,
             (uintmax_t)file.st_ino, (intmax_t)file.st_mtim.tv_sec, (long)file.st_mtim.tv_nsec);
    return true;
}

void stored_file_invalidate(const char *path)
{
    char mark[PATH_MAX];
    if (truncate(path, 1) == 0 || !name_mark(path, mark))
        return;
    int descriptor = open(mark, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor >= 0)
        close(descriptor);
}

bool stored_file_is_in_doubt(const char *path)
{
    char mark[PATH_MAX], copy[PATH_MAX];
    return name_mark(path, mark) &&
           (access(mark, F_OK) == 0 ||
            (access(path, W_OK) != 0 && access(folder_of(path, copy), W_OK) != 0));
}
