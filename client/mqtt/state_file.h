/*
 * What jlx-mqtt remembers across its own restarts, as lines of text.
 *
 * Two files are overwritten in turn, and the newer of those that are whole counts. Unlike a
 * rename, that leaves it to the kernel when to write, so a message a second does not wear flash.
 */
#ifndef MQTT_STATE_FILE_H
#define MQTT_STATE_FILE_H

#include <event2/buffer.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

struct state_file {
    char paths[2][PATH_MAX + 1]; /* empty if there is no folder for them */
    int64_t serial;              /* of the newest; its lowest bit says which that is */
    uint32_t checksum;
    int64_t boot;
    bool is_failing;
};

/* `is_same_boot` tells whether times on the monotonic clock still mean anything. */
typedef void state_line_reader(void *context, const char *line, bool is_same_boot);

/* Passes on each stored line. False if an earlier run left files, but none that can be trusted. */
bool state_file_open(struct state_file *file, const char *name, state_line_reader *read,
                     void *context);

/* A failure is logged, and leaves no file to trust. `lines` is NULL if memory ran out for them. */
void state_file_write(struct state_file *file, struct evbuffer *lines);

#endif
