#include "daemon/service.h"

#include <errno.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/net/server.h"
#include "daemon/splash.h"
#include "daemon/state_file.h"
#include "daemon/supervisor.h"
#include "protocol/util/log.h"
#include "protocol/util/timer.h"

struct service {
    const struct config *config;
    const struct config_source *source;
    struct event_base *base;
    struct server *server;
    struct display *display;
    struct state_file *state_file;
    struct splash *splash;
    int signals;
    struct event *signalled, *watchdog;
    int watchdog_ms;
    bool is_panel_stuck;
};

static void reload(struct service *service)
{
    struct fault fault;
    struct config *fresh = config_load(service->source, &fault);
    struct fonts *fonts =
        fresh ? fonts_open(&fresh->display.fonts, service->display->rom, &fault) : NULL;
    if (fonts && server_reload(service->server, &fresh->listen, &fault)) {
        display_replace_fonts(service->display, fonts);
        log_info("reloaded tokens, rights, allowed addresses, certificates and fonts");
    } else {
        fonts_close(fonts);
        log_error("not reloaded, so the old settings stay: %s", fault.message);
    }
    config_free(fresh);
}

static void on_signal(evutil_socket_t signals, short what, void *context)
{
    (void)what;
    struct service *service = context;
    struct signalfd_siginfo received;
    if (read(signals, &received, sizeof received) != sizeof received)
        return;
    if (received.ssi_signo == SIGHUP)
        reload(service);
    else
        event_base_loopbreak(service->base);
}

/* Before any thread starts, so that all inherit the mask and no wait on a wire is interrupted. */
static bool catch_signals(struct service *service, struct fault *fault)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    service->signals = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
    if (service->signals >= 0)
        service->signalled =
            event_new(service->base, service->signals, EV_READ | EV_PERSIST, on_signal, service);
    return (service->signalled && event_add(service->signalled, NULL) == 0) ||
           fail(fault, FAULT_STATE, "cannot catch signals: %s", strerror(errno));
}

static void feed_watchdog(evutil_socket_t unused, short what, void *context)
{
    (void)unused, (void)what;
    struct service *service = context;
    bool is_stuck = panel_is_stuck(service->display->panel, service->watchdog_ms / 2);
    if (!is_stuck)
        supervisor_tell("WATCHDOG=1");
    else if (!service->is_panel_stuck)
        log_error("the panel thread hangs; the watchdog is no longer fed");
    service->is_panel_stuck = is_stuck;
    timer_start(service->watchdog, service->watchdog_ms / 3);
}

static bool start_watchdog(struct service *service, struct fault *fault)
{
    service->watchdog_ms = supervisor_watchdog_ms();
    if (service->watchdog_ms == 0)
        return true;
    service->watchdog = evtimer_new(service->base, feed_watchdog, service);
    if (!service->watchdog)
        return fail_no_memory(fault);
    timer_start(service->watchdog, 0);
    return true;
}

static void start_serving(void *context)
{
    struct service *service = context;
    splash_close(service->splash);
    service->splash = NULL;
    scene_start_serving(&service->display->scene);
    display_flush(service->display);
    if (service->state_file)
        state_file_follow(service->state_file);
    server_start(service->server, service->display);
    supervisor_tell("READY=1");
    log_info("ready");
}

static struct event_base *new_base(void)
{
    /* The default clock ticks every few milliseconds, which makes a marquee stutter. */
    struct event_config *config = event_config_new();
    if (!config)
        return NULL;
    event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NOLOCK);
    struct event_base *base = event_base_new_with_config(config);
    event_config_free(config);
    return base;
}

static bool check_state_path(const char *path, struct fault *fault)
{
    struct stat status;
    return !path || stat(path, &status) != 0 || S_ISREG(status.st_mode) ||
           fail(fault, FAULT_STATE, "[panel] state_file: %s must be a plain file, or none", path);
}

static bool start(struct service *service, struct fault *fault)
{
    const struct config *config = service->config;
    if (!(service->base = new_base()))
        return fail(fault, FAULT_STATE, "cannot make an event loop: %s", strerror(errno));
    if (!catch_signals(service, fault) || !check_state_path(config->state_file, fault) ||
        (config->splash && !(service->splash = splash_load(config->splash, fault))))
        return false;
    /* The sockets come first: a second daemon must fail before it touches the panel or the state.
     */
    struct passed_sockets passed = supervisor_take_sockets();
    service->server = server_open(service->base, &config->listen, &passed, fault);
    if (service->server)
        service->display = display_open(service->base, &config->display, fault);
    if (!service->display || !start_watchdog(service, fault))
        return false;
    bool *has_restored = &service->display->has_restored;
    if (config->state_file &&
        !(service->state_file =
              state_file_open(service->base, service->display, config->state_file, has_restored)))
        return fail_no_memory(fault);
    bool may_greet = service->splash && splash_is_greeting(service->splash) &&
                     scene_is_untouched(&service->display->scene);
    if (may_greet || (service->splash && !*has_restored))
        return splash_start(service->splash, service->base, service->display, start_serving,
                            service) ||
               fail_no_memory(fault);
    start_serving(service);
    return true;
}

bool service_run(const struct config *config, const struct config_source *source,
                 struct fault *fault)
{
    struct service service = {.config = config, .source = source, .signals = -1};
    bool has_started = start(&service, fault);
    bool has_ended_well =
        has_started && (event_base_dispatch(service.base) == 0 ||
                        fail(fault, FAULT_STATE, "the event loop failed: %s", strerror(errno)));
    supervisor_tell("STOPPING=1");
    server_close(service.server);
    splash_close(service.splash);
    state_file_close(service.state_file);
    if (has_started)
        display_shut_down(service.display, config->on_exit);
    display_close(service.display);
    event_discard(service.watchdog);
    event_discard(service.signalled);
    if (service.signals >= 0)
        close(service.signals);
    if (service.base)
        event_base_free(service.base);
    return has_ended_well;
}

bool service_check(const struct config *config, struct fault *fault)
{
    struct splash *splash = config->splash ? splash_load(config->splash, fault) : NULL;
    bool is_sound = (splash || !config->splash) && check_state_path(config->state_file, fault) &&
                    server_check(&config->listen, fault);
    struct rom *rom = is_sound ? rom_open(config->display.hardware.rom_file, NULL, fault) : NULL;
    struct fonts *fonts = rom ? fonts_open(&config->display.fonts, rom, fault) : NULL;
    is_sound = fonts != NULL;
    /* A ROM on the bus cannot be asked from here, so it is taken to be there. */
    if (fonts && config->display.hardware.wiring.rom_bus == ROM_BUS_NONE)
        fonts_warn_without_hanzi(fonts);
    fonts_close(fonts);
    rom_close(rom);
    splash_close(splash);
    return is_sound;
}
