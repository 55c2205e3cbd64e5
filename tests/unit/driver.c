/* The real controller code on the simulator's bus, judged by what the models show. */
#include "daemon/panel/driver.h"
#include "daemon/config/config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/util/words.h"
#include "tests/unit/unit.h"

static struct bench {
    struct ini *ini;
    struct hardware_config config;
    struct driver *driver;
    struct submission submission;
    struct bitmap frame;
    int degrees;
    bool mirrors_x, mirrors_y;
} bench;

static void set_up_with(const struct module *module, bool is_grey, int orientation,
                        const char *keys)
{
    bench = (struct bench){.degrees = orientation % 4 * 90,
                           .mirrors_x = orientation & 4,
                           .mirrors_y = orientation & 8};
    char text[300];
    int size =
        snprintf(text, sizeof text,
                 "[panel]\nmodel=%s\nbus=sim\ngrey=%d\nrotate=%d\nmirror_x=%d\nmirror_y=%d\n%s",
                 module->name, is_grey, bench.degrees, bench.mirrors_x, bench.mirrors_y, keys);
    struct fault fault;
    bench.ini = ini_parse("test.conf", text, (size_t)size, &fault);
    REQUIRE(bench.ini);
    hardware_config_read(bench.ini, &bench.config);
    REQUIRE(ini_finish(bench.ini, &fault));

    bench.driver = (struct driver *)controller_output.open(&bench.config);
    REQUIRE(bench.driver && submission_init(&bench.submission, bench.driver->output.shape));
    bench.frame = bench.submission.frame;
    bench.submission.settings.contrast = bench.config.tuning.contrast;
    memset(bench.submission.text.cells, ' ', sizeof bench.submission.text.cells);
}

static void set_up(const struct module *module, bool is_grey, int orientation)
{
    set_up_with(module, is_grey, orientation, "");
}

static const struct module *named(const char *name)
{
    const struct module *module = modules;
    while (strcmp(module->name, name) != 0)
        module++;
    return module;
}

static void tear_down(void)
{
    CU_ASSERT_STRING_EQUAL(bench.driver->model->first_violation, "");
    CU_ASSERT_EQUAL(bench.driver->model->noisy_lightups, 0);
    controller_output.close(&bench.driver->output);
    submission_release(&bench.submission);
    ini_free(bench.ini);
}

static void show(bool refreshes)
{
    CU_ASSERT(controller_output.show(&bench.driver->output, &bench.submission, refreshes));
    bench.submission.dirty = (struct rect){0};
}

static void touch(struct rect area)
{
    bench.submission.dirty = rect_union(bench.submission.dirty, area);
}

static void scribble(void)
{
    int side = unit_random(0, 1) ? 3 : MODULE_SIDE_MAX;
    int left = unit_random(0, bench.frame.width - 1), top = unit_random(0, bench.frame.height - 1);
    int right = left + unit_random(1, side), bottom = top + unit_random(1, side);
    for (int y = top; y < MIN(bottom, bench.frame.height); y++) {
        for (int x = left; x < MIN(right, bench.frame.width); x++)
            bitmap_set(&bench.frame, x, y, unit_random(0, 3));
    }
    touch((struct rect){left, top, right - left, bottom - top});
}

/* As a client that knows nothing of scrolling would draw it. Noise comes in at the edge. */
static void move(int right, int down)
{
    static uint8_t bits[SCREEN_BYTES_MAX];
    struct bitmap *frame = &bench.frame, before = *frame;
    before.bits = memcpy(bits, frame->bits, bitmap_size(frame));
    for (size_t i = 0; i < bitmap_size(frame); i++)
        frame->bits[i] = (uint8_t)unit_random(0, 255);
    bitmap_draw(frame, bitmap_bounds(frame), &before, right, down, BLEND_COPY);
    touch(bitmap_bounds(&bench.frame));
}

static void fill_with_noise(void)
{
    move(MODULE_SIDE_MAX, 0);
}

static void clear_margins(int left, int top, int right, int bottom)
{
    struct bitmap *frame = &bench.frame;
    bitmap_fill(frame, (struct rect){0, 0, left, frame->height}, INK_WHITE);
    bitmap_fill(frame, (struct rect){0, 0, frame->width, top}, INK_WHITE);
    bitmap_fill(frame, (struct rect){frame->width - right, 0, right, frame->height}, INK_WHITE);
    bitmap_fill(frame, (struct rect){0, frame->height - bottom, frame->width, bottom}, INK_WHITE);
    touch(bitmap_bounds(&bench.frame));
}

static void type(void)
{
    struct panel_text *text = &bench.submission.text;
    if (unit_random(0, 3) == 0)
        memset(text->cells, ' ', sizeof text->cells);
    else
        for (int n = unit_random(1, 40); n > 0; n--)
            text->cells[unit_random(0, 3)][unit_random(0, 15)] = (uint8_t)unit_random('!', '~');
    text->custom[unit_random(0, 3)][unit_random(0, 31)] = (uint8_t)unit_random(0, 255);
}

static void change_a_setting(void)
{
    struct panel_settings *settings = &bench.submission.settings;
    switch (unit_random(-1, 3)) {
    case -1:
        settings->is_dimmed = !settings->is_dimmed;
        break;
    case 0:
        settings->contrast = unit_random(0, CONTRAST_MAX);
        break;
    case 1:
        settings->invert = !settings->invert;
        break;
    case 2:
        settings->cursor = unit_random(CURSOR_OFF, CURSOR_BLINK);
        settings->cursor_row = unit_random(0, TEXT_ROWS - 1);
        settings->cursor_cell = 2 * unit_random(0, TEXT_CELLS / 2 - 1);
        break;
    default:
        settings->display = settings->display ? DISPLAY_ON : unit_random(DISPLAY_OFF, DISPLAY_TEST);
    }
}

struct point {
    int x, y;
};

/* Follows one pixel: mirrored first, then a quarter turn clockwise at a time. */
static struct point place_on_glass(int x, int y)
{
    int width = bench.frame.width, height = bench.frame.height;
    x = bench.mirrors_x ? width - 1 - x : x;
    y = bench.mirrors_y ? height - 1 - y : y;
    for (int turned = 0; turned < bench.degrees; turned += 90) {
        int old_x = x, old_width = width;
        x = height - 1 - y;
        y = old_x;
        width = height;
        height = old_width;
    }
    return (struct point){x, y};
}

/* Asks the model once what model_level() would ask for each pixel. */
static int count_wrong_pixels(void)
{
    const struct panel_settings *settings = &bench.submission.settings;
    const struct model_type *type = model_type(bench.driver->model);
    struct shift shift = bench.driver->view.shift;
    bool is_lit = model_report(bench.driver->model).is_lit, is_on = settings->display == DISPLAY_ON;
    int wrong = 0,
        mask = (is_on ? settings->invert : settings->display == DISPLAY_TEST) * LEVEL_BLACK;
    for (int y = 0; y < bench.frame.height; y++) {
        struct point place = place_on_glass(0, y), next = place_on_glass(1, y);
        struct point step = {next.x - place.x, next.y - place.y};
        for (int x = 0; x < bench.frame.width; x++, place.x += step.x, place.y += step.y) {
            int shown =
                is_lit ? type->pixel(bench.driver->model, place.x, place.y) & LEVEL_BLACK : 0;
            int drawn = is_on ? bitmap_get(&bench.frame, x - shift.x, y - shift.y) : 0;
            wrong += shown != (drawn ^ mask);
        }
    }
    return wrong;
}

static int count_ink_cut_off(void)
{
    struct shift shift = bench.driver->view.shift;
    int ink = 0, width = bench.frame.width, height = bench.frame.height;
    for (int y = 0; y < height && (shift.x || shift.y); y++)
        for (int x = 0; x < width; x++)
            if (x + shift.x < 0 || x + shift.x >= width || y + shift.y < 0 || y + shift.y >= height)
                ink += bitmap_get(&bench.frame, x, y);
    return ink;
}

static void check_text(struct model_report report)
{
    const struct panel_settings *settings = &bench.submission.settings;
    struct panel_text shown;
    model_look(bench.driver->model, &(struct bitmap){0}, &shown);
    CU_ASSERT(memcmp(&shown, &bench.submission.text, sizeof shown) == 0);
    CU_ASSERT_EQUAL(report.cursor, settings->cursor);
    CU_ASSERT(settings->cursor == CURSOR_OFF || (report.cursor_row == settings->cursor_row &&
                                                 report.cursor_cell == settings->cursor_cell));
}

static void check_glass(void)
{
    const struct controller *controller = bench.config.module->controller;
    const struct panel_settings *settings = &bench.submission.settings;
    CU_ASSERT_EQUAL(count_wrong_pixels(), 0);
    CU_ASSERT(count_ink_cut_off() == 0 || settings->display == DISPLAY_SLEEP);

    struct model_report report = model_report(bench.driver->model);
    bool off_is_sleep = controller->is_emissive || strstr(controller->name, "ST7525/");
    if (strcmp(controller->name, "KS0108") != 0)
        CU_ASSERT_EQUAL(report.is_asleep, settings->display == DISPLAY_SLEEP ||
                                              (off_is_sleep && settings->display == DISPLAY_OFF));
    if (controller->millivolts && report.is_lit) {
        CU_ASSERT_EQUAL(report.millivolts,
                        controller->millivolts(&bench.config.tuning, settings->contrast));
        CU_ASSERT_EQUAL(report.bias, bench.config.tuning.bias);
    }
    if (controller->is_emissive)
        CU_ASSERT_EQUAL(report.brightness,
                        (4 * settings->contrast + 3) / (settings->is_dimmed ? 4 : 1) +
                            settings->is_dimmed);
    if (controller->write_text && settings->display == DISPLAY_ON)
        check_text(report);
}

static void take_a_step(void)
{
    int step = unit_random(0, 9);
    if (step < 3)
        change_a_setting();
    if (step < 8)
        scribble();
    if (step == 4 || step == 5)
        move(bench.degrees % 180 ? unit_random(-17, 17) : 0,
             bench.degrees % 180 ? 0 : unit_random(-17, 17));
    if (step == 6 && !bench.config.module->controller->write_text) {
        clear_margins(unit_random(0, 3), unit_random(0, 3), unit_random(0, 3), unit_random(0, 3));
        bench.submission.settings.shift += (unsigned)unit_random(1, 2);
    }
    if (step % 2)
        type();
    if (step == 8)
        model_shock(bench.driver->model);
    unsigned blackouts = bench.driver->model->blackouts;
    show(step >= 7);
    CU_ASSERT(step < 3 || bench.driver->model->blackouts == blackouts);
    check_glass();

    uint64_t bytes = bench.driver->output.traffic.bytes;
    touch(bitmap_bounds(&bench.frame));
    show(false);
    CU_ASSERT_EQUAL(bench.driver->output.traffic.bytes, bytes);
}

static bool is_first_of_its_kind(const struct module *module)
{
    for (const struct module *other = modules; other < module; other++)
        if (other->controller->write == module->controller->write)
            return false;
    return true;
}

/* Also: a refresh mends a shocked panel and never blanks one, and a repeat sends nothing. */
TEST(after_any_sequence_the_glass_shows_the_frame)
{
    for (const struct module *module = modules; module->name; module++) {
        bool is_first = is_first_of_its_kind(module);
        for (int orientation = 0; orientation < 16; orientation += is_first ? 1 : 5) {
            set_up(module, module->controller->has_grey && unit_random(0, 1), orientation);
            show(false);
            for (int step = 0; step < (orientation ? 10 : is_first ? 150 : 30); step++)
                take_a_step();
            tear_down();
        }
    }
}

TEST(refreshing_a_healthy_panel_changes_no_cell)
{
    for (const struct module *module = modules; module->name; module++) {
        set_up(module, false, 0);
        scribble();
        type();
        show(false);
        unsigned changes = bench.driver->model->cell_changes;
        uint64_t bytes = bench.driver->output.traffic.bytes;
        show(true);
        CU_ASSERT(bench.driver->output.traffic.bytes - bytes > bitmap_size(&bench.frame));
        CU_ASSERT_EQUAL(bench.driver->model->cell_changes, changes);
        tear_down();
    }
}

TEST(the_largest_glass_shows_four_greys_in_every_rotation)
{
    for (int turns = 0; turns < 4; turns++) {
        set_up(named("jlx256160"), true, turns);
        show(false);
        for (int step = 0; step < 5; step++)
            take_a_step();
        tear_down();
    }
}

TEST(every_module_fits_and_a_larger_one_does_not)
{
    for (const struct module *module = modules; module->name; module++)
        CU_ASSERT(module_fits(module));
    static const int sizes[][3] = {
        {256, 160, true}, {257, 64, false}, {256, 168, false}, {128, 256, false}};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        struct module module = *named("jlx256160");
        module.tuning.glass = (struct glass){.width = sizes[i][0], .height = sizes[i][1]};
        CU_ASSERT_EQUAL(module_fits(&module), sizes[i][2]);
    }
}

/* The model objects to an OTP command and to too high a voltage. */
TEST(no_contrast_or_pixel_value_harms_the_st75256)
{
    set_up(named("jlx19296g-780"), true, 0);
    for (int value = -1; value <= 256; value++) {
        memset(bench.frame.bits, value, bitmap_size(&bench.frame));
        touch(bitmap_bounds(&bench.frame));
        bench.submission.settings.contrast = value;
        show(value % 2);
    }
    tear_down();
}

/* The model objects to a voltage above the module's limit or its chip's. */
TEST(no_contrast_harms_a_module_at_the_highest_setting_that_is_accepted)
{
    for (const struct module *module = modules; module->name; module++) {
        if (!module->controller->millivolts)
            continue;
        struct tuning most = module->tuning;
        do
            most.contrast_coarse++;
        while (module->controller->millivolts(&most, CONTRAST_MAX) <= module->millivolts_max);
        char keys[32];
        snprintf(keys, sizeof keys, "contrast_coarse=%d", most.contrast_coarse - 1);
        set_up_with(module, false, 0, keys);
        int before = 0;
        for (int contrast = 0; contrast <= 300; contrast++) {
            bench.submission.settings.contrast = contrast;
            show(false);
            int millivolts = model_report(bench.driver->model).millivolts;
            CU_ASSERT(contrast <= CONTRAST_MAX ? millivolts > before : millivolts == before);
            before = millivolts;
        }
        tear_down();
    }
}

static void whisper(const char *commands)
{
    for (char *end = NULL; *commands; commands = end) {
        bench.driver->model->now += 1000000;
        model_write(bench.driver->model, 1, false, (uint8_t)strtoul(commands, &end, 16));
    }
}

/* The order is that of the modules' manuals, which set it before the power and the pixels. */
TEST(the_start_line_is_among_the_first_registers_to_be_set)
{
    static const char *const names[] = {"jlx12864g-906", "ks0108-12864"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        set_up(named(names[i]), false, 0);
        show(false);
        struct lcd *lcd = &bench.driver->lcd;
        for (int which = 0; which < HELD_MAX; which++)
            lcd->held[which] = HELD_UNKNOWN;
        lcd->controller->start(lcd);
        uint64_t bytes = bench.driver->output.traffic.bytes;
        lcd->controller->scroll(lcd);
        CU_ASSERT_EQUAL(bench.driver->output.traffic.bytes, bytes);
        tear_down();
    }
}

/* With no reset pin, this is also what the program before jlxd can leave behind. */
TEST(a_refresh_mends_any_register_and_a_command_cut_short)
{
    static const char *const cases[][2] = {
        {"ssd1306-128x64", "20 01 A0 C0 A8 1F D3 09 DA 02 55 A5 A7 8D 10 2F 26"},
        {"ssd1306-128x64", "23 20"},
        {"ssd1306-128x32", "A3 00 08"},
        {"ssd1309-128x64", "20 02 A3 00 08 FD 16 29"},
        {"ssd1315-128x64", "D6 01 A3"},
        {"ssd1315-128x64", "21 05 06 22 01 01 8D 10 21"},
        {"sh1106-128x64", "A0 C0 D3 05 47 A5 B3 81"},
        {"sh1107-64x128", "21 A1 C8 DC 09 D3 00 A8 10 A5 DC"},
        {"ssd1322-256x64", "A5 A7 AE"},
        {"ssd1327-128x128", "A0 06 A1 07 A2 09 A8 20 A6 FD 16 B8"},
        {"jlx19264", "C2 88 E8 55 A5 81"},
        {"pcd8544-84x48", "09 23 11 81"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        set_up(named(cases[i][0]), false, 0);
        fill_with_noise();
        show(false);
        whisper(cases[i][1]);
        show(true);
        check_glass();
        move(0, -16);
        show(false);
        check_glass();
        tear_down();
    }
}

static uint64_t bytes_to_show(void)
{
    uint64_t before = bench.driver->output.traffic.bytes;
    show(false);
    check_glass();
    return bench.driver->output.traffic.bytes - before;
}

TEST(switching_off_and_on_mends_the_converter_of_an_sh1106)
{
    set_up(named("sh1106-128x64"), false, 0);
    fill_with_noise();
    show(false);
    whisper("AE AD 8A AF");
    bench.submission.settings.display = DISPLAY_OFF;
    show(false);
    bench.submission.settings.display = DISPLAY_ON;
    bytes_to_show();
    tear_down();
}

/* Goes right round the ring, and back. The SH1107's start line moves its picture sideways. */
TEST(a_scroll_costs_only_the_rows_that_come_in)
{
    for (const struct module *module = modules; module->name; module++) {
        const struct controller *controller = module->controller;
        if (!controller->scroll)
            continue;
        int turns = 2 * unit_random(0, 1) + controller->scrolls_sideways;
        set_up(module, controller->has_grey, turns + 4 * unit_random(0, 3));
        int page_bytes = bench.frame.width * (controller->widens_bytes ? 4 : 1);
        uint64_t most = (uint64_t)page_bytes + (controller->scrolls_sideways ? 50 : 12);
        fill_with_noise();
        show(false);
        for (int step = 0; step < 22; step++) {
            move(0, step < 18 ? -8 : 8);
            CU_ASSERT(bytes_to_show() <= most);
        }
        for (int rows = -13; rows < 13; rows += 4) {
            move(0, rows);
            CU_ASSERT(bytes_to_show() <= 3 * most);
        }
        tear_down();
    }
}

static void check_glass_is(void *before)
{
    static uint8_t bits[SCREEN_BYTES_MAX];
    const struct bitmap *wanted = before;
    struct bitmap seen = bitmap_over(bits, wanted->width, wanted->height, wanted->depth);
    model_look(bench.driver->model, &seen, NULL);
    CU_ASSERT(memcmp(bits, wanted->bits, bitmap_size(wanted)) == 0);
}

/* Those lines hold an older picture, which would be seen for as long as the bus takes. */
TEST(hidden_lines_are_written_before_they_scroll_into_sight)
{
    static const char *const names[] = {"ssd1306-128x32", "st7565-128x32", "sh1107-64x128",
                                        "ssd1322-256x64"};
    static uint8_t bits[SCREEN_BYTES_MAX];
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        set_up(named(names[i]), false, 0);
        fill_with_noise();
        show(false);
        struct bitmap before = bench.frame;
        before.bits = memcpy(bits, bench.frame.bits, bitmap_size(&before));
        bench.driver->output.between_spans = check_glass_is;
        bench.driver->output.context = &before;
        bool is_sideways = bench.config.module->controller->scrolls_sideways;
        move(is_sideways ? -8 : 0, is_sideways ? 0 : -8);
        bytes_to_show();
        tear_down();
    }
}

/* The glass is built with the same offsets, as a look-alike's would be. */
TEST(scrolling_stays_right_under_offsets)
{
    static const char *const names[] = {"jlx12864g-906",  "st7565-128x32", "ssd1306-128x64",
                                        "ssd1306-128x32", "sh1106-128x64", "sh1107-64x128",
                                        "ssd1322-256x64"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char keys[80];
        snprintf(keys, sizeof keys, "column_offset=%d\npage_offset=%d\nstart_line=%d",
                 4 * unit_random(0, 1), unit_random(0, 7), unit_random(0, 63));
        set_up_with(named(names[i]), false, unit_random(0, 15), keys);
        bench.driver->model->glass = bench.config.tuning.glass;
        show(false);
        for (int step = 0; step < 40; step++)
            take_a_step();
        tear_down();
    }
}

static uint64_t cost_of_a_digit(void)
{
    bitmap_fill(&bench.frame, (struct rect){40, 16, 8, 16}, INK_XOR);
    touch((struct rect){40, 16, 8, 16});
    return bytes_to_show();
}

TEST(frames_that_do_not_scroll_cost_what_they_do_without_scrolling)
{
    uint64_t costs[2][4];
    for (int scrolls = 0; scrolls < 2; scrolls++) {
        set_up_with(named("jlx12864g-906"), false, 0, scrolls ? "" : "hardware_scroll=no");
        fill_with_noise();
        show(false);
        move(0, -8);
        CU_ASSERT_EQUAL(bytes_to_show() < 150, scrolls);
        cost_of_a_digit();
        costs[scrolls][0] = cost_of_a_digit();
        bitmap_fill(&bench.frame, bitmap_bounds(&bench.frame), INK_XOR);
        touch(bitmap_bounds(&bench.frame));
        costs[scrolls][1] = bytes_to_show();
        /* After a scroll by part of a page, it takes some updates to come back. */
        move(0, -3);
        for (int update = 0; update < 40; update++)
            costs[scrolls][2] = cost_of_a_digit();
        costs[scrolls][3] = bytes_to_show();
        tear_down();
    }
    CU_ASSERT(memcmp(costs[0], costs[1], sizeof costs[0]) == 0);
}

TEST(the_shift_visits_every_place_that_the_margins_allow)
{
    static const int margins[][5] = {
        {9, 9, 9, 9, 25}, {0, 0, 9, 9, 9}, {0, 1, 0, 0, 2}, {0, 0, 0, 0, 1}};
    for (size_t i = 0; i < COUNT_OF(margins); i++) {
        set_up(named("ssd1306-128x32"), false, 0);
        bitmap_fill(&bench.frame, bitmap_bounds(&bench.frame), INK_BLACK);
        clear_margins(margins[i][0], margins[i][1], margins[i][2], margins[i][3]);
        uint32_t places = 0;
        for (unsigned step = 0; step <= 64; step++) {
            bench.submission.settings.shift = step;
            bytes_to_show();
            places |= BIT(5 * (bench.driver->view.shift.y + 2) + bench.driver->view.shift.x + 2);
        }
        CU_ASSERT_EQUAL(__builtin_popcount(places), margins[i][4]);
        bench.submission.settings.shift = 0;
        bytes_to_show();
        CU_ASSERT(bench.driver->view.shift.x == 0 && bench.driver->view.shift.y == 0);
        tear_down();
    }
}

/* A clock whose digits differ in width must not make the whole picture hop every second. */
TEST(between_steps_the_shift_only_gives_way)
{
    set_up(named("ssd1306-128x32"), false, 0);
    bitmap_set(&bench.frame, 9, 9, LEVEL_BLACK);
    for (unsigned step = 1; step <= 2; step++) {
        bench.submission.settings.shift = step;
        bytes_to_show();
    }
    CU_ASSERT_EQUAL(bench.driver->view.shift.x, 2);
    for (int level = LEVEL_BLACK; level >= 0; level -= LEVEL_BLACK) {
        bitmap_set(&bench.frame, 126, 9, level);
        touch((struct rect){126, 9, 1, 1});
        bytes_to_show();
        CU_ASSERT_EQUAL(bench.driver->view.shift.x, 1);
    }
    tear_down();
}
