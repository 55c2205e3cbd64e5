#include "client/status/temperature.h"

#include <glob.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "client/status/files.h"
#include "protocol/util/words.h"

/* A thermistor that is shorted or not fitted reads an end of its range, such as 125 or -40. */
enum { STUCK_FROM = 120, STUCK_UP_TO = -40 };

struct sensor {
    int rank; /* a higher one is preferred; 0 is none */
    double celsius;
};

/* Drivers report a sensor that is absent with values such as -274000. */
double temperature_read(const char *path)
{
    double celsius = file_number_at(file_read_start("", path).text) / 1000;
    return celsius > -273 && celsius < 2000 ? celsius : (double)NAN;
}

/* Such as cpu-thermal, soc_thermal, bigcore0-thermal, x86_pkg_temp, coretemp and k10temp. */
static bool names_processor(const char *name)
{
    static const char *const parts[] = {"cpu",     "soc",    "core",    "pkg",     "package",
                                        "cluster", "k8temp", "k10temp", "zenpower"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strcasestr(name, parts[i]))
            return true;
    return false;
}

/* `files` are the readings, and `label` is the file beside each that names its sensor. */
static void consider(struct sensor *best, const char *root, const char *files, const char *label,
                     bool is_zone)
{
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s%s", root, files);
    glob_t found = {0};
    glob(pattern, GLOB_NOSORT, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char *path = found.gl_pathv[i];
        char *slash = strrchr(path, '/');
        *slash = '\0';
        bool is_processor = names_processor(file_read_start(path, label).text);
        *slash = '/';
        /* Reading a drive's sensor can keep it awake, so none is read that could not win. */
        int rank = 3 + 4 * is_processor + is_zone;
        double celsius = rank >= best->rank ? temperature_read(path) : (double)NAN;
        if (isnan(celsius))
            continue;
        if (celsius >= STUCK_FROM || celsius <= STUCK_UP_TO)
            rank -= 2;
        if (rank > best->rank || (rank == best->rank && celsius > best->celsius))
            *best = (struct sensor){rank, celsius};
    }
    globfree(&found);
}

double temperature_find(const char *root)
{
    struct sensor best = {0, NAN};
    consider(&best, root, "/sys/class/thermal/thermal_zone*/temp", "/type", true);
    consider(&best, root, "/sys/class/hwmon/hwmon*/temp1_input", "/name", false);
    return best.celsius;
}
