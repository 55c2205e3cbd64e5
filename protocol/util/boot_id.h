/* The kernel makes up an ID at each boot, which tells a reboot from the restart of a program. */
#ifndef UTIL_BOOT_ID_H
#define UTIL_BOOT_ID_H

#include <stdint.h>

/* The last 12 hex digits of this boot's ID, or 0 if it cannot be read. */
int64_t boot_id_read(void);

/* The same for a whole ID as the kernel prints it, or for those digits alone. */
int64_t boot_id_parse(const char *text);

#endif
