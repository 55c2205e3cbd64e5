#include "daemon/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <linux/magic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "daemon/command/worker.h"
#include "daemon/scene/saved.h"
#include "daemon/supervisor.h"
#include "protocol/util/log.h"
#include "protocol/util/stored_file.h"
#include "protocol/util/textfile.h"
#include "protocol/util/timer.h"

enum { INTERVAL_MS = 1000, RETRY_MS = 5000 };

struct state_file {
    struct job job;
    struct display *display;
    const char *path;
    struct worker *writer; /* a flash card can stall for seconds */
    struct event *timer;
    int64_t not_before; /* the next write, unless it is for a SYNC on tmpfs */
    bool is_outdated, is_busy;
    bool is_in_memory; /* on tmpfs, where writing wears nothing */

    /* Revisions of the scene. */
    int64_t captured; /* that of `content` */
    int64_t written;  /* that of the last write */
    int64_t settled;  /* the disk has no picture that is older than this one's */

    struct saved_summary summary;
    size_t content_end;

    /* The writer's, while is_busy. */
    struct buffer content;
    bool is_withdrawn; /* the disk has no picture at all */
    int error;
};

struct path {
    char text[PATH_MAX];
};

static struct path with_suffix(const char *path, const char *suffix)
{
    struct path result;
    snprintf(result.text, sizeof result.text, "%s%s", path, suffix);
    return result;
}

static bool is_in_memory(const char *path)
{
    struct path copy = with_suffix(path, "");
    struct statfs system;
    return statfs(dirname(copy.text), &system) == 0 &&
           ((uint32_t)system.f_type == TMPFS_MAGIC || (uint32_t)system.f_type == RAMFS_MAGIC);
}

static bool write_all(int descriptor, const char *bytes, size_t size)
{
    for (ssize_t count = 0; size > 0; bytes += count, size -= (size_t)count)
        if ((count = write(descriptor, bytes, size)) < 0)
            return false;
    return fsync(descriptor) == 0;
}

/* Returns an errno value. */
static int replace_file(const char *path, const char *bytes, size_t size)
{
    struct path temporary = with_suffix(path, ".new");
    unlink(temporary.text);
    int descriptor = open(temporary.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    bool is_done = descriptor >= 0 && write_all(descriptor, bytes, size) &&
                   rename(temporary.text, path) == 0 && stored_file_sync_folder(path);
    int error = is_done ? 0 : errno;
    if (descriptor >= 0)
        close(descriptor);
    if (!is_done)
        unlink(temporary.text);
    return error;
}

/* A blank screen is better than an older one. */
static void withdraw(struct job *job)
{
    struct state_file *file = (struct state_file *)job;
    if (unlink(file->path) == 0)
        stored_file_sync_folder(file->path);
    else
        stored_file_invalidate(file->path);
    file->is_withdrawn = true;
}

static void write_content(struct job *job)
{
    struct state_file *file = (struct state_file *)job;
    codec_seal(&file->content);
    file->error = replace_file(file->path, file->content.bytes, file->content.end);
    file->is_withdrawn = false;
    if (file->error != 0)
        withdraw(job);
}

static void schedule(struct state_file *file)
{
    if (file->is_outdated && !file->is_busy && !evtimer_pending(file->timer, NULL))
        timer_start(file->timer, file->not_before - moment_now().uptime);
}

static void report(struct state_file *file)
{
    struct fault news;
    file->display->state.is_failing = file->error != 0;
    file->is_in_memory = is_in_memory(file->path);
    if (file->error == 0) {
        log_info("the state file %s is written again", file->path);
        supervisor_tell("STATUS=");
        return;
    }
    jlx_fault_set(&news, FAULT_STATE, "STATUS=cannot write the state file %s: %s", file->path,
                  strerror(file->error));
    log_warning("%s", strchr(news.message, '=') + 1);
    supervisor_tell(news.message);
}

static void after_job(struct job *job)
{
    struct state_file *file = (struct state_file *)job;
    bool is_failing = file->error != 0;
    if (is_failing != file->display->state.is_failing)
        report(file);
    if (job->run == write_content) {
        file->written = file->captured;
        file->not_before = moment_now().uptime + (is_failing ? RETRY_MS : INTERVAL_MS);
    }
    file->is_busy = false;
    file->is_outdated |= file->is_withdrawn;
    file->settled = file->captured;
    schedule(file);
    display_notify(file->display);
}

/* Returns whether the picture differs from the last one. Out of memory, `content_end` is 0. */
static bool capture(struct state_file *file)
{
    struct scene *scene = &file->display->scene;
    struct saved_summary summary = scene_summarize(scene);
    struct buffer fresh = {0};
    size_t end = 0;
    scene->now = moment_now();
    bool is_saved = scene_save(scene, file->is_in_memory, &fresh, &end);
    bool is_untouched = !file->is_in_memory && summary.revisions == file->summary.revisions;
    bool is_redrawn =
        is_saved && end == file->content_end && summary.boots == file->summary.boots &&
        memcmp(fresh.bytes + CODEC_HEADER_BYTES, file->content.bytes + CODEC_HEADER_BYTES,
               end - CODEC_HEADER_BYTES) == 0;
    jlx_buffer_release(&file->content);
    file->content = fresh;
    file->content_end = is_saved ? end : 0;
    file->summary = summary;
    file->captured = scene->revision;
    file->is_outdated = false;
    return !is_untouched && !is_redrawn;
}

/* With no thread or no memory for it, the job fails here. */
static void start_job(struct state_file *file, void (*run)(struct job *job))
{
    file->job.run = run;
    if (run == write_content) /* it stands unless the job runs */
        file->error = file->content_end > 0 ? EAGAIN : ENOMEM;
    file->is_busy = file->content_end > 0 && worker_add(file->writer, &file->job);
    if (file->is_busy)
        return;
    withdraw(&file->job);
    after_job(&file->job);
}

static void on_timer(evutil_socket_t unused, short what, void *context)
{
    (void)unused, (void)what;
    struct state_file *file = context;
    if (!file->is_outdated || file->is_busy)
        return;
    if (moment_now().uptime < file->not_before) /* a SYNC has had it written meanwhile */
        schedule(file);
    else if (capture(file) || file->is_withdrawn || file->error != 0)
        start_job(file, write_content);
    else
        file->not_before = moment_now().uptime + INTERVAL_MS;
}

static void on_revision(void *context)
{
    struct state_file *file = context;
    file->is_outdated = true;
    schedule(file);
}

/* Flash is not written more often for SYNC. If it is too early for that, the file goes meanwhile.
 */
static bool has_stored(void *context, int64_t revision)
{
    struct state_file *file = context;
    if (file->settled >= revision || file->is_busy)
        return file->settled >= revision;
    if (file->is_in_memory) {
        capture(file);
        start_job(file, write_content);
    } else if (!file->is_withdrawn && capture(file)) {
        start_job(file, moment_now().uptime >= file->not_before ? write_content : withdraw);
    } else {
        file->settled = file->display->scene.revision;
    }
    return !file->is_busy;
}

/* The file itself stays until something is drawn, so that undoing the change brings it back. */
static void keep_copy(const char *path, const char *bytes, size_t size, struct rect screen,
                      const char *why)
{
    char suffix[32];
    snprintf(suffix, sizeof suffix, ".%dx%d", screen.width, screen.height);
    struct path copy = with_suffix(path, suffix);
    int error = replace_file(copy.text, bytes, size);
    log_warning("the screen in the state file %s is not shown, as [panel] model, rotate or grey "
                "has changed: %s; %s %s%s%s",
                path, why, error ? "it cannot be kept as" : "it is kept as", copy.text,
                error ? ": " : "", error ? strerror(error) : "");
}

static void set_aside(const char *path, const char *why)
{
    struct path aside = with_suffix(path, ".damaged");
    if (rename(path, aside.text) == 0)
        log_warning("the state file %s is damaged or unusable (%s); set aside as %s", path, why,
                    aside.text);
    else
        log_warning("the state file %s is damaged or unusable (%s), and cannot be set aside: %s",
                    path, why, strerror(errno));
}

static bool restore(struct scene *scene, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    struct fault fault;
    struct rect screen = {0};
    size_t size = 0;
    char *bytes = jlx_file_load(path, SAVED_BYTES_MAX, &size, &fault);
    scene->now = moment_now();
    bool is_restored = bytes && scene_restore(scene, (const uint8_t *)bytes, size, &screen, &fault);
    if (!is_restored && bytes && fault.code == FAULT_RANGE)
        keep_copy(path, bytes, size, screen, fault.message);
    else if (!is_restored)
        set_aside(path, fault.message);
    free(bytes);
    return is_restored;
}

struct state_file *state_file_open(struct event_base *base, struct display *display,
                                   const char *path, bool *has_restored)
{
    struct state_file *file = calloc(1, sizeof *file);
    if (!file)
        return NULL;
    file->job = (struct job){.run = write_content, .finish = after_job};
    file->display = display;
    file->path = path;
    file->is_in_memory = is_in_memory(path);
    file->writer = worker_open(base);
    file->timer = evtimer_new(base, on_timer, file);
    if (!file->writer || !file->timer) {
        state_file_close(file);
        return NULL;
    }
    if (stored_file_is_in_doubt(path)) {
        withdraw(&file->job);
        log_warning("the screen in the state file %s is not shown: the file is or was read-only, "
                    "so that screen may be an old one",
                    path);
    }
    *has_restored = !file->is_withdrawn && restore(&display->scene, path);
    return file;
}

void state_file_follow(struct state_file *file)
{
    capture(file);
    file->written = file->settled = file->captured;
    file->display->state = (struct state_hooks){file, on_revision, has_stored, false};
    struct path folder = with_suffix(file->path, "");
    file->error = access(dirname(folder.text), W_OK) == 0 ? 0 : errno;
    if (file->error != 0)
        report(file);
    file->is_outdated = file->error != 0 || file->is_withdrawn;
    schedule(file);
}

void state_file_close(struct state_file *file)
{
    if (!file)
        return;
    worker_close(file->writer);
    if (file->display->state.context &&
        (file->error || file->is_withdrawn || file->written != file->display->scene.revision)) {
        capture(file);
        file->error = ENOMEM;
        (file->content_end > 0 ? write_content : withdraw)(&file->job);
        after_job(&file->job);
    }
    file->display->state.context = NULL;
    event_discard(file->timer);
    jlx_buffer_release(&file->content);
    free(file);
}
