/* jlxctl snapshot: the picture as a file. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "client/jlxctl/actions.h"
#include "client/jlxctl/frame.h"
#include "protocol/image/screenshot.h"
#include "protocol/util/file_save.h"
#include "protocol/util/words.h"

static bool has_extension(const char *path, const char *choices)
{
    const char *dot = strrchr(path, '.');
    return dot && jlx_word_to_choice(dot + 1, strlen(dot + 1), choices) >= 0;
}

static enum exit_code save_frame(const struct jlx *jlx, const char *path, int scale,
                                 bool is_emissive)
{
    struct fault fault;
    struct screenshot shot;
    uint8_t *bytes = NULL;
    size_t size = 0;
    if (screenshot_read(&shot, jlx_reply(jlx), (struct glass_look){.is_emissive = is_emissive},
                        &fault))
        bytes = (has_extension(path, "pgm") ? screenshot_encode_pgm
                                            : screenshot_encode_png)(&shot, scale, &size, &fault);
    enum exit_code code = EXIT_OK;
    if (!bytes)
        code = complain_at(EXIT_ERR, path, fault.message);
    else if (!file_save(path, bytes, size))
        code = complain_at(EXIT_ERR, path, strerror(errno));
    free(bytes);
    screenshot_release(&shot);
    return code;
}

enum exit_code save_snapshot(struct jlx *jlx, const struct invocation *invocation)
{
    const char *path = invocation->words[0];
    if (path && has_extension(path, "bmp|gif|jpeg|jpg|pbm|xbm"))
        return complain(EXIT_USAGE, "%s: a snapshot is saved as .png or .pgm", path);
    if (path && strchr(path, '=') && !has_extension(path, "png|pgm"))
        return complain(EXIT_USAGE, "no such option: %s (see jlxctl snapshot --help)", path);
    if (!path && invocation->texts[FLAG_SCALE])
        return complain(EXIT_USAGE, "scale needs a file to save to");

    bool is_glass = flag_or(invocation, FLAG_SOURCE, 0) != 0;
    int status = path ? jlx_info(jlx) : JLX_OK;
    bool is_emissive = info_is_emissive(jlx);
    /* The glass lags behind the drawing. If its bus is down, show what it has. */
    if (status == JLX_OK && is_glass)
        status = jlx_sync(jlx);
    if (status == JLX_OK || strcmp(jlx_error_code(jlx), "bus") == 0)
        status = jlx_snapshot(jlx, is_glass ? JLX_OPTIONS("source=glass") : NULL);
    if (status != JLX_OK)
        return report_status(jlx, status, NULL);
    if (path)
        return save_frame(jlx, path, flag_or(invocation, FLAG_SCALE, 1), is_emissive);
    print_reply(jlx);
    return EXIT_OK;
}
