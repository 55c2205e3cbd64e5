/* Widgets in the state file and in saved forms. */
#include "daemon/scene/codec.h"
#include "protocol/verbs.h"

/* An origin and an offset together. */
enum { POSITION_MAX = SCREEN_SIDE_MAX + COORDINATE_MAX };

static void code_marquee(struct codec *codec, struct widget *widget)
{
    struct marquee *marquee = &widget->marquee;
    struct bitmap *strip = &widget->picture;
    int depth = 1;
    widget->area = code_rect(codec, widget->area, -POSITION_MAX);
    marquee->motion.speed = code_int(codec, marquee->motion.speed, codec->version >= 3 ? 0 : 1,
                                     verb_options[OPTION_SPEED].max);
    marquee->started = code_time(codec, marquee->started);
    if (codec->version >= 2)
        marquee->moves_right = code_flag(codec, marquee->moves_right);
    if (codec->version >= 3) {
        marquee->motion.pause = code_long(codec, marquee->motion.pause, 0,
                                          verb_options[OPTION_PAUSE].max * INT64_C(1000));
        depth = code_int(codec, strip->depth, 1, 2);
    }
    int width = code_int(codec, strip->width, 1,
                         MARQUEE_BYTES_MAX / depth / howmany(widget->area.height, 8));
    marquee->length = codec->version >= 3 ? code_int(codec, marquee->length, 1, width) : width;
    if (codec->out || bitmap_init(strip, width, widget->area.height, depth))
        code_bytes(codec, strip->bits, bitmap_size(strip));
    else
        codec->has_failed = codec->lacks_memory = true;
}

static int code_size(struct codec *codec, int size)
{
    size = code_int(codec, size, 0, TEXT_SIZE_MAX);
    codec->has_failed |= size > 0 && size < TEXT_SIZE_MIN;
    return size;
}

static void code_style(struct codec *codec, struct text_style *style, char font[NAME_MAX_BYTES + 1])
{
    code_name(codec, font);
    if (jlx_word_is(font, strlen(font), "cgrom"))
        style->font = CGROM_FONT;
    style->x = code_int(codec, style->x, -POSITION_MAX, POSITION_MAX);
    style->y = code_int(codec, style->y, -POSITION_MAX, POSITION_MAX);
    style->field = code_int(codec, style->field, 0, COORDINATE_MAX);
    style->align = (enum align)code_int(codec, (int)style->align, ALIGN_LEFT, ALIGN_RIGHT);
    style->scale = code_int(codec, style->scale, 1, verb_options[OPTION_SCALE].max);
    style->invert = code_flag(codec, style->invert);
    style->wrap = code_flag(codec, style->wrap);
    if (codec->version < 2)
        return;
    style->dx = code_int(codec, style->dx, -COORDINATE_MAX, COORDINATE_MAX);
    style->spacing = code_int(codec, style->spacing, -COORDINATE_MAX, COORDINATE_MAX);
    style->overflow = code_int(codec, style->overflow, 0, 2);
    if (codec->version < 3)
        return;
    style->size = code_size(codec, style->size);
    style->ink = (enum ink)code_int(codec, (int)style->ink, INK_BLACK, INK_DARK);
    style->is_transparent = code_flag(codec, style->is_transparent);
    style->valign = (enum valign)code_int(codec, (int)style->valign, VALIGN_TOP, VALIGN_BOTTOM);
    style->fits = code_flag(codec, style->fits);
}

/* One that a smaller layer has left with no area is stored as lying outside. */
static void code_clock_area(struct codec *codec, struct widget *widget)
{
    struct rect outside = {SCREEN_SIDE_MAX, 0, 1, 1};
    struct rect area = code_rect(codec, rect_is_empty(widget->area) ? outside : widget->area, 0);
    if (!codec->out)
        widget->area = area;
}

static void code_clock(struct codec *codec, struct widget *widget)
{
    struct clock *clock = &widget->clock;
    /* So that drawing over it ends it, even before it has been laid out again. */
    if (codec->version >= 2)
        code_clock_area(codec, widget);
    code_style(codec, &clock->style, clock->font);
    if (codec->version >= 3 && code_flag(codec, !rect_is_empty(clock->box)))
        clock->box = code_rect(codec, clock->box, 0);
    struct countdown *countdown = &clock->countdown;
    if (codec->version >= 2 && (countdown->is_set = code_flag(codec, countdown->is_set))) {
        countdown->ends = code_time(codec, countdown->ends);
        countdown->is_reported = code_flag(codec, countdown->is_reported);
        return;
    }
    struct clock_format format = clock->format;
    format.length = code_int(codec, format.length, 0, CLOCK_FORMAT_MAX);
    for (int i = 0; i < format.length; i++)
        format.characters[i] = code_character(codec, format.characters[i]);
    struct fault ignored;
    codec->has_failed |=
        !clock_format_parse(format.characters, format.length, &clock->format, &ignored);
}

static void code_phrase(struct codec *codec, struct phrase *phrase, int length_max)
{
    phrase->length = code_int(codec, phrase->length, 0, length_max);
    for (int i = 0; i < phrase->length; i++)
        phrase->characters[i] = code_character(codec, phrase->characters[i]);
}

static void code_lettering(struct codec *codec, struct lettering *lettering)
{
    code_name(codec, lettering->font);
    if (codec->version >= 3) {
        lettering->size = code_size(codec, lettering->size);
        lettering->fits = code_flag(codec, lettering->fits);
    }
}

static void code_range(struct codec *codec, struct decimal_range *range)
{
    range->decimals = code_int(codec, range->decimals, 0, DECIMAL_PLACES_MAX);
    range->min = code_long(codec, range->min, -DECIMAL_MAX, DECIMAL_MAX);
    range->max = code_long(codec, range->max, range->min, DECIMAL_MAX);
    range->step = codec->version >= 3 ? code_long(codec, range->step, 1, DECIMAL_MAX) : 1;
}

static void code_choices(struct codec *codec, struct menu_item *item)
{
    int count = code_int(codec, item->choice_count, 1, ITEM_CHOICES_BYTES_MAX);
    for (int i = 0; i < count && !codec->has_failed; i++) {
        struct phrase choice = codec->out ? item_value(item, i) : (struct phrase){0};
        code_phrase(codec, &choice, ITEM_VALUE_MAX);
        codec->has_failed |= !codec->out && !item_add_choice(item, &choice);
    }
    item->setting = code_int(codec, (int)item->setting, 0, count - 1);
}

static void code_item(struct codec *codec, struct menu_item *item)
{
    code_name(codec, item->id);
    code_phrase(codec, &item->text, PHRASE_MAX);
    if (codec->version >= 3)
        item->kind = (enum item_kind)code_int(codec, (int)item->kind, ITEM_PLAIN, ITEM_NUMBER);
    if (item->kind == ITEM_PLAIN) {
        code_phrase(codec, &item->value, ITEM_VALUE_MAX);
    } else if (item->kind == ITEM_TOGGLE) {
        item->setting = code_flag(codec, item->setting);
    } else if (item->kind == ITEM_CHOICE) {
        code_choices(codec, item);
    } else {
        struct phrase unit = item_unit(item);
        code_range(codec, &item->range);
        code_phrase(codec, &unit, ITEM_UNIT_MAX);
        item_set_unit(item, &unit);
        item->setting = code_long(codec, item->setting, item->range.min, item->range.max);
    }
}

/* An edit that is not confirmed is left out. */
static void code_menu(struct codec *codec, struct widget *widget)
{
    struct menu *menu = &widget->menu;
    code_lettering(codec, &menu->lettering);
    code_phrase(codec, &menu->title, PHRASE_MAX);
    int count = code_int(codec, menu->count, 0, MENU_ITEMS_MAX);
    for (int i = 0; i < count && !codec->has_failed; i++) {
        struct menu_item item = codec->out ? *menu->items[i] : (struct menu_item){0};
        struct fault ignored;
        code_item(codec, &item);
        if (!codec->out && !codec->has_failed && !widget_set_item(&widget, &item, &ignored))
            codec->has_failed = codec->lacks_memory = true;
    }
    menu->selected = code_int(codec, menu->selected, 0, MAX(menu->count - 1, 0));
    menu->top = code_int(codec, menu->top, 0, MENU_ITEMS_MAX);
}

static void code_typing(struct codec *codec, struct entry *entry)
{
    code_phrase(codec, &entry->value, ENTRY_LENGTH_MAX);
    if (codec->version < 3) {
        bool is_touched = code_flag(codec, false);
        entry->starts_afresh = entry->kind == ENTRY_NUMBER && !is_touched;
        entry->address.is_changed = is_touched;
        return;
    }
    entry->starts_afresh = code_flag(codec, entry->starts_afresh);
    entry->has_sent_itself = code_flag(codec, entry->has_sent_itself);
    entry->address.is_changed = code_flag(codec, entry->address.is_changed);
    entry->refusal =
        (enum refusal)code_int(codec, (int)entry->refusal, REFUSAL_NONE, REFUSAL_SHORT);
}

static void code_entry(struct codec *codec, struct widget *widget)
{
    struct entry *entry = &widget->entry;
    code_lettering(codec, &entry->lettering);
    code_phrase(codec, &entry->prompt, PHRASE_MAX);
    entry->kind = (enum entry_kind)code_int(codec, (int)entry->kind, ENTRY_DIGITS,
                                            codec->version >= 3 ? ENTRY_AMOUNT : ENTRY_TEXT);
    entry->length_max = code_int(codec, entry->length_max, 1, ENTRY_LENGTH_MAX);
    if (codec->version >= 3) {
        entry->length_min = code_int(codec, entry->length_min, 0, entry->length_max);
        entry->sends_when_full = code_flag(codec, entry->sends_when_full);
    }
    entry->is_secret = code_flag(codec, entry->is_secret);
    if (!entry->is_secret)
        code_typing(codec, entry);
    if (entry_is_numeric(entry)) {
        code_range(codec, &entry->range);
    } else if (entry->kind == ENTRY_IP) {
        struct address *address = &entry->address;
        for (int i = 0; i < IP_PARTS; i++)
            address->parts[i] = code_int(codec, address->parts[i], 0, UINT8_MAX);
        address->part = code_int(codec, address->part, 0, IP_PARTS - 1);
    }
}

static void code_widget(struct codec *codec, struct widget *widget)
{
    /* The widgets know nothing of files, so this operation has a table of its own. */
    static void (*const coders[WIDGET_KIND_COUNT])(struct codec *, struct widget *) = {
        [WIDGET_MARQUEE] = code_marquee,
        [WIDGET_CLOCK] = code_clock,
        [WIDGET_MENU] = code_menu,
        [WIDGET_ENTRY] = code_entry,
    };
    if (codec->version >= 3) {
        widget->is_overdrawn = code_flag(codec, widget->is_overdrawn);
        widget->blend = (enum blend)code_int(codec, (int)widget->blend, BLEND_COPY, BLEND_LAST_INK);
    }
    coders[widget->kind](codec, widget);
}

void code_widgets(struct codec *codec, struct layer *layer)
{
    int count = code_int(codec, layer->widget_count, 0, WIDGETS_MAX);
    for (int i = 0; i < count && !codec->has_failed; i++) {
        struct widget *widget = layer->widgets[i];
        int kind = code_int(codec, widget ? (int)widget->kind : 0, 0, WIDGET_KIND_COUNT - 1);
        struct fault ignored;
        if (!codec->out && (widget = widget_new((enum widget_kind)kind, &ignored)))
            layer->widgets[layer->widget_count++] = widget;
        if (!widget) {
            codec->has_failed = codec->lacks_memory = true;
            return;
        }
        code_widget(codec, widget);
        if (!codec->out && widget_is_control(widget))
            widget->area = bitmap_bounds(&layer->pixels);
    }
}
