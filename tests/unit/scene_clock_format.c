#include "protocol/util/time64.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/widget/clock_format.h"
#include "tests/unit/unit.h"

static const int64_t tuesday_morning = 1704135845; /* 2024-01-02 03:04:05, eight hours east */

static bool gives(const char *spec, int64_t seconds, const char *expected)
{
    uint32_t characters[CLOCK_FORMAT_MAX];
    int length = 0;
    for (; spec[length]; length++)
        characters[length] = (uint8_t)spec[length];
    struct clock_format format;
    struct fault fault;
    struct text text;
    REQUIRE(clock_format_parse(characters, length, &format, &fault));
    clock_format_expand(&format, seconds, &text);
    char found[TEXT_MAX_CHARACTERS + 1] = "";
    for (int at = 0; at < text.length; at++)
        found[at] = (char)text.characters[at];
    if (strcmp(found, expected) != 0)
        printf("%s gives \"%s\", not \"%s\"\n", spec, found, expected);
    return strcmp(found, expected) == 0;
}

TEST(every_clock_conversion_gives_the_same_with_any_c_library)
{
    static const char *const cases[][2] = {
        {"%a %A %b %B %h %p %P %Z %%", "Tue Tuesday Jan January Jan AM am CST %"},
        {"%^a %^A %^b %^B %^p %^P %^d", "TUE TUESDAY JAN JANUARY AM am 02"},
        {"%c|%^c", "Tue Jan  2 03:04:05 2024|TUE JAN  2 03:04:05 2024"},
        {"%D %F %r %R %T %x %X%n%t", "01/02/24 2024-01-02 03:04:05 AM 03:04 03:04:05 01/02/24 "
                                     "03:04:05\n\t"},
        {"%-D %_F %-T", "01/02/24 2024-01-02 03:04:05"},
        {"%C %g %G %y %Y %s %u %w %U %V %W", "20 24 2024 24 2024 1704135845 2 2 00 01 01"},
        {"%d|%e|%H|%I|%k|%l|%j|%m|%M|%S|%z", "02| 2|03|03| 3| 3|002|01|04|05|+0800"},
        {"%-d|%-e|%-H|%-I|%-k|%-l|%-j|%-U|%-z", "2|2|3|3|3|3|2|0|+800"},
        {"%_d|%_e|%_H|%_I|%_k|%_l|%_j|%_U|%_z", " 2| 2| 3| 3| 3| 3|  2| 0|+ 800"},
        {"%0d|%0e|%0H|%0I|%0k|%0l|%0j|%0U|%0z", "02|02|03|03|03|03|002|00|+0800"},
    };
    setenv("TZ", "CST-8", 1);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        CU_ASSERT(gives(cases[i][0], tuesday_morning, cases[i][1]));
    CU_ASSERT(gives("%k|%l|%P", tuesday_morning + 9 * 3600L, "12|12|pm"));
    CU_ASSERT(gives("%k|%l|%P", tuesday_morning + 21 * 3600L, " 0|12|am"));
    unsetenv("TZ");
}

TEST(a_clock_gives_what_glibcs_strftime_does)
{
#ifdef __GLIBC__
    static const char *const zones[] = {"CST-8", "UTC0", "NST3:30"};
    static const char *const flags[] = {"", "-", "_", "0", "^"};
    for (int round = 0; round < 60; round++) {
        setenv("TZ", zones[round % 3], 1);
        time_t time = unit_random(0, INT32_MAX - 1);
        struct tm local = *localtime(&time);
        for (const char *letter = "aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%"; *letter; letter++) {
            for (size_t flag = 0; flag < sizeof flags / sizeof *flags; flag++) {
                char spec[4], expected[64] = "";
                snprintf(spec, sizeof spec, "%%%s%c", flags[flag], *letter);
                strftime(expected, sizeof expected, spec, &local);
                CU_ASSERT(gives(spec, time, expected));
            }
        }
    }
    unsetenv("TZ");
#else
    unit_skip("this is another C library");
#endif
}

TEST(a_clock_goes_on_past_2038)
{
    if (sizeof(time_t) < sizeof(int64_t)) {
        unit_skip("this C library has no 64-bit time");
        return;
    }
    setenv("TZ", "UTC0", 1);
    CU_ASSERT(gives("%F %T %s", INT64_C(1) << 31, "2038-01-19 03:14:08 2147483648"));
    CU_ASSERT(gives("%F %a", 4107542400, "2100-03-01 Mon"));
    unsetenv("TZ");
}
