#include "client/status/files.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct file_start file_read_start(const char *folder, const char *name)
{
    struct file_start start = {""};
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s%s", folder, name);
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return start;
    if (read(descriptor, start.text, sizeof start.text - 1) < 0)
        start.text[0] = '\0';
    close(descriptor);
    return start;
}

double file_take_number(const char **text)
{
    char *end = NULL;
    double number = strtod(*text, &end);
    bool is_number = end > *text && strchr(" \r\n", *end) && fabs(number) < 1e15;
    *text = end;
    return is_number ? number : (double)NAN;
}

double file_number_at(const char *text)
{
    return file_take_number(&text);
}
