/* One change to the scene, checked and rendered already, so that a batch can hold it. */
#ifndef SCENE_OP_H
#define SCENE_OP_H

#include "daemon/scene/layer.h"

enum op_kind {
    OP_BLIT,
    OP_FILL,
    OP_OUTLINE,
    OP_LINE, /* the area's width and height are the distance to the far end */
    OP_SCROLL,
    OP_WIDGET,
    OP_ITEM,
    OP_TEMPLATE,
    OP_LAYER,
    OP_DROP,
    OP_GLYPH,
    OP_UNGLYPH,
    OP_SETTING,
};

enum setting { SET_CONTRAST, SET_BACKLIGHT, SET_INVERT, SET_DISPLAY, SET_CURSOR, SETTING_COUNT };

/* An op owns nothing that it points to. */
struct op {
    enum op_kind kind;
    enum picture_kind shows; /* of an OP_BLIT that was made for the scene's is_emissive */
    struct layer_name layer;
    struct rect area;
    union {
        struct {
            struct bitmap picture;
            enum blend blend;
            const struct cells *cells; /* built-in text that comes with it, or NULL */
        } blit;
        enum ink ink;
        int rows;
        struct widget *widget;
        const struct menu_item *item;
        struct edit edit;
        struct {
            unsigned changes;
            struct layer_options options;
        } arrange;
        const struct custom_glyph *glyph;
        uint32_t character;
        struct {
            enum setting which;
            int value;
            int row, cell; /* of the cursor; -1 leaves it where it is */
        } setting;
    };
};

/* Whether it takes the place of a template, in a layer with these bounds. */
static inline bool op_ends_template(const struct op *op, struct rect bounds)
{
    return op->kind == OP_DROP || (op->kind == OP_WIDGET && widget_is_control(op->widget)) ||
           (op->kind == OP_FILL && op->ink == INK_WHITE && rect_covers(op->area, bounds));
}

/* For OP_GLYPH and OP_UNGLYPH. */
static inline bool op_change_glyphs(const struct op *op, struct custom_glyphs **table,
                                    struct fault *fault)
{
    return op->kind == OP_GLYPH ? custom_glyphs_define(table, op->glyph, fault)
                                : custom_glyphs_remove(table, op->character, fault);
}

#endif
