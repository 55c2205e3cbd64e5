/* A layer's template and its values, in the state file and in saved forms. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/scene/saved_template.h"
#include "daemon/template/placeholder.h"
#include "protocol/util/utf8.h"

/* `text` has room for `limit` bytes and a terminator. */
static void code_text(struct codec *codec, char *text, const char *written, int limit)
{
    size_t length = (size_t)code_int(codec, codec->out ? (int)strlen(written) : 0, 0, limit);
    if (codec->out)
        memmove(text, written, length);
    code_bytes(codec, text, length);
    text[codec->has_failed ? 0 : length] = '\0';
    codec->has_failed |= strlen(text) != length || !jlx_utf8_valid(text, length);
}

static double code_real(struct codec *codec, double number)
{
    int64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    bits = code_long(codec, bits, INT64_MIN, INT64_MAX);
    memcpy(&number, &bits, sizeof bits);
    codec->has_failed |= number > DBL_MAX / 8 || number < -DBL_MAX / 8;
    return number;
}

static void code_options(struct codec *codec, struct cell_options *options)
{
    options->kind =
        (enum cell_kind)code_int(codec, (int)options->kind, SHOWS_TEXT, SHOWS_COUNTDOWN);
    options->align = code_int(codec, options->align, ALIGN_BY_PLACE, ALIGN_RIGHT);
    options->invert = code_flag(codec, options->invert);
    options->scrolls = code_flag(codec, options->scrolls);
    options->is_filled = code_flag(codec, options->is_filled);
    options->min = code_real(codec, options->min);
    options->max = code_real(codec, options->max);
    options->above = code_real(codec, options->above);
    options->below = code_real(codec, options->below);
    options->module = code_int(codec, options->module, 0, verb_options[OPTION_MODULE].max);
    options->level = (enum qr_level)code_int(codec, (int)options->level, QR_LEVEL_L, QR_LEVEL_H);
    code_text(codec, options->font, options->font, NAME_MAX_BYTES);
}

static bool is_kept(const struct codec *codec, const struct named_value *value)
{
    return (value->is_present || value->point_count > 0) &&
           (!value->is_transient || codec->keeps_transient);
}

static void code_countdown(struct codec *codec, const struct template *template, struct slot *slot)
{
    struct countdown countdown = slot->countdown;
    for (int i = 0; codec->out && i < template->value_count; i++)
        if (!is_kept(codec, template->values[i]) &&
            placeholders_name(slot->cell->text, template->values[i]->name))
            countdown.is_set = false;
    countdown.is_set = code_flag(codec, countdown.is_set);
    if (countdown.is_set) {
        countdown.length =
            code_long(codec, countdown.length, 0, COUNTDOWN_SECONDS_MAX * INT64_C(1000));
        countdown.ends = code_time(codec, countdown.ends);
        countdown.is_reported = code_flag(codec, countdown.is_reported);
    }
    if (!codec->out)
        slot->countdown = countdown;
}

static void note_failure(struct codec *codec, const struct fault *fault)
{
    codec->has_failed = true;
    codec->lacks_memory |= strcmp(fault->message, "out of memory") == 0;
}

/* What is read is added as a command would add it, and so has the same checks. */
static void add(struct codec *codec, struct template **place, const struct edit *edit)
{
    struct fault fault;
    if (!codec->out && !codec->has_failed && !template_edit(place, edit, 0, &fault))
        note_failure(codec, &fault);
}

static void code_cell(struct codec *codec, struct template **place, int index)
{
    const struct cell *written = codec->out ? (*place)->slots[index].cell : NULL;
    struct cell_options options = written ? written->options : (struct cell_options){0};
    char text[CELL_TEXT_MAX_BYTES + 1];
    char like[CELL_TEXT_MAX_BYTES + 1];
    code_options(codec, &options);
    code_text(codec, text, written ? written->text : "", CELL_TEXT_MAX_BYTES);
    code_text(codec, like, written ? written->like : "", CELL_TEXT_MAX_BYTES);
    if (!codec->out && !codec->has_failed) {
        struct fault fault;
        struct edit edit = {.kind = EDIT_CELL, .cell = cell_new(&options, text, like, &fault)};
        if (!edit.cell)
            note_failure(codec, &fault);
        add(codec, place, &edit);
        cell_release(edit.cell);
    }
    if (!codec->has_failed && options.kind == SHOWS_COUNTDOWN)
        code_countdown(codec, *place, &(*place)->slots[index]);
}

static void code_rows(struct codec *codec, struct template **place)
{
    int rows = code_int(codec, (*place)->row_count, 0, TEMPLATE_ROWS_MAX);
    for (int row = NO_ROW, next = 0; row < rows && !codec->has_failed; row++) {
        if (row != NO_ROW) {
            struct edit edit = {.kind = EDIT_ROW, .row = (*place)->rows[row]};
            edit.row.weight = code_int(codec, edit.row.weight, 1, verb_options[OPTION_WEIGHT].max);
            edit.row.is_optional = code_flag(codec, edit.row.is_optional);
            add(codec, place, &edit);
        }
        int count = 0;
        for (int i = 0; i < (*place)->slot_count; i++)
            count += (*place)->slots[i].row == row;
        for (count = code_int(codec, count, 0, ROW_CELLS_MAX); count > 0 && !codec->has_failed;
             count--)
            code_cell(codec, place, next++);
    }
}

/* Its time is left out where nothing depends on it, or each repeated SET would count as a change.
 */
static int64_t time_worth_saving(const struct template *template, const struct named_value *value)
{
    bool is_needed = value->ttl > 0;
    for (int i = 0; i < template->slot_count; i++)
        is_needed |= template->slots[i].countdown.is_set &&
                     placeholders_name(template->slots[i].cell->text, value->name);
    return is_needed ? value->set_at : 0;
}

static void code_history(struct codec *codec, struct named_value *value)
{
    int count = code_int(codec, value->point_count, 0, HISTORY_POINTS_MAX);
    if (!codec->out && count > 0 &&
        !(value->points = calloc((size_t)count, sizeof *value->points))) {
        codec->has_failed = codec->lacks_memory = true;
        return;
    }
    value->point_count = count;
    for (int i = 0; i < count; i++)
        value->points[i] = code_real(codec, value->points[i]);
}

/* When reading, `value` is NULL, and a new one is added to the template. */
static void code_value(struct codec *codec, struct template *template, struct named_value *value)
{
    char name[LONG_NAME_MAX_BYTES + 1];
    char text[VALUE_MAX_BYTES + 1];
    struct fault fault;
    code_text(codec, name, value ? value->name : "", LONG_NAME_MAX_BYTES);
    code_text(codec, text, value && value->is_present ? value->text : "", VALUE_MAX_BYTES);
    codec->has_failed |= !jlx_word_is_value_name(name, strlen(name));
    for (int i = 0; !value && i < template->value_count; i++)
        codec->has_failed |= strcmp(template->values[i]->name, name) == 0;
    if (!value && !(value = value_new(name, text, &fault))) {
        note_failure(codec, &fault);
        return;
    }
    value->is_present = code_flag(codec, value->is_present);
    value->is_transient = code_flag(codec, value->is_transient);
    value->ttl = code_long(codec, value->ttl, 0, CODEC_TIME_MAX);
    int64_t set_at = code_time(codec, time_worth_saving(template, value));
    code_history(codec, value);
    if (codec->out)
        return;
    value->set_at = set_at;
    template->values[template->value_count++] = value;
}

void code_template(struct codec *codec, struct template **place)
{
    if (!code_flag(codec, *place != NULL))
        return;
    bool is_strict = code_flag(codec, *place && (*place)->is_strict);
    add(codec, place, &(struct edit){.kind = EDIT_START, .is_strict = is_strict});
    if (!*place)
        return;
    code_rows(codec, place);
    struct template *template = *place;
    int count = 0;
    for (int i = 0; i < template->value_count; i++)
        count += is_kept(codec, template->values[i]);
    count = code_int(codec, count, 0, TEMPLATE_VALUES_MAX);
    for (int i = 0; codec->out && i < template->value_count; i++)
        if (is_kept(codec, template->values[i]))
            code_value(codec, template, template->values[i]);
    for (; !codec->out && count > 0 && !codec->has_failed; count--)
        code_value(codec, template, NULL);
    if (!codec->out)
        template->is_edited = false;
}
