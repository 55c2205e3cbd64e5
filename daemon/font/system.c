#include "daemon/font/system.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>

#include "protocol/util/log.h"
#include "protocol/util/words.h"

/* Each distribution has folders of its own below these. */
static const char *const folders[] = {"/usr/share/fonts/*/*", "/usr/share/fonts/*",
                                      "/usr/share/fonts", "/usr/local/share/fonts/*",
                                      "/usr/local/share/fonts"};

static const struct known_font {
    const char *files[3]; /* a compressed one comes last, as it is far slower to search */
    int height, ascent;   /* for host_font_open_pcf(); otherwise 0 */
    const char *if_missing;
} known[SYSTEM_FONT_COUNT] = {
    [SYSTEM_UNIFONT] = {{"unifont.otf", "unifont.ttf", "unifont.pcf.gz"}, 0, 0, NULL},
    [SYSTEM_UNIFONT_UPPER] = {{"unifont_upper.otf", "unifont_upper.ttf"}, 0, 0, NULL},
    [SYSTEM_LATIN_10] =
        {{"6x10.pcf", "6x10.pcf.gz"},
         10,
         8,
         "the smallest letters are rough; install X11's 6x10.pcf.gz (Debian: xfonts-base)"},
    [SYSTEM_LATIN_12] =
        {{"6x12.pcf", "6x12.pcf.gz"},
         12,
         10,
         "letters of 12 pixels are rough; install X11's 6x12.pcf.gz (Debian: xfonts-base)"},
    [SYSTEM_HANZI_12] =
        {{"wenquanyi_9pt.pcf", "wenquanyi_9pt.pcf.gz"},
         15,
         12,
         "hanzi of 12 pixels are rough; install wenquanyi_9pt.pcf (Debian: xfonts-wqy), "
         "or name an HZK12 file as [fonts] 6x12"},
    [SYSTEM_LATIN_16] = {{"8x16.pcf", "8x16.pcf.gz"}, 0, 0, NULL},
    [SYSTEM_HANZI_16] = {{"gb16st.pcf", "gb16st.pcf.gz"}, 0, 0, NULL},
    [SYSTEM_MICRO_HEI] = {{"wqy-microhei.ttc"}, 0, 0, NULL},
    [SYSTEM_ZEN_HEI] = {{"wqy-zenhei.ttc", "wqy-zenhei.ttf"}, 0, 0, NULL},
    [SYSTEM_NOTO_CJK] = {{"NotoSansCJK-Regular.ttc", "NotoSansCJKsc-Regular.otf",
                          "NotoSansSC-Regular.otf"},
                         0,
                         0,
                         NULL},
    [SYSTEM_NOTO] = {{"NotoSans-Regular.ttf"}, 0, 0, NULL},
    [SYSTEM_DEJAVU] = {{"DejaVuSans.ttf"}, 0, 0, NULL},
};

static int may_pass(const char *path, int error)
{
    (void)path;
    return error == ENOMEM || error == EMFILE || error == ENFILE;
}

/* Opens the first sound file that matches. False if one may be there, but not this time. */
static bool open_match(const struct known_font *font, const char *pattern, struct host_font **found,
                       struct fault *fault)
{
    glob_t matches = {0};
    struct fault why = {0};
    int status = glob(pattern, 0, may_pass, &matches);
    if (status != 0 && status != GLOB_NOMATCH)
        jlx_fault_set(&why, FAULT_LIMIT, "out of memory or descriptors in seeking %s", pattern);
    for (size_t i = 0; status == 0 && i < matches.gl_pathc && !*found && why.code != FAULT_LIMIT;
         i++) {
        const char *path = matches.gl_pathv[i];
        *found = font->height ? host_font_open_pcf(path, font->height, font->ascent, &why)
                              : host_font_open(&(struct font_file){.path = path}, &why);
        if (!*found && why.code != FAULT_LIMIT && why.code != FAULT_UNSUPPORTED)
            log_warning("%s", why.message);
    }
    globfree(&matches);
    return *found || why.code != FAULT_LIMIT || fail(fault, why.code, "%s", why.message);
}

static bool search(const struct known_font *font, struct host_font **found, struct fault *fault)
{
    for (size_t file = 0; file < COUNT_OF(font->files) && font->files[file]; file++) {
        for (size_t folder = 0; folder < COUNT_OF(folders) && !*found; folder++) {
            char pattern[96];
            snprintf(pattern, sizeof pattern, "%s/%s", folders[folder], font->files[file]);
            if (!open_match(font, pattern, found, fault))
                return false;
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
