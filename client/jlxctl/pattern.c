/* jlxctl test-pattern: a picture that shows a wrong offset, mirror or rotation at a glance. */
#include <string.h>

#include "client/jlxctl/actions.h"
#include "client/jlxctl/hidden.h"

enum { CELL_WIDTH = 6, CELL_HEIGHT = 8, INSET = 6, CORNER_WIDTH = 2 * CELL_WIDTH };

/* Drawing stops at the first error, which stays in `status`. */
struct canvas {
    struct jlx *jlx;
    int width, height;
    int status;
};

static void fill(struct canvas *canvas, int x, int y, int width, int height, const char *ink)
{
    if (canvas->status == JLX_OK)
        canvas->status = jlx_rect(canvas->jlx, x, y, width, height, JLX_OPTIONS("fill=yes", ink));
}

static int width_of(const char *text)
{
    return (int)strlen(text) * CELL_WIDTH;
}

static void label(struct canvas *canvas, int x, int y, const char *text)
{
    char dy[16];
    snprintf(dy, sizeof dy, "dy=%d", y % 8);
    if (canvas->status == JLX_OK)
        canvas->status = jlx_print(canvas->jlx, y / 8, x, text, JLX_OPTIONS("font=5x7", dy));
}

/* Counting the border, which runs along the odd positions too. */
static int tick_length(int position)
{
    return position % 16 == 0 ? 5 : position % 8 == 0 ? 4 : 2;
}

static void draw_rulers(struct canvas *canvas)
{
    int width = canvas->width;
    int height = canvas->height;
    char number[16];
    if (canvas->status == JLX_OK)
        canvas->status = jlx_rect(canvas->jlx, 0, 0, width, height, NULL);
    for (int x = 2; x < width; x += 2) {
        fill(canvas, x, 0, 1, tick_length(x), NULL);
        fill(canvas, x, height - tick_length(x), 1, tick_length(x), NULL);
        snprintf(number, sizeof number, "%d", x);
        if (x % 32 == 0 && x + width_of(number) / 2 + 4 < width - INSET - CORNER_WIDTH)
            label(canvas, x + 1 - width_of(number) / 2, INSET, number);
    }
    for (int y = 2; y < height; y += 2) {
        fill(canvas, 0, y, tick_length(y), 1, NULL);
        fill(canvas, width - tick_length(y), y, tick_length(y), 1, NULL);
        snprintf(number, sizeof number, "%d", y);
        if (y % 32 == 0 && y + 2 * CELL_HEIGHT < height - INSET)
            label(canvas, INSET + 1, y - 3, number);
    }
}

/* One to four dots tell the corners apart on a box that has no font. */
static void draw_corners(struct canvas *canvas)
{
    static const char *const names[] = {"TL", "TR", "BL", "BR"};
    for (int corner = 0; corner < 4; corner++) {
        bool is_low = corner >= 2;
        int x = corner % 2 ? canvas->width - INSET - CORNER_WIDTH : INSET + 1;
        int y = is_low ? canvas->height - INSET - CELL_HEIGHT + 1 : INSET;
        label(canvas, x, y, names[corner]);
        for (int dot = 0; dot <= corner; dot++)
            fill(canvas, x + 3 * dot, is_low ? y - 4 : y + CELL_HEIGHT + 1, 2, 2, NULL);
    }
}

static void draw_centre(struct canvas *canvas, bool is_grey)
{
    static const char *const inks[] = {"ink=light", "ink=dark", "ink=black"};
    enum { SWATCH = 10 };
    char size[32];
    snprintf(size, sizeof size, "%dx%d", canvas->width, canvas->height);
    /* On a narrow screen, between two numbers of the left ruler. */
    int y = canvas->width < canvas->height ? 44 : canvas->height / 2 - 3;
    label(canvas, (canvas->width - width_of(size) + 1) / 2, y, size);
    for (int i = 0; is_grey && i < 3; i++)
        fill(canvas, (canvas->width - 3 * SWATCH) / 2 + i * SWATCH, y + SWATCH, SWATCH, SWATCH,
             inks[i]);
}

enum exit_code draw_test_pattern(struct jlx *jlx, const struct invocation *invocation)
{
    (void)invocation;
    struct canvas canvas = {.jlx = jlx, .status = jlx_info(jlx)};
    canvas.width = (int)jlx_field_number(jlx, "width", 0);
    canvas.height = (int)jlx_field_number(jlx, "height", 0);
    bool is_grey = jlx_field_number(jlx, "depth", 1) > 1;
    if (canvas.status == JLX_OK)
        canvas.status = jlx_begin_strict(jlx);
    if (canvas.status == JLX_OK)
        canvas.status = jlx_clear(jlx, NULL);
    draw_rulers(&canvas);
    draw_corners(&canvas);
    draw_centre(&canvas, is_grey);
    if (canvas.status == JLX_OK)
        canvas.status = jlx_commit(jlx);
    if (canvas.status == JLX_OK)
        canvas.status = jlx_sync(jlx);
    if (canvas.status == JLX_OK)
        hint_if_hidden(jlx, "main");
    return report_status(jlx, canvas.status, NULL);
}
