#include <stdio.h>
#include <string.h>

#include "daemon/config/config.h"
#include "protocol/util/words.h"
#include "tests/unit/unit.h"

#define JLX906 "model=jlx12864g-906\n"
#define JLX300 "model=jlx12864g-300\n"
#define JLX780 "model=jlx19296g-780\n"
#define ST7920 "model=st7920-12864\n"
#define KS0108 "model=ks0108-12864\n"
#define FRAMEBUFFER "model=framebuffer\nbus=fbdev\n"
#define ON_SPI "bus=spi\n[gpio]\nrs=24\n"
#define ON_GPIO_SPI "bus=gpio-spi\n[gpio]\nrs=24\ncs=8\nsck=11\nsda=10\n"
#define ON_6800 "bus=6800\n[gpio]\nrs=24\nrd=17\n"
#define DATA "data=0,1,2,3,4,5,6,7\n"
#define KEYPAD "[keypad]  ; a matrix\nrows=5,6\ncolumns=12,16\n"

struct verdict {
    const char *panel; /* the file from after "[panel]" on */
    const char *key, *cure;
};

static void check(const struct verdict *verdict)
{
    char text[400];
    int size = snprintf(text, sizeof text, "[panel]\n%s", verdict->panel);
    struct fault fault = {0};
    struct hardware_config config;
    struct ini *ini = ini_parse("lcd.conf", text, (size_t)size, &fault);
    REQUIRE(ini);
    struct input_config input;
    hardware_config_read(ini, &config);
    input_config_read(ini, &config.wiring, &input);
    bool is_accepted = ini_finish(ini, &fault);
    ini_free(ini);
    bool is_right = !verdict->key ? is_accepted
                                  : !is_accepted && strstr(fault.message, "lcd.conf") &&
                                        strstr(fault.message, verdict->key) &&
                                        strstr(fault.message, verdict->cure);
    if (!is_right)
        printf("\n%sgave: %s\n", text, fault.message);
    CU_ASSERT(is_right);
}

TEST(the_least_for_each_bus_is_enough)
{
    static const char *const panels[] = {
        JLX906 "bus=sim\n",
        FRAMEBUFFER,
        FRAMEBUFFER "size=240 × 135\nzoom=Auto\nfg=FFA500\n[keys]\nup=5\n",
        JLX906 ON_SPI,
        JLX906 ON_SPI "reset=gpiochip1:24\n" KEYPAD "keys=1 2 / back none\n",
        JLX906 "bus=sim\n" KEYPAD "keys=1,2/3,4\n[input]\nrepeat_ms=0\n",
        JLX300 ON_GPIO_SPI "[rom]\nbus=shared\ncs=7\n",
        JLX300 ON_SPI "[rom]\ncs=7\n",
        JLX780 "bus=i2c\n",
        "model=ssd1306-128x64\nbus=i2c\n",
        ST7920 "bus=spi\n",
        ST7920 ON_6800 DATA,
        KS0108 ON_6800 DATA "cs=8\ncs2=9\n",
        "model=JLX12864G-906\nbias=1/7\nBUS=Sim\n",
    };
    for (size_t i = 0; i < COUNT_OF(panels); i++)
        check(&(struct verdict){.panel = panels[i]});
}

TEST(a_mistake_is_refused_with_its_key_and_cure)
{
    static const struct verdict verdicts[] = {
        {"bus=sim\n", "[panel] model", "required; jlxd --list-models"},
        {"model=hd44780\nbus=sim\n", "[panel] model", "unknown; jlxd --list-models"},
        {"model=ili9341\nbus=sim\n", "[panel] model", "did you mean framebuffer"},
        {JLX906 "bus=sim\nfg=red\n", "[panel] fg", "only to model = framebuffer"},
        {FRAMEBUFFER "size=320\n", "[panel] size", "as in 320x240"},
        {FRAMEBUFFER "size=4000x4\n", "[panel] size", "under 8 pixels"},
        {FRAMEBUFFER "size=1920x1080\nzoom=3\n", "[panel] zoom", "4 or more"},
        {FRAMEBUFFER "fg=#ff0000\n", "[panel] fg", "with no #"},
        {FRAMEBUFFER "fg=black\n", "[panel] fg", "set both"},
        {FRAMEBUFFER "[gpio]\nreset=25\n", "[gpio] reset", "remove it"},
        {"model=framebuffer\nbus=spi\n", "[panel] bus", "sim, fbdev"},
        {"model=ssd1306\n", "[panel] model", "did you mean ssd1306-128x64?"},
        {"model=SSD1306_128X32\n", "[panel] model", "did you mean ssd1306-128x32?"},
        {"model=sdd1306-128x32\n", "[panel] model", "did you mean ssd1306-128x32?"},
        {"model=sdd1306\n", "[panel] model", "did you mean ssd1306-128x64?"},
        {"model=sh1106\n", "[panel] model", "did you mean sh1106-128x64?"},
        {"model=mini12864\n", "[panel] model", "did you mean uc1701-mini12864?"},
        {"model=JLX12864G-086-PC\n", "[panel] model", "did you mean jlx12864g-086?"},
        {"model=jlx256160g-920\n", "[panel] model", "did you mean jlx256160?"},
        {"model=uc1604\n", "[panel] model", "did you mean jlx19264?"},
        {"model=jlx19264\nbus=i2c\ni2c_address=0x3F\n", "[panel] i2c_address", "even one, 0x3E"},
        {"model=jlx19264\nbus=sim\nbias=7\n", "[panel] bias", "must be 1/9 on"},
        {"model=jlx256128\nbus=sim\ncontrast_coarse=4\n", "contrast_coarse", "18000 is the limit"},
        {"model=uc1701-mini12864\nbus=sim\ncontrast_coarse=5\n", "contrast_coarse", "4 or less"},
        {"model=ssd1306-128x64\nbus=sim\nbias=9\n", "[panel] bias", "set contrast"},
        {"model=ssd1322-256x64\nbus=i2c\n", "[panel] bus", "has no i2c bus"},
        {"model=ssd1322-256x64\nbus=sim\ncolumn_offset=98\n", "column_offset", "multiple of 4"},
        {"model=jlx256160\nbus=sim\npage_offset=1\n", "[panel] page_offset", "0"},
        {JLX780 "bus=sim\nduty=95\n", "[panel] duty", "96"},
        {JLX906 "bus=sim\nduty=64\n", "[panel] duty", "only to an ST75256"},
        {JLX906 "bus=sim\ndim_s=-1\n", "[panel] dim_s", "86400"},
        {ST7920 "bus=sim\nshift_s=60\n", "[panel] shift_s", "cannot move its own characters"},
        {JLX906, "[panel] bus", "sim, spi, gpio-spi, 6800, 8080"},
        {JLX906 "bus=i2c\n", "[panel] bus", "jlx12864g-906 has no i2c bus"},
        {ST7920 "bus=8080\n", "[panel] bus", "sim, spi, gpio-spi, 6800"},
        {KS0108 "bus=spi\n", "[panel] bus", "one of sim, 6800"},
        {JLX906 "bus=spi\n", "[gpio] rs", "name the line of its RS"},
        {JLX906 "bus=gpio-spi\n[gpio]\nrs=1\ncs=2\nsck=3\n", "[gpio] sda", "name the line"},
        {JLX906 ON_6800 "cs=8\n", "[gpio] data", "D0 to D7"},
        {JLX906 ON_6800 "cs=8\ndata=1,2,3\n", "[gpio] data", "eight lines"},
        {JLX906 ON_6800 "cs=8\ndata=1,2,3,4\n", "[gpio] data", "needs all eight"},
        {JLX906 "bus=8080\n[gpio]\nrs=24\ncs=8\n" DATA, "[gpio] wr", "name the line"},
        {KS0108 ON_6800 DATA "cs=8\n", "[gpio] cs2", "name the line"},
        {ST7920 ON_6800 "data=1,2,3,4\n", "[gpio] reset", "four data lines"},
        {ST7920 ON_SPI, "[gpio] rs", "remove it"},
        {JLX906 ON_SPI "sck=11\n", "[gpio] sck", "remove it"},
        {JLX906 ON_SPI "reset=024\n", "[gpio] reset", "already used by [gpio] rs"},
        {JLX906 ON_SPI "reset=-1\n", "[gpio] reset", "an offset from 0"},
        {JLX906 ON_6800 "cs=8\ndata=0,1,2,3,4,5,6,6\n", "[gpio] data", "already used"},
        {JLX906 ON_SPI "reset=gpiochip0:24\n", "[gpio] reset", "already used by [gpio] rs"},
        {JLX906 ON_SPI "reset=1:5\ncs=/dev/gpiochip1:05\n", "[gpio] cs", "already used"},
        {JLX906 ON_SPI "reset=gpiochip1:\n", "[gpio] reset", "CHIP:OFFSET"},
        {JLX906 ON_SPI "reset=gpiochip1:-2\n", "[gpio] reset", "CHIP:OFFSET"},
        {JLX906 ON_SPI "reset=:2\n", "[gpio] reset", "CHIP:OFFSET"},
        {JLX906 ON_SPI KEYPAD, "[keypad] keys", "name each row's keys"},
        {JLX906 ON_SPI KEYPAD "keys=1 2 / 3\n", "[keypad] keys", "row 2 has 1 names"},
        {JLX906 ON_SPI KEYPAD "keys=1 2 3 4\n", "[keypad] keys", "put / between rows"},
        {JLX906 ON_SPI KEYPAD "keys=1 2 / 3 4 / 5 6\n", "[keypad] keys", "has 3 rows"},
        {JLX906 ON_SPI KEYPAD "keys=1 2 / * #\n", "[keypad] keys", "such as back and enter"},
        {JLX906 ON_SPI "[keypad]\nrows=5\nkeys=1\n", "[keypad] columns", "list the lines"},
        {JLX906 ON_SPI "[keypad]\nrows=5\ncolumns=5\nkeys=1\n", "[keypad] columns", "already used"},
        {JLX906 ON_SPI "[keypad]\nrows=1,2,3,4,5,6,7,8,9\n", "[keypad] rows", "at most 8"},
        {JLX906 ON_SPI "[input]\ndevice=/a, /a\n", "[input] device", "twice"},
        {JLX906 ON_SPI "[input]\nrepeat_ms=1\n", "[input] repeat_ms", "at least 10"},
        {JLX906 ON_SPI "[keys]\nok=24\n", "[keys] ok", "already used by [gpio] rs"},
        {JLX906 ON_SPI "[keys]\nok=\n", "[keys] ok", "needs a line"},
        {JLX906 ON_SPI "[backlight]\ngpio=4\nsysfs=/x\n", "[backlight] sysfs", "not both"},
        {JLX906 "cs_active=high\n" ON_SPI, "[panel] cs_active", "[gpio] cs"},
        {JLX906 "speed_hz=21000000\n" ON_SPI, "[panel] speed_hz", "20000000"},
        {JLX906 "rotate=45\n" ON_SPI, "[panel] rotate", "270"},
        {JLX906 "grey=yes\n" ON_SPI, "[panel] grey", "black and white"},
        {JLX906 "column_offset=5\n" ON_SPI, "[panel] column_offset", "4"},
        {JLX906 "bias=8\n" ON_SPI, "[panel] bias", "1/7 or 1/9"},
        {JLX906 "contrast_coarse=7\n" ON_SPI, "[panel] contrast_coarse", "use 6 or less"},
        {JLX780 "contrast_coarse=4\n" ON_SPI, "[panel] contrast_coarse", "use 3 or less"},
        {ST7920 "contrast=20\nbus=spi\n", "[panel] contrast", "potentiometer"},
        {JLX300 ON_SPI "[rom]\nbus=shared\ncs=7\n", "[rom] bus", "set [panel] bus = gpio-spi"},
        {JLX906 ON_GPIO_SPI "[rom]\nbus=shared\ncs=7\n", "[rom] bus", "use spi or gpio-spi"},
        {JLX300 ON_GPIO_SPI "[rom]\nbus=shared\n", "[rom] cs", "name the line"},
        {JLX906 ON_SPI "[rom]\nbus=gpio-spi\ncs=1\nsck=2\nsi=3\n", "[rom] so", "name the line"},
        {JLX906 ON_SPI "[rom]\nbus=spi\n", "[rom] device", "/dev/spidev0.1"},
        {JLX906 ON_SPI "[rom]\nbus=spi\ndevice=/dev/spidev0.0\n", "[rom] device", "another select"},
        {ST7920 "bus=spi\n[rom]\nbus=spi\ndevice=/dev/spidev0.1\n", "[rom] device", "another bus"},
        {JLX906 ON_SPI "[rom]\nbus=file\n", "[rom] file", "--dump-rom"},
    };
    for (size_t i = 0; i < COUNT_OF(verdicts); i++)
        check(&verdicts[i]);
}
