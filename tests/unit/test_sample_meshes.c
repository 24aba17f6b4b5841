/* Real meshes, from the samples in ../shared where they are present. */
#include "fixture.h"

#include <glob.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "mesh/check.h"
#include "models/descriptions.h"
#include "results/field_file.h"
#include "session/read/read.h"
#include "session/session.h"

/* Returns how many of the file's rows name a neighbour, all of which must be the one found. */
static int compare_neighbours(const Session *session, const Topology *topology)
{
    const int faces = 2 * topology->dim;
    int named = 0;
    for (const Field *field = session->fields; field < session->fields + MAX_FIELDS; field++)
        for (int k = 0; k < field->element_count * faces; k++) {
            const FaceRef partner = field->faces[k].partner;
            const FaceLink link = topology->elements[k / faces].neighbour[k % faces];
            if (partner.element < 0 || partner.face < 0)
                continue;
            if (link.element != partner.element || link.face != partner.face)
                fail_msg("%s:%d: found element %d", session->mesh->path, field->faces[k].line,
                         link.element + 1);
            named++;
        }
    return named;
}

static int check_sample(const char *path)
{
    Error error;
    const bool is_re2 = strcmp(path_extension(path), ".re2") == 0;
    Session *session = is_re2 ? session_read_re2(path, model_descriptions(), &error)
                              : session_read(path, model_descriptions(), &error);
    ASSERT_OK(session, &error);
    Topology *topology = topology_create(session->mesh, &error);
    ASSERT_OK(topology, &error);
    Shapes *shapes = shapes_create(session->mesh, &error);
    ASSERT_OK(shapes, &error);
    ASSERT_OK(mesh_check(session->mesh, topology, shapes, 0, NULL, &error), &error);
    const int named = compare_neighbours(session, topology);
    shapes_destroy(shapes);
    topology_destroy(topology);
    session_destroy(session);
    return named;
}

static void every_sample_connects_as_its_rows_say(void **state)
{
    (void)state;
    glob_t found;
    if (glob("../shared/bench/*/*.rea", 0, NULL, &found) != 0)
        skip();
    glob("../shared/corpus/*/*/*.re[a2]", GLOB_APPEND, NULL, &found);
    glob("../shared/corpus/*/*/*/*.re[a2]", GLOB_APPEND, NULL, &found);
    int named = 0;
    for (size_t k = 0; k < found.gl_pathc; k++)
        named += check_sample(found.gl_pathv[k]);
    assert_true(named > 0);
    globfree(&found);
}

/* The mesh has arcs and spherical faces; the file has Nek5000's nodes in single precision.
 * Rounding in the .rea leaves gaps of up to 6e-6 between 152 of its curved elements, and Nek5000
 * has closed those by averaging. */
static void nodes_are_where_nek5000_puts_them(void **state)
{
    (void)state;
    enum { N = 6, NODES = N * N * N };
    const char *const path = "../shared/bench/sphere3d/start.fld";
    if (!path_exists(path))
        skip();
    Error error;
    FieldFile *file = field_file_open(path, 0, &error);
    ASSERT_OK(file, &error);
    Session *session =
        session_read("../shared/bench/sphere3d/sphere3d", model_descriptions(), &error);
    ASSERT_OK(session, &error);
    Shapes *shapes = shapes_create(session->mesh, &error);
    const double inner = sqrt((7 - 2 * sqrt(7)) / 21);
    const double outer = sqrt((7 + 2 * sqrt(7)) / 21);
    const double points[N] = {-1, -outer, -inner, inner, outer, 1};
    int moved = 0;
    for (int element = 0; element < session->mesh->element_count; element++) {
        double excess = 0; /* over the rounding to a float */
        double ours[3 * NODES];
        shapes_evaluate(shapes, element, N, points, ours);
        for (int axis = 0; axis < 3; axis++) {
            double theirs[NODES];
            ASSERT_OK(field_file_read(file, STORED_COORDINATES, axis, 1, &element, theirs, &error),
                      &error);
            for (int node = 0; node < NODES; node++)
                excess = fmax(excess, fabs(ours[axis * NODES + node] - theirs[node]) -
                                          6e-8 * fabs(theirs[node]));
        }
        ASSERT_NEAR(excess, 0, shapes_is_curved(shapes, element) ? 3e-6 : 1e-12);
        moved += excess > 1e-12;
    }
    assert_in_range(moved, 0, 152);
    shapes_destroy(shapes);
    session_destroy(session);
    field_file_close(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_sample_connects_as_its_rows_say),
                                       cmocka_unit_test(nodes_are_where_nek5000_puts_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
