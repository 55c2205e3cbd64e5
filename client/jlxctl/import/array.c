/* Pictures as C arrays: XBM, and what PCtoLCD2002, Image2Lcd, image2cpp and their kin write. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "client/jlxctl/import/formats.h"
#include "client/jlxctl/import/hints.h"
#include "client/jlxctl/import/marlin.h"
#include "protocol/util/words.h"

/* An array's values, and how they are to be read. */
struct bitmap {
    const uint8_t *bytes;
    size_t count;
    struct layout layout;
    int wrong_width; /* that the file gives, if another was taken */
    bool is_size_assumed, is_order_assumed, is_order_open;
};

/* The options, then the file, then the panels' own order. */
static struct layout settle(struct layout layout, const struct import_options *options)
{
    layout.width = options->width ? options->width : layout.width;
    layout.height = options->height ? options->height : layout.height;
    layout.depth = options->depth ? options->depth : layout.depth ? layout.depth : 1;
    /* The bits that a file's tool uses for one kind of byte say nothing of the other kind. */
    if (options->scan && has_vertical_bytes(options->scan) != has_vertical_bytes(layout.scan))
        layout.bits = BITS_UNSTATED;
    layout.scan = options->scan ? options->scan : layout.scan ? layout.scan : SCAN_PAGES;
    layout.bits = options->bits ? options->bits : layout.bits;
    if (layout.bits == BITS_UNSTATED)
        layout.bits = has_vertical_bytes(layout.scan) ? BITS_LSB : BITS_MSB;
    return layout;
}

static bool check_length(struct layout layout, size_t count, struct fault *fault)
{
    uint64_t needed = layout_bytes(layout);
    if (count == needed)
        return true;
    struct layout turned = layout;
    turned.scan = has_vertical_bytes(layout.scan) ? SCAN_ROWS : SCAN_PAGES;
    const char *hint =
        turned.scan == SCAN_ROWS ? "; scan=rows would fit" : "; scan=pages would fit";
    return fail(fault, FAULT_SYNTAX, "the array has %zu bytes, but %dx%d needs %" PRIu64 "%s",
                count, layout.width, layout.height, needed,
                count == layout_bytes(turned) ? hint
                                              : "; if that is not its size, add size=WIDTHxHEIGHT");
}

/* Pixels can look like a header, so it must be borne out by the length or by Image2Lcd's name. */
static void take_header(const struct source_array *array, struct bitmap *bitmap,
                        struct hints *hints)
{
    struct layout stated;
    if (bitmap->count < IMAGE2LCD_HEADER_SIZE || !layout_from_header(&stated, bitmap->bytes))
        return;
    bool is_named = hints->layout.width == 0 && span_starts_with(array->name, "gImage_");
    if (!is_named && bitmap->count != IMAGE2LCD_HEADER_SIZE + layout_bytes(stated))
        return;
    *hints = (struct hints){stated, .is_size_settled = true};
    bitmap->bytes += IMAGE2LCD_HEADER_SIZE;
    bitmap->count -= IMAGE2LCD_HEADER_SIZE;
}

static bool find_layout(const struct source_array *array, const struct import_options *options,
                        struct bitmap *bitmap, struct fault *fault)
{
    if (bitmap->count == 0)
        return fail(fault, FAULT_SYNTAX, "there is no picture in it, and no array of bytes");
    struct hints hints = hints_read(array, bitmap->count, options->depth ? options->depth : 1);
    int stated_width = hints.layout.width;
    if (hints.is_marlin && !options->width &&
        !marlin_measure(array, bitmap->bytes, &bitmap->count, &hints.layout, fault))
        return false;
    bitmap->wrong_width = hints.layout.width != stated_width ? stated_width : 0;
    if (bitmap->count != layout_bytes(settle(hints.layout, options)))
        take_header(array, bitmap, &hints);
    struct layout layout = settle(hints.layout, options);
    if (hints.pictures > 1 && !options->width && layout_bytes(layout) != bitmap->count)
        return fail(fault, FAULT_UNSUPPORTED,
                    "the array holds %d pictures or characters; keep only the lines of one",
                    hints.pictures);
    struct layout screen = layout;
    screen.width = options->screen_width;
    screen.height = options->screen_height;
    bitmap->is_size_assumed =
        !options->width && !hints.is_size_settled && layout_bytes(screen) == bitmap->count;
    bitmap->layout = bitmap->is_size_assumed ? screen : layout;
    bitmap->is_order_assumed = !options->scan && !hints.layout.scan;
    bitmap->is_order_open =
        !options->scan && !options->bits && layout.depth == 1 &&
        (hints.is_order_a_custom ||
         (bitmap->is_order_assumed && layout_bytes(bitmap->layout) == bitmap->count));
    if (bitmap->layout.width == 0 || bitmap->layout.height == 0)
        return fail(fault, FAULT_SYNTAX,
                    "the array has %zu bytes, but no comment gives its size; add size=WIDTHxHEIGHT",
                    bitmap->count);
    return layout.depth == 1 || layout.depth == 2 || layout.depth == 4 ||
           fail(fault, FAULT_UNSUPPORTED,
                "the array has %d bits a pixel; save it with 1, 2 or 4 (单色, 4灰 or 16灰)",
                layout.depth);
}

static void report_assumptions(const struct bitmap *bitmap, struct import_report *report)
{
    static const char *const scans[] = {"", "rows", "columns", "pages", "strips"};
    const struct layout *layout = &bitmap->layout;
    char size[40] = "";
    char order[40] = "";
    if (bitmap->is_size_assumed)
        snprintf(size, sizeof size, " size=%dx%d", layout->width, layout->height);
    if (bitmap->is_order_assumed)
        snprintf(order, sizeof order, " scan=%s bits=%s", scans[layout->scan],
                 layout->bits == BITS_MSB ? "msb" : "lsb");
    if (bitmap->wrong_width)
        snprintf(report->assumption, sizeof report->assumption,
                 "the file gives a width of %d, which does not match its lines, so size=%dx%d was "
                 "assumed",
                 bitmap->wrong_width, layout->width, layout->height);
    else if (*size || *order)
        snprintf(report->assumption, sizeof report->assumption,
                 "the file does not give its %s, so%s%s was assumed; if the picture is wrong, see "
                 "jlxctl image --help",
                 !*order ? "size"
                 : *size ? "size or order"
                         : "order",
                 size, order);
}

static bool draw(struct bitmap *bitmap, struct image *image, struct fault *fault)
{
    struct layout usual = bitmap->layout;
    if (!image_init(image, usual.width, usual.height, fault))
        return false;
    bool is_sure = true;
    if (bitmap->is_order_open)
        bitmap->layout = layout_clearest(bitmap->bytes, bitmap->count, usual, image, &is_sure);
    bitmap->is_order_assumed |= !is_sure;
    if (!check_length(bitmap->layout, bitmap->count, fault))
        return false;
    layout_unpack(bitmap->bytes, bitmap->layout, image);
    return true;
}

/* Returns the memory behind bitmap->bytes for the caller to free(), or NULL. */
static uint8_t *read_bitmap(const struct source_array *array, const struct import_options *options,
                            struct bitmap *bitmap, struct fault *fault)
{
    size_t room = span_length(array->body) / 2 + 1; /* a digit and a separator each, at least */
    uint8_t *bytes = calloc(room, 1);
    *bitmap = (struct bitmap){0};
    bool is_read = bytes ? source_read_bytes(array->file.start, array->body, bytes, room,
                                             &bitmap->count, fault) &&
                               marlin_expand(array, &bytes, &bitmap->count, fault)
                         : fail_no_memory(fault);
    bitmap->bytes = bytes;
    if (is_read && find_layout(array, options, bitmap, fault))
        return bytes;
    free(bytes);
    return NULL;
}

/* Choosing among the arrays of a file */

enum rank {
    RANK_NO_NUMBERS, /* pointers, strings or structures */
    RANK_TABLE,      /* such as a melody, a few pin numbers, or the index of a font */
    RANK_BYTES,      /* and above it, Marlin's preferences */
};

static int rank_of(const struct source_array *array)
{
    enum { FEW_DECIMALS_CHARACTERS = 32 };
    struct span rest = array->body;
    struct token first = source_take_code(&rest);
    while (token_is_mark(first, '{'))
        first = source_take_code(&rest);
    bool is_decimal = first.kind == TOKEN_WORD && *first.text.start >= '0' &&
                      *first.text.start <= '9' && !span_starts_with(first.text, "0x") &&
                      !span_starts_with(first.text, "0b");
    if (first.kind != TOKEN_WORD || (*first.text.start > '9' && source_byte_value(first.text) < 0))
        return RANK_NO_NUMBERS;
    if (marlin_preference(array) > 0)
        return RANK_BYTES + marlin_preference(array);
    struct span type = {array->declaration.start, array->name.start};
    for (struct token token; (token = source_take_code(&type)).kind != TOKEN_END;)
        if (jlx_word_to_choice(token.text.start, span_length(token.text), "int|long|float") >= 0 ||
            span_ends_with(token.text, "glyph"))
            return RANK_TABLE;
    return is_decimal && span_length(rest) < FEW_DECIMALS_CHARACTERS ? RANK_TABLE : RANK_BYTES;
}

/* 1 "logo" 16x16, 2 "font" 96 bytes */
static void list_arrays(struct span file, const struct import_options *options, char *list,
                        size_t room)
{
    struct span rest = file;
    size_t number = 0;
    size_t used = (size_t)snprintf(list, room, " no named array");
    for (struct source_array array; source_take_array(file, &rest, &array);) {
        if (rank_of(&array) == RANK_NO_NUMBERS)
            continue;
        struct bitmap bitmap;
        struct fault fault;
        uint8_t *bytes = read_bitmap(&array, options, &bitmap, &fault);
        char size[40];
        if (bytes)
            snprintf(size, sizeof size, "%dx%d", bitmap.layout.width, bitmap.layout.height);
        else
            snprintf(size, sizeof size, "%zu bytes", bitmap.count);
        free(bytes);
        used = number++ == 0 ? 0 : used;
        size_t length =
            (size_t)snprintf(list + used, room - used, "%s %zu %s %s", used ? "," : "", number,
                             jlx_quote(array.name.start, span_length(array.name)).text, size);
        if (used + length + sizeof ", ..." > room) {
            snprintf(list + used, room - used, ", ...");
            return;
        }
        used += length;
    }
}

static bool choose_array(struct span file, const struct import_options *options,
                         struct source_array *chosen, struct fault *fault)
{
    const char *name = options->array;
    int64_t wanted = 0;
    bool is_by_number = name && jlx_word_to_integer(name, strlen(name), &wanted);
    *chosen = source_bare_array(file);
    struct span rest = file;
    int best = RANK_NO_NUMBERS;
    int64_t number = 0;
    size_t matches = 0;
    for (struct source_array array; source_take_array(file, &rest, &array);) {
        int rank = rank_of(&array);
        number += rank != RANK_NO_NUMBERS;
        if (is_by_number ? rank == RANK_NO_NUMBERS || number != wanted
            : name       ? !span_equals(array.name, span_of(name))
                         : rank < best)
            continue;
        matches = !name && rank > best ? 1 : matches + 1;
        best = rank;
        if (matches == 1)
            *chosen = array;
    }
    if (matches == 1 || (!name && best == RANK_NO_NUMBERS))
        return true;
    char list[420];
    list_arrays(file, options, list, sizeof list);
    if (name && matches == 0)
        return fail(fault, FAULT_SYNTAX, "no array is %s %s; the file has%s",
                    is_by_number ? "numbered" : "named", jlx_quote(name, strlen(name)).text, list);
    return fail(fault, FAULT_SYNTAX,
                "there are %" PRId64 " arrays; choose one with array=NAME or array=NUMBER:%s",
                number, list);
}

static bool read_array(const char *text, const struct import_options *options, struct image *image,
                       struct import_report *report, struct fault *fault)
{
    struct source_array array;
    struct bitmap bitmap;
    if (!choose_array(span_of(text), options, &array, fault))
        return false;
    uint8_t *bytes = read_bitmap(&array, options, &bitmap, fault);
    bool is_read = bytes && draw(&bitmap, image, fault);
    report->is_bitmap = true;
    if (is_read)
        report_assumptions(&bitmap, report);
    free(bytes);
    return is_read;
}

/* By its code, as a comment may only mention the library. */
static bool is_lvgl(struct span rest)
{
    for (struct token token; (token = source_take_code(&rest)).kind != TOKEN_END;)
        if (span_starts_with(token.text, "lv_img_dsc") ||
            span_starts_with(token.text, "lv_image_dsc") ||
            span_starts_with(token.text, "LV_ATTRIBUTE_"))
            return true;
    return false;
}

bool import_array(const char *text, const struct import_options *options, struct image *image,
                  struct import_report *report, struct fault *fault)
{
    /* LVGL has palettes and colour formats of its own, so its arrays are not guessed at. */
    bool is_foreign = is_lvgl(span_of(text));
    if ((!is_foreign || options->width) && read_array(text, options, image, report, fault))
        return true;
    return is_foreign && fail(fault, FAULT_UNSUPPORTED,
                              "this is an array of LVGL's; give the PNG that it was made from");
}
