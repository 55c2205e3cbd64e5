/* jlxctl run: sends a script ahead of its replies, through the library's session. */
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "client/jlxctl/actions.h"
#include "client/jlxctl/hidden.h"
#include "client/jlxctl/script_reader.h"
#include "client/lib/private.h"

enum { AHEAD_MAX_BYTES = 256 * 1024 };

enum { OF_SCRIPT, OF_HINT };

struct run {
    struct session *session;
    struct script_reader reader;
    const char *name;
    long line;
    struct drawing drawing;
    bool needs_input, has_read_all, has_quit, is_in_batch, is_stopped;
    enum exit_code code;
};

static void report(struct run *run, long line, enum exit_code code, const char *problem)
{
    char place[PATH_MAX + 32];
    snprintf(place, sizeof place, "%s:%ld", run->name, line);
    run->code = MAX(run->code, code);
    complain_at(code, line > 0 ? place : run->name, problem);
}

static void give_up(struct run *run, const char *problem)
{
    report(run, 0, EXIT_ERR, problem);
    run->is_stopped = true;
}

static void add(struct run *run, int purpose, const char *line, const struct failure *withheld)
{
    struct step *step = jlx_step_new(line, strlen(line), withheld);
    if (!step) {
        give_up(run, "out of memory");
        return;
    }
    step->number = run->line;
    step->purpose = purpose;
    jlx_runner_add(&run->session->runner, step);
}

/* A line that does not parse is left for the daemon to refuse. */
static void add_line(struct run *run, const char *line)
{
    struct failure unfit;
    struct command command;
    struct fault fault;
    if (!jlx_line_is_fit(line, strlen(line), &unfit)) {
        unfit.status = JLX_ERR_REFUSED;
        add(run, OF_SCRIPT, line, &unfit);
        return;
    }
    line = jlx_line_trimmed(line);
    bool is_parsed = *line && command_parse(line, strlen(line), &command, &fault);
    /* An editor that saves a GBK script as Unicode converts its text and leaves this line. */
    if (is_parsed && command.verb == VERB_ENCODING && run->reader.is_unicode)
        line = "ENCODING utf-8";
    run->has_quit = is_parsed && command.verb == VERB_QUIT;
    if (*line && !run->has_quit)
        add(run, OF_SCRIPT, line, NULL);
    if (is_parsed)
        drawing_follow(&run->drawing, &command);
}

static void add_ending(struct run *run)
{
    const struct session *session = run->session;
    run->has_read_all = true;
    /* It travels with the last lines, and is not worth a new connection. */
    if (*run->drawing.layer && (session->runner.size > 0 || session->core->state == CORE_UP))
        add(run, OF_HINT, "LAYERS", NULL);
    if (run->has_quit)
        add(run, OF_SCRIPT, "QUIT", NULL);
}

/* Adds the lines that are at hand. False if there were none. */
static bool read_ahead(struct run *run)
{
    const struct runner *runner = &run->session->runner;
    size_t before = runner->size;
    while (!run->has_read_all && !run->is_stopped && runner->size < AHEAD_MAX_BYTES) {
        const char *line = NULL;
        struct fault fault;
        struct failure refusal;
        enum script_piece piece = script_reader_next(&run->reader, &line, &fault);
        run->needs_input = piece == SCRIPT_NEEDS_INPUT;
        if (run->needs_input)
            break;
        run->line++;
        if (piece == SCRIPT_LINE) {
            add_line(run, line);
        } else if (piece == SCRIPT_BAD_LINE) {
            jlx_failure_set(&refusal, JLX_ERR_REFUSED, "invalid", "%s", fault.message);
            add(run, OF_SCRIPT, "", &refusal);
        }
        if (piece == SCRIPT_END || run->has_quit)
            add_ending(run);
    }
    return runner->size > before;
}

static void take_result(struct run *run, const struct result *result)
{
    const struct step *step = result->step;
    /* QUIT forgets a batch that is open, but that is still an error. */
    enum batch_state state =
        step->verb == VERB_QUIT ? result->before : run->session->runner.batch.state;
    run->is_in_batch = state != BATCH_NONE;
    if (step->purpose == OF_HINT) {
        if (run->code == EXIT_OK && !run->is_in_batch)
            hint_if_listed_hidden(result->reply, run->drawing.layer);
    } else if (result->status == JLX_OK) {
        print_reply_text(result->reply);
        run->is_stopped = fflush(stdout) != 0;
    } else if (step->withheld_status != JLX_OK) {
        report(run, step->number, EXIT_ERR, jlx_failure_message(result->reply));
    } else {
        enum exit_code code = exit_code_of(result->status);
        report(run, step->number, code, explanation_of(result->status, result->reply));
        /* These would only repeat on each line. */
        run->is_stopped = code != EXIT_ERR || reply_is(result->reply, "ERR auth");
    }
}

static void take_results(struct run *run)
{
    struct result result;
    for (enum news news;
         !run->is_stopped && (news = jlx_session_take(run->session, &result)) != NEWS_NOTHING;)
        if (news == NEWS_RESULT)
            take_result(run, &result);
}

static void follow(struct run *run)
{
    struct core *core = run->session->core;
    for (;;) {
        /* Before more lines, so that they do not go to a daemon that has stopped meanwhile. */
        bool has_read = jlx_core_work(core);
        take_results(run);
        if (has_read && core->unanswered == 0 && !run->is_stopped)
            continue;
        while (read_ahead(run))
            take_results(run);
        bool is_idle = STAILQ_EMPTY(&run->session->runner.steps);
        if (run->is_stopped || (run->has_read_all && is_idle))
            return;
        bool wants_input = run->needs_input && !run->has_read_all;
        if (jlx_core_wait(core, wants_input ? fileno(run->reader.stream) : -1, NEVER) &&
            !script_reader_fill(&run->reader))
            give_up(run, strerror(errno));
    }
}

enum exit_code run_script(struct jlx *jlx, const struct invocation *invocation)
{
    const char *path = invocation->words[0];
    bool is_stdin = strcmp(path, "-") == 0;
    FILE *stream = is_stdin ? stdin : fopen(path, "rbe");
    if (!stream)
        return complain_at(EXIT_ERR, path, strerror(errno));
    struct run run = {.session = &jlx->session, .name = is_stdin ? "stdin" : path};
    run.session->runs_script = run.session->times_each_reply = true;
    struct fault fault;
    if (script_reader_open(&run.reader, stream, &fault))
        follow(&run);
    else
        give_up(&run, fault.message);
    script_reader_close(&run.reader);
    if (run.is_in_batch && !run.is_stopped)
        report(&run, run.session->runner.batch.begin_number, EXIT_ERR,
               "this BEGIN has no COMMIT, so nothing after it was drawn");
    return run.code;
}
