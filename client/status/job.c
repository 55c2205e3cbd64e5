#include "client/status/job.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { EXIT_CANNOT_RUN = 127 };

static _Noreturn void become(const char *command, int output)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGPIPE, SIG_DFL); /* systemd starts services with it ignored */
    int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (nothing >= 0 && setpgid(0, 0) == 0 && dup2(output, STDOUT_FILENO) >= 0 &&
        dup2(nothing, STDIN_FILENO) >= 0)
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    _exit(EXIT_CANNOT_RUN);
}

void job_start(struct job *job, const char *command, int64_t now)
{
    *job = (struct job){.pipe = -1, .deadline = now + JOB_TIMEOUT_MS};
    int ends[2] = {-1, -1};
    pid_t process = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (process == 0)
        become(command, ends[1]);
    if (process < 0) {
        snprintf(job->problem, sizeof job->problem, "cannot start: %s", strerror(errno));
    } else {
        setpgid(process, process); /* in case it is stopped before it has run at all */
        job->process = process;
        job->pipe = ends[0];
        fcntl(job->pipe, F_SETFL, O_NONBLOCK);
    }
    for (int i = process > 0; i < 2 && ends[i] >= 0; i++)
        close(ends[i]);
}

static void close_pipe(struct job *job)
{
    if (job->pipe >= 0)
        close(job->pipe);
    job->pipe = -1;
}

static void take_output(struct job *job)
{
    struct job_output *output = &job->output;
    char chunk[1024];
    ssize_t size = -1;
    while (job->pipe >= 0 && !output->is_cut && (size = read(job->pipe, chunk, sizeof chunk)) > 0) {
        for (ssize_t i = 0; i < size && !output->is_cut; i++) {
            output->is_cut = output->size == JOB_OUTPUT_BYTES;
            if (!output->is_cut)
                output->text[output->size++] = (char)(chunk[i] ? chunk[i] : ' ');
        }
    }
    if (size == 0)
        close_pipe(job);
    char *last_line_end = output->is_cut ? strrchr(output->text, '\n') : NULL;
    if (last_line_end)
        last_line_end[1] = '\0';
}

bool job_step(struct job *job, int64_t now)
{
    if (job->process == 0)
        return true;
    /* It is not reaped yet, so that its number stays its own until the group is killed. */
    siginfo_t end = {0};
    waitid(P_PID, (id_t)job->process, &end, WEXITED | WNOHANG | WNOWAIT);
    take_output(job);
    if (job->output.is_cut)
        job->problem[0] = '\0';
    else if (end.si_pid == 0 && now < job->deadline)
        return false;
    else if (end.si_pid == 0)
        snprintf(job->problem, sizeof job->problem, "took over %d seconds", JOB_TIMEOUT_MS / 1000);
    else if (end.si_code != CLD_EXITED || end.si_status != 0)
        snprintf(job->problem, sizeof job->problem, "ended with %s %d",
                 end.si_code == CLD_EXITED ? "status" : "signal", end.si_status);
    job_stop(job);
    return true;
}

void job_stop(struct job *job)
{
    if (job->process == 0)
        return;
    close_pipe(job);
    kill(-job->process, SIGKILL);
    waitpid(job->process, NULL, 0);
    job->process = 0;
}
