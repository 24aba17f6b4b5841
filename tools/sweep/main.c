/* neksweep: solves a session for many values of its parameters. */
#include <string.h>

#include "base/memory.h"
#include "base/program.h"
#include "nek/command.h"
#include "tools/sweep/sweep.h"

static const char HELP[] =
    "usage: neksweep NAME KEY=VALUES... [--set KEY=VALUE]... [-j RUNS] [-n RANKS] [-o FOLDER]\n"
    "                [--chain] [--fresh] [--strict]\n"
    "\n"
    "Solves the session NAME for every combination of the values, each in a folder of its own, "
    "and\n"
    "gathers the final probe and integral values in FOLDER/summary.csv, which post can plot.\n"
    "Repeat the command to resume: runs that are finished and unchanged are not made again.\n"
    "\n"
    "  KEY=VALUES       any key of nek --set, with values and ranges split by commas:\n"
    "                   VISCOS=1/40,1/100  NORDER=5:9  BETAG=0:1:0.25  DT=-0.04:-0.005:x0.5\n"
    "                   Sweeping NORDER adds a convergence table\n"
    "  --set KEY=VALUE  the same value in every run\n"
    "  -j RUNS          how many at a time; as many as the free cores allow unless given\n"
    "  -n RANKS         MPI ranks for each run\n"
    "  -o FOLDER        where the runs go; NAME-KEY in the current folder unless given\n"
    "  --chain          start each run from the result for the last key's previous value\n"
    "  --fresh          make finished runs again\n"
    "  --strict         end with status 1 if any result is doubtful\n"
    "  --help, --version\n"
    "\n"
    "Exit status: 0 all done, 1 a run failed or the sweep was interrupted, 2 bad usage or input.\n";

static bool read_folder(Sweep *sweep, const char *name, Error *error)
{
    size_t length = strlen(name);
    while (length > 1 && name[length - 1] == '/')
        length--;
    free(sweep->folder);
    sweep->folder = string_format("%.*s", (int)length, name);
    return length > 0 || error_input(error, "-o", 0, "no folder is named; write -o FOLDER");
}

static bool read_argument(Sweep *sweep, int count, char **arguments, int *at, Error *error)
{
    enum { MOST_RANKS = 1 << 20 };
    const char *word = arguments[*at], *value = NULL;
    if (program_option(count, arguments, at, "--set", &value))
        return sweep_add_key(sweep, value, true, error);
    if (program_option(count, arguments, at, "-j", &value))
        return program_count("-j", value, 1, MAX_RUNS, &sweep->jobs, error);
    if (program_option(count, arguments, at, "-n", &value))
        return program_count("-n", value, 1, MOST_RANKS, &sweep->ranks, error);
    if (program_option(count, arguments, at, "-o", &value))
        return read_folder(sweep, value, error);
    if (strcmp(word, "--chain") == 0)
        sweep->chain = true;
    else if (strcmp(word, "--fresh") == 0)
        sweep->fresh = true;
    else if (strcmp(word, "--strict") == 0)
        sweep->strict = true;
    else if (strcmp(word, "--continue") == 0)
        return error_input(error, "neksweep", 0,
                           "there is no option --continue; to resume, repeat the command, and to "
                           "start each run from the one before, use --chain");
    else if (*word == '-')
        return error_input(error, "neksweep", 0, "there is no option %s; see neksweep --help",
                           word);
    else if (sweep->name)
        return sweep_add_key(sweep, word, false, error);
    else
        sweep->name = word;
    return true;
}

static bool read_arguments(Sweep *sweep, int count, char **arguments, Error *error)
{
    for (int at = 1; at < count; at++)
        if (!read_argument(sweep, count, arguments, &at, error))
            return false;
    for (int k = 0; k < sweep->key_count; k++)
        if (!sweep->keys[k].fixed)
            return true;
    return error_input(error, "neksweep", 0,
                       "a session and a key to sweep are needed; use neksweep NAME KEY=V1,V2, or "
                       "see neksweep --help");
}

static void sweep_clear(Sweep *sweep)
{
    for (int k = 0; k < sweep->run_count; k++) {
        Run *run = &sweep->runs[k];
        if (run->errors)
            fclose(run->errors);
        free(run->label);
        free(run->folder);
        free(run->stem);
        free(run->numbers);
        free(run->complaint);
        free(run->stale);
        free(run->results);
        string_list_clear(&run->warnings);
    }
    for (int k = 0; k < sweep->key_count; k++) {
        free(sweep->keys[k].name);
        string_list_clear(&sweep->keys[k].values);
    }
    string_list_clear(&sweep->columns);
    free(sweep->runs);
    free(sweep->keys);
    free(sweep->folder);
}

int main(int count, char **arguments)
{
    Error error = {0};
    Sweep sweep = {.ranks = 1};
    bool ok = true;
    command_begin();
    if (!program_describe(count, arguments, "neksweep", HELP))
        ok = read_arguments(&sweep, count, arguments, &error) && sweep_plan(&sweep, &error) &&
             sweep_run(&sweep, &error);
    (void)fflush(stdout);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    sweep_clear(&sweep);
    return command_end("neksweep", ok ? STATUS_OK : (int)error.status);
}
