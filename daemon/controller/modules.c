#include "daemon/controller/modules.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "protocol/util/words.h"

#define MODULE(name, chip, ...) extern const struct controller chip##_controller;
#include "daemon/controller/modules.def"

const struct module modules[] = {
#define MODULE(name, chip, ...) {name, &chip##_controller, __VA_ARGS__},
#include "daemon/controller/modules.def"
    {0},
};

static const struct controller kernel_driver = {
    .name = "kernel's driver", .port.buses = BIT(BUS_FBDEV), .has_grey = true};

const struct module framebuffer_module = {"framebuffer", &kernel_driver,
                                          .tuning = {{320, 240}, .is_grey = true}};

bool module_fits(const struct module *module)
{
    struct tuning largest = module->tuning;
    largest.is_grey = module->controller->has_grey;
    struct ram_shape shape = module->controller->shape(&largest);
    return MAX(largest.glass.width, largest.glass.height) <= MODULE_SIDE_MAX &&
           MIN(largest.glass.width, largest.glass.height) <= MODULE_SHORT_SIDE_MAX &&
           shape.rows <= RAM_ROWS_MAX && shape.row_bytes <= RAM_ROW_BYTES_MAX;
}

static void add_name(struct name_list *list, const char *name)
{
    size_t used = strlen(list->text);
    snprintf(list->text + used, sizeof list->text - used, "%s%s", used ? ", " : "", name);
}

/* Only the letters and digits, in lower case. */
static struct name_list bare(const char *name)
{
    struct name_list bare = {""};
    for (size_t used = 0; *name && used < sizeof bare.text - 1; name++)
        if (isalnum((unsigned char)*name))
            bare.text[used++] = (char)tolower((unsigned char)*name);
    return bare;
}

/* Other words for it, and the families of colour controllers. */
static bool means_framebuffer(const char *typed)
{
    static const char *const starts[] = {"fb",    "frame", "tft",  "hdmi", "ili9",    "st773",
                                         "st778", "st779", "gc9a", "hx83", "ssd1331", "ssd1351"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (strncmp(typed, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

/* People type a part of the name, or the whole of what is printed on the module, or its chip. */
const char *module_nearest_name(const char *name)
{
    struct name_list typed = bare(name);
    if (means_framebuffer(typed.text))
        return framebuffer_module.name;
    struct suggestion suggestion = {.word = name, .length = strlen(name)};
    const char *by_chip = NULL;
    for (const struct module *module = modules; module->name && typed.text[0]; module++) {
        struct name_list known = bare(module->name);
        bool is_long = strlen(typed.text) >= 4;
        if (strstr(typed.text, known.text) || (is_long && strstr(known.text, typed.text)))
            return module->name;
        if (!by_chip && is_long && strstr(bare(module->controller->name).text, typed.text))
            by_chip = module->name;
        jlx_suggestion_offer(&suggestion, module->name);
    }
    if (by_chip || suggestion.best)
        return by_chip ? by_chip : suggestion.best;
    /* A chip's name with a slip in it, such as sh1306. */
    for (const struct module *module = modules; module->name; module++) {
        const char *best = suggestion.best;
        jlx_suggestion_offer(&suggestion, module->controller->name);
        by_chip = suggestion.best != best ? module->name : by_chip;
    }
    return by_chip;
}

struct name_list module_bus_names(const struct module *module)
{
    struct name_list list = {""};
    for (int bus = 0; bus < BUS_KIND_COUNT; bus++)
        if (bus == BUS_SIM || module->controller->port.buses & BIT(bus))
            add_name(&list, bus_drivers[bus]->name);
    return list;
}

void modules_print(void)
{
    for (const struct module *module = modules; module->name; module++) {
        const struct controller *controller = module->controller;
        printf("%-17s %3dx%-3d  %-4s %-4s  %-15s %s\n", module->name, module->tuning.glass.width,
               module->tuning.glass.height, controller->is_emissive ? "OLED" : "LCD",
               controller->has_grey ? "grey" : "", controller->name, module_bus_names(module).text);
    }
}
