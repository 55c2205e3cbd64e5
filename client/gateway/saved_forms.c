#include "client/gateway/saved_forms.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/queue.h>

#include "protocol/reply.h"
#include "protocol/util/log.h"
#include "protocol/util/words.h"

enum {
    /* Other programs' changes are saved at once, until they come faster than this for a while. */
    FOLLOW_INTERVAL_MS = 50,
    FOLLOW_BURST_MS = 1000,
};

enum progress {
    UNCHANGED,
    CHANGED,  /* by a script, and the new form has not come yet */
    CHANGING, /* a script is about to change it */
};

struct subject {
    TAILQ_ENTRY(subject) neighbours;
    char name[NAME_MAX_BYTES + 1];
    char *kept, *fresh; /* replies to SAVE, or NULL; `fresh` waits for the end of its round */
    int awaited;        /* replies */
    bool is_outdated;   /* it needs a SAVE */
    enum progress progress;
};

struct saved_forms {
    struct link *link;
    const struct saved_forms_handlers *handlers;
    void *context;
    TAILQ_HEAD(, subject) subjects;
    int count;
    bool is_restored;
    struct subject *next_to_restore;
    struct event *timer;
    int64_t next_follow;
};

static struct subject *find(const struct saved_forms *forms, const char *name, size_t length)
{
    struct subject *subject = TAILQ_FIRST(&forms->subjects);
    while (subject && (strlen(subject->name) != length || memcmp(subject->name, name, length) != 0))
        subject = TAILQ_NEXT(subject, neighbours);
    return subject;
}

static struct subject *find_or_add(struct saved_forms *forms, const char *name, size_t length)
{
    struct subject *subject = find(forms, name, length);
    if (subject || length > NAME_MAX_BYTES || !(subject = calloc(1, sizeof *subject)))
        return subject;
    memcpy(subject->name, name, length);
    /* The glyphs are restored before the layers, whose clocks and menus are drawn with them. */
    if (name[0] == '@')
        TAILQ_INSERT_HEAD(&forms->subjects, subject, neighbours);
    else
        TAILQ_INSERT_TAIL(&forms->subjects, subject, neighbours);
    forms->count++;
    return subject;
}

static void forget(struct saved_forms *forms, struct subject *subject)
{
    TAILQ_REMOVE(&forms->subjects, subject, neighbours);
    forms->count--;
    free(subject->kept);
    free(subject->fresh);
    free(subject);
}

static bool has_form(const struct subject *subject)
{
    return subject->kept && reply_number(subject->kept, "revision", 0) != 0;
}

/* Nothing is better than an old picture. */
static void discard_forms(struct subject *subject)
{
    free(subject->kept);
    free(subject->fresh);
    subject->kept = subject->fresh = NULL;
}

static void on_saved(void *argument, const char *reply)
{
    struct subject *subject = argument;
    subject->awaited--;
    subject->is_outdated = false;
    free(subject->fresh);
    subject->fresh = reply ? strdup(reply) : NULL;
    if (reply && !subject->fresh)
        discard_forms(subject);
    static bool has_warned;
    if (reply && !reply_is_ok(reply) && !(has_warned && reply_is(reply, "ERR auth"))) {
        log_sparingly("%s will not come back if jlxd restarts: %s", subject->name, reply);
        has_warned = true;
    }
}

/* The forms of a round are taken all together or not at all, as they may belong to one batch. */
static void on_round_end(void *argument, const char *reply)
{
    struct saved_forms *forms = argument;
    for (struct subject *subject = TAILQ_FIRST(&forms->subjects), *next; subject; subject = next) {
        next = TAILQ_NEXT(subject, neighbours);
        if (reply && subject->fresh) {
            free(subject->kept);
            subject->kept = subject->fresh;
        } else {
            free(subject->fresh);
        }
        subject->fresh = NULL;
        if (!reply || subject->awaited > 0 || subject->is_outdated || subject->progress == CHANGING)
            continue;
        subject->progress = UNCHANGED;
        /* jlxd remembers a bounded number of layers, and that bounds this list. */
        if (!has_form(subject))
            forget(forms, subject);
    }
    if (reply && forms->handlers->changed)
        forms->handlers->changed(forms->context);
}

/* False if nothing is outdated. */
static bool start_round(struct saved_forms *forms)
{
    bool has_asked = false;
    struct subject *subject = TAILQ_FIRST(&forms->subjects);
    for (; subject && forms->is_restored; subject = TAILQ_NEXT(subject, neighbours)) {
        if (!subject->is_outdated ||
            !link_sendf(forms->link, on_saved, subject, "SAVE watch=yes %s", subject->name))
            continue;
        subject->is_outdated = false;
        subject->awaited++;
        has_asked = true;
    }
    return has_asked && link_sendf(forms->link, on_round_end, forms, "PING");
}

static void follow(evutil_socket_t unused, short what, void *argument)
{
    (void)unused, (void)what;
    struct saved_forms *forms = argument;
    if (start_round(forms))
        forms->next_follow =
            MAX(forms->next_follow, gateway_now() - FOLLOW_BURST_MS) + FOLLOW_INTERVAL_MS;
}

static void mark(struct saved_forms *forms, const struct script *script, bool is_done)
{
    for (int i = 0; i < script->count; i++) {
        const struct script_line *line = &script->lines[i];
        struct subject *subject = line->is_accepted && line->item.length > 0
                                      ? find_or_add(forms, line->item.text, line->item.length)
                                      : NULL;
        if (!subject)
            continue;
        subject->progress = is_done ? CHANGED : CHANGING;
        subject->is_outdated |= is_done;
    }
}

void saved_forms_expect(struct saved_forms *forms, const struct script *script)
{
    mark(forms, script, false);
}

void saved_forms_update(struct saved_forms *forms, const struct script *script)
{
    mark(forms, script, true);
    start_round(forms);
}

void saved_forms_take_event(struct saved_forms *forms, const char *line)
{
    size_t length = 0;
    const char *name = reply_is(line, "EVENT outdated") ? reply_field(line, "item", &length) : NULL;
    struct subject *subject = name ? find(forms, name, length) : NULL;
    if (!subject)
        return;
    discard_forms(subject);
    subject->is_outdated = true;
    if (!evtimer_pending(forms->timer, NULL))
        timer_start(forms->timer, forms->next_follow - gateway_now());
}

static void on_restored(void *argument, const char *reply)
{
    struct saved_forms *forms = argument;
    if (reply)
        forms->handlers->restored(forms->context);
}

/* As many at a time as the link can safely hold. */
static void restore_more(void *argument, const char *reply)
{
    struct saved_forms *forms = argument;
    struct subject *subject = forms->next_to_restore;
    if (!reply)
        return;
    for (; subject && link_backlog(forms->link) < LINK_BACKLOG_MAX / 2;
         subject = TAILQ_NEXT(subject, neighbours)) {
        size_t length = 0;
        const char *data = has_form(subject) ? reply_field(subject->kept, "data", &length) : NULL;
        if (data && !link_sendf(forms->link, NULL, NULL, "RESTORE %s %.*s", subject->name,
                                (int)length, data))
            log_warning("%s could not be sent back to jlxd", subject->name);
        subject->is_outdated = true;
        subject->progress = MIN(subject->progress, CHANGED);
    }
    forms->next_to_restore = subject;
    forms->is_restored = !subject;
    start_round(forms);
    link_sendf(forms->link, subject ? restore_more : on_restored, forms, "PING");
}

void saved_forms_restore(struct saved_forms *forms)
{
    forms->next_to_restore = TAILQ_FIRST(&forms->subjects);
    restore_more(forms, "OK");
}

void saved_forms_write(const struct saved_forms *forms, struct evbuffer *out)
{
    const struct subject *subject = TAILQ_FIRST(&forms->subjects);
    for (; subject; subject = TAILQ_NEXT(subject, neighbours))
        if (!reply_says_yes(subject->kept, "owned"))
            evbuffer_add_printf(out, "form item=%s %s\n", subject->name,
                                subject->kept && subject->progress == UNCHANGED ? subject->kept
                                                                                : "");
}

void saved_forms_read(struct saved_forms *forms, const char *line)
{
    size_t length = 0;
    const char *name = reply_field(line, "item", &length);
    struct subject *subject = name ? find_or_add(forms, name, length) : NULL;
    if (subject && !subject->kept)
        subject->kept = strdup(name + length + strspn(name + length, " "));
}

struct saved_forms *saved_forms_new(struct gateway *gateway, struct link *link,
                                    const struct saved_forms_handlers *handlers, void *context)
{
    struct saved_forms *forms = malloc(sizeof *forms);
    if (!forms)
        return NULL;
    *forms = (struct saved_forms){link, handlers, context,
                                  .timer = evtimer_new(gateway->base, follow, forms)};
    TAILQ_INIT(&forms->subjects);
    if (forms->timer)
        return forms;
    free(forms);
    return NULL;
}

void saved_forms_free(struct saved_forms *forms)
{
    if (!forms)
        return;
    for (struct subject *subject = TAILQ_FIRST(&forms->subjects), *next; subject; subject = next) {
        next = TAILQ_NEXT(subject, neighbours);
        forget(forms, subject);
    }
    event_free(forms->timer);
    free(forms);
}
