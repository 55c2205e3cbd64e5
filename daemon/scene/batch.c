#include "daemon/scene/batch.h"

#include <stdlib.h>

/* Each op is followed by its cells and then its picture, or by its glyph or item. */
static size_t record_size(const struct op *op)
{
    size_t extra = op->kind == OP_GLYPH  ? sizeof *op->glyph
                   : op->kind == OP_ITEM ? sizeof *op->item
                                         : 0;
    if (op->kind == OP_BLIT)
        extra = (op->blit.cells ? sizeof(struct cells) : 0) + bitmap_size(&op->blit.picture);
    return roundup(sizeof *op + extra, _Alignof(struct op));
}

/* The buffer moves as it grows, so the pointers are set again before each use. */
static void point_at_extras(struct op *op)
{
    uint8_t *extra = (uint8_t *)(op + 1);
    if (op->kind == OP_GLYPH)
        op->glyph = (const void *)extra;
    if (op->kind == OP_ITEM)
        op->item = (const void *)extra;
    if (op->kind != OP_BLIT)
        return;
    op->blit.picture.bits = extra + (op->blit.cells ? sizeof(struct cells) : 0);
    if (op->blit.cells)
        op->blit.cells = (const void *)extra;
}

struct op *batch_next_op(const struct batch *batch, struct op *op)
{
    size_t offset = op ? (size_t)((char *)op - batch->ops.bytes) + record_size(op) : 0;
    return offset < batch->ops.end ? (void *)(batch->ops.bytes + offset) : NULL;
}

static size_t beyond_own(size_t charged)
{
    return charged > BATCH_BYTES_OWN ? charged - BATCH_BYTES_OWN : 0;
}

static bool charge(struct batch *batch, size_t size, struct fault *fault)
{
    size_t from_pool = beyond_own(batch->charged + size) - beyond_own(batch->charged);
    if (batch->charged + size > BATCH_BYTES_MAX)
        return fail(fault, FAULT_LIMIT, "the batch is over %d KiB", BATCH_BYTES_MAX / 1024);
    if (*batch->pool_used + from_pool > BATCH_BYTES_SHARED)
        return fail(fault, FAULT_LIMIT, "the batch is over %d KiB while other large ones are open",
                    BATCH_BYTES_OWN / 1024);
    batch->charged += size;
    *batch->pool_used += from_pool;
    return true;
}

const struct planned_layer *batch_find_layer(const struct batch *batch,
                                             const struct layer_name *name)
{
    const struct planned_layer *plans = (const void *)batch->plans.bytes;
    for (size_t i = 0; i < batch->plans.end / sizeof *plans; i++)
        if (layer_name_equal(&plans[i].name, name))
            return &plans[i];
    return NULL;
}

static bool plan_layer(struct batch *batch, const struct op *op, struct fault *fault)
{
    struct planned_layer plan = {op->layer, op->kind == OP_DROP ? (struct rect){0} : op->area};
    struct planned_layer *known = (struct planned_layer *)batch_find_layer(batch, &op->layer);
    if (known) {
        *known = plan;
        return true;
    }
    if (batch->plans.end / sizeof plan == BATCH_LAYERS_MAX)
        return fail(fault, FAULT_LIMIT, "a batch can name at most %d layers in LAYER and DROP",
                    BATCH_LAYERS_MAX);
    return jlx_buffer_append(&batch->plans, &plan, sizeof plan) || fail_no_memory(fault);
}

/* A template as the batch will leave it, so that each line can be checked as it comes. */
struct planned_template {
    struct layer_name name;
    struct template *template;
};

static struct planned_template *find_template(const struct batch *batch,
                                              const struct layer_name *name)
{
    struct planned_template *plans = (void *)batch->templates.bytes;
    for (size_t i = 0; i < batch->templates.end / sizeof *plans; i++)
        if (layer_name_equal(&plans[i].name, name))
            return &plans[i];
    return NULL;
}

struct template *batch_template(const struct batch *batch, const struct scene *scene,
                                const struct layer_name *name)
{
    const struct planned_template *plan = find_template(batch, name);
    const struct layer *layer = plan ? NULL : scene_layer(scene, name);
    return plan ? plan->template : layer ? layer->template : NULL;
}

/* NULL if the batch is lost. */
static struct planned_template *plan_template(struct batch *batch, const struct scene *scene,
                                              const struct layer_name *name)
{
    struct planned_template plan = {*name, batch_template(batch, scene, name)};
    if (find_template(batch, name) || !charge(batch, sizeof *plan.template, &batch->overflow))
        return find_template(batch, name);
    if (jlx_buffer_append(&batch->templates, &plan, sizeof plan))
        template_share(plan.template);
    else
        jlx_fault_set(&batch->overflow, FAULT_LIMIT, "out of memory");
    return find_template(batch, name);
}

/* False if the op is refused, though the batch goes on. */
static bool plan_edit(struct batch *batch, const struct scene *scene, const struct op *op,
                      struct fault *fault)
{
    /* The handler has made a CLEAR in a template's layer cover all of it. */
    bool ends = op->kind != OP_TEMPLATE && op_ends_template(op, op->area) &&
                batch_template(batch, scene, &op->layer);
    struct planned_template *plan =
        ends || op->kind == OP_TEMPLATE ? plan_template(batch, scene, &op->layer) : NULL;
    if (!plan)
        return true;
    if (!ends)
        return template_edit(&plan->template, &op->edit, scene->now.uptime, fault);
    template_release(plan->template);
    plan->template = NULL;
    return true;
}

static bool plan_glyphs(struct batch *batch, const struct scene *scene, const struct op *op,
                        struct fault *fault)
{
    if (!batch->has_changed_glyphs)
        batch->glyphs = custom_glyphs_share(scene->content.glyphs);
    batch->has_changed_glyphs = true;
    return op_change_glyphs(op, &batch->glyphs, fault);
}

/*
 * What an op counts for: its memory or, if that is more, a measure of its time. COMMIT is never
 * split, so this is what bounds how long it holds others up.
 */
static size_t cost(const struct scene *scene, const struct op *op)
{
    enum { OP_COST = 112, WIDGET_COST = 880, UNGLYPH_COST = 1024, EDIT_COST = 2048 };
    /* Time goes by the bytes that change, and starting on a page takes as long as 48 of them. */
    enum { PAGE_START = 48, BYTES_FOR_ONE = 13, BYTES_PER_LINE_PIXEL = 9 };
    const struct bitmap *frame = &scene->frame;
    struct rect seen = rect_intersection(op->area, bitmap_bounds(frame));
    size_t extra = record_size(op) - sizeof *op;
    int bytes = 0;
    switch (op->kind) {
    case OP_WIDGET:
        return OP_COST + WIDGET_COST + bitmap_size(&op->widget->picture);
    case OP_TEMPLATE:
        return OP_COST + EDIT_COST +
               2 * strlen(op->edit.cell    ? op->edit.cell->text
                          : op->edit.value ? op->edit.value->text
                                           : "");
    case OP_GLYPH:
        return OP_COST + 2 * extra;
    case OP_UNGLYPH:
        return UNGLYPH_COST;
    case OP_FILL:
    case OP_OUTLINE:
        bytes = howmany(seen.height, 8) *
                (PAGE_START + (op->kind == OP_FILL ? seen.width : PAGE_START));
        break;
    case OP_LINE:
        bytes = BYTES_PER_LINE_PIXEL * MIN(MAX(abs(op->area.width), abs(op->area.height)),
                                           MAX(frame->width, frame->height));
        break;
    case OP_SCROLL:
    case OP_LAYER:
        bytes = bitmap_pages(frame) * (PAGE_START + frame->width);
        break;
    default:
        break;
    }
    return (size_t)MAX(OP_COST, bytes * frame->depth / BYTES_FOR_ONE) + extra;
}

static bool record(struct batch *batch, const struct scene *scene, const struct op *op,
                   struct fault *fault)
{
    size_t size = record_size(op);
    if (!charge(batch, cost(scene, op), fault) ||
        ((op->kind == OP_LAYER || op->kind == OP_DROP) && !plan_layer(batch, op, fault)) ||
        ((op->kind == OP_GLYPH || op->kind == OP_UNGLYPH) && !plan_glyphs(batch, scene, op, fault)))
        return false;
    struct op *copy = (void *)jlx_buffer_reserve(&batch->ops, size);
    if (!copy)
        return fail_no_memory(fault);
    batch->ops.end += size;
    *copy = *op;
    point_at_extras(copy);
    if (op->kind == OP_WIDGET)
        op->widget->refs++;
    if (op->kind == OP_TEMPLATE && op->edit.cell)
        op->edit.cell->refs++;
    if (op->kind == OP_TEMPLATE && op->edit.value)
        op->edit.value->refs++;
    if (op->kind == OP_GLYPH)
        memcpy(copy + 1, op->glyph, sizeof *op->glyph);
    if (op->kind == OP_ITEM)
        memcpy(copy + 1, op->item, sizeof *op->item);
    if (op->kind == OP_BLIT && op->blit.cells)
        memcpy(copy + 1, op->blit.cells, sizeof *op->blit.cells);
    if (op->kind == OP_BLIT)
        memcpy(copy->blit.picture.bits, op->blit.picture.bits, bitmap_size(&op->blit.picture));
    return true;
}

bool batch_add(struct batch *batch, const struct scene *scene, const struct op *op,
               struct fault *fault)
{
    if (batch->ops.end == 0)
        batch->screen = bitmap_bounds(&scene->frame);
    if (batch->overflow.code == FAULT_NONE && !plan_edit(batch, scene, op, fault))
        return false;
    if (batch->overflow.code == FAULT_NONE && record(batch, scene, op, &batch->overflow))
        return true;
    return fail(fault, batch->overflow.code, "%s; none of it will be drawn",
                batch->overflow.message);
}

bool batch_commit(struct batch *batch, struct scene *scene, struct fault *fault)
{
    if (batch->ops.end > 0 && !rect_equal(batch->screen, bitmap_bounds(&scene->frame)))
        jlx_fault_set(&batch->overflow, FAULT_STATE, "the screen's size changed during the batch");
    bool is_done = batch->overflow.code == FAULT_NONE;
    if (!is_done)
        *fault = batch->overflow;
    scene->age = batch->is_dated ? MAX(scene->now.uptime - batch->dated, 0) : 0;
    scene_begin(scene);
    for (struct op *op = batch_next_op(batch, NULL); op && is_done; op = batch_next_op(batch, op)) {
        point_at_extras(op);
        is_done = scene_apply(scene, op, fault);
    }
    is_done = is_done && scene_finish(scene, fault);
    scene_end(scene, is_done);
    scene->age = 0;
    /* The history has no way back, so it waits for the outcome. */
    const struct planned_layer *plans = (const void *)batch->plans.bytes;
    for (size_t i = 0; is_done && i < batch->plans.end / sizeof *plans; i++)
        if (rect_is_empty(plans[i].area))
            scene_note_dropped(scene, &plans[i].name);
    scene_expire(scene);
    return is_done || fail(fault, fault->code, "%s; nothing was drawn", fault->message);
}

void batch_clear(struct batch *batch)
{
    for (struct op *op = batch_next_op(batch, NULL); op; op = batch_next_op(batch, op)) {
        if (op->kind == OP_WIDGET)
            widget_release(op->widget);
        if (op->kind == OP_TEMPLATE) {
            cell_release(op->edit.cell);
            value_release(op->edit.value);
        }
    }
    const struct planned_template *templates = (const void *)batch->templates.bytes;
    for (size_t i = 0; i < batch->templates.end / sizeof *templates; i++)
        template_release(templates[i].template);
    jlx_buffer_clear(&batch->templates);
    jlx_buffer_clear(&batch->ops);
    jlx_buffer_clear(&batch->plans);
    custom_glyphs_release(batch->glyphs);
    batch->glyphs = NULL;
    batch->has_changed_glyphs = batch->is_dated = false;
    *batch->pool_used -= beyond_own(batch->charged);
    batch->charged = 0;
    batch->overflow.code = FAULT_NONE;
}

void batch_release(struct batch *batch)
{
    batch_clear(batch);
    jlx_buffer_release(&batch->ops);
    jlx_buffer_release(&batch->plans);
    jlx_buffer_release(&batch->templates);
}
