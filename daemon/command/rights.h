/* What a client may do. */
#ifndef COMMAND_RIGHTS_H
#define COMMAND_RIGHTS_H

#include "daemon/scene/layer.h"
#include "protocol/command.h"

#define RIGHT_NAMES "draw|read|settings|glyphs|keys"

enum { LAYER_PATTERNS_MAX = 16 };

/* Zeroed, it has every right. */
struct rights {
    char client[NAME_MAX_BYTES + 1]; /* the name of its section, if they are limited */
    unsigned granted;                /* a bit for each enum right */
    int z_max;
    int pattern_count; /* 0 for any layer */
    char patterns[LAYER_PATTERNS_MAX][NAME_MAX_BYTES + 1];
};

static inline bool rights_include(const struct rights *rights, enum right right)
{
    return !rights->client[0] || right == RIGHT_NONE || rights->granted >> right & 1;
}

static inline int rights_z_max(const struct rights *rights)
{
    return rights->client[0] ? rights->z_max : COORDINATE_MAX;
}

bool rights_equal(const struct rights *a, const struct rights *b);

/* Whether they allow changing it. A layer with no name stands for the settings and the glyphs. */
bool rights_cover(const struct rights *rights, const struct layer_name *layer);

/* The layer that a drawing command is for. */
struct layer_name command_layer(const struct command *command, const struct layer_name *selected);

struct session;

bool rights_check(const struct session *session, const struct command *command,
                  struct fault *fault);

#endif
