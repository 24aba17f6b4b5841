/* pre: builds a session, in a window or from commands. */
#include <string.h>

#include "gui/append.h"
#include "gui/script.h"
#include "nek/command.h"
#include "prenek/run/commands.h"
#include "prenek/window/window.h"

static const char help[] =
    "usage: pre [NAME]\n"
    "       pre [NAME] [--script FILE]... [-e COMMANDS]...\n"
    "       pre NAME [--from OTHER] [--import FILE]... [--bc BOUNDARY:KIND[=VALUE]]...\n"
    "\n"
    "Builds the session NAME.rea, or changes it if it exists. With no option it opens a window.\n"
    "With any it needs no display, and saves at the end, keeping the old file as NAME.rea~.\n"
    "\n"
    "  --script FILE    run the commands of a file; pre -e help lists them\n"
    "  -e COMMANDS      run these, split by ';'\n"
    "  --from OTHER     take the equations and parameters of the session OTHER, and its mesh\n"
    "                   too if nothing is imported\n"
    "  --import FILE    take the mesh of a Gmsh .msh, a .vtu (then any .vtp of its boundaries),\n"
    "                   .unv, .re2, .rea, genbox .box or Plot3D .xyz\n"
    "  --bc BOUNDARY:KIND[=VALUE]\n"
    "                   give a condition, as in hot:TEMP=1, side:INSULATED or "
    "in:VELOCITY=1-Y**2,0\n"
    "  --set KEY=VALUE  set a parameter or a switch\n"
    "  --help           show this\n"
    "  --version        show the version\n"
    "\n"
    "--from and --import act first, and the others in their order.\n"
    "Exit status: 0 done, 1 a file could not be written, 2 bad usage or input.\n";

enum { FROM, IMPORT, SCRIPT, EXECUTE, CONDITION, SET, OPTION_KINDS };
static const char *const option_names[] = {"--from", "--import", "--script", "-e", "--bc", "--set"};

typedef struct {
    int kind;
    const char *value;
} Option;

typedef struct {
    const char *name;
    int count;
    Option *options; /* [count] */
} Request;

static bool read_request(Request *request, int count, char **arguments, Error *error)
{
    for (int k = 1; k < count; k++) {
        const char *word = arguments[k];
        const size_t length = strcspn(word, "=");
        int kind = 0;
        while (kind < OPTION_KINDS && !text_span_equal(word, length, option_names[kind]))
            kind++;
        if (kind < OPTION_KINDS && !word[length] && k + 1 == count)
            return error_input(error, "pre", 0, "%s needs a value; see pre --help", word);
        if (kind < OPTION_KINDS)
            request->options[request->count++] =
                (Option){kind, word[length] ? word + length + 1 : arguments[++k]};
        else if (*word == '-')
            return error_input(error, "pre", 0, "there is no option %s; see pre --help", word);
        else if (request->count > 0 && request->options[request->count - 1].kind == IMPORT &&
                 text_find(word, ".vtp"))
            request->options[request->count++] = (Option){IMPORT, word};
        else if (request->name)
            return error_input(error, "pre", 0, "'%s' follows the session '%s'; name one only",
                               word, request->name);
        else
            request->name = word;
    }
    return true;
}

/* Adds `word`, quoted, to a command, which it takes over. */
static char *with_word(char *command, const char *word)
{
    string_append_word(&command, word);
    return command;
}

/* Takes over the command. */
static bool run(const Editor *editor, char *command, Error *error)
{
    const bool done = interpreter_run(editor->interpreter, command, error);
    free(command);
    return done;
}

/* The kind follows the last colon, since a choice of faces may hold one. */
static bool give_condition(const Editor *editor, const char *text, Error *error)
{
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text || !colon[1])
        return error_input(error, "--bc", 0,
                           "'%s' is not of the form BOUNDARY:KIND[=VALUE]; write hot:TEMP=1", text);
    const char *field = text_find(colon, " field=");
    char *faces = text_trimmed_copy(text, (size_t)(colon - text));
    char *kind = text_trimmed_copy(colon + 1, field ? (size_t)(field - colon) : strlen(colon + 1));
    char *command = with_word(with_word(string_copy("bc"), faces), kind);
    free(faces);
    free(kind);
    return run(editor, field ? with_word(command, field + 1) : command, error) ||
           error_locate(error, "--bc", 0);
}

static bool take_start(const Editor *editor, const Request *request, Error *error)
{
    char *import = NULL;
    const char *from = NULL;
    for (const Option *option = request->options; option < request->options + request->count;
         option++) {
        if (option->kind == IMPORT)
            import = with_word(import ? import : string_copy("import"), option->value);
        from = option->kind == FROM ? option->value : from;
    }
    if (from && !run(editor, with_word(string_copy(import ? "new; parameters from" : "new"), from),
                     error)) {
        free(import);
        return false;
    }
    return !import || run(editor, import, error);
}

static bool run_request(Editor *editor, const Request *request, Error *error)
{
    editor->scripted = true;
    bool done = take_start(editor, request, error);
    for (const Option *option = request->options;
         done && option < request->options + request->count; option++)
        if (option->kind == SCRIPT)
            done = interpreter_run_file(editor->interpreter, option->value, error);
        else if (option->kind == EXECUTE)
            done = interpreter_run(editor->interpreter, option->value, error);
        else if (option->kind == CONDITION)
            done = give_condition(editor, option->value, error);
        else if (option->kind == SET)
            done = run(editor, with_word(string_copy("set"), option->value), error);
    if (editor->leaving || !done || !editor_settle_check(editor, error))
        return editor->leaving;
    if (!editor->draft->name && !draft_is_saved(editor->draft))
        fputs("pre: the session has no name, so nothing was saved\n", stderr);
    return !editor->draft->name || draft_is_saved(editor->draft) || editor_save(editor, error);
}

int main(int count, char **arguments)
{
    command_begin();
    for (int k = 1; k < count; k++) {
        const bool version = strcmp(arguments[k], "--version") == 0;
        if (version || strcmp(arguments[k], "--help") == 0 || strcmp(arguments[k], "-h") == 0) {
            fputs(version ? "pre " LOBATTO_VERSION "\n" : help, stdout);
            return command_end("pre", STATUS_OK);
        }
    }
    Error error = {0};
    Request request = {.options = NEW_ARRAY(Option, count)};
    Interpreter *interpreter = script_interpreter_create();
    bool done = read_request(&request, count, arguments, &error);
    PreWindow *window = request.count == 0 ? window_create(interpreter) : NULL;
    Editor *editor = editor_create(interpreter);
    Scene *scene = scene_create(editor);
    Runner *runner = runner_create(editor);
    interpreter_add(interpreter, "Trying an edit", rehearsal_commands, editor);
    interpreter_add(interpreter, "Running", runner_commands, runner);
    done = done && (!request.name || editor_open(editor, request.name, &error)) &&
           (window ? window_run(window, scene, runner, &error)
                   : run_request(editor, &request, &error));
    if (!done)
        fprintf(stderr, "%s\n", error.message);
    window_destroy(window);
    runner_destroy(runner);
    scene_destroy(scene);
    editor_destroy(editor);
    interpreter_destroy(interpreter);
    free(request.options);
    return command_end("pre", done ? STATUS_OK : (int)error.status);
}
