/* The largest screens that jlxd can drive. */
#ifndef GFX_LIMITS_H
#define GFX_LIMITS_H

/* Any screen. A picture of this size is too large for a stack. */
enum {
    SCREEN_SIDE_MAX = 480, /* either way up */
    SCREEN_SHORT_SIDE_MAX = 320,
    SCREEN_BYTES_MAX = SCREEN_SIDE_MAX * SCREEN_SHORT_SIDE_MAX / 4, /* in four greys */
    COLOUR_AREAS_MAX = 2200,                                        /* of one frame */
};

/* A module whose controller jlxd drives itself. */
enum {
    MODULE_SIDE_MAX = 256,
    MODULE_SHORT_SIDE_MAX = 160,
    RAM_ROW_BYTES_MAX = MODULE_SIDE_MAX,
    RAM_ROWS_MAX = MODULE_SHORT_SIDE_MAX / 4,
    MODEL_SIZE_MAX = 8 * RAM_ROWS_MAX * RAM_ROW_BYTES_MAX, /* RAM may exceed the glass */
};

_Static_assert(MODULE_SIDE_MAX / 8 <= 32, "a set of a controller's pages is a uint32_t");
_Static_assert(RAM_ROWS_MAX <= 64, "a set of RAM rows is a uint64_t");

#endif
