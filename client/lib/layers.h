/* The layers that a program has asked for, and the commands that bring one back. */
#ifndef LIB_LAYERS_H
#define LIB_LAYERS_H

#include "protocol/util/buffer.h"
#include "protocol/util/words.h"

struct layers {
    struct buffer requests;
    char selected[NAME_MAX_BYTES + 1]; /* empty for main */
    bool is_selection_owed;
};

/*
 * A request is owed while the present connection has not made it. `line` is a LAYER, DROP or
 * drawing command. False means out of memory.
 */

bool jlx_layers_copy(struct layers *to, const struct layers *from);
bool jlx_layers_note(struct layers *layers, const char *line, bool is_owed);
void jlx_layers_owe_all(struct layers *layers);
bool jlx_layers_owe_alike(const struct layers *one, const struct layers *other);
/* `listing` is the reply to LAYERS. A layer in it stays as the daemon has it. */
void jlx_layers_confirm(struct layers *layers, const char *listing);
/* Appends the commands that must go before `line`, each one terminated. */
void jlx_layers_list_owed(const struct layers *layers, const char *line, struct buffer *commands);
/* Call it once the daemon has accepted those commands. */
void jlx_layers_settle(struct layers *layers, const char *line);

#endif
