#include "daemon/panel/framebuffer.h"

#include <stdlib.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "daemon/panel/output.h"
#include "daemon/panel/view.h"
#include "protocol/util/log.h"

struct framebuffer {
    struct output output;
    struct fbdev device;
    bool is_open, has_warned;
    struct view view;
    struct colouring colouring;  /* of the view's picture */
    struct fbdev_picture shadow; /* what the device holds */
    struct panel_settings shown;
    struct palette {
        bool is_set;
        struct colours colours;
        struct fbdev_pixel shades[SHADES];
    } palette; /* the last that was needed */
};

int framebuffer_zoom(const struct hardware_config *config, int width, int height,
                     struct fault *fault)
{
    enum { SIDE_MIN = 8 };
    int least = 1 + MAX(MAX(width, height) / (SCREEN_SIDE_MAX + 1),
                        MIN(width, height) / (SCREEN_SHORT_SIDE_MAX + 1));
    int zoom = config->zoom ? config->zoom : least;
    if (zoom < least)
        jlx_fault_set(fault, FAULT_BUS,
                      "%dx%d at zoom %d is over the limit of %dx%d; set [panel] zoom to auto, or "
                      "to %d or more",
                      width, height, zoom, SCREEN_SIDE_MAX, SCREEN_SHORT_SIDE_MAX, least);
    else if (MIN(width, height) / zoom < SIDE_MIN)
        jlx_fault_set(fault, FAULT_BUS, "%dx%d at zoom %d leaves a side of under %d pixels", width,
                      height, zoom, SIDE_MIN);
    else
        return zoom;
    return 0;
}

static void close_device(struct framebuffer *framebuffer)
{
    fbdev_close(&framebuffer->device);
    framebuffer->is_open = framebuffer->palette.is_set = false;
}

/* Sets the output's shape and the shadow's size. */
static bool measure(struct framebuffer *framebuffer)
{
    struct output *output = &framebuffer->output;
    const struct fbdev *device = &framebuffer->device;
    int zoom =
        framebuffer_zoom(output->config, device->width, device->height, &output->traffic.fault);
    if (zoom == 0)
        return false;
    framebuffer->shadow = (struct fbdev_picture){device->width / zoom, device->height / zoom, zoom,
                                                 framebuffer->shadow.pixels};
    output->shape =
        hardware_screen_shape(output->config, device->width / zoom, device->height / zoom);
    output->shape.has_colour = device->bits > 1;
    output->shape.depth = MIN(output->shape.depth, device->bits);
    return true;
}

static bool simulate(struct framebuffer *framebuffer)
{
    const struct glass *glass = &framebuffer->output.config->tuning.glass;
    fbdev_simulate(&framebuffer->device, glass->width, glass->height, &framebuffer->output.traffic);
    return measure(framebuffer);
}

static bool open_device(struct framebuffer *framebuffer)
{
    struct output *output = &framebuffer->output;
    const struct wiring *wiring = &output->config->wiring;
    output->traffic.fault.code = FAULT_NONE;
    if (wiring->bus == BUS_SIM)
        return simulate(framebuffer);
    /* An idle screen is never written to, so no failure would tell that it has gone. */
    inotify_add_watch(output->watch_fd, wiring->device, IN_ATTRIB | IN_DELETE_SELF | IN_MOVE_SELF);
    return fbdev_open(&framebuffer->device, wiring->device, &output->traffic) &&
           measure(framebuffer);
}

static bool make_buffers(struct framebuffer *framebuffer)
{
    struct fbdev_picture *shadow = &framebuffer->shadow;
    struct shift shift = framebuffer->view.shift;
    view_release(&framebuffer->view);
    free(shadow->pixels);
    shadow->pixels =
        calloc((size_t)(shadow->width * shadow->height), fbdev_pixel_bytes(&framebuffer->device));
    bool is_made = view_init(&framebuffer->view, &framebuffer->output.config->orientation,
                             framebuffer->output.shape);
    framebuffer->view.shift = shift;
    return (is_made && shadow->pixels) || fail_no_memory(&framebuffer->output.traffic.fault);
}

static bool start(struct framebuffer *framebuffer, struct screen_shape offered)
{
    struct output *output = &framebuffer->output;
    if (!open_device(framebuffer))
        return false;
    if (!screen_shape_equal(offered, output->shape))
        return fail(&output->traffic.fault, FAULT_BUS, "%s has changed to %s",
                    output->config->wiring.device, fbdev_describe(&framebuffer->device).text);
    struct fbdev_words cure;
    if (!framebuffer->has_warned && fbdev_has_console(&framebuffer->device, &cure)) {
        log_warning("the kernel's console draws on %s too; %s", output->config->wiring.device,
                    cure.text);
        framebuffer->has_warned = true;
    }
    return framebuffer->is_open = make_buffers(framebuffer);
}

static bool is_dark(const struct panel_settings *settings)
{
    return settings->display == DISPLAY_OFF || settings->display == DISPLAY_SLEEP;
}

/* With no backlight to turn down, half of each value gives about a quarter of the light. */
static bool dims_colours(const struct framebuffer *framebuffer,
                         const struct panel_settings *settings)
{
    const struct hardware_config *config = framebuffer->output.config;
    return settings->is_dimmed && framebuffer->output.shape.has_colour &&
           !config->backlight_folder && !config->wiring.lines[PIN_BACKLIGHT].name;
}

static void place_colours(struct framebuffer *framebuffer, const struct submission *submission)
{
    const struct panel_settings *settings = &submission->settings;
    struct colouring *placed = &framebuffer->colouring;
    bool is_plain = submission->colouring.count == 0 || settings->display != DISPLAY_ON;
    placed->count = 1;
    placed->at[0] = (struct colour_area){bitmap_bounds(&framebuffer->view.picture),
                                         is_dark(settings) ? (struct colours){RGB_BLACK, RGB_BLACK}
                                         : is_plain ? colours_black_and_white(colours_ink_is_light(
                                                          framebuffer->output.config->colours))
                                                    : submission->colouring.at[0].colours};
    for (int i = 1; i < submission->colouring.count && !is_plain; i++) {
        struct colour_area each = submission->colouring.at[i];
        each.area = view_place(&framebuffer->view, &submission->frame, each.area);
        placed->at[placed->count++] = each;
    }
    for (int i = 0; i < placed->count && dims_colours(framebuffer, settings); i++) {
        struct colours *colours = &placed->at[i].colours;
        *colours = (struct colours){colours->fg >> 1 & 0x7F7F7F, colours->bg >> 1 & 0x7F7F7F};
    }
}

static const struct fbdev_pixel *shades_of(struct framebuffer *framebuffer, struct colours colours)
{
    struct palette *palette = &framebuffer->palette;
    if (palette->is_set && palette->colours.fg == colours.fg && palette->colours.bg == colours.bg)
        return palette->shades;
    *palette = (struct palette){.is_set = true, .colours = colours};
    for (unsigned level = 0; level < SHADES; level++)
        palette->shades[level] = fbdev_pixel(&framebuffer->device, colours_shade(colours, level));
    return palette->shades;
}

/* Fills the part of `row` that `line` spans. It spoils up to three bytes after that. */
static void paint(struct framebuffer *framebuffer, struct rect line, uint8_t *row)
{
    const struct bitmap *picture = &framebuffer->view.picture;
    const uint8_t *high = bitmap_page(picture, 0, line.y / 8);
    const uint8_t *low = bitmap_page(picture, picture->depth - 1, line.y / 8);
    struct fbdev_pixel pixels[SCREEN_SIDE_MAX];
    int bit = line.y % 8;
    for (int i = 0; i < framebuffer->colouring.count; i++) {
        const struct colour_area *each = &framebuffer->colouring.at[i];
        struct rect part = rect_intersection(each->area, line);
        if (rect_is_empty(part))
            continue;
        const struct fbdev_pixel *shades = shades_of(framebuffer, each->colours);
        for (int x = part.x; x < part.x + part.width; x++)
            pixels[x] = shades[(high[x] >> bit & 1) << 1 | (low[x] >> bit & 1)];
    }
    size_t size = fbdev_pixel_bytes(&framebuffer->device);
    for (int x = line.x; x < line.x + line.width; x++)
        memcpy(row + (size_t)x * size, &pixels[x], sizeof pixels[x]);
}

/* Brings one line of the shadow up to date. Returns the part that changed. */
static struct rect update_line(struct framebuffer *framebuffer, struct rect line)
{
    uint8_t wanted[SCREEN_SIDE_MAX * sizeof(struct fbdev_pixel)];
    int size = (int)fbdev_pixel_bytes(&framebuffer->device);
    uint8_t *held = framebuffer->shadow.pixels + line.y * framebuffer->shadow.width * size;
    int left = line.x * size, right = left + line.width * size;
    paint(framebuffer, line, wanted);
    if (memcmp(held + left, wanted + left, (size_t)(right - left)) == 0)
        return (struct rect){0};
    while (held[left] == wanted[left])
        left++;
    while (held[right - 1] == wanted[right - 1])
        right--;
    memcpy(held + left, wanted + left, (size_t)(right - left));
    return (struct rect){left / size, line.y, howmany(right, size) - left / size, 1};
}

/* Each run of changed lines is written as one. */
static void send_pixels(struct framebuffer *framebuffer, struct rect dirty, bool trusts_shadow)
{
    uint64_t bytes_before = framebuffer->output.traffic.bytes;
    struct rect run = {0};
    for (int y = dirty.y, end = dirty.y + dirty.height; y < end; y++) {
        struct rect line = {dirty.x, y, dirty.width, 1}, changed = update_line(framebuffer, line);
        changed = trusts_shadow ? changed : line;
        run = rect_union(run, changed);
        if (!rect_is_empty(run) && (rect_is_empty(changed) || y == end - 1)) {
            fbdev_write(&framebuffer->device, &framebuffer->shadow, run);
            run = (struct rect){0};
        }
    }
    if (framebuffer->output.traffic.bytes != bytes_before)
        fbdev_flush(&framebuffer->device);
}

static bool show(struct output *output, const struct submission *submission, bool refreshes)
{
    struct framebuffer *framebuffer = (struct framebuffer *)output;
    const struct panel_settings *settings = &submission->settings, *shown = &framebuffer->shown;
    bool starts = !framebuffer->is_open || refreshes || !fbdev_is_unchanged(&framebuffer->device);
    if (starts)
        close_device(framebuffer);
    if (!starts || start(framebuffer, submission_shape(submission))) {
        bool is_afresh = starts || settings->display != shown->display ||
                         settings->is_dimmed != shown->is_dimmed;
        struct rect dirty =
            view_update(&framebuffer->view, submission, settings->invert, is_afresh);
        place_colours(framebuffer, submission);
        send_pixels(framebuffer, dirty, !starts);
        bool is_asleep = settings->display == DISPLAY_SLEEP;
        if (starts || is_asleep != (shown->display == DISPLAY_SLEEP))
            fbdev_set_power(&framebuffer->device, !is_asleep);
        framebuffer->shown = *settings;
    }
    if (!traffic_has_failed(&output->traffic))
        return true;
    close_device(framebuffer);
    return false;
}

static bool look(const struct output *output, struct submission *glass)
{
    const struct framebuffer *framebuffer = (const struct framebuffer *)output;
    const struct fbdev_picture *size = &framebuffer->shadow;
    if (!submission_init(
            glass, (struct screen_shape){size->width, size->height, output->shape.depth, true}))
        return false;
    if (framebuffer->is_open)
        submission_copy(glass, &(struct submission){framebuffer->view.picture,
                                                    .colouring = framebuffer->colouring,
                                                    .dirty = bitmap_bounds(&glass->frame)});
    if (is_dark(&framebuffer->shown))
        bitmap_fill(&glass->frame, bitmap_bounds(&glass->frame), INK_WHITE);
    return true;
}

static void close_framebuffer(struct output *output)
{
    struct framebuffer *framebuffer = (struct framebuffer *)output;
    close_device(framebuffer);
    view_release(&framebuffer->view);
    if (output->watch_fd >= 0)
        close(output->watch_fd);
    free(framebuffer->shadow.pixels);
    free(framebuffer->colouring.at);
    free(framebuffer);
}

static struct output *open_framebuffer(const struct hardware_config *config)
{
    struct framebuffer *framebuffer = calloc(1, sizeof *framebuffer);
    if (!framebuffer)
        return NULL;
    framebuffer->output = (struct output){
        .type = &framebuffer_output,
        .config = config,
        .watch_fd = config->wiring.bus == BUS_SIM ? -1 : inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
    /* The screen has the configured size, unless the device is there to tell its own. */
    simulate(framebuffer);
    open_device(framebuffer);
    close_device(framebuffer);
    framebuffer->colouring.at = malloc(COLOUR_AREAS_MAX * sizeof *framebuffer->colouring.at);
    if (framebuffer->colouring.at)
        return &framebuffer->output;
    close_framebuffer(&framebuffer->output);
    return NULL;
}

const struct output_type framebuffer_output = {open_framebuffer, show, look, close_framebuffer};
