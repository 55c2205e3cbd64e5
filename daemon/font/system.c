#include "daemon/font/system.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "protocol/util/log.h"
#include "protocol/util/words.h"

static const char *const folders[] = {"opentype/unifont",
                                      "truetype/unifont",
                                      "unifont",
                                      "X11/misc",
                                      "misc",
                                      "OTF",
                                      "TTF",
                                      "wenquanyi/wqy-bitmapfont",
                                      "truetype/wqy",
                                      "opentype/noto",
                                      "truetype/noto",
                                      "truetype/dejavu"};

static const struct known_font {
    const char *files[3]; /* a compressed one comes last, as it is far slower to search */
    int height, ascent;   /* for host_font_open_pcf(); otherwise 0 */
    const char *if_missing;
} known[SYSTEM_FONT_COUNT] = {
    [SYSTEM_UNIFONT] = {{"unifont.otf", "unifont.ttf", "unifont.pcf.gz"}, 0, 0, NULL},
    [SYSTEM_UNIFONT_UPPER] = {{"unifont_upper.otf", "unifont_upper.ttf"}, 0, 0, NULL},
    [SYSTEM_LATIN_10] = {{"6x10.pcf", "6x10.pcf.gz"},
                         10,
                         8,
                         "the letters of font=5x7 and font=7x8 are rough; install xfonts-base"},
    [SYSTEM_LATIN_12] = {{"6x12.pcf", "6x12.pcf.gz"},
                         12,
                         10,
                         "the letters of font=6x12 are rough; install xfonts-base"},
    [SYSTEM_HANZI_12] = {{"wenquanyi_9pt.pcf", "wenquanyi_9pt.pcf.gz"},
                         15,
                         12,
                         "the hanzi of font=6x12 are rough; install xfonts-wqy, or name an HZK12 "
                         "file as [fonts] 6x12"},
    [SYSTEM_MICRO_HEI] = {{"wqy-microhei.ttc"}, 0, 0, NULL},
    [SYSTEM_ZEN_HEI] = {{"wqy-zenhei.ttc"}, 0, 0, NULL},
    [SYSTEM_NOTO_CJK] = {{"NotoSansCJK-Regular.ttc"}, 0, 0, NULL},
    [SYSTEM_NOTO] = {{"NotoSans-Regular.ttf"}, 0, 0, NULL},
    [SYSTEM_DEJAVU] = {{"DejaVuSans.ttf"}, 0, 0, NULL},
};

/* False if it may be there, but could not be opened this time. */
static bool search(const struct known_font *font, struct host_font **found, struct fault *fault)
{
    for (size_t file = 0; file < COUNT_OF(font->files) && font->files[file]; file++) {
        for (size_t folder = 0; folder < COUNT_OF(folders); folder++) {
            char path[96];
            struct fault why;
            snprintf(path, sizeof path, "/usr/share/fonts/%s/%s", folders[folder],
                     font->files[file]);
            if (access(path, F_OK) != 0 && errno != ENOMEM)
                continue;
            *found = font->height ? host_font_open_pcf(path, font->height, font->ascent, &why)
                                  : host_font_open(&(struct font_file){.path = path}, &why);
            if (*found)
                return true;
            if (why.code == FAULT_LIMIT)
                return fail(fault, why.code, "%s", why.message);
            if (why.code != FAULT_UNSUPPORTED)
                log_warning("%s", why.message);
        }
    }
    return true;
}

struct host_font *system_font(struct system_fonts *fonts, enum system_font which,
                              struct fault *fault)
{
    struct host_font **font = &fonts->opened[which];
    if (*font || fonts->is_missing[which] || !search(&known[which], font, fault))
        return *font;
    fonts->is_missing[which] = !*font;
    if (!*font && known[which].if_missing)
        log_warning("%s", known[which].if_missing);
    return *font;
}

void system_fonts_close(struct system_fonts *fonts)
{
    for (int i = 0; i < SYSTEM_FONT_COUNT; i++)
        host_font_close(fonts->opened[i]);
}
