#include "client/lib/runner.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "client/lib/scan.h"

void jlx_failure_set(struct failure *failure, int status, const char *code, const char *format, ...)
{
    char text[sizeof failure->text]; /* the arguments may point into the old one */
    size_t length = (size_t)snprintf(text, sizeof text, "ERR %s ", code);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + length, sizeof text - length, format, arguments);
    va_end(arguments);
    failure->status = status;
    memcpy(failure->text, text, strlen(text) + 1);
}

void jlx_failure_own(struct failure *failure, int status, const char *message)
{
    static const char *const codes[] = {
        [-JLX_ERR_INVALID] = "invalid", [-JLX_ERR_UNREACHABLE] = "unreachable",
        [-JLX_ERR_LOST] = "lost",       [-JLX_ERR_TIMEOUT] = "timeout",
        [-JLX_ERR_MEMORY] = "memory",
    };
    jlx_failure_set(failure, status, codes[-status], "%s", message);
}

/* Only LF ends a line, but a CR just before it would count as part of the ending. */
bool jlx_line_is_fit(const char *line, size_t length, struct failure *why_not)
{
    if (length > LINE_MAX_BYTES)
        jlx_failure_set(why_not, JLX_ERR_INVALID, "invalid",
                        "the line is over the limit of %d bytes", LINE_MAX_BYTES);
    else if (memchr(line, '\n', length) || (length > 0 && line[length - 1] == '\r'))
        jlx_failure_own(why_not, JLX_ERR_INVALID, "a command is one line, with no line break");
    else
        return true;
    return false;
}

const char *jlx_line_trimmed(const char *line)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    line = first_word(line).text;
    while (strncmp(line, byte_order_mark, strlen(byte_order_mark)) == 0)
        line = first_word(line + strlen(byte_order_mark)).text;
    return line[0] == '#' ? "" : line;
}

const char *jlx_failure_message(const char *text)
{
    return next_word(next_word(first_word(text))).text;
}

/* The table of protocol/verbs.c would bring the whole parser into the library. */
static const struct {
    const char *name;
    enum verb_kind kind;
} known_verbs[] = {
#define VERB(name, handler, kind, ...) {#name, KIND_##kind},
#include "protocol/verbs.def"
    {"", KIND_DRAWS},
};

enum verb_id jlx_verb_of(const char *line)
{
    struct word name = first_word(line);
    int verb = 0;
    while (verb < VERB_COUNT && !word_is(name, known_verbs[verb].name))
        verb++;
    return (enum verb_id)verb;
}

static bool is_bare(const char *line)
{
    return next_word(first_word(line)).length == 0;
}

struct step *jlx_step_new(const char *line, size_t length, const struct failure *withheld)
{
    char start[NAME_MAX_BYTES] = ""; /* enough to tell the verb of a line that is unfit to send */
    if (withheld) {
        memcpy(start, line, length < sizeof start ? length : sizeof start - 1);
        start[strcspn(start, "\r\n")] = '\0';
        line = withheld->text;
        length = strlen(line);
    }
    struct step *step = malloc(sizeof *step + length + 1);
    if (!step)
        return NULL;
    *step = (struct step){.withheld_status = withheld ? withheld->status : JLX_OK,
                          .size = sizeof *step + length};
    memcpy(step->text, line, length);
    step->text[length] = '\0';
    step->verb = jlx_verb_of(withheld ? start : step->text);
    step->kind = known_verbs[step->verb].kind;
    if (step->kind == KIND_SETS && is_bare(step->text))
        step->kind = KIND_ASKS;
    step->ends_batch =
        !withheld && (step->verb == VERB_COMMIT || step->verb == VERB_ABORT) && is_bare(step->text);
    return step;
}

void jlx_runner_init(struct runner *runner)
{
    *runner = (struct runner){0};
    STAILQ_INIT(&runner->steps);
}

/* The step lasts until the next one is taken. */
static const struct step *take_oldest(struct runner *runner)
{
    free(runner->finished);
    struct step *step = runner->finished = STAILQ_FIRST(&runner->steps);
    STAILQ_REMOVE_HEAD(&runner->steps, next);
    runner->size -= step->size;
    runner->count--;
    if (step == runner->unsent)
        runner->unsent = STAILQ_FIRST(&runner->steps);
    else if (--runner->unanswered == 0)
        runner->is_waiting = false;
    return step;
}

void jlx_runner_clear(struct runner *runner)
{
    while (!STAILQ_EMPTY(&runner->steps))
        take_oldest(runner);
    free(runner->finished);
    runner->finished = NULL;
}

void jlx_runner_add(struct runner *runner, struct step *step)
{
    STAILQ_INSERT_TAIL(&runner->steps, step, next);
    runner->size += step->size;
    runner->count++;
    if (!runner->unsent)
        runner->unsent = step;
}

void jlx_runner_add_all(struct runner *runner, struct steps *steps)
{
    for (struct step *step; (step = STAILQ_FIRST(steps));) {
        STAILQ_REMOVE_HEAD(steps, next);
        jlx_runner_add(runner, step);
    }
}

static bool asks_for_strict(const char *begin)
{
    static const char key[] = "strict=";
    bool is_strict = false;
    for (struct word word = first_word(begin); word.length > 0; word = next_word(word))
        if (word.length > strlen(key) && jlx_word_is(word.text, strlen(key), key))
            jlx_word_to_switch(word.text + strlen(key), word.length - strlen(key), &is_strict);
    return is_strict;
}

/* Whether it is a sound QUIET, and then what it asks for. */
static bool read_quiet(const struct step *step, bool *is_quiet)
{
    if (step->verb != VERB_QUIET)
        return false;
    struct word argument = next_word(first_word(step->text));
    return next_word(argument).length == 0 &&
           jlx_word_to_switch(argument.text, argument.length, is_quiet);
}

/* The daemon would commit it, as it never saw the line that is missing. */
static bool is_spoilt(const struct batch_course *batch, const struct step *step)
{
    return step->ends_batch && step->verb == VERB_COMMIT && batch->state == BATCH_OPEN &&
           batch->is_strict && batch->withheld > 0;
}

static bool is_answered_here(const struct runner *runner, const struct step *step)
{
    if (step->withheld_status != JLX_OK)
        return true;
    if (runner->batch.state == BATCH_LOST)
        return step->verb != VERB_BEGIN && step->verb != VERB_QUIT;
    if (runner->batch.state != BATCH_DONE)
        return false;
    return step->kind == KIND_DRAWS || step->kind == KIND_SETS || step->verb == VERB_BEGIN ||
           step->ends_batch;
}

/* Whether what to do with it depends on replies that may be still to come. */
static bool needs_earlier_replies(const struct runner *runner, const struct step *step)
{
    if (runner->batch.state == BATCH_LOST || runner->batch.state == BATCH_DONE)
        return true;
    if (runner->pace == PACE_LINES || is_spoilt(&runner->batch, step))
        return true;
    /* LAYERS changes nothing, and jlxctl ends each script with it. */
    if (runner->pace == PACE_FREE || step->verb == VERB_LAYERS)
        return false;
    return !runner->is_ahead_in_batch || (step->ends_batch && !runner->is_ahead_strict);
}

const char *jlx_runner_next(const struct runner *runner)
{
    const struct step *step = runner->unsent;
    if (!step || runner->is_waiting || is_answered_here(runner, step) ||
        (runner->unanswered > 0 && needs_earlier_replies(runner, step)))
        return NULL;
    /* The wire never goes quiet: without its OK, a line would have no result. */
    if (read_quiet(step, &(bool){false}))
        return "QUIET off";
    return is_spoilt(&runner->batch, step) ? "ABORT" : step->text;
}

/* Any other BEGIN may be refused for its options, or be done already. */
static bool is_usual_begin(const char *begin)
{
    struct word option = next_word(first_word(begin));
    return option.length == 0 || (word_is(option, "strict=yes") && next_word(option).length == 0);
}

void jlx_runner_sent(struct runner *runner)
{
    const struct step *step = runner->unsent;
    runner->unsent = STAILQ_NEXT(step, next);
    if (runner->unanswered++ == 0) {
        runner->is_ahead_in_batch = runner->batch.state == BATCH_OPEN;
        runner->is_ahead_strict = runner->batch.is_strict;
    }
    if (step->verb == VERB_BEGIN && !runner->is_ahead_in_batch)
        runner->is_ahead_strict = asks_for_strict(step->text);
    if (step->verb == VERB_BEGIN || step->ends_batch)
        runner->is_ahead_in_batch = !step->ends_batch;
    runner->is_waiting = step->verb == VERB_AUTH || step->verb == VERB_QUIT ||
                         (step->verb == VERB_BEGIN && !is_usual_begin(step->text));
}

void jlx_runner_lose_batch(struct runner *runner, int status, const char *cause)
{
    runner->batch.state = BATCH_LOST;
    jlx_failure_set(&runner->batch.loss, status, status == JLX_ERR_LOST ? "lost" : "state",
                    "none of the batch is drawn: %s", jlx_failure_message(cause));
}

static void begin_batch(struct runner *runner, const struct result *result, bool was_sent)
{
    const struct step *step = result->step;
    struct batch_course *batch = &runner->batch;
    *batch = (struct batch_course){.is_strict = was_sent && asks_for_strict(step->text),
                                   .begin_number = step->number};
    if (result->status == JLX_OK && strstr(result->reply, " done=yes"))
        batch->state = step->is_done_left_to_caller ? BATCH_NONE : BATCH_DONE;
    else if (result->status == JLX_OK)
        batch->state = BATCH_OPEN;
    else if (result->status == JLX_ERR_REFUSED && was_sent)
        batch->state = BATCH_FAILED;
    else
        jlx_runner_lose_batch(
            runner, step->withheld_status == JLX_ERR_REFUSED ? JLX_ERR_REFUSED : JLX_ERR_LOST,
            result->reply);
}

/* The daemon knows neither the withheld lines nor the numbers that lines have in their script. */
static void complete_commit(struct runner *runner, struct result *result)
{
    const struct batch_course *batch = &runner->batch;
    struct failure *own = &runner->own_reply;
    bool is_numbered = batch->first_failure_number > 0;
    bool has_failed =
        batch->first_failure.status != JLX_OK && (batch->is_strict || batch->state == BATCH_FAILED);
    if ((result->status == JLX_OK && is_spoilt(batch, result->step)) ||
        (result->status == JLX_ERR_REFUSED && has_failed && is_numbered)) {
        jlx_failure_set(
            own, JLX_ERR_REFUSED, "state", "nothing was drawn, as line %ld%s was refused: %s",
            is_numbered ? batch->first_failure_number : batch->first_failure_line,
            is_numbered ? "" : " after BEGIN", batch->first_failure.text + strlen("ERR "));
        result->status = own->status;
        result->reply = own->text;
    } else if (result->status == JLX_OK && batch->withheld > 0) {
        const char *counted = strstr(result->reply, " refused=");
        long count = counted ? strtol(counted + strlen(" refused="), NULL, 10) : 0;
        snprintf(own->text, sizeof own->text, "OK refused=%ld", count + batch->withheld);
        result->reply = own->text;
    }
}

static void follow_batch(struct runner *runner, struct result *result, bool was_sent)
{
    const struct step *step = result->step;
    struct batch_course *batch = &runner->batch;
    bool begins = step->verb == VERB_BEGIN && batch->state != BATCH_OPEN &&
                  batch->state != BATCH_DONE && (was_sent || batch->state != BATCH_FAILED);
    if (begins)
        begin_batch(runner, result, was_sent);
    if (batch->state == BATCH_NONE)
        return;
    batch->lines += !begins;
    batch->withheld += step->withheld_status != JLX_OK;
    if (step->ends_batch) {
        if (step->verb == VERB_COMMIT && was_sent)
            complete_commit(runner, result);
        batch->state = BATCH_NONE;
    } else if (result->status != JLX_OK && batch->first_failure.status == JLX_OK) {
        batch->first_failure.status = result->status;
        snprintf(batch->first_failure.text, sizeof batch->first_failure.text, "%s", result->reply);
        batch->first_failure_line = batch->lines;
        batch->first_failure_number = step->number;
    }
}

struct result jlx_runner_answer(struct runner *runner, int status, const char *reply)
{
    bool was_sent = runner->unanswered > 0;
    struct result result = {take_oldest(runner), status, reply, .before = runner->batch.state};
    follow_batch(runner, &result, was_sent);
    if (status == JLX_OK)
        read_quiet(result.step, &runner->is_quiet);
    result.is_quiet = runner->is_quiet && strcmp(result.reply, "OK") == 0 &&
                      known_verbs[result.step->verb].kind != KIND_ASKS;
    return result;
}

bool jlx_runner_answer_here(struct runner *runner, struct result *result)
{
    const struct step *step = runner->unsent;
    const struct batch_course *batch = &runner->batch;
    if (!step || runner->unanswered > 0 || !is_answered_here(runner, step))
        return false;
    if (step->withheld_status != JLX_OK)
        *result = jlx_runner_answer(runner, step->withheld_status, step->text);
    else if (batch->state == BATCH_LOST && !(step->ends_batch && step->verb == VERB_ABORT))
        *result = jlx_runner_answer(runner, batch->loss.status, batch->loss.text);
    else
        *result = jlx_runner_answer(runner, JLX_OK, "OK");
    result->is_skipped = result->before == BATCH_DONE;
    return true;
}
