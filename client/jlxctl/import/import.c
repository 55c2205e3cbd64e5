#include "client/jlxctl/import/import.h"

#include <stdlib.h>
#include <string.h>

#include "client/jlxctl/import/formats.h"
#include "protocol/image/formats.h"
#include "protocol/util/textfile.h"
#include "protocol/util/words.h"

static bool starts_with(const uint8_t *bytes, size_t size, const char *signature)
{
    return size >= strlen(signature) && memcmp(bytes, signature, strlen(signature)) == 0;
}

static bool refuse(const char *format, struct fault *fault)
{
    return fail(fault, FAULT_UNSUPPORTED,
                "%s; give a PNG, JPEG, GIF, BMP, PBM, PGM, XBM or C array", format);
}

/* Listings copied from a web page are full of no-break and ideographic spaces. */
static void make_spaces_plain(char *text)
{
    static const char *const spaces[] = {"\xC2\xA0", "\xE3\x80\x80"};
    for (; *text; text++)
        for (size_t i = 0; i < COUNT_OF(spaces); i++)
            if (*text == spaces[i][0] && strncmp(text, spaces[i], strlen(spaces[i])) == 0)
                memset(text, ' ', strlen(spaces[i]));
}

static bool import_native(const uint8_t *bytes, size_t size, struct backdrop *backdrop,
                          struct image *image, struct import_report *report, struct fault *fault)
{
    report->is_bitmap = image_is_pbm(bytes, size);
    return image_decode(bytes, size, backdrop, image, fault);
}

static bool import_text(const uint8_t *bytes, size_t size, const struct import_options *options,
                        struct image *image, struct import_report *report, struct fault *fault)
{
    char *text = jlx_textfile_clean_settings((const char *)bytes, &size, fault);
    if (!text)
        return fault->code == FAULT_ENCODING && refuse("the format is unknown", fault);
    make_spaces_plain(text);
    /* A plain PBM or PGM may have been through an editor too. */
    bool is_read =
        image_is_pnm((uint8_t *)text, size)
            ? import_native((uint8_t *)text, size, &(struct backdrop){0}, image, report, fault)
            : import_array(text, options, image, report, fault);
    free(text);
    return is_read;
}

bool import_is_gif(const uint8_t *bytes, size_t size)
{
    return starts_with(bytes, size, "GIF8");
}

static bool stop_at_first(void *context, const struct image *frame, int milliseconds)
{
    (void)context, (void)frame, (void)milliseconds;
    return false;
}

static bool import_over(const uint8_t *bytes, size_t size, const struct import_options *options,
                        struct backdrop *backdrop, struct image *image,
                        struct import_report *report, struct fault *fault)
{
    if (size == 0)
        return refuse("the file is empty", fault);
    if (starts_with(bytes, size, "P3\n") || starts_with(bytes, size, "P6\n"))
        return refuse("this is a PPM", fault);
    if (image_is_png(bytes, size) || image_is_pnm(bytes, size))
        return import_native(bytes, size, backdrop, image, report, fault);
    if (starts_with(bytes, size, "\xFF\xD8\xFF"))
        return import_jpeg(bytes, size, image, fault);
    if (import_is_gif(bytes, size))
        return import_gif(bytes, size, backdrop, &(struct animation){.show = stop_at_first}, image,
                          fault);
    /* PCtoLCD2002 starts its text with the picture's name, which may well be "BMP1". */
    if (starts_with(bytes, size, "BM") && memchr(bytes + 2, 0, size - 2))
        return import_bmp(bytes, size, backdrop, image, fault);
    return import_text(bytes, size, options, image, report, fault);
}

bool import_image(const uint8_t *bytes, size_t size, const struct import_options *options,
                  struct image *image, struct import_report *report, struct fault *fault)
{
    *image = (struct image){0};
    *report = (struct import_report){0};
    struct backdrop backdrop = backdrop_for(options->background, options->dither);
    bool is_read;
    do {
        image_release(image);
        is_read = import_over(bytes, size, options, &backdrop, image, report, fault);
    } while (is_read && backdrop_turns_black(&backdrop));
    if (!is_read)
        image_release(image);
    return is_read;
}
