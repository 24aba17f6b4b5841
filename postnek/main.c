/* post: shows a run's results. Each option becomes a command. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/text.h"
#include "gui/script.h"
#include "gui/words.h"
#include "nek/command.h"
#include "postnek/commands/idle.h"
#include "postnek/commands/table.h"
#include "postnek/window/window.h"

/* Present only if the BLAS in use brings it. */
void openblas_set_num_threads(int count) __attribute__((weak));

static const char HELP[] =
    "Usage: post [NAME] [OPTION...]\n"
    "Shows the results of session NAME, a field file or a sweep's summary.csv in a window.\n"
    "\n"
    "These need no display:\n"
    "  --plot QUANTITY -o FILE   a picture: .png, .pdf, .svg or .ps. QUANTITY is velocity,\n"
    "                            pressure, temperature, vorticity... or a formula of them\n"
    "  --probe X,Y[,Z]           print the fields at a point\n"
    "  --vtk FILE                a .vtu of the dump, or a .pvd series of all; with --lagrange,\n"
    "                            one high-order cell per element\n"
    "  -e COMMANDS               run commands, split by ';'. '-e help' lists them\n"
    "  --script FILE             run the commands in a file\n"
    "  -o FILE                   save the plot that the commands leave\n"
    "\n"
    "  --dump NUMBER, --time T   choose a dump; the last unless given\n"
    "  --mesh FILE               the .rea or .re2 of a field file with no coordinates\n"
    "  --set KEY=VALUE           override a parameter, as the run did\n"
    "  --window                  open the window too, and run the commands there\n"
    "  --help, --version\n"
    "\n"
    "Exit status: 0 done; 1 a file could not be written; 2 bad usage or input.\n";

/* The commands run stage by stage, whatever the options' order. */
enum { STAGE_OPEN, STAGE_CHOOSE, STAGE_QUANTITY, STAGE_SCRIPT, STAGE_OUTPUT, STAGE_COUNT };

static const struct {
    const char *name,
        *command; /* the value is the command's one word; or, with none, the commands */
    int stage;
} valued[] = {
    {"--dump", "dump", STAGE_CHOOSE},   {"--time", "time", STAGE_CHOOSE},
    {"--set", "set", STAGE_CHOOSE},     {"--plot", "quantity", STAGE_QUANTITY},
    {"-e", "", STAGE_SCRIPT},           {"--script", "include", STAGE_SCRIPT},
    {"--probe", "probe", STAGE_OUTPUT}, {"-o", "save", STAGE_OUTPUT},
    {"--output", "save", STAGE_OUTPUT}, {"--vtk", "save", STAGE_OUTPUT},
    {"--mesh", "", STAGE_OPEN},
};

typedef struct {
    const char *name, *mesh;
    bool window, lagrange, has_picture;
    StringList stages[STAGE_COUNT];
} Request;

static char *with_word(const char *before, const char *word, const char *after)
{
    char *quoted = command_quote(word), *command = string_format("%s%s%s", before, quoted, after);
    free(quoted);
    return command;
}

static bool take_value(Request *request, int option, const char *value, Error *error)
{
    const char *name = valued[option].name, *command = valued[option].command;
    const bool vtk = strcmp(name, "--vtk") == 0;
    if (vtk && !text_equal(path_extension(value), ".vtu") &&
        !text_equal(path_extension(value), ".pvd"))
        return error_input(error, value, 0,
                           "is no name for a VTK file; end it in .vtu, or .pvd for all dumps");
    request->has_picture |= !vtk && strcmp(command, "save") == 0;
    if (valued[option].stage == STAGE_OPEN)
        request->mesh = value;
    else
        string_list_add(&request->stages[valued[option].stage],
                        *command ? with_word(phrase_format("%s ", command).text, value,
                                             vtk && request->lagrange ? " cells=lagrange" : "")
                                 : string_copy(value));
    return true;
}

/* Reads the argument at `*at`, and moves on to its value if that is the next one. */
static bool read_argument(Request *request, int count, char **arguments, int *at, Error *error)
{
    static const char *const flags[] = {"--help", "-h", "--version", "--window", "--lagrange"};
    const char *argument = arguments[*at];
    if (*argument != '-' && request->name)
        return error_input(error, "post", 0,
                           "'%s' is a second session; name one, and quote a value that has blanks",
                           argument);
    if (*argument != '-') {
        request->name = argument;
        return true;
    }
    const size_t length = strcspn(argument, "=");
    Suggestion suggestion = {.word = argument};
    for (int k = 0; k < COUNT_OF(flags); k++) {
        if (strcmp(argument, flags[k]) == 0)
            return true;
        suggestion_consider(&suggestion, flags[k], strlen(flags[k]));
    }
    for (int k = 0; k < COUNT_OF(valued); k++) {
        suggestion_consider(&suggestion, valued[k].name, strlen(valued[k].name));
        if (length != strlen(valued[k].name) || strncmp(argument, valued[k].name, length) != 0)
            continue;
        if (!argument[length] && *at + 1 == count)
            return error_input(error, "post", 0, "%s needs a value; see post --help", argument);
        return take_value(request, k, argument[length] ? argument + length + 1 : arguments[++*at],
                          error);
    }
    error_input(error, "post", 0, "'%s' is not an option", argument);
    return suggestion_append(&suggestion, "see post --help", error);
}

static bool read_request(Request *request, int count, char **arguments, Error *error)
{
    request->window = program_has_flag(count, arguments, "--window");
    request->lagrange = program_has_flag(count, arguments, "--lagrange");
    for (int at = 1; at < count; at++)
        if (!read_argument(request, count, arguments, &at, error))
            return false;
    if (request->stages[STAGE_QUANTITY].count > 0 && !request->has_picture && !request->window)
        return error_input(error, "post", 0,
                           "--plot needs a file to write; add -o FILE.png, or --window");
    if (!request->name && request->stages[STAGE_OUTPUT].count > 0 &&
        request->stages[STAGE_SCRIPT].count == 0)
        return error_input(error, "post", 0,
                           "no session is named; write post NAME and then the options");
    if (request->name) {
        char *mesh = request->mesh ? with_word(" mesh=", request->mesh, "") : string_copy("");
        string_list_add(&request->stages[STAGE_OPEN], with_word("open ", request->name, mesh));
        free(mesh);
    }
    request->window |=
        request->stages[STAGE_SCRIPT].count + request->stages[STAGE_OUTPUT].count == 0;
    return true;
}

static bool carry_out(const Request *request, Error *error)
{
    StringList commands = {0};
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        for (int k = 0; k < request->stages[stage].count; k++)
            string_list_add(&commands, string_copy(request->stages[stage].items[k]));
    Post *post = post_create();
    post_add_commands(post);
    bool ok = true;
    for (int k = 0; ok && !request->window && k < commands.count; k++)
        ok = interpreter_run(post->interpreter, commands.items[k], error);
    if (ok)
        idle_report(post);
    if (request->window && !window_run(post, &commands, error)) {
        const char *name = request->name ? request->name : "NAME";
        ok = error_append(
            error,
            "; connect with ssh -X, or do without:\n"
            "  post %s --plot velocity -o picture.png\n  post %s --probe X,Y\n"
            "  post %s --vtk fields.vtu\n  post %s -e 'COMMAND; COMMAND'  or  --script FILE",
            name, name, name, name);
    }
    post_destroy(post);
    string_list_clear(&commands);
    return ok;
}

int main(int count, char **arguments)
{
    Error error = {0};
    Request request = {0};
    bool ok = true;
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    command_begin();
    if (!program_describe(count, arguments, "post", HELP))
        ok = read_request(&request, count, arguments, &error) && carry_out(&request, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        string_list_clear(&request.stages[stage]);
    return command_end("post", ok ? STATUS_OK : (int)error.status);
}
