#include "user/deformation.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/shape.h"
#include "mesh/vector.h"
#include "sem/basis/element.h"
#include "session/conditions.h"
#include "session/record.h"

/* As fractions of the largest coordinate, and of an element's diagonal. */
#define ROUND_OFF 1e-14
#define TOUCHING 1e-6

struct Deformation {
    Placement placement;
    int dim, element_count;
    Rule rule;
    double **nodes; /* [element] -> [axis][point], or NULL if its corners say everything */
};

static bool is_curved(const Placement *placement, int element)
{
    return ((const Deformation *)placement)->nodes[element] != NULL;
}

static void evaluate(const Placement *placement, int element, int n, const double *points,
                     double *x)
{
    const Deformation *deformation = (const Deformation *)placement;
    const int dim = deformation->dim, known = integer_power(deformation->rule.n, dim);
    Rule wanted = {.n = n};
    memcpy(wanted.points, points, (size_t)n * sizeof *points);
    Resampler *resampler = resampler_create(dim, &deformation->rule, &wanted);
    for (int axis = 0; axis < dim; axis++)
        resampler_apply(resampler, deformation->nodes[element] + axis * known,
                        x + axis * integer_power(n, dim));
    resampler_destroy(resampler);
}

static void take_corners(Element *element, int dim, int n, const double *x)
{
    for (int corner = 0; corner < 1 << dim; corner++) {
        const int point = (n - 1) * (corner % 2 + n * (corner / 2 % 2 + n * (corner / 4)));
        for (int axis = 0; axis < dim; axis++)
            element->corner[corner][axis] = x[axis * integer_power(n, dim) + point];
    }
}

static bool coincide(const double *a, const double *b, size_t count)
{
    double gap = 0, reach = 0;
    for (size_t k = 0; k < count; k++) {
        gap = fmax(gap, fabs(a[k] - b[k]));
        reach = fmax(reach, fabs(a[k]));
    }
    return gap <= ROUND_OFF * reach;
}

static bool touch(const Mesh *mesh, const FaceRef *sides)
{
    Vector a, b, first, last;
    mesh_face_centre(mesh, sides[0], a.x);
    mesh_face_centre(mesh, sides[1], b.x);
    memcpy(first.x, mesh->elements[sides->element].corner[0], sizeof first.x);
    memcpy(last.x, mesh->elements[sides->element].corner[(1 << mesh->dim) - 1], sizeof last.x);
    return vector_distance(a, b) < TOUCHING * vector_distance(first, last);
}

static void join_touching_faces(Session *session)
{
    const Mesh *mesh = session->mesh;
    for (int k = 0; k < mesh->periodic_count; k++) {
        const FaceRef *sides = mesh->periodic[k].side;
        for (int field = 0; field < MAX_FIELDS && touch(mesh, sides); field++)
            for (int end = 0; end < 2; end++)
                if (sides[end].element < session->fields[field].element_count)
                    session_replace_condition(session, field, sides[end], &(Condition){0});
    }
    session_tidy_conditions(session);
}

Deformation *deformation_create(Session *session, const double *x, Error *error)
{
    Mesh *mesh = session->mesh;
    const int n = session->settings.norder;
    const size_t size = (size_t)mesh->dim * integer_power(n, mesh->dim);
    for (size_t k = 0; k < size * mesh->element_count; k++)
        if (!isfinite(x[k])) {
            error_input(error, session->user_file, 0,
                        "moves a node of element %zu to a place that is not a finite number; guard "
                        "the division, root or logarithm that fails there",
                        k / size + 1);
            return NULL;
        }
    mesh->curve_count = 0;
    Shapes *straight = shapes_create(mesh, error);
    if (!straight)
        return NULL;
    Deformation *deformation = NEW(Deformation);
    *deformation = (Deformation){{is_curved, evaluate},
                                 mesh->dim,
                                 mesh->element_count,
                                 rule_gll(n),
                                 NEW_ARRAY(double *, mesh->element_count)};
    double *plain = NEW_ARRAY(double, size);
    for (int element = 0; element < mesh->element_count; element++, x += size) {
        take_corners(&mesh->elements[element], mesh->dim, n, x);
        shapes_evaluate(straight, element, n, deformation->rule.points, plain);
        if (!coincide(x, plain, size))
            deformation->nodes[element] = memcpy(NEW_ARRAY(double, size), x, size * sizeof *x);
    }
    free(plain);
    shapes_destroy(straight);
    mesh->placement = &deformation->placement;
    join_touching_faces(session);
    return deformation;
}

void deformation_destroy(Deformation *deformation)
{
    if (!deformation)
        return;
    for (int element = 0; element < deformation->element_count; element++)
        free(deformation->nodes[element]);
    free(deformation->nodes);
    free(deformation);
}
