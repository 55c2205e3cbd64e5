#include "protocol/util/boot_id.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/util/textfile.h"

int64_t boot_id_parse(const char *text)
{
    const char *dash = strrchr(text, '-');
    return strtoll(dash ? dash + 1 : text, NULL, 16);
}

int64_t boot_id_read(void)
{
    struct fault ignored;
    size_t size = 0;
    char *text = jlx_file_load("/proc/sys/kernel/random/boot_id", 64, &size, &ignored);
    int64_t id = text ? boot_id_parse(text) : 0;
    free(text);
    return id;
}
