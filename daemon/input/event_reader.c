#include "daemon/input/event_reader.h"

#ifdef HAVE_EVDEV

#include <errno.h>
#include <fcntl.h>
#include <libevdev/libevdev.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

/* Waits while the pipe is full. False once its other end is closed. */
static bool pass_on(const struct event_reader *reader, struct device_event event)
{
    return write(reader->thread_fd, &event, sizeof event) == sizeof event;
}

static bool await_events(const struct event_reader *reader)
{
    struct pollfd fds[] = {{.fd = libevdev_get_fd(reader->device), .events = POLLIN},
                           {.fd = reader->thread_fd}};
    poll(fds, 2, -1);
    return fds[1].revents == 0;
}

static bool is_of_use(const struct input_event *event)
{
    return event->type == EV_SYN ? event->code == SYN_DROPPED : event->type != EV_MSC;
}

static void *read_events(void *context)
{
    const struct event_reader *reader = context;
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    /* After the kernel has dropped events, libevdev makes up the difference in "sync" ones. */
    for (bool is_syncing = false, goes_on = await_events(reader); goes_on;) {
        struct input_event event;
        int status = libevdev_next_event(
            reader->device, is_syncing ? LIBEVDEV_READ_FLAG_SYNC : LIBEVDEV_READ_FLAG_NORMAL,
            &event);
        if (status == -EAGAIN) {
            goes_on = is_syncing || await_events(reader);
        } else if (status < 0) {
            pass_on(reader, (struct device_event){DEVICE_FAILED, 0, -status});
            goes_on = false;
        } else if (is_of_use(&event)) {
            goes_on = pass_on(reader, (struct device_event){event.type, event.code, event.value});
        }
        is_syncing = status == LIBEVDEV_READ_STATUS_SYNC;
    }
    return NULL;
}

bool event_reader_start(struct event_reader *reader, struct libevdev *device)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    *reader = (struct event_reader){.device = device, .fd = ends[0], .thread_fd = ends[1]};
    int error = pthread_create(&reader->thread, NULL, read_events, reader);
    if (error) {
        close(ends[0]);
        close(ends[1]);
        reader->device = NULL;
        errno = error;
    }
    return !error;
}

void event_reader_stop(struct event_reader *reader)
{
    if (!reader->device)
        return;
    close(reader->fd);
    pthread_join(reader->thread, NULL);
    close(reader->thread_fd);
    reader->device = NULL;
}

#endif
