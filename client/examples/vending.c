/*
 * A vending machine for any panel. Usage: vending [PIN [SECONDS_TO_PAY]]
 * The till marks an order as paid by making a file of its name in the current folder.
 */
#include <jlx.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { FOR_EVER = -1, PATIENCE_MS = 30000, NOTICE_MS = 2000, TILL_POLL_MS = 100 };

struct drink {
    const char *id, *name, *price;
};

static const struct drink drinks[] = {
    {"cola", "可乐", "3元"},
    {"tea", "绿茶", "4元"},
    {"coffee", "咖啡", "6元"},
    {NULL, NULL, NULL},
};

/* Each screen is one strict batch, so only its commit needs checking. */
static void begin_screen(struct jlx *lcd)
{
    jlx_begin_strict(lcd);
    jlx_focus(lcd, "vending", JLX_OPTIONS("owned=yes"));
    jlx_clear(lcd, NULL);
}

/* Returns the event that answers the screen, JLX_EVENT_NONE if none came in time, or an error. */
static int show_screen(struct jlx *lcd, int wait_ms)
{
    int event = jlx_commit_and_wait(lcd, wait_ms);
    if (event < 0) {
        fprintf(stderr, "vending: %s\n", jlx_error_message(lcd));
        sleep(1);
    }
    return event;
}

static bool field_is(struct jlx *lcd, const char *key, const char *value)
{
    return strcmp(jlx_field(lcd, key), value) == 0;
}

static void show_notice(struct jlx *lcd, const char *icon, const char *text)
{
    begin_screen(lcd);
    jlx_template(lcd, NULL);
    jlx_row(lcd, NULL);
    jlx_cell(lcd, "{icon}", JLX_OPTIONS("kind=icon"));
    jlx_row(lcd, NULL);
    jlx_cell(lcd, "{text}", NULL);
    jlx_set(lcd, "icon", icon, NULL);
    jlx_set(lcd, "text", text, NULL);
    show_screen(lcd, NOTICE_MS);
}

static bool confirm(struct jlx *lcd, const char *title, const char *action)
{
    begin_screen(lcd);
    jlx_menu(lcd, title, JLX_OPTIONS("fit=yes"));
    jlx_item(lcd, "yes", action, NULL, NULL);
    jlx_item(lcd, "no", "返回", NULL, NULL);
    return show_screen(lcd, PATIENCE_MS) == JLX_EVENT_MENU && field_is(lcd, "item", "yes");
}

/* A cell before the first row takes a square at the side. */
static int show_payment(struct jlx *lcd, const struct drink *drink, const char *order, long seconds)
{
    begin_screen(lcd);
    jlx_template(lcd, NULL);
    jlx_cell(lcd, "https://pay.example/{order}", JLX_OPTIONS("kind=qr"));
    jlx_row(lcd, JLX_OPTIONS("optional=yes"));
    jlx_cell(lcd, "{drink}", NULL);
    jlx_row(lcd, JLX_OPTIONS("weight=2"));
    jlx_cell(lcd, "{price}", NULL);
    jlx_row(lcd, NULL);
    jlx_cell(lcd, "{seconds}", JLX_OPTIONS("kind=countdown"));

    jlx_set(lcd, "order", order, NULL);
    jlx_set(lcd, "drink", drink->name, NULL);
    jlx_set(lcd, "price", drink->price, NULL);
    jlx_setf(lcd, "seconds", NULL, "%ld", seconds);
    return show_screen(lcd, 0);
}

/* Ends with the payment, the key "back" or the deadline. */
static void await_payment(struct jlx *lcd, const struct drink *drink, const char *order,
                          time_t deadline)
{
    bool must_draw = true;
    while (time(NULL) < deadline && access(order, F_OK) != 0) {
        if (must_draw &&
            show_payment(lcd, drink, order, (long)(deadline - time(NULL))) == JLX_ERR_REFUSED)
            return;
        int event = jlx_next_event(lcd, TILL_POLL_MS);
        if (event == JLX_EVENT_INPUT && field_is(lcd, "name", "back"))
            return;
        must_draw = event == JLX_EVENT_RECONNECTED;
    }
}

static void sell(struct jlx *lcd, const struct drink *drink, long seconds_to_pay)
{
    if (!confirm(lcd, drink->name, "购买"))
        return;
    static unsigned count;
    char order[64];
    snprintf(order, sizeof order, "%llx-%u", (long long)time(NULL), ++count);
    await_payment(lcd, drink, order, time(NULL) + seconds_to_pay);
    if (unlink(order) == 0) {
        printf("dispense %s\n", drink->name);
        fflush(stdout);
        show_notice(lcd, "ok", "请取货");
    } else {
        show_notice(lcd, "warning", "未付款");
    }
}

/* Returns whether the technician has closed the shop. */
static bool serve_technician(struct jlx *lcd, const char *pin)
{
    begin_screen(lcd);
    jlx_entry(lcd, "密码", NULL, JLX_OPTIONS("kind=digits", "secret=yes", "fit=yes"));
    if (show_screen(lcd, PATIENCE_MS) != JLX_EVENT_ENTRY)
        return false;
    if (!field_is(lcd, "value", pin)) {
        show_notice(lcd, "error", "密码错误");
        return false;
    }
    return confirm(lcd, "维护", "停止营业");
}

static int show_drinks(struct jlx *lcd)
{
    begin_screen(lcd);
    jlx_menu(lcd, "选择商品", JLX_OPTIONS("fit=yes"));
    for (const struct drink *drink = drinks; drink->id; drink++)
        jlx_item(lcd, drink->id, drink->name, drink->price, NULL);
    jlx_item(lcd, "service", "维护", NULL, NULL);
    return show_screen(lcd, FOR_EVER);
}

/* NULL if the item that was chosen is not a drink. */
static const struct drink *chosen_drink(struct jlx *lcd)
{
    for (const struct drink *drink = drinks; drink->id; drink++)
        if (field_is(lcd, "item", drink->id))
            return drink;
    return NULL;
}

int main(int argc, char **argv)
{
    const char *pin = argc > 1 ? argv[1] : "1234";
    long seconds_to_pay = argc > 2 ? strtol(argv[2], NULL, 10) : 60;
    struct jlx *lcd = jlx_new(NULL);
    if (!lcd)
        return EXIT_FAILURE;
    jlx_set_mode(lcd, JLX_PIPELINED);

    bool is_closed = false;
    while (!is_closed) {
        if (show_drinks(lcd) != JLX_EVENT_MENU)
            continue;
        const struct drink *drink = chosen_drink(lcd);
        if (drink)
            sell(lcd, drink, seconds_to_pay);
        else
            is_closed = serve_technician(lcd, pin);
    }
    jlx_free(lcd);
    return EXIT_SUCCESS;
}
