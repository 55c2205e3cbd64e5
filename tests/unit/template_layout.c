/* Whatever a template holds, its cells stay apart and inside the layer. */
#include <math.h>
#include <stdio.h>

#include "daemon/template/layout.h"
#include "tests/unit/stage.h"
#include "tests/unit/unit.h"

static const char *random_text(void)
{
    static const char *const words[] = {"湿度", "23.5℃", " ",        "Power", "1234567890123",
                                        "\n",   "i",     "扫码支付", "kWh ",  "{missing}"};
    static char text[CELL_TEXT_MAX_BYTES];
    size_t used = 0;
    text[0] = '\0';
    for (int left = unit_random(0, 9) ? unit_random(0, 3) : unit_random(4, 40); left > 0; left--)
        used += (size_t)snprintf(text + used, sizeof text - used, "%s",
                                 words[unit_random(0, COUNT_OF(words) - 1)]);
    return text;
}

static void add_random_cell(struct template **template)
{
    static const char *const texts[] = {
        [SHOWS_BAR] = "40", [SHOWS_GRAPH] = "1,2",   [SHOWS_ICON] = "ok",
        [SHOWS_QR] = "pay", [SHOWS_CLOCK] = "%H:%M", [SHOWS_COUNTDOWN] = "90"};
    struct cell_options options = {
        .kind = unit_random(0, 1) ? SHOWS_TEXT : (enum cell_kind)unit_random(0, SHOWS_COUNTDOWN),
        .align = unit_random(ALIGN_BY_PLACE, ALIGN_RIGHT),
        .min = NAN,
        .max = NAN,
        .above = NAN,
        .below = NAN};
    options.scrolls = options.kind == SHOWS_TEXT && unit_random(0, 5) == 0;
    struct edit edit = {.kind = EDIT_CELL};
    edit.cell = cell_new(&options, options.kind == SHOWS_TEXT ? random_text() : texts[options.kind],
                         unit_random(0, 5) ? "" : "-88.8", &fault);
    REQUIRE(edit.cell && (template_edit(template, &edit, 0, &fault) || fault.code == FAULT_LIMIT));
    cell_release(edit.cell);
}

static struct template *random_template(void)
{
    struct template *template = NULL;
    REQUIRE(template_edit(&template, &(struct edit){.kind = EDIT_START}, 0, &fault));
    while (unit_random(0, 3) == 0)
        add_random_cell(&template);
    for (int rows = unit_random(0, 5); rows > 0; rows--) {
        struct edit row = {.kind = EDIT_ROW, .row = {unit_random(1, 3), unit_random(0, 1)}};
        REQUIRE(template_edit(&template, &row, 0, &fault));
        for (int cells = unit_random(0, unit_random(0, 5) ? 3 : 8); cells > 0; cells--)
            add_random_cell(&template);
    }
    return template;
}

static void check_placements(const struct template *template, const struct placement *placements,
                             struct rect area)
{
    for (int i = 0; i < template->slot_count; i++) {
        const struct placement *own = &placements[i];
        int row = template->slots[i].row;
        bool is_optional = row != NO_ROW && template->rows[row].is_optional;
        if (own->tile.height == 0) {
            REQUIRE(is_optional);
            continue;
        }
        REQUIRE(rect_covers(area, own->tile));
        REQUIRE(rect_is_empty(own->inner) || rect_covers(own->tile, own->inner));
        REQUIRE(own->inner.height >= own->size);
        for (int other = 0; other < i; other++) {
            int other_row = template->slots[other].row;
            REQUIRE(!rect_overlaps(own->tile, placements[other].tile));
            if (row != NO_ROW && other_row != NO_ROW && own->size && placements[other].size &&
                template->rows[row].weight == template->rows[other_row].weight)
                REQUIRE(own->size == placements[other].size);
        }
    }
}

TEST(cells_never_overlap_or_leave_the_layer)
{
    int fitted = 0;
    stage_set(128, 64, 1);
    for (int round = 0; round < 1500; round++) {
        struct template *template = random_template();
        int most = round % 3 ? 160 : 320;
        struct rect area = {0, 0, unit_random(1, most), unit_random(1, most)};
        struct contents contents;
        struct placement placements[TEMPLATE_CELLS_MAX];
        REQUIRE(contents_fill(&contents, template, scene.fonts, &fault));
        if (template_lay_out(&contents, &(struct typesetter){.fonts = scene.fonts}, area,
                             placements, &fault)) {
            check_placements(template, placements, area);
            fitted++;
        } else {
            REQUIRE(fault.code == FAULT_RANGE);
        }
        contents_release(&contents);
        template_release(template);
    }
    CU_ASSERT(fitted > 750);
}
