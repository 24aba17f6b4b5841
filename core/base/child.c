#include "base/child.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/program.h"
#include "base/read_list.h"

extern char **environ;

/* With these, a child would take itself for the rank that a launcher made of its parent. */
static bool is_withheld(const char *entry)
{
    static const char *const marks[] = {"OMPI_COMM_WORLD_",
                                        "OMPI_UNIVERSE_SIZE=",
                                        "OMPI_APP_CTX_",
                                        "OMPI_NUM_APP_CTX=",
                                        "OMPI_FIRST_RANKS=",
                                        "OMPI_ARGV=",
                                        "OMPI_COMMAND=",
                                        "OMPI_FILE_LOCATION=",
                                        "OMPI_MCA_ess",
                                        "OMPI_MCA_pmix=",
                                        "OMPI_MCA_orte_",
                                        "OMPI_MCA_initial_wdir=",
                                        "PRTE_LAUNCHED=",
                                        "PMI_",
                                        "PMIX_",
                                        "MV2_COMM_WORLD_",
                                        "PALS_",
                                        "HYDI_",
                                        "MPI_LOCAL"};
    bool withheld = false;
    for (int k = 0; k < COUNT_OF(marks); k++)
        withheld |= strncmp(entry, marks[k], strlen(marks[k])) == 0;
    return withheld;
}

static bool is_launched(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_RANK") || getenv("PMIX_RANK") ||
           getenv("MV2_COMM_WORLD_SIZE") || getenv("PALS_RANKID");
}

StringList child_environment(void)
{
    StringList entries = {0};
    const bool launched = is_launched();
    for (char **entry = environ; *entry; entry++)
        if (!(launched && is_withheld(*entry)) &&
            strncmp(*entry, READ_LIST_VARIABLE "=", strlen(READ_LIST_VARIABLE "=")) != 0)
            string_list_add(&entries, string_copy(*entry));
    return entries;
}

/* Returns 0, or why it could not be started. */
static int start(char *const *words, FILE *complaints, pid_t *child)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, fileno(complaints), STDERR_FILENO);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    StringList environment = child_environment();
    string_list_add(&environment, NULL);
    char *program = program_find(words[0]);
    const int cause = posix_spawnp(child, program, &files, NULL, words, environment.items);
    free(program);
    string_list_clear(&environment);
    posix_spawn_file_actions_destroy(&files);
    return cause;
}

static bool await(const char *name, pid_t child, FILE *complaints, Error *error)
{
    int ending = 0;
    while (waitpid(child, &ending, 0) < 0)
        if (errno != EINTR)
            return error_failure(error, "%s could not be followed (%s)", name, strerror(errno));
    if (WIFSIGNALED(ending))
        return error_failure(error, "%s was ended by signal %d", name, WTERMSIG(ending));
    if (WEXITSTATUS(ending) == STATUS_OK)
        return true;
    rewind(complaints);
    size_t length = fread(error->message, 1, sizeof error->message - 1, complaints);
    while (length > 0 && error->message[length - 1] == '\n')
        length--;
    error->message[length] = '\0';
    error->status = WEXITSTATUS(ending) == STATUS_BAD_INPUT ? STATUS_BAD_INPUT : STATUS_FAILED;
    return false;
}

bool child_run(char *const *words, Error *error)
{
    FILE *complaints = tmpfile();
    if (!complaints)
        return error_failure(error, "no temporary file can be made (%s)", strerror(errno));
    pid_t child = 0;
    const int cause = start(words, complaints, &child);
    const bool done = cause == 0 ? await(words[0], child, complaints, error)
                                 : error_failure(error, "%s could not be started (%s)", words[0],
                                                 strerror(cause));
    fclose(complaints);
    return done;
}
