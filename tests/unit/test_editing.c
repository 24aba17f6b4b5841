/* Random sequences of pre's edits. The solver's own topology, shapes and checks judge the results.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "gui/script.h"
#include "mesh/check.h"
#include "prenek/commands/editor.h"
#include "prenek/exchange.h"
#include "sem/basis/rule.h"
#include "session/check/faces.h"
#include "session/pairs.h"
#include "session/write/write.h"

enum { POINTS = 9, STEPS = 7, SEEDS = 5, MOST_CELLS = 250 };

typedef struct {
    const char *commands;
    double measure, tolerance;
} Start;

static const Start starts[] = {
    {"box 0,2:2:1.5 0,1:2; bc left PERIODIC; bc bottom PERIODIC", 2, 1e-11},
    {"box 0,1 0,1; bc left,right PERIODIC; bc rest VELOCITY X,0; object add lid top", 1, 1e-11},
    {"pipe 1 2 1; bc wall WALL", M_PI, 1e-8},
    {"ogrid 0.5 1 2 1; bc left PERIODIC; bc rest WALL", 4 - M_PI / 4, 1e-7},
    {"equation heat on; annulus 1,3:2 0,360:8; bc all WALL; bc all TEMP 1; material assign 1 R>2",
     8 * M_PI, 1e-7},
    /* The wave adds 0.2 * 2 / pi, and the spline, which is odd about its middle, nothing. */
    {"box 0,1 0,1; curve sine 1:3 1 0.2 PI; curve spline 1:1 -1,0.4 2,-0.4; bc all WALL",
     1 + 0.4 / M_PI, 1e-7},
    {"box 0,1:2 0,1 0,2:2; bc left,right,floor PERIODIC; bc rest WALL", 2, 1e-11},
    {"pipe 1 2 1; extrude 0,1:2; bc floor PERIODIC; bc rest WALL", M_PI, 1e-7},
};

typedef struct {
    Editor *editor;
    uint64_t state;
} Trial;

static int pick(Trial *trial, int count)
{
    trial->state = trial->state * 6364136223846793005U + 1442695040888963407U;
    return (int)((trial->state >> 33) % (unsigned)count);
}

/* Takes over the command. */
static void run(const Trial *trial, char *command)
{
    Error error;
    if (!interpreter_run(trial->editor->interpreter, command, &error))
        fail_msg("%s: %s", command, error.message);
    free(command);
}

static char *random_edit(Trial *trial)
{
    const Draft *draft = trial->editor->draft;
    const int cell = 1 + pick(trial, draft->cells->count), side = 1 + pick(trial, 4);
    const double share = 0.3 + 0.1 * pick(trial, 5);
    const bool solid = draft_dim(draft) == 3;
    switch (pick(trial, draft->cells->count < MOST_CELLS / 8 ? 9 : 7)) {
    case 0:
        return string_format("zipper %d:%d %g", cell, 1 + pick(trial, solid ? 12 : 4), share);
    case 1:
        return string_format("spider web %d %g", cell, share);
    case 2:
        return string_format("picture frame %d:%d %g", cell, side, share);
    case 3:
        return string_format("mirror %c 0.%d", "xyz"[pick(trial, 2 + solid)],
                             pick(trial, 2) * side);
    case 4:
        return string_format("rotate %d centre=0.3,0.1", 1 + pick(trial, 359));
    case 5:
        return solid ? string_format("split floor %g", share) : string_copy("translate 0,2.5");
    case 6:
        return string_format("material assign %d %d", -side * !draft->session->settings.heat, cell);
    case 7:
        return string_format("wall layers all 1 %g", share);
    default:
        return string_copy("refine");
    }
}

static double measure_of(const Mesh *mesh, const Shapes *shapes)
{
    const Rule rule = rule_gll(POINTS);
    const int nodes = integer_power(POINTS, mesh->dim);
    double values[POINTS * POINTS], slopes[POINTS * POINTS], sum = 0;
    double *weights = rule_tensor_weights(&rule, mesh->dim), *x = NEW_ARRAY(double, 3 * nodes);
    rule_matrices(&rule, &rule, values, slopes);
    for (int element = 0; element < mesh->element_count; element++) {
        shapes_evaluate(shapes, element, POINTS, rule.points, x);
        for (int node = 0; node < nodes; node++) {
            Vector tangent[3] = {[2] = {{0, 0, mesh->dim == 2}}};
            for (int d = 0; d < mesh->dim; d++) {
                const int stride = node_stride(POINTS, d), i = node / stride % POINTS;
                for (int k = 0; k < POINTS; k++)
                    tangent[d] =
                        vector_step(tangent[d], slopes[i * POINTS + k],
                                    node_position(mesh->dim, nodes, x, node + (k - i) * stride));
            }
            sum += weights[node] * vector_dot(vector_cross(tangent[0], tangent[1]), tangent[2]);
        }
    }
    free(weights);
    free(x);
    return sum;
}

/* Every face must have a neighbour or a condition, which a hanging corner would break. Returns the
 * text of the session. */
static char *judge(const Trial *trial, const Start *start, bool exact)
{
    Session *session = exchange_session(trial->editor->draft);
    const Mesh *mesh = session->mesh;
    Error error;
    Topology *topology =
        session_link_periodic(session, &error) ? topology_create(mesh, &error) : NULL;
    Shapes *shapes = topology ? shapes_create(mesh, &error) : NULL;
    if (!shapes || !mesh_check(mesh, topology, shapes, mesh->element_count, NULL, &error) ||
        !session_check_faces(session, topology, &error))
        fail_msg("after %s: %s", start->commands, error.message);
    const double miss = fabs(measure_of(mesh, shapes) / start->measure - 1);
    if (!(miss < (exact ? start->tolerance : 1e-2)))
        fail_msg("after %s the measure is off by %g", start->commands, miss);
    assert_int_equal(links_survey(trial->editor->draft->links)->unconnected_count, 0);
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    assert_non_null(stream);
    session_print(session, stream);
    fclose(stream);
    shapes_destroy(shapes);
    topology_destroy(topology);
    session_destroy(session);
    return text;
}

static void expect_text(const Trial *trial, const Start *start, const char *expected)
{
    char *text = judge(trial, start, false);
    assert_string_equal(text, expected);
    free(text);
}

static void try_sequence(const Start *start, uint64_t seed)
{
    Interpreter *interpreter = script_interpreter_create();
    Trial trial = {editor_create(interpreter), seed};
    run(&trial, string_copy(start->commands));
    char *texts[STEPS + 1] = {judge(&trial, start, true)};
    bool exact = true;
    int steps = 0;
    while (steps < STEPS && trial.editor->draft->cells->count < MOST_CELLS) {
        char *edit = random_edit(&trial);
        /* The file cannot hold a sine wave that is turned or shifted. */
        exact &= !strstr(start->commands, "sine") ||
                 !(strstr(edit, "rotate") || strstr(edit, "mirror x"));
        run(&trial, edit);
        texts[++steps] = judge(&trial, start, exact);
    }
    for (int k = steps - 1; k >= 0; k--) {
        run(&trial, string_copy("undo"));
        expect_text(&trial, start, texts[k]);
    }
    Error error; /* this one fails after it has added cells, and must spoil nothing */
    assert_false(interpreter_run(interpreter, "translate 1e49,0 copies=20", &error));
    for (int k = 1; k <= steps; k++) {
        run(&trial, string_copy("redo"));
        expect_text(&trial, start, texts[k]);
    }
    for (int k = 0; k <= steps; k++)
        free(texts[k]);
    editor_destroy(trial.editor);
    interpreter_destroy(interpreter);
}

static void edits_keep_the_mesh_whole_and_undo_restores_it(void **state)
{
    (void)state;
    for (int k = 0; k < COUNT_OF(starts) * SEEDS; k++)
        try_sequence(&starts[k / SEEDS], (uint64_t)k + 1);
}

static void a_cell_has_the_shape_that_the_solver_gives_it(void **state)
{
    (void)state;
    static const double points[] = {-1, -0.3, 0.6, 1};
    Interpreter *interpreter = script_interpreter_create();
    const Trial trial = {editor_create(interpreter), 0};
    run(&trial, string_copy("box -1,1 -1,1 0,1; curve sphere ceiling 0,0,-1; curve circle 1:2 3;"
                            "curve parabola 1:9 -1.1,-1,0.5; curve spline 1:1 -2,-0.5 2,-1.3"));
    Session *session = exchange_session(trial.editor->draft);
    Error error;
    Shapes *shapes = shapes_create(session->mesh, &error);
    assert_non_null(shapes);
    double x[3 * 64];
    shapes_evaluate(shapes, 0, 4, points, x);
    for (int node = 0; node < 64; node++) {
        Vector at, found;
        for (int d = 0; d < 3; d++)
            at.x[d] = (1 + points[node / node_stride(4, d) % 4]) / 2;
        const Cell *cell = trial.editor->draft->cells->items;
        assert_true(vector_distance(cell_point(cell, at), node_position(3, 64, x, node)) < 1e-14);
        assert_true(cell_locate(cell, cell_point(cell, at), &found));
        assert_true(vector_distance(at, found) < 1e-7);
    }
    shapes_destroy(shapes);
    session_destroy(session);
    editor_destroy(trial.editor);
    interpreter_destroy(interpreter);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_keep_the_mesh_whole_and_undo_restores_it),
        cmocka_unit_test(a_cell_has_the_shape_that_the_solver_gives_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
