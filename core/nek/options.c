#include "nek/options.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_RANKS = 1 << 24, CHECKPOINT_SECONDS = 600 };

void options_print_help(FILE *stream)
{
    fputs(
        "usage: nek NAME [run|compile] [-n RANKS] [--set KEY=VALUE]... [--check] [--continue]\n"
        "           [--strict] [--residuals]\n"
        "\n"
        "Solves the session NAME.rea. NAME may be cavity, cavity.rea or runs/cavity; the results\n"
        "go beside the .rea. A Nek5000 NAME.par serves in its place.\n"
        "\n"
        "A user file, NAME.user.c, NAME.user or NAME.usr, is compiled when it has changed; after\n"
        "the word run never, and after compile always. --check runs it only after one of these.\n"
        "\n"
        "  -n RANKS         solve on this many MPI ranks; mpiexec -n RANKS nek NAME works too\n"
        "  -n auto          choose that number from the machine's cores and the size of the mesh\n"
        "  --set KEY=VALUE  override a parameter (VISCOS=0.01, NORDER=9, p93=20), a switch\n"
        "                   (IFSPLIT=T) or a named constant\n"
        "  --check          check the session and describe it, but solve nothing\n"
        "  --continue       go on from the last checkpoint, on any number of ranks\n"
        "  --strict         end with status 1 if the result is doubtful\n"
        "  --residuals      in an unsteady run, print how fast each field is changing\n"
        "  --checkpoint SECONDS  the longest time between checkpoints (600; 0 for no limit)\n"
        "  --help           show this\n"
        "  --version        show the version\n"
        "\n"
        "Results:\n"
        "  NAME.fld         the latest state, complete; a restart reads this\n"
        "  NAME.nek5000     the index of the dumps NAME0.f00001..., for ParaView and VisIt\n"
        "  NAME.his         the history points and probes, a row per step\n"
        "  NAME.json        the summary: the verdict, balances, last values and settings\n"
        "  NAME.chk         the checkpoint, written at each dump; NAME.chk~ is the one before\n"
        "  NAME.old/        the results of the run before\n"
        "  NAME.unfinished/ the same, if that run failed or was stopped\n"
        "\n"
        "Ctrl-C, SIGTERM or making the file NAME.stop writes a checkpoint and stops the run.\n"
        "SIGUSR1 writes one and goes on.\n"
        "\n"
        "Exit status: 0 done, 1 the run failed or was stopped, 2 bad usage or input.\n",
        stream);
}

static bool read_ranks(Options *options, const char *text, Fault *fault)
{
    char *end = NULL;
    const long ranks = strtol(text, &end, 10);
    options->ranks = (int)ranks;
    options->auto_ranks = strcmp(text, "auto") == 0;
    return options->auto_ranks || (*end == '\0' && ranks >= 1 && ranks <= MAX_RANKS) ||
           fault_set(fault, LOBATTO_BAD_INPUT,
                     "nek: -n needs a number of ranks, not '%s'; write -n 4, or -n auto", text);
}

static bool read_seconds(Options *options, const char *text, Fault *fault)
{
    char *end = NULL;
    const long seconds = strtol(text, &end, 10);
    options->checkpoint_seconds = (int)seconds;
    return (end > text && *end == '\0' && seconds >= 0 && seconds <= INT_MAX) ||
           fault_set(fault, LOBATTO_BAD_INPUT,
                     "--checkpoint: '%s' will not do; give a whole number from 0 to %d", text,
                     INT_MAX);
}

static bool read_word(Options *options, const char *word, Fault *fault)
{
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        options->help = true;
    else if (strcmp(word, "--version") == 0)
        options->version = true;
    else if (strcmp(word, "--check") == 0)
        options->check = true;
    else if (strncmp(word, "--set=", strlen("--set=")) == 0)
        options->assignments[options->assignment_count++] = word + strlen("--set=");
    else if (strncmp(word, "--checkpoint=", strlen("--checkpoint=")) == 0)
        return read_seconds(options, word + strlen("--checkpoint="), fault);
    else if (strcmp(word, "--continue") == 0)
        options->continues = true;
    else if (strcmp(word, "--residuals") == 0)
        options->residuals = true;
    else if (strcmp(word, "--strict") == 0)
        options->strict = true;
    else if (strncmp(word, "-n", 2) == 0 && word[2] >= '0' && word[2] <= '9')
        return read_ranks(options, word + 2, fault);
    else if (word[0] == '-')
        return fault_set(fault, LOBATTO_BAD_INPUT, "nek: there is no option %s; see nek --help",
                         word);
    else if (!options->name)
        options->name = word;
    else if (strcmp(word, "run") == 0 || strcmp(word, "compile") == 0)
        options->compiling = *word == 'r' ? LOBATTO_NEVER : LOBATTO_ALWAYS;
    else
        return fault_set(fault, LOBATTO_BAD_INPUT, "nek: '%s' follows the session '%s'; %s", word,
                         options->name,
                         strchr(word, '=') ? "put --set before it" : "name one session only");
    return true;
}

bool options_read(Options *options, int count, char **arguments, Fault *fault)
{
    *options = (Options){.assignments = calloc((size_t)count, sizeof(char *)),
                         .checkpoint_seconds = CHECKPOINT_SECONDS};
    if (!options->assignments)
        return fault_set(fault, LOBATTO_FAILED, "nek: out of memory");
    for (int k = 1; k < count; k++) {
        if (strcmp(arguments[k], "--checkpoint") == 0) {
            if (!read_seconds(options, k + 1 < count ? arguments[++k] : "", fault))
                return false;
            continue;
        }
        const bool ranks = strcmp(arguments[k], "-n") == 0,
                   set = strcmp(arguments[k], "--set") == 0;
        if ((ranks || set) && k + 1 == count)
            return fault_set(fault, LOBATTO_BAD_INPUT, "nek: %s needs a value; write %s",
                             arguments[k], ranks ? "-n 4" : "--set VISCOS=0.01");
        if (set)
            options->assignments[options->assignment_count++] = arguments[++k];
        else if (!(ranks ? read_ranks(options, arguments[++k], fault)
                         : read_word(options, arguments[k], fault)))
            return false;
    }
    return options->name || options->help || options->version ||
           fault_set(fault, LOBATTO_BAD_INPUT,
                     "nek: no session is named; use nek NAME, or see nek --help");
}
