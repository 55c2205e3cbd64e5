#include "protocol/util/time64.h"

#include "client/status/topics.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "client/status/addresses.h"
#include "client/status/files.h"
#include "client/status/temperature.h"
#include "protocol/util/clock.h"
#include "protocol/util/utf8.h"
#include "protocol/util/words.h"

#define SAY(english, chinese) (reading->is_chinese ? (chinese) : (english))
/* U+2060, at which jlxd does not end a line, as it may beside any hanzi. */
#define JOIN "\xE2\x81\xA0"
#define SET(field, ...) snprintf(field, sizeof(field), __VA_ARGS__)

/* Appends outside text. If it is too long, its start gives way to "..". */
static void append_outside(char *field, size_t room, const char *text)
{
    enum { BYTES_MAX = 96 };
    char mended[UTF8_MENDED_SIZE(BYTES_MAX)];
    size_t used = strlen(field);
    size_t length = strcspn(text, "\r\n");
    size_t skipped = length > BYTES_MAX ? length - BYTES_MAX : 0;
    for (;; skipped++) {
        jlx_utf8_mend(text + skipped, length - skipped, mended);
        if (used + sizeof ".." + strlen(mended) <= room && (text[skipped] & 0xC0) != 0x80)
            break;
        if (skipped == length)
            return;
    }
    stpcpy(stpcpy(field + used, skipped > 0 ? ".." : ""), mended);
}

static void add_addresses(const struct reading *reading, struct page *page, bool wants_all)
{
    struct address found[ADDRESSES_MAX];
    int count = addresses_find(reading->root, found);
    for (int i = 0; i < count && wants_all; i++)
        page_add(page, "%s %s", found[i].interface, found[i].text);
    if (count == 0 || !wants_all)
        page_add(page, "%s", count > 0 ? found[0].text : "IP " UNKNOWN);
}

static void read_network(const struct reading *reading, struct page *page)
{
    page->headline[0] = '\0';
    add_addresses(reading, page, true);
}

static void read_host(const struct reading *reading, struct page *page)
{
    struct file_start name = file_read_start(reading->root, "/proc/sys/kernel/hostname");
    if (*name.text) {
        page->headline[0] = '\0';
        append_outside(page->headline, sizeof page->headline, name.text);
    }
    add_addresses(reading, page, false);
    double seconds = file_number_at(file_read_start(reading->root, "/proc/uptime").text);
    long long minutes = seconds >= 0 ? (long long)(seconds / 60) : -1;
    long long hours = minutes / 60;
    if (minutes < 0)
        page_add(page, SAY("up %s", "运行 %s"), UNKNOWN);
    else if (hours < 24)
        page_add(page, SAY("up %lldh %lldm", "运行 %lld时" JOIN "%lld分"), hours, minutes % 60);
    else
        page_add(page, SAY("up %lldd %lldh", "运行 %lld天" JOIN "%lld时"), hours / 24, hours % 24);
}

static void read_clock(const struct reading *reading, struct page *page)
{
    static const char *const english[] = {"Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"};
    static const char *const chinese[] = {"日", "一", "二", "三", "四", "五", "六"};
    time_t now = (time_t)(clock_read_ms(CLOCK_REALTIME) / 1000);
    struct tm local;
    tzset();
    if (!localtime_r(&now, &local))
        return;
    SET(page->headline, "%02d:%02d", local.tm_hour, local.tm_min);
    page_add(page, SAY("%d-%02d-%02d %s", "%d-%02d-%02d 周" JOIN "%s"), local.tm_year + 1900,
             local.tm_mon + 1, local.tm_mday, SAY(english, chinese)[local.tm_wday]);
}

static void read_load(const struct reading *reading, struct page *page)
{
    struct file_start file = file_read_start(reading->root, "/proc/loadavg");
    const char *at = file.text;
    double one = file_take_number(&at);
    double five = file_take_number(&at);
    double fifteen = file_take_number(&at);
    if (!(one >= 0 && five >= 0 && fifteen >= 0))
        return;
    double cores = (double)sysconf(_SC_NPROCESSORS_ONLN);
    SET(page->headline, "%.2f", one);
    page->percent = (int)MIN(100 * one / MAX(cores, 1) + 0.5, 100);
    page_add(page, SAY("5m:%.2f 15m:%.2f", "5分:%.2f 15分:%.2f"), five, fifteen);
}

/* Gauges */

struct size_text {
    char text[24];
};

/* In powers of 1024, as df -h and free -h give them. */
static struct size_text format_size(double bytes)
{
    const char *unit = "KMGTPE";
    double amount = bytes / 1024;
    for (; amount >= 999.5 && unit[1]; unit++)
        amount /= 1024;
    struct size_text size;
    SET(size.text, "%.*f%c", amount < 9.95, amount, *unit);
    return size;
}

static void set_gauge(const struct reading *reading, struct page *page, double used, double left)
{
    if (!(used >= 0 && left >= 0 && used + left > 0))
        return;
    /* Rounded up, as df does. */
    page->percent = 100 - (int)(100 * left / (used + left));
    SET(page->headline, "%d%%", page->percent);
    page_add(page, SAY("%s free", "可用 %s"), format_size(left).text);
}

static double meminfo_bytes(const char *text, const char *key)
{
    const char *line = strstr(text, key);
    return line ? 1024 * file_number_at(line + strlen(key)) : (double)NAN;
}

static void read_memory(const struct reading *reading, struct page *page)
{
    struct file_start file = file_read_start(reading->root, "/proc/meminfo");
    double available = meminfo_bytes(file.text, "MemAvailable:");
    set_gauge(reading, page, meminfo_bytes(file.text, "MemTotal:") - available, available);
}

static void read_disk(const struct reading *reading, struct page *page)
{
    const char *path = reading->argument ? reading->argument : *reading->root ? reading->root : "/";
    if (reading->argument) {
        append_outside(page->title, sizeof page->title, " ");
        append_outside(page->title, sizeof page->title, path);
    }
    struct statvfs disk;
    if (statvfs(path, &disk) == 0)
        set_gauge(reading, page, (double)(disk.f_blocks - disk.f_bfree) * (double)disk.f_frsize,
                  (double)disk.f_bavail * (double)disk.f_frsize);
}

static void read_temperature(const struct reading *reading, struct page *page)
{
    double celsius =
        reading->argument ? temperature_read(reading->argument) : temperature_find(reading->root);
    if (!isnan(celsius))
        SET(page->headline, "%.1f °C", celsius);
}

/* Commands */

static const char *past_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

static void read_units(const struct reading *reading, struct page *page)
{
    if (!reading->output)
        return;
    int count = 0;
    for (const char *line = reading->output; *line; line = past_line(line)) {
        int length = (int)strcspn(line, " \n");
        if (length > 0)
            page_add(page, "%.*s", length, line);
        count += length > 0;
    }
    SET(page->headline, "%d%s", count, reading->is_output_cut ? "+" : "");
}

static void read_output(const struct reading *reading, struct page *page)
{
    append_outside(page->title, sizeof page->title, reading->argument);
    const char *line = reading->output ? reading->output + strspn(reading->output, "\r\n") : "";
    const char *end = strchr(line, '\0');
    while (end > line && strchr(" \t\r\n", end[-1]))
        end--;
    if (end == line)
        return;
    page->headline[0] = '\0';
    for (; line < end; line = past_line(line)) {
        int length = (int)MIN((ptrdiff_t)strcspn(line, "\n"), end - line);
        page_add(page, "%.*s", length - (length > 0 && line[length - 1] == '\r'), line);
    }
    if (reading->is_output_cut)
        page_add(page, "...");
    if (!strchr(page->body, '\n') && strlen(page->body) < sizeof page->headline) {
        memcpy(page->headline, page->body, strlen(page->body) + 1);
        page->body[0] = '\0';
    }
}

static const struct topic topics[] = {
    {"host", "Host", "主机", read_host, NULL},
    {"network", "Network", "网络", read_network, NULL},
    {"clock", "Time", "时间", read_clock, NULL},
    {"load", "Load", "负载", read_load, NULL},
    {"memory", "Memory", "内存", read_memory, NULL},
    {"disk", "Disk", "磁盘", read_disk, NULL},
    {"temperature", "Temp", "温度", read_temperature, NULL},
    {"units", "Failed units", "故障服务", read_units,
     "exec systemctl list-units --state=failed --plain --no-legend --full 2>/dev/null"},
};

const struct topic command_topic = {"command", "", "", read_output, NULL};

const struct topic *topic_find(const char *name, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(topics); i++)
        if (jlx_word_is(name, length, topics[i].name))
            return &topics[i];
    return NULL;
}

void topic_read(const struct topic *topic, const struct reading *reading, struct page *page)
{
    *page = (struct page){.headline = UNKNOWN, .percent = NO_BAR};
    SET(page->title, "%s", SAY(topic->english, topic->chinese));
    topic->read(reading, page);
}
