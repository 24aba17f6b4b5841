#include "nek/command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/lobatto.h"

/* Unlike SIG_IGN, a handler is not passed on to the programs that a command starts. */
static void let_pass(int number)
{
    (void)number;
}

/* A result file would otherwise take the number of a closed stream, and get what is printed. Writes
 * to these stand-ins fail. */
static void occupy_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && errno == EBADF)
            (void)open("/dev/null", O_RDONLY);
}

static void end_for_want_of_memory(double bytes)
{
    fprintf(stderr,
            "out of memory when asking for %.0f MB more; use a smaller problem or more machines\n",
            bytes / 1e6);
    exit(LOBATTO_FAILED);
}

void command_begin(void)
{
    lobatto_on_no_memory(end_for_want_of_memory);
    struct sigaction action = {.sa_handler = let_pass, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
    occupy_closed_streams();
}

/* A network file system may report a failure only when a descriptor is closed. */
static bool output_arrived(void)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        return false;
    const int copy = dup(STDOUT_FILENO);
    return copy < 0 || close(copy) == 0;
}

int command_end(const char *name, int status)
{
    if (output_arrived())
        return status;
    fprintf(stderr,
            "%s: the output could not be written, so some of what was printed is lost; check for a "
            "full disk or a closed pipe\n",
            name);
    return status == LOBATTO_OK ? LOBATTO_FAILED : status;
}
