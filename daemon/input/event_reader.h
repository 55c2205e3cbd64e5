/*
 * Reads an input device on a thread of its own. The kernel keeps only 64 events for a keyboard,
 * which are some ten characters: a barcode scanner would overrun that while the event loop draws.
 */
#ifndef INPUT_EVENT_READER_H
#define INPUT_EVENT_READER_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct libevdev;

/* The kernel's numbers. The last event of a device that has failed has an errno as its value. */
struct device_event {
    uint16_t type, code;
    int32_t value;
};
enum { DEVICE_FAILED = UINT16_MAX };

struct event_reader {
    struct libevdev *device; /* NULL unless it runs, and then for the thread alone */
    int fd;                  /* gives whole struct device_events, and does not block */
    int thread_fd;
    pthread_t thread;
};

/* False, with errno set, if there is no pipe or thread to be had. `reader` must stay in place. */
bool event_reader_start(struct event_reader *reader, struct libevdev *device);

/* Harmless if it does not run. */
void event_reader_stop(struct event_reader *reader);

#endif
