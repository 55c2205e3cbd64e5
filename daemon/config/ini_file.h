/* Checks the syntax of a cleaned text and numbers its lines. iniparser then reads the values. */
#ifndef CONFIG_INI_FILE_H
#define CONFIG_INI_FILE_H

#include "protocol/util/fault.h"

enum { INI_LINES_MAX = 4096 };

struct ini_line {
    int number;
    const char *section, *key, *value; /* the last two are NULL on a section's own line */
};

/* Ready for use when zeroed. The lines are the file's sections and keys, in order. */
struct ini_file {
    struct _dictionary_ *entries;
    struct ini_line lines[INI_LINES_MAX];
    int count;
};

/* Changes `text`, which must outlive the file. A message starts "LINE: ". */
bool ini_file_parse(struct ini_file *file, char *text, struct fault *fault);
void ini_file_release(struct ini_file *file);

/* In either case. Without `key`, anything in the section will do. NULL if there is none. */
const struct ini_line *ini_file_find(const struct ini_file *file, const char *section,
                                     const char *key);

/* Cuts blanks off both ends, in place. */
char *ini_trim(char *text);

#endif
