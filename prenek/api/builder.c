/* The library's builder: pre's editor, with what it prints kept as text. */
#include <string.h>

#include "api/call.h"
#include "base/text_memory.h"
#include "gui/append.h"
#include "gui/interpreter_parts.h"
#include "gui/script.h"
#include "mesh/shape.h"
#include "models/descriptions.h"
#include "prenek/api/cell_blocks.h"
#include "prenek/api/mesh_arrays.h"
#include "prenek/commands/editor.h"
#include "prenek/exchange.h"
#include "prenek/import/import.h"
#include "prenek/levels.h"
#include "sem/basis/rule.h"
#include "session/read/read.h"
#include "session/write/write.h"

struct LobattoBuilder {
    ApiState state;
    Editor *editor;
    char *output, *text; /* may be NULL */
    MeshArrays mesh;
    double *positions; /* of that */
};

/* The body of a public function that may print. */
#define BUILDER_RETURN(builder, work)                                                              \
    API_RETURN((builder) ? &(builder)->state : NULL, forget_output(builder) && (work))

static bool forget_output(LobattoBuilder *builder)
{
    free(builder->output);
    builder->output = NULL;
    return true;
}

static void say(void *context, const char *line)
{
    string_append(&((LobattoBuilder *)context)->output, "%s\n", line);
}

/* NULL if memory runs out. */
static char *text_of(const Session *session, Error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (stream)
        session_print(session, stream);
    const bool failed = !stream || ferror(stream);
    if (stream && fclose(stream) == 0 && !failed)
        return text;
    free(text);
    error_failure(error, "out of memory while writing the session; use a smaller mesh");
    return NULL;
}

/* pre starts nek for this, but a library may have no nek beside it. */
static bool try_set_up(Session *session, Error *error)
{
    char *text = text_of(session, error);
    if (!text)
        return false;
    Lobatto *run = lobatto_create();
    LobattoStatus status = lobatto_open_text(run, session->stem, text);
    status = status == LOBATTO_OK ? lobatto_check(run) : status;
    if (status != LOBATTO_OK) {
        error_failure(error, "%s", lobatto_message(run));
        error->status = status == LOBATTO_BAD_INPUT ? STATUS_BAD_INPUT : STATUS_FAILED;
        error_drop_origin(error, session->path);
    }
    lobatto_destroy(run);
    free(text);
    return status == LOBATTO_OK;
}

static bool make_editor(LobattoBuilder *builder)
{
    Interpreter *interpreter = script_interpreter_create();
    *interpreter_hooks(interpreter) = (InterpreterHooks){.context = builder, .say = say};
    builder->editor = editor_create(interpreter);
    builder->editor->scripted = true;
    builder->editor->try_set_up = try_set_up;
    return true;
}

static LobattoStatus begin(LobattoBuilder *builder)
{
    BUILDER_RETURN(builder, make_editor(builder));
}

LobattoBuilder *lobatto_builder_create(void)
{
    LobattoBuilder *builder = calloc(1, sizeof *builder);
    if (begin(builder) == LOBATTO_OK)
        return builder;
    free(builder);
    return NULL;
}

void lobatto_builder_destroy(LobattoBuilder *builder)
{
    if (builder && !builder->state.broken) {
        Interpreter *interpreter = builder->editor->interpreter;
        editor_destroy(builder->editor);
        interpreter_destroy(interpreter);
        mesh_arrays_clear(&builder->mesh);
        free(builder->positions);
        free(builder->output);
        free(builder->text);
    }
    free(builder);
}

const char *lobatto_builder_message(const LobattoBuilder *builder)
{
    return builder ? builder->state.error.message : "the builder is NULL; create one";
}

const char *lobatto_builder_output(const LobattoBuilder *builder)
{
    return builder && builder->output ? builder->output : "";
}

const char *lobatto_builder_name(const LobattoBuilder *builder)
{
    const char *name = builder && !builder->state.broken ? builder->editor->draft->name : NULL;
    return name ? name : "";
}

/* Commands ------------------------------------------------------------------------------------- */

/* `exit` and `quit` end only these commands. */
static bool run_commands(Editor *editor, const char *commands, Error *error)
{
    if (!api_given(commands, "commands", error))
        return false;
    editor->leaving = false;
    editor->postponed.refusal.status = STATUS_OK;
    return interpreter_run(editor->interpreter, commands, error)
               ? editor_settle_check(editor, error)
               : editor->leaving;
}

LobattoStatus lobatto_builder_run(LobattoBuilder *builder, const char *commands)
{
    BUILDER_RETURN(builder, run_commands(builder->editor, commands, &builder->state.error));
}

static bool run_words(Editor *editor, int count, const char *const *words, Error *error)
{
    char *command = string_copy("");
    bool done = api_given(words, "words", error);
    for (int k = 0; done && k < count; k++) {
        done = api_given(words[k], "words", error) &&
               (!strpbrk(words[k], "\r\n") ||
                error_input(error, NULL, 0, "'%s' has a line end in it; leave that out", words[k]));
        if (done)
            string_append_word(&command, words[k]);
    }
    done = done && run_commands(editor, command, error);
    free(command);
    return done;
}

LobattoStatus lobatto_builder_run_words(LobattoBuilder *builder, int count,
                                        const char *const *words)
{
    BUILDER_RETURN(builder, run_words(builder->editor, count, words, &builder->state.error));
}

int lobatto_builder_describe(const LobattoBuilder *builder, int index, const char **name,
                             const char **usage, const char **help)
{
    if (!builder || builder->state.broken || !name || !usage || !help)
        return 0;
    const Interpreter *interpreter = builder->editor->interpreter;
    for (int t = 0; t < interpreter->table_count; t++)
        for (const Command *command = interpreter->tables[t].commands; command->name; command++)
            if (index-- == 0) {
                *name = command->name;
                *usage = command->usage;
                *help = command->help;
                return 1;
            }
    return 0;
}

/* Whole sessions and meshes -------------------------------------------------------------------- */

static bool end_edit(Draft *draft, bool done, Error *error)
{
    if (!done)
        draft_abandon(draft);
    return done && draft_commit(draft, error);
}

static bool import_blocks(LobattoBuilder *builder, bool merge, size_t point_count,
                          const double *points, int block_count, const LobattoCells *blocks)
{
    Error *error = &builder->state.error;
    Draft *draft = builder->editor->draft;
    StringList notes = {0};
    Soup soup = {.path = "the mesh", .notes = &notes};
    if (!merge)
        cells_remove(draft->cells, NULL);
    const bool was_empty = draft->cells->count == 0;
    const bool done = cell_blocks_read(&soup, point_count, points, block_count, blocks, error) &&
                      import_pieces(draft, &soup, error);
    if (done && was_empty)
        draft_go_to_lowest_level(draft);
    for (int k = 0; done && k < notes.count; k++)
        say(builder, notes.items[k]);
    soup_clear(&soup);
    string_list_clear(&notes);
    return end_edit(draft, done, error);
}

LobattoStatus lobatto_builder_import(LobattoBuilder *builder, int merge, size_t point_count,
                                     const double *points, int block_count,
                                     const LobattoCells *blocks)
{
    BUILDER_RETURN(builder,
                   import_blocks(builder, merge, point_count, points, block_count, blocks));
}

static bool give_text(LobattoBuilder *builder, const char **text, Error *error)
{
    if (!api_given((const void *)text, "text", error))
        return false;
    Session *session = exchange_session(builder->editor->draft);
    free(builder->text);
    *text = builder->text = text_of(session, error);
    session_destroy(session);
    return builder->text != NULL;
}

LobattoStatus lobatto_builder_text(LobattoBuilder *builder, const char **text)
{
    BUILDER_RETURN(builder, give_text(builder, text, &builder->state.error));
}

static bool take_text(Editor *editor, const char *name, const char *string, Error *error)
{
    if (!api_given(name, "name", error) || !api_given(string, "text", error))
        return false;
    char *path = string_format("%s.rea", *name ? name : "untitled");
    Text *text = text_from_string(path, string);
    Session *session = session_parse(path, model_descriptions(), text, error);
    Draft *draft = session ? draft_create(*name ? path : NULL, session, error) : NULL;
    text_destroy(text);
    free(path);
    if (!draft)
        return false;
    draft_destroy(editor->draft);
    editor->draft = draft;
    editor->stored = 0;
    return true;
}

LobattoStatus lobatto_builder_take_text(LobattoBuilder *builder, const char *name, const char *text)
{
    BUILDER_RETURN(builder, take_text(builder->editor, name, text, &builder->state.error));
}

static bool fill_mesh(LobattoBuilder *builder, const Session *session, int order, Error *error)
{
    Mesh apart = *session->mesh;
    apart.periodic_count = 0;
    const size_t size = (size_t)apart.dim * integer_power(order, apart.dim);
    Topology *topology = topology_create(&apart, error);
    Shapes *shapes = topology ? shapes_create(&apart, error) : NULL;
    const bool made =
        shapes && memory_check(2.0 * sizeof(double) * (double)size * apart.element_count, NULL,
                               "ask for a lower order", error);
    if (made) {
        const Rule rule = rule_gll(order);
        free(builder->positions);
        builder->positions = NEW_ARRAY(double, size *(size_t)apart.element_count);
        for (int element = 0; element < apart.element_count; element++)
            shapes_evaluate(shapes, element, order, rule.points,
                            builder->positions + element * size);
        mesh_arrays_fill(&builder->mesh, topology, session, order, builder->positions);
    }
    shapes_destroy(shapes);
    topology_destroy(topology);
    return made;
}

static bool give_mesh(LobattoBuilder *builder, int order, const LobattoMesh **mesh, Error *error)
{
    if (!api_given((const void *)mesh, "mesh", error))
        return false;
    if (order < 2 || order > MAX_RULE_POINTS)
        return error_input(error, NULL, 0, "an edge cannot have %d points; ask for 2 to %d", order,
                           MAX_RULE_POINTS);
    if (builder->editor->draft->cells->count == 0)
        return error_input(error, NULL, 0,
                           "there is no mesh yet; begin with box, element add or import");
    Session *session = exchange_session(builder->editor->draft);
    const bool made = fill_mesh(builder, session, order, error);
    session_destroy(session);
    *mesh = made ? &builder->mesh.view : NULL;
    return made;
}

LobattoStatus lobatto_builder_mesh(LobattoBuilder *builder, int order, const LobattoMesh **mesh)
{
    BUILDER_RETURN(builder, give_mesh(builder, order, mesh, &builder->state.error));
}
