#include "daemon/probe.h"

#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/bus/rom_bus.h"
#include "daemon/panel/backlight.h"
#include "daemon/panel/framebuffer.h"

#define SERVICE_USER "jlxd"

enum { GROUPS_MAX = 64, READ_WRITE = R_OK | W_OK };

struct probe {
    int problems;
    bool is_daemon_running, are_lines_in_doubt;
};

static void print_permissions(const char *path, int needed)
{
    struct stat status;
    printf("  %-18s", path);
    if (stat(path, &status) != 0) {
        printf("  %s", strerror(errno));
        return;
    }
    const struct passwd *user = getpwuid(status.st_uid);
    const struct group *group = getgrgid(status.st_gid);
    printf("  %04o %s:%s", (unsigned)status.st_mode & 07777, user ? user->pw_name : "?",
           group ? group->gr_name : "?");
    if (access(path, needed) != 0)
        printf(", closed to you");
}

static void print_chip(const char *path)
{
    struct gpiod_chip *chip = gpiod_chip_open(path);
    struct gpio_chip_info info;
    if (!chip)
        return;
    if (gpio_describe_chip(chip, &info))
        printf("  %s, %d lines", jlx_quote(info.label, strlen(info.label)).text, info.line_count);
    gpiod_chip_close(chip);
}

static void print_input_name(const char *path)
{
    char name[INPUT_DEVICE_NAME_SIZE];
    if (input_identify_device(path, name, &(struct traffic){0}))
        printf("  %s", jlx_quote(name, strlen(name)).text);
}

static void print_framebuffer(const char *path)
{
    struct traffic traffic = {0};
    struct fbdev device;
    struct fbdev_words cure;
    bool is_usable = fbdev_open(&device, path, &traffic);
    if (*fbdev_describe(&device).text)
        printf("  %s%s%s", fbdev_describe(&device).text, is_usable ? "" : ", which jlxd cannot use",
               fbdev_has_console(&device, &cure) ? ", with the console" : "");
    fbdev_close(&device);
}

void probe_list_devices(void)
{
    static const struct {
        const char *heading, *patterns[4];
        int needed;
        void (*print_more)(const char *path);
    } kinds[] = {
        {"SPI devices", {"/dev/spidev*"}, READ_WRITE, NULL},
        {"I2C buses", {"/dev/i2c-*"}, READ_WRITE, NULL},
        {"GPIO chips", {"/dev/gpiochip*"}, READ_WRITE, print_chip},
        {"Framebuffers", {"/dev/fb*"}, READ_WRITE, print_framebuffer},
        {"Input devices",
         {"/dev/input/event*", "/dev/input/by-path/*event*", "/dev/input/by-id/*event*"},
         R_OK,
         print_input_name},
    };
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        int count = 0;
        puts(kinds[kind].heading);
        for (const char *const *pattern = kinds[kind].patterns; *pattern; pattern++) {
            struct device_list list = device_list_open(*pattern);
            for (char path[DEVICE_PATH_SIZE]; device_list_next(&list, path); count++) {
                print_permissions(path, kinds[kind].needed);
                if (kinds[kind].print_more)
                    kinds[kind].print_more(path);
                putchar('\n');
            }
            device_list_close(&list);
        }
        if (count == 0)
            puts("  none");
    }
    fflush(stdout);
}

enum verdict { FINE, NOTE, PROBLEM };

__attribute__((format(printf, 3, 4))) static void report(struct probe *probe, enum verdict verdict,
                                                         const char *format, ...)
{
    static const char *const words[] = {[FINE] = "ok", [NOTE] = "note", [PROBLEM] = "PROBLEM"};
    va_list arguments;
    va_start(arguments, format);
    printf("  %-8s ", words[verdict]);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
    probe->problems += verdict == PROBLEM;
}

/* The probe is mostly run as root, to whom everything is open. The service is not. */
static void check_service_access(struct probe *probe, const char *path, int needed)
{
    const struct passwd *user = getpwnam(SERVICE_USER);
    struct stat status;
    gid_t groups[GROUPS_MAX];
    int count = GROUPS_MAX;
    if (!user || stat(path, &status) != 0 ||
        getgrouplist(SERVICE_USER, user->pw_gid, groups, &count) < 0)
        return;
    int shift = 0;
    for (int i = 0; i < count; i++)
        shift = groups[i] == status.st_gid ? 3 : shift;
    shift = user->pw_uid == status.st_uid ? 6 : shift;
    if (((int)status.st_mode >> shift & needed) != needed)
        report(probe, PROBLEM,
               "%s is closed to the service's user, " SERVICE_USER "; install the udev rules and "
               "run udevadm trigger, or add that user to a group that may use it",
               path);
}

/* `finding` says what is well with the device, unless `traffic` has failed. */
static void report_device(struct probe *probe, const char *key, const char *path, int needed,
                          const struct traffic *traffic, const char *finding)
{
    if (traffic_has_failed(traffic)) {
        report(probe, PROBLEM, "%s: %s", key, traffic->fault.message);
        return;
    }
    report(probe, FINE, "%s: %s %s", key, path, finding);
    check_service_access(probe, path, needed);
}

static void probe_bus(struct probe *probe, const struct wiring *wiring)
{
    if (wiring->bus == BUS_SIM)
        report(probe, NOTE, "[panel] bus is sim, so no panel, ROM or GPIO line is used");
    if (wiring->bus != BUS_SPI && wiring->bus != BUS_I2C)
        return;
    struct traffic traffic = {0};
    char finding[80] = "opens; a panel on SPI cannot answer, so try jlxctl test-pattern";
    if (bus_probe(wiring, &traffic))
        snprintf(finding, sizeof finding, "has a chip that answers at 0x%02X", wiring->i2c_address);
    else if (wiring->bus == BUS_I2C)
        snprintf(finding, sizeof finding, "opens, but cannot ask whether a chip is there");
    report_device(probe, "[panel] device", wiring->device, READ_WRITE, &traffic, finding);
}

static void probe_framebuffer(struct probe *probe, const struct hardware_config *config)
{
    const char *path = config->wiring.device;
    struct traffic traffic = {0};
    struct fbdev device;
    struct fbdev_words cure;
    char finding[2 * sizeof cure.text] = "";
    int zoom = fbdev_open(&device, path, &traffic)
                   ? framebuffer_zoom(config, device.width, device.height, &traffic.fault)
                   : 0;
    if (zoom) {
        struct screen_shape screen =
            hardware_screen_shape(config, device.width / zoom, device.height / zoom);
        snprintf(finding, sizeof finding, "is %s; the screen is %dx%d, at zoom %d",
                 fbdev_describe(&device).text, screen.width, screen.height, zoom);
    }
    report_device(probe, "[panel] device", path, READ_WRITE, &traffic, finding);
    if (fbdev_has_console(&device, &cure))
        report(probe, PROBLEM, "the kernel's console would draw over jlxd on %s; %s", path,
               cure.text);
    fbdev_close(&device);
}

static void report_holder(struct probe *probe, const struct line_place *place, bool is_pin)
{
    const struct line *line = place->line;
    char holder[GPIO_NAME_SIZE];
    bool is_held = line_is_held(place, holder);
    bool is_busy = is_held && strcmp(holder, GPIO_CONSUMER) != 0;
    report(probe, is_busy ? PROBLEM : FINE, "[%s] %s = %s: line %u of %s is %s%s%s", line->section,
           line->key, line->name, place->offset, place->path, is_held ? "held by " : "free",
           is_held ? holder : "", is_busy ? "; " BUSY_LINE_CURE : "");
    probe->is_daemon_running = probe->is_daemon_running || (is_held && !is_busy);
    probe->are_lines_in_doubt = probe->are_lines_in_doubt || (is_busy && is_pin);
}

static void probe_lines(struct probe *probe, const struct wiring *wiring)
{
    struct line_place places[LINE_COUNT];
    struct fault faults[LINE_COUNT] = {0};
    for (int index = 0, count = 0; index < LINE_COUNT; index++) {
        struct line_place *place = &places[count];
        struct traffic traffic = {0};
        bool is_pin = index < PIN_BACKLIGHT;
        if (!wiring->lines[index].name)
            continue;
        if (!line_find(wiring, index, place, &traffic) ||
            !line_check_differs(places, count, &traffic.fault)) {
            /* A chip that is missing is one problem, however many lines are on it. */
            faults[index] = traffic.fault;
            const struct fault *same = faults;
            while (strcmp(same->message, traffic.fault.message) != 0)
                same++;
            if (same == &faults[index])
                report(probe, PROBLEM, "%s", traffic.fault.message);
            probe->are_lines_in_doubt = probe->are_lines_in_doubt || is_pin;
            continue;
        }
        report_holder(probe, place, is_pin);
        const struct line_place *first = places;
        while (!line_shares_chip(first, place))
            first++;
        if (first == place)
            check_service_access(probe, place->path, READ_WRITE);
        count++;
    }
}

static void read_check_value(struct probe *probe, struct rom_link *link, struct bus *panel)
{
    enum rom_probe found = rom_link_probe(link, panel);
    if (traffic_has_failed(&link->traffic)) {
        report(probe, PROBLEM, "[rom]: %s", link->traffic.fault.message);
        return;
    }
    char value[3 * ROM_CHECK_SIZE + 1];
    for (size_t i = 0; i < ROM_CHECK_SIZE; i++)
        snprintf(&value[3 * i], sizeof value - 3 * i, " %02X", link->check_value[i]);
    if (found == ROM_PROBE_FAMILIAR)
        report(probe, FINE, "[rom]: the check value is right:%s", value);
    else if (found == ROM_PROBE_UNFAMILIAR)
        report(probe, NOTE,
               "[rom]: the check value is steady, but not the known one:%s; "
               "if text looks wrong, set [rom] bus = none",
               value);
    else
        report(probe, PROBLEM,
               "[rom]: no chip answers, as the check value is blank or unsteady:%s; "
               "check its wires, lower [rom] speed_hz, or set [rom] bus = none",
               value);
}

static void probe_rom(struct probe *probe, const struct wiring *wiring)
{
    if (wiring->rom_bus == ROM_BUS_NONE || wiring->rom_bus == ROM_BUS_FILE)
        return;
    if (wiring->rom_bus == ROM_BUS_SPI)
        check_service_access(probe, wiring->rom_device, READ_WRITE);
    if (probe->is_daemon_running || probe->are_lines_in_doubt) {
        report(probe, NOTE, "[rom]: not read, %s",
               probe->is_daemon_running ? "as jlxd is running; stop it, or see rom= in jlxctl info"
                                        : "until the lines above are right");
        return;
    }
    /* Opening the panel's bus deselects the panel, which matters on wires that the two share. */
    struct traffic traffic = {0};
    struct bus *panel =
        wiring->rom_bus == ROM_BUS_GPIO_SPI ? NULL : bus_open(wiring, NULL, &traffic);
    struct rom_link link = {.wiring = wiring};
    read_check_value(probe, &link, panel);
    rom_link_close(&link);
    bus_close(panel);
}

static void probe_backlight(struct probe *probe, const struct hardware_config *config)
{
    if (!config->backlight_folder)
        return;
    struct traffic traffic = {0};
    const char *const *names = backlight_files(config, &traffic);
    if (!names)
        report(probe, PROBLEM, "[backlight] sysfs: %s", traffic.fault.message);
    for (; names && *names; names++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", config->backlight_folder, *names);
        traffic = (struct traffic){0};
        if (access(path, W_OK) != 0)
            traffic_fail_to_open(&traffic, path, NULL);
        report_device(probe, "[backlight] sysfs", path, W_OK, &traffic, "can be written");
    }
}

static void probe_input(struct probe *probe, const struct input_config *config)
{
    for (int i = 0; i < config->device_count; i++) {
        struct traffic traffic = {0};
        char name[INPUT_DEVICE_NAME_SIZE], finding[sizeof "is " + sizeof(struct quoted)] = "";
        if (input_identify_device(config->devices[i], name, &traffic))
            snprintf(finding, sizeof finding, "is %s", jlx_quote(name, strlen(name)).text);
        report_device(probe, "[input] device", config->devices[i], R_OK, &traffic, finding);
    }
}

int probe_configuration(const struct config *config)
{
    const struct hardware_config *hardware = &config->display.hardware;
    struct probe probe = {0};
    printf("Configuration: %s on %s\n", hardware->module->name,
           bus_drivers[hardware->wiring.bus]->name);
    probe_bus(&probe, &hardware->wiring);
    if (hardware->wiring.bus == BUS_FBDEV)
        probe_framebuffer(&probe, hardware);
    probe_lines(&probe, &hardware->wiring);
    probe_rom(&probe, &hardware->wiring);
    probe_backlight(&probe, hardware);
    probe_input(&probe, &config->display.input);
    fflush(stdout);
    return probe.problems;
}
