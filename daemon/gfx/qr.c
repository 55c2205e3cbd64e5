#include "daemon/gfx/qr.h"

#ifdef HAVE_QRENCODE

#include <errno.h>
#include <qrencode.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/util/utf8.h"
#include "protocol/util/words.h"

enum { ECI_UTF8 = 26, WIDTH_MIN = 21, WIDTH_STEP = 4, WIDTH_MAX = 177 };

/* A code up to this width takes so little time that it is made just to say what size it needs. */
enum { WIDTH_QUICK = 45 };

struct qr_text {
    const char *bytes;
    size_t length;
    bool is_marked; /* as UTF-8 */
};

static size_t without_trailing_spaces(const char *text, size_t length)
{
    static const char *const spaces[] = {" ", "\t", "\xC2\xA0", "\xE3\x80\x80"};
    for (size_t i = 0; i < COUNT_OF(spaces);) {
        size_t size = strlen(spaces[i]);
        bool is_last = length >= size && memcmp(text + length - size, spaces[i], size) == 0;
        length -= is_last ? size : 0;
        i = is_last ? 0 : i + 1;
    }
    return length;
}

static bool is_text_beyond_ascii(const struct qr_text *text)
{
    size_t ascii = 0;
    while (ascii < text->length && (uint8_t)text->bytes[ascii] < 0x80)
        ascii++;
    return ascii < text->length && !memchr(text->bytes, 0, text->length) &&
           jlx_utf8_valid(text->bytes, text->length);
}

/* How many bytes from `start` on can be packed in that mode. */
static size_t run_length(const struct qr_text *text, size_t start, QRencodeMode mode)
{
    size_t end = start;
    while (end < text->length && QRinput_check(mode, 1, (const uint8_t *)text->bytes + end) == 0)
        end++;
    return end - start;
}

/* No code of this text is narrower. It counts bits, where encoding takes milliseconds. */
static int least_width(const struct qr_text *text, QRecLevel level)
{
    static const int data_percent_max[] = {81, 65, 50, 38};
    int64_t sixths = 0;
    for (size_t i = 0; i < text->length; i++) {
        const uint8_t *byte = (const uint8_t *)text->bytes + i;
        sixths += QRinput_check(QR_MODE_NUM, 1, byte) == 0  ? 20
                  : QRinput_check(QR_MODE_AN, 1, byte) == 0 ? 33
                                                            : 48;
    }
    enum { FIXED_SQUARES_MIN = 233 };
    int width = WIDTH_MIN;
    while (width <= WIDTH_MAX &&
           (width * width - FIXED_SQUARES_MIN) * data_percent_max[level] / 100 < sixths / 6)
        width += WIDTH_STEP;
    return width;
}

/* The mode for the text at `start`, and its extent. A short run is not worth a change of mode. */
static QRencodeMode next_run(const struct qr_text *text, size_t start, size_t *length)
{
    enum { DIGITS_MIN = 7, CAPITALS_MIN = 11 };
    size_t digits = run_length(text, start, QR_MODE_NUM);
    size_t capitals = run_length(text, start, QR_MODE_AN);
    *length = digits >= DIGITS_MIN ? digits : capitals >= CAPITALS_MIN ? capitals : 1;
    return digits >= DIGITS_MIN ? QR_MODE_NUM : capitals >= CAPITALS_MIN ? QR_MODE_AN : QR_MODE_8;
}

/* libqrencode chooses modes only for a whole string, which then cannot be given a mark. */
static QRcode *encode_marked(const struct qr_text *text, QRecLevel level)
{
    QRinput *input = QRinput_new2(0, level);
    bool is_whole = input && QRinput_appendECIheader(input, ECI_UTF8) == 0;
    for (size_t start = 0, length, next; is_whole && start < text->length; start += length) {
        QRencodeMode mode = next_run(text, start, &length);
        while (mode == QR_MODE_8 && start + length < text->length &&
               next_run(text, start + length, &next) == QR_MODE_8)
            length++;
        is_whole =
            QRinput_append(input, mode, (int)length, (const uint8_t *)text->bytes + start) == 0;
    }
    QRcode *code = is_whole ? QRcode_encodeInput(input) : NULL;
    QRinput_free(input);
    return code;
}

/* NULL sets errno. */
static QRcode *encode(const struct qr_text *text, QRecLevel level)
{
    if (text->is_marked)
        return encode_marked(text, level);
    if (memchr(text->bytes, 0, text->length))
        return QRcode_encodeData((int)text->length, (const uint8_t *)text->bytes, 0, level);
    /* Only the string form packs digits and capitals tightly. */
    char *string = strndup(text->bytes, text->length);
    QRcode *code = string ? QRcode_encodeString(string, 0, level, QR_MODE_8, 1) : NULL;
    free(string);
    return code;
}

/* With the margin. Larger squares do more for a scanner than a second square of margin does. */
static int squares_across(int width, const struct qr_request *request)
{
    return width + 2 * MAX(request->quiet, 1);
}

/* A code at the level that was asked for, or NULL if it does not fit. */
static QRcode *encode_to_fit(const struct qr_text *text, const struct qr_request *request,
                             struct fault *fault)
{
    int module = MAX(request->module, 1);
    int width = least_width(text, (QRecLevel)request->level);
    bool is_tried =
        width <= WIDTH_QUICK ||
        (width <= WIDTH_MAX && squares_across(width, request) * module <= request->size);
    QRcode *code = is_tried ? encode(text, (QRecLevel)request->level) : NULL;
    int needed = squares_across(code ? code->width : width, request) * module;
    if (code && needed <= request->size)
        return code;
    if (is_tried && !code && errno == ENOMEM)
        jlx_fault_set(fault, FAULT_LIMIT, "out of memory");
    else if (width > WIDTH_MAX || (is_tried && !code))
        jlx_fault_set(fault, FAULT_RANGE, "%zu bytes are more than any QR code holds at level=%c",
                      text->length, "lmqh"[request->level]);
    else
        jlx_fault_set(fault, FAULT_RANGE, "this QR code needs size %d%s, and has room for %d",
                      needed, code ? "" : " or more", request->size);
    QRcode_free(code);
    return NULL;
}

static bool draw_code(const QRcode *code, const struct qr_request *request, struct bitmap *picture,
                      struct fault *fault)
{
    if (!bitmap_init(picture, request->size, request->size, 1))
        return fail_no_memory(fault);
    int side = request->size / squares_across(code->width, request);
    int margin = (request->size - code->width * side) / 2;
    for (int y = 0; y < code->width; y++)
        for (int x = 0; x < code->width; x++)
            if (code->data[y * code->width + x] & 1)
                bitmap_fill(picture,
                            (struct rect){margin + x * side, margin + y * side, side, side},
                            INK_BLACK);
    if (request->ink_is_light)
        bitmap_fill(picture, bitmap_bounds(picture), INK_XOR);
    return true;
}

bool picture_of_qr(const char *bytes, size_t length, const struct qr_request *request,
                   struct bitmap *picture, struct fault *fault)
{
    struct qr_text text = {
        bytes, .length = request->keeps_spaces ? length : without_trailing_spaces(bytes, length)};
    if (text.length == 0)
        return fail(fault, FAULT_SYNTAX, "text is missing; a QR code cannot be empty");
    text.is_marked = request->eci == QR_ECI_AUTO && is_text_beyond_ascii(&text);
    QRcode *code = encode_to_fit(&text, request, fault);
    if (!code && text.is_marked && fault->code == FAULT_RANGE) {
        text.is_marked = false;
        code = encode_to_fit(&text, request, fault);
    }
    if (!code)
        return false;
    /* Level M is taken where it costs no room. */
    bool may_gain = request->level == QR_LEVEL_L && least_width(&text, QR_ECLEVEL_M) <= code->width;
    QRcode *sturdier = may_gain ? encode(&text, QR_ECLEVEL_M) : NULL;
    bool is_drawn = may_gain && !sturdier && errno == ENOMEM
                        ? fail_no_memory(fault)
                        : draw_code(sturdier && sturdier->width == code->width ? sturdier : code,
                                    request, picture, fault);
    QRcode_free(sturdier);
    QRcode_free(code);
    return is_drawn;
}

#else

bool picture_of_qr(const char *bytes, size_t length, const struct qr_request *request,
                   struct bitmap *picture, struct fault *fault)
{
    (void)bytes, (void)length, (void)request, (void)picture;
    return fail(fault, FAULT_UNSUPPORTED, "QR needs a jlxd built with libqrencode");
}

#endif
