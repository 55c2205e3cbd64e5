#include "daemon/font/system.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "protocol/util/log.h"
#include "protocol/util/words.h"

/* Each distribution has folders of its own below these, up to two deep. */
static const char *const roots[] = {"/usr/share/fonts", "/usr/local/share/fonts"};

static const char noto_collection[] = "NotoSansCJK-Regular.ttc";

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
    [SYSTEM_NOTO_CJK] = {{noto_collection, "NotoSansCJKsc-Regular.otf", "NotoSansSC-Regular.otf"},
                         0,
                         0,
                         NULL},
    [SYSTEM_NOTO] = {{"NotoSans-Regular.ttf"}, 0, 0, NULL},
    [SYSTEM_DEJAVU] = {{"DejaVuSans.ttf"}, 0, 0, NULL},
};

enum { PATH_BYTES = 512 };

struct search {
    const struct known_font *font;
    const char *name;
    struct host_font *found;
    struct fault *fault;
    bool must_wait; /* it may be there, but could not be opened this time */
};

static bool is_over(const struct search *search)
{
    return search->found || search->must_wait;
}

static void try_folder(struct search *search, const char *folder)
{
    const struct known_font *font = search->font;
    char path[PATH_BYTES];
    struct fault why;
    if (snprintf(path, sizeof path, "%s/%s", folder, search->name) >= PATH_BYTES ||
        (access(path, F_OK) != 0 && errno != ENOMEM))
        return;
    /* Noto's collection starts with the Japanese and Korean forms of the hanzi. */
    struct font_file file = {.path = path,
                             .face = strcmp(search->name, noto_collection) == 0 ? "2" : NULL};
    search->found = font->height ? host_font_open_pcf(path, font->height, font->ascent, &why)
                                 : host_font_open(&file, &why);
    search->must_wait = !search->found && why.code == FAULT_LIMIT;
    if (search->must_wait)
        *search->fault = why;
    else if (!search->found && why.code != FAULT_UNSUPPORTED)
        log_warning("%s", why.message);
}

/* Tries a folder, then visits each folder in it. glob() would crash if memory ran out. */
static void try_and_visit(struct search *search, const char *folder,
                          void (*visit)(struct search *, const char *))
{
    try_folder(search, folder);
    if (is_over(search))
        return;
    DIR *entries = opendir(folder);
    if (!entries) {
        search->must_wait = errno == ENOMEM || errno == EMFILE || errno == ENFILE;
        if (search->must_wait)
            jlx_fault_set(search->fault, FAULT_LIMIT, "%s: %s", folder, strerror(errno));
        return;
    }
    for (const struct dirent *entry; !is_over(search) && (entry = readdir(entries));) {
        char path[PATH_BYTES];
        if (entry->d_type != DT_REG && entry->d_name[0] != '.' &&
            snprintf(path, sizeof path, "%s/%s", folder, entry->d_name) < PATH_BYTES)
            visit(search, path);
    }
    closedir(entries);
}

static void try_with_folders(struct search *search, const char *folder)
{
    try_and_visit(search, folder, try_folder);
}

/* False if it may be there, but could not be opened this time. */
static bool search(const struct known_font *font, struct host_font **found, struct fault *fault)
{
    struct search search = {.font = font, .fault = fault};
    for (size_t file = 0; file < COUNT_OF(font->files) && font->files[file]; file++) {
        search.name = font->files[file];
        for (size_t root = 0; root < COUNT_OF(roots) && !is_over(&search); root++)
            try_and_visit(&search, roots[root], try_with_folders);
    }
    *found = search.found;
    return !search.must_wait;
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
