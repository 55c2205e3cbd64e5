/* SNAPSHOT, INFO, STATS and HELP. */
#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

#include "daemon/command/request.h"
#include "protocol/util/percent.h"

static bool is_down(const struct display *display)
{
    struct panel_status status;
    panel_status(display->panel, &status);
    return status.is_down;
}

bool handle_snapshot(struct request *request)
{
    struct display *display = request->display;
    struct buffer *output = &request->session->output;
    bool wants_glass = command_option(&request->command, OPTION_SOURCE, 0) == 1;
    if (wants_glass && !display->traits.is_simulated)
        return fail(&request->fault, FAULT_UNSUPPORTED,
                    "source=glass works only with bus = sim: a real panel cannot be read back");
    display_flush(display);
    if (display->scene.awaits_glyphs && !is_down(display))
        return request_postpone(request);
    size_t before = jlx_buffer_size(output);
    request_reply(request, "%s", "");
    enum snapshot_result result = wants_glass ? display_snapshot_glass(display, output)
                                              : display_snapshot_frame(display, output);
    if (result == SNAPSHOT_DONE)
        return true;
    output->end = output->start + before;
    return result == SNAPSHOT_AWAITS_ROM ? request_postpone(request)
                                         : fail_no_memory(&request->fault);
}

bool handle_info(struct request *request)
{
    static const char *const display_modes[] = {"on", "off", "sleep", "test"};
    struct display *display = request->display;
    const struct panel_traits *traits = &display->traits;
    const struct panel_settings *settings = &display->scene.content.settings;
    enum rom_answer rom = rom_is_there(display->rom);
    struct panel_status status;
    panel_status(display->panel, &status);
    if (rom == ROM_WILL_TELL && !status.is_down)
        return request_postpone(request);
    request->session->told_screen = bitmap_bounds(&display->scene.frame);
    request_reply(request, " protocol=%d version=%s model=%s width=%d height=%d depth=%d",
                  PROTOCOL_VERSION, PACKAGE_VERSION, traits->model, traits->width, traits->height,
                  traits->depth);
    request_reply(request, " rom=%s panel=%s bus=%s display=%s invert=%s",
                  rom == ROM_HAS ? "yes" : "no", status.is_down ? "down" : "ok", traits->bus,
                  display_modes[settings->display], settings->invert ? "on" : "off");
    request_reply(request, " state=%s",
                  !display->state.context     ? "none"
                  : display->state.is_failing ? "failing"
                                              : "ok");
    request_reply(request, " emissive=%s", traits->is_emissive ? "yes" : "no");
    request_reply(request, " limited=%s", request->session->rights.client[0] ? "yes" : "no");
    request_reply(request, " colour=%s", traits->has_colour ? "yes" : "no");
    if (traits->has_colour)
        request_reply(request, " fg=%06" PRIx32 " bg=%06" PRIx32, traits->colours.fg,
                      traits->colours.bg);
    if (traits->has_contrast)
        request_reply(request, " contrast=%d", settings->contrast);
    if (traits->has_backlight)
        request_reply(request, " backlight=%d backlight_idle=%s", settings->backlight,
                      display->idle.is_backlight_off ? "yes" : "no");
    request_reply(request, " idle=%s",
                  display->idle.is_blank    ? "blank"
                  : display->idle.is_dimmed ? "dim"
                                            : "no");
    char host[HOST_NAME_MAX + 1] = "";
    char encoded[3 * sizeof host];
    gethostname(host, sizeof host - 1);
    jlx_percent_encode(host, strlen(host), encoded);
    request_reply(request, " host=%s", encoded);
    for (int key = 0; input_key_name(display->input, key); key++)
        request_reply(request, "%s%s", key ? "," : " keys=", input_key_name(display->input, key));
    request_reply(request, " hanzi=%s", fonts_have_hanzi(display->scene.fonts) ? "yes" : "no");
    for (int font = 0; fonts_name(display->scene.fonts, font); font++)
        request_reply(request, "%s%s",
                      font ? "," : " fonts=", fonts_name(display->scene.fonts, font));
    if (traits->has_text && traits->is_upright)
        request_reply(request, ",cgrom");
    return true;
}

bool handle_stats(struct request *request)
{
    const struct display *display = request->display;
    struct panel_status status;
    panel_status(display->panel, &status);
    request_reply(request,
                  " commands=%" PRIu64 " flushes=%" PRIu64 " bus_bytes=%" PRIu64
                  " bus_calls=%" PRIu64 " bus_errors=%" PRIu64 " clients=%d",
                  display->commands, status.flushes, status.bus_bytes, status.bus_calls,
                  status.bus_errors, display->clients);
    request_reply(request, " errors=%" PRIu64 " rom_reads=%" PRIu64 " layers=%d uptime_s=%" PRId64,
                  display->errors, status.rom_reads, display->scene.content.layer_count,
                  (display->scene.now.uptime - display->started) / 1000);
    request_reply(request, " restored=%d", display->has_restored);
    return true;
}

static void comment(struct request *request, const char *first, int width, const char *second)
{
    session_print(request->session, "# %-*s%s\n", width, first, second);
}

bool handle_help(struct request *request)
{
    if (request->command.count == 0) {
        int column = 0;
        for (const struct verb *verb = verbs; verb < verbs + VERB_COUNT; verb++)
            column = MAX(column, (int)strlen(verb_usage(verb).text) + 2);
        for (const struct verb *verb = verbs; verb < verbs + VERB_COUNT; verb++)
            comment(request, verb_usage(verb).text, column, verb->summary);
        comment(request, "HELP VERB shows a verb's options.", 0, "");
        return true;
    }
    const struct value *name = &request->command.arguments[0];
    const struct verb *verb = command_find_verb(name->text, name->length, &request->fault);
    if (!verb)
        return false;
    comment(request, verb_usage(verb).text, 0, "");
    comment(request, verb->summary, 0, "");
    if (verb->options)
        comment(request, "Options, right after the verb: ", 0, verb_option_usage(verb).text);
    return true;
}
