/* A sensor's message. Whatever it holds, the script only sets values in its own layer. */
#include <stdlib.h>
#include <string.h>

#include "client/gateway/script.h"
#include "client/gateway/values.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct values_target target = {"room", size % 2 ? "out" : NULL, .ttl = size % 3 ? "60" : NULL};
    struct fault fault = {0};
    char *text = values_script(&target, (const char *)data, size, &fault);
    if (!text) {
        INSIST(fault.message[0] != '\0');
        return 0;
    }
    struct script script;
    INSIST(script_init(&script, text, strlen(text), &fault) && script.count >= 2);
    INSIST(script.lines[0].verb == VERB_BEGIN &&
           script.lines[script.count - 1].verb == VERB_COMMIT);
    for (int i = 1; i < script.count - 1; i++) {
        struct command command;
        INSIST(script_parse(&script.lines[i], &command, &fault));
        INSIST(command.verb == VERB_SET || command.verb == VERB_UNSET);
        const struct value *layer = &command.options[OPTION_LAYER];
        INSIST(command_has(&command, OPTION_LAYER) && layer->length == strlen(target.layer) &&
               memcmp(layer->text, target.layer, layer->length) == 0);
    }
    script_release(&script);
    free(text);
    return 0;
}
