/* A configuration is read, or refused with a message. No file that it names is opened. */
#include "daemon/config/config.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct fault fault = {0};
    struct config *config =
        config_read(ini_parse("folder/fuzz.conf", (const char *)data, size, &fault), NULL, &fault);
    if (config) {
        int width = config->display.hardware.tuning.glass.width;
        INSIST(width > 0 && width <= SCREEN_SIDE_MAX);
    } else {
        INSIST(fault.message[0] != '\0');
    }
    config_free(config);
    return 0;
}
