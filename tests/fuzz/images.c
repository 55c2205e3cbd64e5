/* Every importer of jlxctl, which includes the daemon's decoders. The length picks the options. */
#include "client/jlxctl/import/import.h"
#include "tests/fuzz/fuzz.h"

static bool take_a_few(void *count, const struct image *frame, int milliseconds)
{
    INSIST(frame->pixels && milliseconds > 0);
    return ++*(int *)count < 8 && frame->width * frame->height < 100000;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct import_options options = {.scan = (enum scan)(size % 5),
                                     .bits = (enum bit_order)(size % 5 ? size % 3 : 0),
                                     .array = size % 7 ? NULL : "2",
                                     .screen_width = 16,
                                     .screen_height = 8};
    struct import_report report;
    struct image image = {0};
    struct fault fault = {0};
    if (import_is_gif(data, size)) {
        struct animation animation = {take_a_few, .context = &(int){0}};
        import_gif(data, size, &(struct backdrop){0}, &animation, &image, &fault);
        image_release(&image);
    }
    if (!import_image(data, size, &options, &image, &report, &fault)) {
        INSIST(fault.message[0] != '\0');
        return 0;
    }
    int width = 128, height = 64;
    INSIST(image.width <= IMAGE_SIDE_MAX && image.height <= IMAGE_SIDE_MAX);
    /* Scaling the largest pictures would take most of the time, and find nothing new. */
    if (image.width * image.height < 100000) {
        image_fit(&image, &width, &height);
        INSIST(image_resize(&image, width, height, &fault) &&
               image_quantize(&image, size % 2 ? 2 : 4, (enum dither)(size % 3), &fault));
    }
    image_release(&image);
    return 0;
}
