#include "daemon/common/input/currents/process.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/common/input/helper_path.h"

enum {
    /* The helper speaks after every read, and a small computer unpacks any chunk in less. */
    SILENCE_SECONDS_MAX = 10,
    CANCEL_CHECK_MILLISECONDS = 100,
    /* A process that waits on a dead disk cannot be killed, and must not hold up its caller. */
    REAP_MILLISECONDS_MAX = 2000,
    EXIT_CANNOT_LOAD = 127, /* from the dynamic linker */
};

static int spawn(pid_t *id, char *program, int file, int socket)
{
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    char protocol[] = FORECAST_PROTOCOL;
    char *arguments[] = {program, protocol, NULL};
    failure = posix_spawn_file_actions_adddup2(&actions, file, STDIN_FILENO);
    if (!failure)
        failure = posix_spawn_file_actions_adddup2(&actions, socket, STDOUT_FILENO);
    if (!failure)
        failure = posix_spawn(id, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

bool process_start(struct forecast_process *process, int file, const struct forecast_order *order,
                   const atomic_bool *cancel, struct error *error)
{
    char program[PATH_MAX];
    if (!helper_path_find(FORECAST_HELPER, program))
        return error_set(
            error, ERROR_BAD_FILE,
            "a forecast needs the program " FORECAST_HELPER ", which is missing: "
            "install libnetcdf-dev and libudunits2-dev, then build and install Evoron again");
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return error_set(error, ERROR_SYSTEM, "cannot run %s: %s", program, strerror(errno));
    *process = (struct forecast_process){.socket = ends[0], .cancel = cancel};

    /* An empty socket has room for the order, so it can be left there beforehand. */
    int failure = send(ends[0], order, sizeof *order, MSG_NOSIGNAL) < 0
                      ? errno
                      : spawn(&process->id, program, file, ends[1]);
    close(ends[1]);
    if (!failure)
        return true;
    close(ends[0]);
    return error_set(error, ERROR_SYSTEM, "cannot run %s: %s", program, strerror(failure));
}

/* Whether its status could be had. */
static bool reap(struct forecast_process *process, int *status)
{
    for (int waited = 0; waited < REAP_MILLISECONDS_MAX; waited++) {
        pid_t reaped = waitpid(process->id, status, WNOHANG);
        if (reaped != 0) {
            process->id = 0;
            return reaped > 0;
        }
        poll(NULL, 0, 1);
    }
    return false;
}

static bool explain_end(struct forecast_process *process, struct error *error)
{
    int status = 0;
    bool is_known = reap(process, &status);
    if (is_known && WIFSIGNALED(status))
        return error_set(error, ERROR_BAD_FILE, FORECAST_HELPER " died on it (%s): %s",
                         strsignal(WTERMSIG(status)),
                         WTERMSIG(status) == SIGKILL ? "memory may have run out"
                                                     : "the file may be damaged");
    if (is_known && WEXITSTATUS(status) == EXIT_CANNOT_LOAD)
        return error_set(error, ERROR_SYSTEM,
                         FORECAST_HELPER " cannot load its libraries: install libnetcdf, libhdf5, "
                                         "libeccodes, libproj and libudunits2");
    if (is_known && WEXITSTATUS(status) == FORECAST_EXIT_USAGE)
        return error_set(error, ERROR_SYSTEM,
                         FORECAST_HELPER " is of another version: restart this program");
    return error_set(error, ERROR_BAD_FILE,
                     FORECAST_HELPER " stopped before it had answered: the file may be damaged");
}

static bool await_bytes(const struct forecast_process *process, struct error *error)
{
    struct pollfd readable = {.fd = process->socket, .events = POLLIN};
    for (int waited = 0; waited < SILENCE_SECONDS_MAX * 1000;) {
        if (process->cancel && atomic_load(process->cancel))
            return error_set(error, ERROR_SYSTEM, "reading it was called off");
        int ready = poll(&readable, 1, CANCEL_CHECK_MILLISECONDS);
        if (ready > 0)
            return true;
        waited += ready == 0 ? CANCEL_CHECK_MILLISECONDS : 1;
    }
    return error_set(error, ERROR_BAD_FILE,
                     "reading it made no progress for %d s: the file may be damaged, or its disk "
                     "may not be answering",
                     SILENCE_SECONDS_MAX);
}

static bool receive(void *context, void *data, size_t size, struct error *error)
{
    struct forecast_process *process = context;
    for (size_t done = 0; done < size;) {
        if (!await_bytes(process, error))
            return false;
        ssize_t count = recv(process->socket, (char *)data + done, size - done, 0);
        if (count > 0)
            done += (size_t)count;
        else if (count == 0 || errno != EINTR)
            return explain_end(process, error);
    }
    return true;
}

struct answer_source process_source(struct forecast_process *process)
{
    return (struct answer_source){receive, process};
}

void process_end(struct forecast_process *process)
{
    close(process->socket);
    if (process->id == 0)
        return;
    kill(process->id, SIGKILL);
    reap(process, &(int){0});
}
