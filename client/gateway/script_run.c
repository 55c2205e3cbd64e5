#include "client/gateway/script_run.h"

#include <stdlib.h>
#include <string.h>

#include "client/lib/runner.h"
#include "protocol/reply.h"
#include "protocol/util/words.h"

enum { AROUND_SCRIPT = -1 };

/* The purpose of a step is the index of its line. */
struct script_run {
    struct link *link;
    struct script *script;
    const struct script_handlers *handlers;
    void *context;
    struct runner runner;
    struct script_line *quit; /* it ends the script and not the link, so it is answered here */
};

static bool add(struct script_run *run, int index, const char *text, size_t length,
                const struct failure *withheld)
{
    struct step *step = jlx_step_new(text, length, withheld);
    if (!step)
        return false;
    step->purpose = index;
    step->number = index == AROUND_SCRIPT ? 0 : run->script->lines[index].number;
    jlx_runner_add(&run->runner, step);
    return true;
}

static bool is_passed_over(enum verb_id verb)
{
    return verb == VERB_BEGIN || verb == VERB_COMMIT || verb == VERB_QUIET || verb == VERB_SYNC;
}

/*
 * A line that does not parse stays here, as jlxd hangs up on one that looks like HTTP. But jlxd
 * must see a wrong BEGIN, to open a failed batch for it.
 */
static bool add_line(struct script_run *run, int index)
{
    const struct script_line *line = &run->script->lines[index];
    struct command command;
    struct fault fault;
    struct value verb = line_first_word(line->text, line->length);
    if (script_parse(line, &command, &fault)
            ? !run->handlers->admits || run->handlers->admits(run->context, line, &fault)
            : jlx_word_is(verb.text, verb.length, "BEGIN") && script_line_is_fit(line, &fault))
        return add(run, index, line->text, line->length, NULL);
    struct failure refusal;
    jlx_failure_set(&refusal, JLX_ERR_REFUSED, jlx_fault_code_name(fault.code), "%s",
                    fault.message);
    return add(run, index, line->text, line->length, &refusal);
}

struct script_run *script_run_new(struct link *link, struct script *script, const char *begin,
                                  const struct script_handlers *handlers, void *context)
{
    struct script_run *run = malloc(sizeof *run);
    if (!run)
        return NULL;
    *run = (struct script_run){link, script, handlers, .context = context};
    jlx_runner_init(&run->runner);
    run->runner.pace = PACE_LINES; /* which keeps the size of the replies in hand */
    bool is_whole = !begin || add(run, AROUND_SCRIPT, begin, strlen(begin), NULL);
    for (int i = 0; is_whole && i < script->count && !run->quit; i++) {
        if (script->lines[i].verb == VERB_QUIT)
            run->quit = &script->lines[i];
        else if (!begin || !is_passed_over(script->lines[i].verb))
            is_whole = add_line(run, i);
    }
    if (is_whole && (!begin || add(run, AROUND_SCRIPT, "COMMIT", strlen("COMMIT"), NULL)))
        return run;
    script_run_free(run);
    return NULL;
}

void script_run_free(struct script_run *run)
{
    if (!run)
        return;
    link_forget(run->link, run);
    jlx_runner_clear(&run->runner);
    free(run);
}

int script_run_line(const struct script_run *run)
{
    const struct step *step = STAILQ_FIRST(&run->runner.steps);
    return step ? (int)step->number : 0;
}

static void report(struct script_run *run, const struct result *result)
{
    int index = result->step->purpose;
    struct script_line *line = index == AROUND_SCRIPT ? NULL : &run->script->lines[index];
    if (line)
        line->is_accepted = result->status == JLX_OK;
    if (run->handlers->answered(run->context, line, result->reply, result->is_quiet))
        return;
    jlx_runner_clear(&run->runner);
    run->quit = NULL;
}

static void on_reply(void *argument, const char *reply)
{
    struct script_run *run = argument;
    if (!reply)
        return;
    struct result result =
        jlx_runner_answer(&run->runner, reply_is_ok(reply) ? JLX_OK : JLX_ERR_REFUSED, reply);
    report(run, &result);
    script_run_start(run);
}

void script_run_start(struct script_run *run)
{
    struct runner *runner = &run->runner;
    for (struct result result; jlx_runner_answer_here(runner, &result);)
        report(run, &result);
    const char *line = jlx_runner_next(runner);
    if (line) {
        /* If it cannot be sent, the link is lost. */
        link_send(run->link, on_reply, run, line, strlen(line));
        jlx_runner_sent(runner);
        return;
    }
    if (runner->batch.state == BATCH_OPEN || runner->batch.state == BATCH_FAILED)
        link_sendf(run->link, NULL, NULL, "ABORT");
    if (run->quit)
        run->handlers->answered(run->context, run->quit, "OK", runner->is_quiet);
    run->handlers->finished(run->context);
}
