/* The table of modules, whose rows are in modules.def. */
#ifndef CONTROLLER_MODULES_H
#define CONTROLLER_MODULES_H

#include "daemon/controller/controller.h"

enum { USUAL_I2C_ADDRESS = 0x3C };

struct module {
    const char *name;
    const struct controller *controller;
    struct tuning tuning;
    int millivolts_max; /* across the glass, where a register sets that */
    bool shares_rom_pins;
    int i2c_address; /* 0 for the usual one */
};

/* Ends with a row that has no name. */
extern const struct module modules[];

/* Not in the table: any screen that the kernel drives. Its controller has no operations. */
extern const struct module framebuffer_module;

/* Is it within gfx/limits.h, at any depth and rotation? */
bool module_fits(const struct module *module);

struct name_list {
    char text[160];
};

/* Of a name that is not in the table: the one that was most likely meant, or NULL. */
const char *module_nearest_name(const char *name);

/* Comma-separated, for messages. */
struct name_list module_bus_names(const struct module *module);

/* For --list-models: a line for each module, on standard output. */
void modules_print(void);

#endif
