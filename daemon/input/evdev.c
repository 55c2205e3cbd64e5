/* One of the kernel's input devices: gpio-keys, a rotary encoder, a USB keypad or a remote. */
#include "daemon/input/source.h"

#include <stdlib.h>

#ifdef HAVE_EVDEV

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <libevdev/libevdev.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "daemon/input/event_reader.h"
#include "daemon/input/keyboard.h"
#include "protocol/util/log.h"
#include "protocol/util/timer.h"

enum { STEPS_MAX = 32, NO_AXIS = -1, EVENTS_PER_TURN = 16 };

struct evdev {
    struct source_host *host;
    const char *path;
    int fd;
    struct libevdev *device;
    struct event *readable, *retry;
    struct event_reader reader;
    struct keyboard keyboard;
    int senses[REL_CNT];          /* from sense_of_axis() */
    int dial_axis, dial_position; /* of an encoder that reports where it is */
    int64_t dial_range;
    bool is_down[KEY_CNT], has_complained;
};

struct key_name {
    char text[NAME_MAX_BYTES + 1];
};

static const struct {
    const char *name;
    unsigned codes[6]; /* up to a 0 */
} standard_keys[] = {
    {"enter", {KEY_KPENTER, KEY_OK, KEY_SELECT, KEY_NUMERIC_POUND}},
    {"back", {KEY_ESC, KEY_BACKSPACE, KEY_EXIT, KEY_CANCEL, KEY_NUMERIC_STAR}},
    {"up", {BTN_DPAD_UP}},
    {"down", {BTN_DPAD_DOWN}},
    {"left", {BTN_DPAD_LEFT}},
    {"right", {BTN_DPAD_RIGHT}},
};

/* The kernel's name in lower case, so KEY_UP is up and KEY_F1 is f1. All sets of digits are one. */
static struct key_name name_key(unsigned code)
{
    struct key_name name;
    const char *known = libevdev_event_code_get_name(EV_KEY, code);
    for (size_t key = 0; key < COUNT_OF(standard_keys); key++)
        for (const unsigned *each = standard_keys[key].codes; *each; each++)
            if (*each == code)
                known = standard_keys[key].name;
    if (!known) {
        snprintf(name.text, sizeof name.text, "key%u", code);
        return name;
    }
    size_t length = strlen(known);
    bool is_digit = isdigit((unsigned char)known[length - 1]) &&
                    (strncmp(known, "KEY_KP", length - 1) == 0 ||
                     strncmp(known, "KEY_NUMERIC_", length - 1) == 0);
    size_t skipped = is_digit ? length - 1 : strncmp(known, "KEY_", 4) == 0 ? 4 : 0;
    snprintf(name.text, sizeof name.text, "%s", known + skipped);
    for (char *letter = name.text; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return name;
}

static void set_key(struct evdev *evdev, unsigned code, bool is_down)
{
    if (code >= KEY_CNT || evdev->is_down[code] == is_down)
        return;
    evdev->is_down[code] = is_down;
    struct key_name name = name_key(code);
    /* Shift makes signs only of the digits in the main row. */
    bool is_pad_digit = isdigit((unsigned char)name.text[0]) && code > KEY_0;
    struct keyboard unshifted = {evdev->keyboard.modifiers & ~(unsigned)KEYBOARD_SHIFTS, false};
    char character =
        keyboard_press(is_pad_digit ? &unshifted : &evdev->keyboard, name.text, is_down);
    input_type(evdev->host->input, name.text, character, is_down);
}

/* Each step of an encoder is a whole press. */
static void turn(struct evdev *evdev, int64_t steps)
{
    const char *name = steps > 0 ? "down" : "up";
    for (int64_t left = MIN(llabs(steps), STEPS_MAX); left > 0; left--) {
        input_press(evdev->host->input, name, true);
        input_press(evdev->host->input, name, false);
    }
}

/* 1 if the axis counts up as a list goes down, -1 for a scroll wheel, 0 if it is no encoder. */
static int sense_of_axis(const struct libevdev *device, unsigned code)
{
    bool is_mouse = libevdev_has_event_code(device, EV_REL, REL_X) &&
                    libevdev_has_event_code(device, EV_REL, REL_Y);
    if (code == REL_WHEEL)
        return -1;
    /* Above REL_MISC are the wheels again, in finer steps. */
    return code == REL_DIAL || (!is_mouse && code <= REL_MISC);
}

/* An encoder has one absolute axis and no keys, which tells it from a joystick or a remote. */
static int find_dial_axis(const struct libevdev *device)
{
    int axis = NO_AXIS, count = 0;
    for (unsigned code = 0; code < ABS_CNT; code++) {
        if (libevdev_has_event_code(device, EV_ABS, code)) {
            axis = (int)code;
            count++;
        }
    }
    return count == 1 && !libevdev_has_event_type(device, EV_KEY) ? axis : NO_AXIS;
}

/* The position may roll over at the end of its range, so the shorter way round is the true one. */
static void move_dial(struct evdev *evdev, int position)
{
    int64_t range = evdev->dial_range;
    int64_t steps = (int64_t)position - evdev->dial_position;
    evdev->dial_position = position;
    if (llabs(steps) > MAX(range / 2, 1))
        steps = (steps > 0 ? -1 : 1) * MAX(range - llabs(steps), 1);
    turn(evdev, steps);
}

static void take_event(struct evdev *evdev, const struct device_event *event)
{
    /* A value of 2 is the kernel's own repeat, which only some devices have. */
    if (event->type == EV_KEY && event->value != 2)
        set_key(evdev, event->code, event->value);
    else if (event->type == EV_REL && event->code < REL_CNT)
        turn(evdev, (int64_t)event->value * evdev->senses[event->code]);
    else if (event->type == EV_SYN && event->code == SYN_DROPPED)
        input_report_loss(evdev->host->input);
    else if (event->type == EV_ABS && event->code == evdev->dial_axis)
        move_dial(evdev, event->value);
}

static void let_go(struct evdev *evdev)
{
    event_discard(evdev->readable);
    event_reader_stop(&evdev->reader);
    libevdev_free(evdev->device);
    if (evdev->fd >= 0)
        close(evdev->fd);
    evdev->readable = NULL;
    evdev->device = NULL;
    evdev->fd = -1;
}

static void give_up_for_now(struct evdev *evdev, const struct traffic *traffic)
{
    if (!evdev->has_complained)
        log_warning("[input] device: %s", traffic->fault.message);
    evdev->has_complained = true;
    let_go(evdev);
    timer_start(evdev->retry, INPUT_RETRY_MS);
    for (unsigned code = 0; code < KEY_CNT; code++)
        set_key(evdev, code, false);
    evdev->keyboard = (struct keyboard){0};
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    (void)what;
    struct evdev *evdev = context;
    struct device_event events[EVENTS_PER_TURN];
    ssize_t count = read(fd, events, sizeof events) / (ssize_t)sizeof *events;
    for (ssize_t i = 0; i < count; i++) {
        if (events[i].type == DEVICE_FAILED) {
            struct traffic traffic = {0};
            errno = events[i].value;
            traffic_fail(&traffic, "read", evdev->path, "it will be opened again when it is back");
            give_up_for_now(evdev, &traffic);
            return;
        }
        take_event(evdev, &events[i]);
    }
}

static void learn_dial(struct evdev *evdev)
{
    const struct input_absinfo *axis =
        libevdev_get_abs_info(evdev->device, (unsigned)evdev->dial_axis);
    evdev->dial_position = axis->value;
    evdev->dial_range = (int64_t)axis->maximum - axis->minimum;
    /* The kernel does not tell whether it rolls over. */
    log_warning("[input] device: the encoder %s reports a position from %d to %d; unless that "
                "rolls over, it has end stops, past which turning does nothing. Give its overlay "
                "relative_axis=1, or its device tree node rotary-encoder,relative-axis",
                evdev->path, axis->minimum, axis->maximum);
}

static void learn_keys(struct evdev *evdev)
{
    struct input *input = evdev->host->input;
    evdev->dial_axis = find_dial_axis(evdev->device);
    bool turns = evdev->dial_axis != NO_AXIS;
    if (turns)
        learn_dial(evdev);
    for (unsigned code = 0; code < REL_CNT; code++) {
        bool is_there = libevdev_has_event_code(evdev->device, EV_REL, code);
        evdev->senses[code] = is_there ? sense_of_axis(evdev->device, code) : 0;
        turns = turns || evdev->senses[code];
    }
    if (turns) {
        input_list_key(input, "up");
        input_list_key(input, "down");
    }
    for (unsigned code = 0; code < KEY_CNT; code++)
        if (libevdev_has_event_code(evdev->device, EV_KEY, code))
            input_list_key(input, name_key(code).text);
}

static bool open_device(struct evdev *evdev, struct traffic *traffic)
{
    evdev->fd = open(evdev->path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (evdev->fd < 0)
        return traffic_fail_to_open(traffic, evdev->path,
                                    "plug it in, or choose one that jlxd --probe lists");
    errno = -libevdev_new_from_fd(evdev->fd, &evdev->device);
    return !errno || traffic_fail(traffic, "set up", evdev->path, "is it an event device?");
}

bool input_identify_device(const char *path, char *name, struct traffic *traffic)
{
    struct evdev evdev = {.path = path};
    bool is_open = open_device(&evdev, traffic);
    if (is_open)
        snprintf(name, INPUT_DEVICE_NAME_SIZE, "%s", libevdev_get_name(evdev.device));
    let_go(&evdev);
    return is_open;
}

static bool listen_to_device(struct evdev *evdev, struct traffic *traffic)
{
    /* Otherwise a PIN would also be typed at the console's login prompt. */
    errno = -libevdev_grab(evdev->device, LIBEVDEV_GRAB);
    if (errno)
        return traffic_fail(traffic, "grab", evdev->path, "stop the program that has grabbed it");
    learn_keys(evdev);
    if (!event_reader_start(&evdev->reader, evdev->device))
        return traffic_fail(traffic, "start reading", evdev->path,
                            "raise the limits on threads and open files");
    evdev->readable =
        event_new(evdev->host->base, evdev->reader.fd, EV_READ | EV_PERSIST, on_readable, evdev);
    return (evdev->readable && event_add(evdev->readable, NULL) == 0) ||
           fail_no_memory(&traffic->fault);
}

static void claim(evutil_socket_t fd, short what, void *context)
{
    (void)fd, (void)what;
    struct evdev *evdev = context;
    struct traffic traffic = {0};
    if (!open_device(evdev, &traffic) || !listen_to_device(evdev, &traffic)) {
        give_up_for_now(evdev, &traffic);
        return;
    }
    if (evdev->has_complained)
        log_info("[input] device: %s is there now", evdev->path);
    evdev->has_complained = false;
}

struct evdev *evdev_open(struct source_host *host, const char *path)
{
    struct evdev *evdev = malloc(sizeof *evdev);
    if (!evdev)
        return NULL;
    *evdev = (struct evdev){
        .host = host, .path = path, .fd = -1, .retry = evtimer_new(host->base, claim, evdev)};
    if (!evdev->retry) {
        free(evdev);
        return NULL;
    }
    claim(-1, 0, evdev);
    return evdev;
}

void evdev_close(struct evdev *evdev)
{
    if (!evdev)
        return;
    let_go(evdev);
    event_free(evdev->retry);
    free(evdev);
}

#else /* The configuration then refuses [input] device. */

bool input_identify_device(const char *path, char *name, struct traffic *traffic)
{
    name[0] = '\0';
    return fail(&traffic->fault, FAULT_UNSUPPORTED, "%s needs libevdev", path);
}

struct evdev *evdev_open(struct source_host *host, const char *path)
{
    (void)host, (void)path;
    return NULL;
}

void evdev_close(struct evdev *evdev)
{
    (void)evdev;
}

#endif
