/* The frames of a GIF, through giflib, one at a time. */
#include "client/jlxctl/import/formats.h"

#ifdef HAVE_GIF

#include <gif_lib.h>
#include <string.h>
#include <sys/param.h>

#include "protocol/image/formats.h"

struct input {
    const uint8_t *bytes;
    size_t size;
};

static int read_input(GifFileType *gif, GifByteType *out, int wanted)
{
    struct input *input = gif->UserData;
    size_t size = MIN((size_t)wanted, input->size);
    memcpy(out, input->bytes, size);
    *input = (struct input){input->bytes + size, input->size - size};
    return (int)size;
}

static bool damaged(int error, struct fault *fault)
{
    const char *cause = error == D_GIF_ERR_READ_FAILED ? "it is cut short" : GifErrorString(error);
    return fail(fault, FAULT_SYNTAX, "cannot read the GIF: %s", cause ? cause : "it is damaged");
}

struct reader {
    GifFileType *gif;
    struct backdrop *backdrop;
    struct animation *animation;
    struct image *canvas;
    GraphicsControlBlock control; /* of the coming frame */
};

static const GraphicsControlBlock no_control = {.TransparentColor = NO_TRANSPARENT_COLOR};

static bool read_extension(struct reader *reader)
{
    static const char loop_name[] = "\013NETSCAPE2.0";
    int code = 0;
    GifByteType *block = NULL;
    if (DGifGetExtension(reader->gif, &code, &block) != GIF_OK)
        return false;
    if (block && code == GRAPHICS_EXT_FUNC_CODE)
        DGifExtensionToGCB(block[0], block + 1, &reader->control);
    bool is_loop = block && code == APPLICATION_EXT_FUNC_CODE && block[0] == loop_name[0] &&
                   memcmp(block, loop_name, strlen(loop_name)) == 0;
    while (block) {
        if (DGifGetExtensionNext(reader->gif, &block) != GIF_OK)
            return false;
        if (is_loop && block && block[0] >= 3 && block[1] == 1) {
            int repeats = block[2] | block[3] << 8;
            reader->animation->plays = repeats == 0 ? 0 : repeats + 1;
        }
    }
    return true;
}

static void clear_area(struct reader *reader, struct rect area)
{
    struct image *canvas = reader->canvas;
    uint8_t tone = backdrop_blend(reader->backdrop, 0, 0);
    area = rect_intersection(area, (struct rect){0, 0, canvas->width, canvas->height});
    for (int y = area.y; y < area.y + area.height; y++)
        memset(canvas->pixels + y * canvas->width + area.x, tone, (size_t)area.width);
}

static bool draw_frame(struct reader *reader, struct fault *fault)
{
    const GifImageDesc *frame = &reader->gif->Image;
    const ColorMapObject *palette = frame->ColorMap ? frame->ColorMap : reader->gif->SColorMap;
    if (!palette)
        return damaged(D_GIF_ERR_NO_COLOR_MAP, fault);
    uint8_t tones[256] = {0};
    for (int i = 0; i < palette->ColorCount; i++)
        tones[i] =
            image_tone(palette->Colors[i].Red, palette->Colors[i].Green, palette->Colors[i].Blue);

    static const struct {
        int first, step;
    } passes[] = {{0, 8}, {4, 8}, {2, 4}, {1, 2}, {0, 1}}; /* four if interlaced, or the last */
    struct image *canvas = reader->canvas;
    GifPixelType row[IMAGE_SIDE_MAX];
    for (int pass = frame->Interlace ? 0 : 4; pass < (frame->Interlace ? 4 : 5); pass++) {
        for (int y = passes[pass].first; y < frame->Height; y += passes[pass].step) {
            if (DGifGetLine(reader->gif, row, frame->Width) != GIF_OK)
                return damaged(reader->gif->Error, fault);
            int shown = frame->Top + y < canvas->height ? canvas->width - frame->Left : 0;
            for (int x = 0; x < MIN(frame->Width, shown); x++)
                if (row[x] != reader->control.TransparentColor)
                    canvas->pixels[(frame->Top + y) * canvas->width + frame->Left + x] =
                        backdrop_blend(reader->backdrop, tones[row[x]], 255);
        }
    }
    return true;
}

/* The first frame may reach beyond the size that the file states. Later ones are cut. */
static bool start_frame(struct reader *reader, struct rect *area, struct fault *fault)
{
    GifFileType *gif = reader->gif;
    if (DGifGetImageDesc(gif) != GIF_OK)
        return damaged(gif->Error, fault);
    *area = (struct rect){gif->Image.Left, gif->Image.Top, gif->Image.Width, gif->Image.Height};
    if (rect_is_empty(*area))
        return damaged(D_GIF_ERR_IMAGE_DEFECT, fault);
    if (reader->canvas->pixels)
        return image_check_size(area->width, area->height, fault);
    if (!image_init(reader->canvas, MAX(gif->SWidth, area->x + area->width),
                    MAX(gif->SHeight, area->y + area->height), fault))
        return false;
    clear_area(reader, (struct rect){0, 0, IMAGE_SIDE_MAX, IMAGE_SIDE_MAX});
    return true;
}

/* Draws and shows a frame, and leaves the canvas as the next one expects it. */
static bool play_frame(struct reader *reader, bool *goes_on, struct fault *fault)
{
    struct rect area;
    struct image before = {0};
    int disposal = reader->control.DisposalMode;
    if (!start_frame(reader, &area, fault) ||
        (disposal == DISPOSE_PREVIOUS && !image_copy(&before, reader->canvas, fault)))
        return false;
    /* Browsers give a tenth of a second to a frame that asks for next to none. */
    int milliseconds = reader->control.DelayTime < 2 ? 100 : 10 * reader->control.DelayTime;
    bool is_drawn = draw_frame(reader, fault);
    *goes_on = is_drawn &&
               reader->animation->show(reader->animation->context, reader->canvas, milliseconds);
    if (*goes_on && disposal == DISPOSE_BACKGROUND)
        clear_area(reader, area);
    if (*goes_on && before.pixels)
        memcpy(reader->canvas->pixels, before.pixels, (size_t)before.width * (size_t)before.height);
    image_release(&before);
    reader->control = no_control;
    return is_drawn;
}

static bool read_records(struct reader *reader, const struct input *input, struct fault *fault)
{
    /* Some writers leave out the byte that ends the file. */
    for (bool goes_on = true; goes_on && (input->size > 0 || !reader->canvas->pixels);) {
        GifRecordType type;
        if (DGifGetRecordType(reader->gif, &type) != GIF_OK ||
            (type == EXTENSION_RECORD_TYPE && !read_extension(reader)))
            return damaged(reader->gif->Error, fault);
        if (type == TERMINATE_RECORD_TYPE)
            return reader->canvas->pixels || damaged(D_GIF_ERR_NO_IMAG_DSCR, fault);
        if (type == IMAGE_DESC_RECORD_TYPE && !play_frame(reader, &goes_on, fault))
            return false;
    }
    return true;
}

bool import_gif(const uint8_t *bytes, size_t size, struct backdrop *backdrop,
                struct animation *animation, struct image *canvas, struct fault *fault)
{
    struct input input = {bytes, size};
    int error = 0;
    *canvas = (struct image){0};
    animation->plays = 1;
    struct reader reader = {DGifOpen(&input, read_input, &error), backdrop, animation, canvas,
                            no_control};
    if (!reader.gif)
        return damaged(error, fault);
    bool is_read = read_records(&reader, &input, fault);
    DGifCloseFile(reader.gif, &error);
    return is_read;
}

#else

bool import_gif(const uint8_t *bytes, size_t size, struct backdrop *backdrop,
                struct animation *animation, struct image *canvas, struct fault *fault)
{
    (void)bytes, (void)size, (void)backdrop, (void)animation;
    *canvas = (struct image){0};
    return fail(fault, FAULT_UNSUPPORTED, "GIF needs a jlxctl that is built with giflib");
}

#endif
