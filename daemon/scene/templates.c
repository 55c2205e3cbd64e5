#include "daemon/scene/templates.h"

#include "daemon/template/layout.h"
#include "daemon/template/paint.h"

/* A measure of time, about a microsecond each. A COMMIT is never split, so this bounds its delay.
 */
enum {
    WORK_MAX = 10000,
    CELL_WORK = 10,
    CODE_WORK = 300,
    CODE_BYTE_WORK = 8,
    PIXELS_FOR_ONE = 192
};

struct repainting {
    struct scene *scene;
    struct layer *layer;
    struct painter painter;
    bool is_strict; /* a cell that cannot be shown is an error */
    int work;
    struct fault *fault;
};

static void blank(struct scene *scene, struct layer *layer, struct rect area)
{
    struct fault ignored;
    struct op op = {.kind = OP_FILL, .layer = layer->name, .area = area, .ink = INK_WHITE};
    if (!rect_is_empty(area))
        scene_draw(scene, layer, &op, &ignored);
}

static bool is_current(const struct slot *slot, const struct placement *wanted)
{
    const struct placement *shown = &slot->shown;
    return !slot->is_changed && rect_equal(shown->tile, wanted->tile) &&
           rect_equal(shown->inner, wanted->inner) && shown->size == wanted->size &&
           shown->align == wanted->align && shown->is_figure == wanted->is_figure &&
           shown->overflows == wanted->overflows;
}

static bool submit(const struct repainting *job, struct rect tile, const struct painting *painting)
{
    struct layer_name name = job->layer->name;
    struct op picture = {.kind = OP_BLIT, .layer = name, .area = tile, .blit = {painting->picture}};
    struct op code = {.kind = OP_BLIT,
                      .shows = PICTURE_CODE,
                      .layer = name,
                      .area = painting->code_area,
                      .blit = {painting->code}};
    struct op widget = {.kind = OP_WIDGET, .layer = name, .widget = painting->widget};
    return scene_draw(job->scene, job->layer, &picture, job->fault) &&
           (!painting->code.bits || scene_draw(job->scene, job->layer, &code, job->fault)) &&
           (!painting->widget || scene_draw(job->scene, job->layer, &widget, job->fault));
}

static bool paint_cell(struct repainting *job, int cell, const struct placement *placement)
{
    const struct bitmap *scratch = &job->scene->scratch;
    struct rect tile = placement->tile;
    struct painting painting = {
        .picture = bitmap_over(scratch->bits, tile.width, tile.height, scratch->depth)};
    bool is_painted = cell_paint(&job->painter, cell, placement, &painting, job->fault);
    bool is_done = is_painted
                       ? !job->painter.typesetter->is_provisional && submit(job, tile, &painting)
                       : !job->is_strict && job->fault->code != FAULT_LIMIT;
    int strip = painting.widget ? painting.widget->picture.width : 0;
    job->work += (tile.width + strip) * tile.height / PIXELS_FOR_ONE;
    if (painting.code.bits)
        job->work +=
            CODE_WORK + CODE_BYTE_WORK * (int)job->painter.contents->cells[cell].filled.length;
    bitmap_release(&painting.code);
    widget_release(painting.widget);
    return is_done;
}

/* Only the cells that have changed or moved. No two tiles overlap, so the others are safe. */
static bool paint_cells(struct repainting *job, const struct placement *placements)
{
    struct template *template = job->layer->template;
    if (!template->is_painted)
        blank(job->scene, job->layer, job->painter.around.bounds);
    for (int i = 0; i < template->slot_count; i++) {
        struct slot *slot = &template->slots[i];
        slot->is_changed = !template->is_painted || !is_current(slot, &placements[i]);
        if (slot->is_changed && template->is_painted)
            blank(job->scene, job->layer, slot->shown.tile);
    }
    for (int i = 0; i < template->slot_count; i++) {
        struct slot *slot = &template->slots[i];
        if (slot->is_changed && !rect_is_empty(placements[i].tile) &&
            !paint_cell(job, i, &placements[i]))
            return false;
        slot->shown = placements[i];
        slot->is_changed = false;
    }
    template->is_painted = true;
    template->is_outdated = template->is_edited = false;
    return true;
}

static bool paint(struct repainting *job, struct typesetter *typesetter)
{
    struct scene *scene = job->scene;
    struct contents contents;
    struct placement placements[TEMPLATE_CELLS_MAX];
    if (!template_make_own(&job->layer->template, job->fault))
        return false;
    job->painter = (struct painter){
        &contents, typesetter, scene_surroundings(scene, job->layer->area), scene->is_emissive};
    bool is_done =
        contents_fill(&contents, job->layer->template, scene->fonts, job->fault) &&
        template_lay_out(&contents, typesetter, job->painter.around.seen, placements, job->fault) &&
        !typesetter->is_provisional && paint_cells(job, placements);
    job->work += CELL_WORK * job->layer->template->slot_count +
                 (int)(contents.characters.end / sizeof(uint32_t));
    contents_release(&contents);
    job->painter.contents = NULL;
    return is_done;
}

bool templates_paint_edited(struct scene *scene, struct fault *fault)
{
    struct typesetter patient = {.fonts = scene->fonts};
    struct typesetter *typesetter = scene->typesetter ? scene->typesetter : &patient;
    struct repainting job = {.scene = scene, .is_strict = true, .fault = fault};
    for (int i = 0; i < scene->content.layer_count; i++) {
        job.layer = scene->content.layers[i];
        if (!job.layer->template || !job.layer->template->is_edited)
            continue;
        if (job.work > WORK_MAX)
            return fail(fault, FAULT_LIMIT,
                        "these templates are too much to draw at once; use several batches");
        typesetter->custom = scene->content.glyphs;
        if (!paint(&job, typesetter))
            return false;
    }
    return true;
}

void templates_repaint(struct scene *scene, struct layer *layer, struct typesetter *typesetter)
{
    struct fault fault = {FAULT_NONE};
    struct repainting job = {.scene = scene, .layer = layer, .fault = &fault};
    if (paint(&job, typesetter))
        return;
    blank(scene, layer, bitmap_bounds(&layer->pixels));
    layer->template->is_painted = layer->template->is_edited = false;
    layer->template->is_outdated = typesetter->is_provisional || fault.code == FAULT_LIMIT;
}
