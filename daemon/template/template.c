#include "daemon/template/template.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/template/placeholder.h"

static void remove_cells(struct template *template)
{
    while (template->slot_count > 0)
        cell_release(template->slots[--template->slot_count].cell);
    template->row_count = 0;
}

void template_release(struct template *template)
{
    if (!template || --template->refs > 0)
        return;
    remove_cells(template);
    for (int i = 0; i < template->value_count; i++)
        value_release(template->values[i]);
    free(template);
}

struct template *template_share(struct template *template)
{
    if (template)
        template->refs++;
    return template;
}

bool template_make_own(struct template **place, struct fault *fault)
{
    struct template *original = *place;
    if (original && original->refs == 1)
        return true;
    struct template *copy = calloc(1, sizeof *copy);
    if (!copy)
        return fail_no_memory(fault);
    if (original)
        *copy = *original;
    copy->refs = 1;
    for (int i = 0; i < copy->slot_count; i++)
        copy->slots[i].cell->refs++;
    for (int i = 0; i < copy->value_count; i++)
        copy->values[i]->refs++;
    if (original)
        original->refs--;
    *place = copy;
    return true;
}

bool template_uses(const struct template *template, const char *name)
{
    for (int i = 0; i < template->slot_count; i++)
        if (placeholders_name(template->slots[i].cell->text, name))
            return true;
    return false;
}

static bool list_has(const struct buffer *names, const char *name)
{
    size_t length = strlen(name);
    for (size_t at = 0; names->bytes && at < names->end; at += strcspn(names->bytes + at, ",") + 1)
        if (strncmp(names->bytes + at, name, length) == 0 &&
            (names->bytes[at + length] == ',' || !names->bytes[at + length]))
            return true;
    return false;
}

/* Returns how many it has added. */
static int list_names_of(const struct cell *cell, struct buffer *names)
{
    int count = 0;
    const char *text = cell->text;
    for (struct piece piece; placeholder_next(&text, &piece);) {
        if (list_has(names, piece.name))
            continue;
        jlx_buffer_append_string(names, names->end > 0 ? "," : "");
        jlx_buffer_append_string(names, piece.name);
        count++;
    }
    return count;
}

int template_list_names(const struct template *template, struct buffer *names)
{
    int count = 0;
    for (int i = 0; i < template->slot_count; i++)
        count += list_names_of(template->slots[i].cell, names);
    return count;
}

/* -1 if there is none. */
static int find_value(const struct template *template, const char *name)
{
    for (int i = 0; i < template->value_count; i++)
        if (strcmp(template->values[i]->name, name) == 0)
            return i;
    return -1;
}

const struct named_value *template_value(const struct template *template, const char *name)
{
    int index = template ? find_value(template, name) : -1;
    return index >= 0 && template->values[index]->is_present ? template->values[index] : NULL;
}

bool template_fail_none(struct fault *fault)
{
    return fail(fault, FAULT_STATE,
                "this layer has no template; send TEMPLATE first, or name the layer with layer=");
}

static bool fail_unused(const struct template *template, const char *name, struct fault *fault)
{
    enum { LISTED_BYTES_MAX = 300 };
    struct buffer names = {0};
    template_list_names(template, &names);
    size_t length = names.end;
    while (length > LISTED_BYTES_MAX ||
           (length > 0 && length < names.end && names.bytes[length] != ','))
        length--;
    jlx_fault_set(fault, FAULT_STATE, "the template does not use %s; it uses %.*s%s",
                  jlx_quote(name, strlen(name)).text, (int)length, length ? names.bytes : "",
                  names.end == 0       ? "no values"
                  : length < names.end ? ",..."
                                       : "");
    jlx_buffer_release(&names);
    return false;
}

static bool check_names(const struct template *template, const struct cell *cell,
                        struct fault *fault)
{
    struct buffer names = {0};
    int count = template_list_names(template, &names);
    count += list_names_of(cell, &names);
    bool has_failed = names.has_failed;
    jlx_buffer_release(&names);
    if (has_failed)
        return fail_no_memory(fault);
    return count <= TEMPLATE_VALUES_MAX ||
           fail(fault, FAULT_LIMIT, "a template uses at most %d values", TEMPLATE_VALUES_MAX);
}

/* A countdown starts at the last SET of any of its values, or at `now` if it has none. */
static void start_countdown(const struct template *template, struct slot *slot, int64_t now,
                            uint64_t sender)
{
    if (slot->cell->options.kind != SHOWS_COUNTDOWN)
        return;
    struct buffer filled = {0};
    bool has_values = placeholders_fill(template, slot->cell, CELL_TEXT_MAX_BYTES, &filled);
    double seconds = text_to_number(has_values && !filled.has_failed ? filled.bytes : NULL);
    jlx_buffer_release(&filled);
    slot->countdown = (struct countdown){0};
    if (!(seconds >= 0 && seconds <= COUNTDOWN_SECONDS_MAX))
        return;
    int64_t start = INT64_MIN;
    const char *text = slot->cell->text;
    for (struct piece piece; placeholder_next(&text, &piece);)
        start = MAX(start, template_value(template, piece.name)->set_at);
    start = start == INT64_MIN ? now : start;
    int64_t length = (int64_t)(seconds * 1000 + 0.5);
    slot->countdown = (struct countdown){.is_set = true,
                                         .length = length,
                                         .ends = start + length,
                                         .sender = sender,
                                         .is_reported = start < now && start + length <= now};
}

static bool add_cell(struct template *template, const struct edit *edit, int64_t now,
                     struct fault *fault)
{
    int row = template->row_count - 1;
    int neighbours = 0;
    int codes = edit->cell->options.kind == SHOWS_QR;
    for (int i = 0; i < template->slot_count; i++) {
        neighbours += template->slots[i].row == row;
        codes += template->slots[i].cell->options.kind == SHOWS_QR;
    }
    if (template->slot_count == TEMPLATE_CELLS_MAX || neighbours == ROW_CELLS_MAX)
        return fail(fault, FAULT_LIMIT, "a row has at most %d cells, and a template %d",
                    ROW_CELLS_MAX, TEMPLATE_CELLS_MAX);
    if (codes > TEMPLATE_CODES_MAX)
        return fail(fault, FAULT_LIMIT, "a template has at most %d QR codes", TEMPLATE_CODES_MAX);
    if (!check_names(template, edit->cell, fault))
        return false;
    edit->cell->refs++;
    struct slot *slot = &template->slots[template->slot_count++];
    *slot = (struct slot){.cell = edit->cell, .row = row, .is_changed = true};
    start_countdown(template, slot, now, edit->sender);
    return true;
}

static bool has_graph_of(const struct template *template, const char *name)
{
    struct piece piece;
    for (int i = 0; i < template->slot_count; i++) {
        const struct cell *cell = template->slots[i].cell;
        if (cell->options.kind == SHOWS_GRAPH && placeholder_is_alone(cell->text, &piece) &&
            strcmp(piece.name, name) == 0)
            return true;
    }
    return false;
}

/* A time with no value shows as a gap. */
static bool extend_history(struct named_value *value, const struct named_value *old)
{
    int old_count = old ? old->point_count : 0;
    bool has_gap = old_count > 0 && !old->is_present && value->is_present;
    int kept = MIN(old_count, HISTORY_POINTS_MAX - has_gap - value->is_present);
    value->points = malloc(HISTORY_POINTS_MAX * sizeof *value->points);
    if (!value->points)
        return false;
    for (int i = old_count - kept; old && i < old_count; i++)
        value->points[value->point_count++] = old->points[i];
    if (has_gap)
        value->points[value->point_count++] = NAN;
    if (value->is_present)
        value->points[value->point_count++] = text_to_number(value->text);
    return true;
}

/* Where a new name goes. When all places are taken, one is of an earlier template. */
static int make_room(struct template *template)
{
    if (template->value_count < TEMPLATE_VALUES_MAX) {
        template->values[template->value_count] = NULL;
        return template->value_count++;
    }
    int index = 0;
    while (index < TEMPLATE_VALUES_MAX - 1 &&
           template_uses(template, template->values[index]->name))
        index++;
    return index;
}

static void mark_changed(struct template *template, const char *name, int64_t now, uint64_t sender)
{
    for (int i = 0; i < template->slot_count; i++) {
        struct slot *slot = &template->slots[i];
        if (placeholders_name(slot->cell->text, name)) {
            slot->is_changed = true;
            start_countdown(template, slot, now, sender);
        }
    }
    template->is_outdated = true;
}

bool template_ignores(const struct template *template, const char *name, bool is_set)
{
    return !template_uses(template, name) && (is_set || !template_value(template, name));
}

static bool store_value(struct template *template, const struct edit *edit, int64_t now,
                        struct fault *fault)
{
    const struct named_value *given = edit->value;
    int index = find_value(template, given->name);
    struct named_value *value =
        value_new(given->name, given->is_present ? given->text : NULL, fault);
    if (!value)
        return false;
    value->set_at = now;
    value->ttl = given->ttl;
    value->is_transient = given->is_transient;
    if (has_graph_of(template, value->name) &&
        !extend_history(value, index < 0 ? NULL : template->values[index])) {
        value_release(value);
        return fail_no_memory(fault);
    }
    index = index < 0 ? make_room(template) : index;
    value_release(template->values[index]);
    template->values[index] = value;
    mark_changed(template, value->name, now, edit->sender);
    return true;
}

static bool carry_out(struct template *template, const struct edit *edit, int64_t now,
                      struct fault *fault)
{
    switch (edit->kind) {
    case EDIT_START:
        remove_cells(template);
        template->is_strict = edit->is_strict;
        template->is_painted = false;
        return true;
    case EDIT_ROW:
        if (template->row_count == TEMPLATE_ROWS_MAX)
            return fail(fault, FAULT_LIMIT, "a template has at most %d rows", TEMPLATE_ROWS_MAX);
        template->rows[template->row_count++] = edit->row;
        return true;
    case EDIT_CELL:
        return add_cell(template, edit, now, fault);
    default:
        return store_value(template, edit, now, fault);
    }
}

bool template_edit(struct template **place, const struct edit *edit, int64_t now,
                   struct fault *fault)
{
    if (!*place && edit->kind != EDIT_START)
        return template_fail_none(fault);
    if (edit->kind == EDIT_VALUE &&
        template_ignores(*place, edit->value->name, edit->value->is_present))
        return edit->may_be_unused || fail_unused(*place, edit->value->name, fault);
    if (!template_make_own(place, fault) || !carry_out(*place, edit, now, fault))
        return false;
    (*place)->is_outdated = (*place)->is_edited = true;
    return true;
}

int64_t template_next_expiry(const struct template *template)
{
    int64_t next = NEVER;
    for (int i = 0; i < template->value_count; i++) {
        const struct named_value *value = template->values[i];
        if (value->is_present && value->ttl > 0)
            next = MIN(next, value->set_at + value->ttl);
    }
    return next;
}

void template_expire(struct template *template, int64_t now)
{
    for (int i = 0; i < template->value_count; i++) {
        struct named_value *value = template->values[i];
        if (!value->is_present || value->ttl == 0 || now < value->set_at + value->ttl)
            continue;
        value->is_present = false;
        mark_changed(template, value->name, now, 0);
    }
}

void template_carry_over(struct template *template, int64_t now, bool is_new_boot)
{
    /* A board without a battery cannot tell how long it was off, so all counts as run out. */
    int64_t long_ago = now - (DURATION_MAX_S + 1) * INT64_C(1000);
    for (int i = 0; i < template->value_count; i++) {
        struct named_value *value = template->values[i];
        value->set_at = is_new_boot ? MIN(long_ago, now - value->ttl) : MIN(value->set_at, now);
    }
    for (int i = 0; i < template->slot_count; i++) {
        struct countdown *countdown = &template->slots[i].countdown;
        countdown->ends = is_new_boot ? now : MIN(countdown->ends, now + countdown->length);
    }
    template_expire(template, now);
}

void template_outdate(struct template *template)
{
    if (!template)
        return;
    template->is_painted = false;
    template->is_outdated = true;
}
