#include "client/mqtt/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include "protocol/reply.h"
#include "protocol/util/boot_id.h"
#include "protocol/util/checksum.h"
#include "protocol/util/log.h"
#include "protocol/util/stored_file.h"
#include "protocol/util/textfile.h"

#define SIGNATURE "jlx-mqtt-state 1"

enum { FILE_MAX_BYTES = 64 * 1024 * 1024 };

static const char risk[] = "retained messages will be applied again when jlx-mqtt restarts";

/* The path without its last digit. Its folders are made. */
static bool find_stem(const char *name, char *path, size_t capacity)
{
    const char *service = getenv("STATE_DIRECTORY"), *user = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (service && service[0])
        snprintf(path, capacity, "%.*s/%s.", (int)strcspn(service, ":"), service, name);
    else if (user && user[0])
        snprintf(path, capacity, "%s/jlx-mqtt/%s.", user, name);
    else if (home && home[0])
        snprintf(path, capacity, "%s/.local/state/jlx-mqtt/%s.", home, name);
    else
        return false;
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    return true;
}

/* The header and then the lines, each terminated. NULL for a file that is not whole. */
static char *load(const char *path)
{
    struct fault fault;
    size_t size = 0;
    char *header = jlx_file_load(path, FILE_MAX_BYTES, &size, &fault);
    char *lines = header ? strchr(header, '\n') : NULL;
    if (lines) {
        *lines++ = '\0';
        uint64_t length = (uint64_t)reply_number(header, "size", -1);
        if (reply_is(header, SIGNATURE) && length <= size - (size_t)(lines - header) &&
            reply_number(header, "checksum", -1) == checksum(lines, (size_t)length)) {
            lines[length] = '\0';
            return header;
        }
    }
    free(header);
    return NULL;
}

/* A file never shrinks here, as its new size could reach the disk before its new content. */
static bool overwrite(const char *path, const struct iovec parts[2])
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (descriptor < 0)
        return false;
    errno = ENOSPC; /* for a short write */
    bool is_done =
        pwritev(descriptor, parts, 2, 0) == (ssize_t)(parts[0].iov_len + parts[1].iov_len);
    int error = errno;
    close(descriptor);
    errno = error;
    return is_done;
}

/* What the files hold is out of date from now on. */
static void give_up(struct state_file *file, const char *path)
{
    const char *cause = strerror(errno);
    if (!file->is_failing)
        log_warning("cannot write %s: %s; %s", path, cause,
                    access(path, F_OK) == 0
                        ? "until it can be written, a restart of jlx-mqtt brings nothing back"
                        : risk);
    file->is_failing = true;
    for (int i = 0; i < 2; i++)
        stored_file_invalidate(file->paths[i]);
}

/* Returns the newer of the files that are whole and current, as load() does. */
static char *load_newest(struct state_file *file, bool *has_unusable)
{
    char *newest = NULL;
    for (int i = 0; i < 2; i++) {
        const char *path = file->paths[i];
        struct stat status;
        bool is_in_doubt = stored_file_is_in_doubt(path);
        if (!is_in_doubt && (stat(path, &status) != 0 || status.st_size == 0))
            continue;
        char *header = is_in_doubt ? NULL : load(path);
        if (!header) {
            log_warning("%s is damaged, outdated or from a later version, and is not used", path);
            stored_file_invalidate(path);
            *has_unusable = true;
        }
        bool is_newer = header && reply_number(header, "serial", 0) > file->serial;
        free(is_newer ? newest : header);
        if (is_newer)
            file->serial = reply_number(newest = header, "serial", 0);
    }
    return newest;
}

bool state_file_open(struct state_file *file, const char *name, state_line_reader *read,
                     void *context)
{
    *file = (struct state_file){.boot = boot_id_read()};
    char stem[PATH_MAX];
    if (!find_stem(name, stem, sizeof stem)) {
        log_warning("neither STATE_DIRECTORY nor HOME is set, so %s", risk);
        return true;
    }
    for (int i = 0; i < 2; i++)
        snprintf(file->paths[i], sizeof file->paths[i], "%s%c", stem, '0' + i);
    for (int i = 0; i < 2; i++)
        if (!overwrite(file->paths[i], (const struct iovec[2]){0}))
            give_up(file, file->paths[i]);
    bool has_unusable = false;
    char *newest = load_newest(file, &has_unusable);
    if (!newest)
        return !has_unusable;
    char boot[40], *rest = strchr(newest, '\0') + 1;
    bool is_same_boot = file->boot != 0 && reply_text(newest, "boot", boot, sizeof boot) &&
                        boot_id_parse(boot) == file->boot;
    while (rest)
        read(context, strsep(&rest, "\n"), is_same_boot);
    free(newest);
    return true;
}

void state_file_write(struct state_file *file, struct evbuffer *lines)
{
    const char *path = file->paths[(file->serial + 1) & 1];
    if (!path[0])
        return;
    size_t size = lines ? evbuffer_get_length(lines) : 0;
    unsigned char *bytes = lines ? evbuffer_pullup(lines, -1) : NULL;
    if (!lines || (size > 0 && !bytes)) {
        errno = ENOMEM;
        give_up(file, path);
        return;
    }
    uint32_t sum = checksum(bytes, size);
    if (sum == file->checksum && file->serial >= 2 && !file->is_failing)
        return;
    char header[160];
    int length =
        snprintf(header, sizeof header,
                 SIGNATURE " serial=%" PRId64 " boot=%" PRIx64 " size=%zu checksum=%" PRIu32 "\n",
                 file->serial + 1, file->boot, size, sum);
    if (!overwrite(path, (const struct iovec[]){{header, (size_t)length}, {bytes, size}})) {
        give_up(file, path);
        return;
    }
    if (file->is_failing)
        log_info("%s is written again", path);
    file->is_failing = false;
    file->serial++;
    file->checksum = sum;
}
