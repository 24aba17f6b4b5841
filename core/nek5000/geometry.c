#include "nek5000/geometry.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/reference.h"

typedef struct {
    const Layer *layer;
    double *x[3], *cofactor[3][3]; /* [direction][axis] */
    double *jacobian, *inverse, *mass, *area, *normal[3];
    const double *derivative, *weights;
    bool axisymmetric;
} Geometry;

void layer_give_rules(const Layer *layer)
{
    const Rule *rule = &layer->rule;
    const int n = rule->n;
    double *values = NEW_ARRAY(double, n *n), *weights = rule_tensor_weights(rule, layer->dim);
    double *transposed = reals(layer, "dxtm1"), *derivative = reals(layer, "dxm1");
    rule_matrices(rule, rule, values, transposed);
    for (int k = 0; k < n * n; k++)
        derivative[k] = transposed[k % n * n + k / n];
    for (int axis = 0; axis < layer->dim; axis++)
        memcpy(reals(layer, "zgm1") + axis * n, rule->points, n * sizeof(double));
    memcpy(reals(layer, "dym1"), derivative, (size_t)n * n * sizeof(double));
    memcpy(reals(layer, "dytm1"), transposed, (size_t)n * n * sizeof(double));
    memcpy(reals(layer, "wxm1"), rule->weights, n * sizeof(double));
    memcpy(reals(layer, "wym1"), rule->weights, n * sizeof(double));
    memcpy(reals(layer, "w3m1"), weights, layer->points * sizeof(double));
    const int m = layer->pressure_rule.n;
    double *basis = reals(layer, "basis");
    for (int k = 0; k < n; k++) {
        rule_basis(&layer->pressure_rule, rule->points[k], values, NULL);
        for (int j = 0; j < m; j++)
            basis[j * n + k] = values[j];
    }
    free(values);
    free(weights);
}

static void measure_node(const Geometry *geometry, size_t first, int point)
{
    const int dim = geometry->layer->dim, n = geometry->layer->rule.n;
    const size_t at = first + point;
    double tangent[3][3] = {[2][2] = dim == 2};
    for (int direction = 0; direction < dim; direction++) {
        const int stride = node_stride(n, direction), i = point / stride % n;
        for (int axis = 0; axis < dim; axis++)
            for (int k = 0; k < n; k++)
                tangent[direction][axis] += geometry->derivative[i * n + k] *
                                            geometry->x[axis][at - i * stride + k * stride];
    }
    double jacobian = 0;
    for (int direction = 0; direction < dim; direction++) {
        const double *a = tangent[(direction + 1) % 3], *b = tangent[(direction + 2) % 3];
        for (int axis = 0; axis < dim; axis++)
            geometry->cofactor[direction][axis][at] =
                a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
        jacobian += tangent[0][direction] * geometry->cofactor[0][direction][at];
    }
    geometry->jacobian[at] = jacobian;
    geometry->inverse[at] = 1 / jacobian;
    geometry->mass[at] =
        jacobian * geometry->weights[point] * (geometry->axisymmetric ? geometry->x[1][at] : 1);
}

static void measure_face(const Geometry *geometry, int element, int face)
{
    const Layer *layer = geometry->layer;
    const int n = layer->rule.n, nodes = layer->points / n;
    for (int k = 0; k < nodes; k++) {
        const int point = face_node(n, face, k);
        const size_t at = (size_t)element * layer->points + point;
        const size_t place = ((size_t)element * MAX_FACES + mesh_face_number(face) - 1) * nodes + k;
        double *const *normal = geometry->cofactor[face / 2], size = 0;
        for (int axis = 0; axis < layer->dim; axis++)
            size += normal[axis][at] * normal[axis][at];
        size = sqrt(size);
        for (int axis = 0; axis < layer->dim; axis++)
            geometry->normal[axis][place] = (face % 2 ? 1 : -1) * normal[axis][at] / size;
        geometry->area[place] = size * geometry->weights[point] / layer->rule.weights[0] *
                                (geometry->axisymmetric ? geometry->x[1][at] : 1);
    }
}

static void measure_pressure_points(const Geometry *geometry)
{
    const Layer *layer = geometry->layer;
    Resampler *resampler = resampler_create(layer->dim, &layer->rule, &layer->pressure_rule);
    double *weights = rule_tensor_weights(&layer->pressure_rule, layer->dim);
    double *mass = reals(layer, "bm2"), *x[3], volume = 0;
    for (int axis = 0; axis < 3; axis++)
        x[axis] = reals_along(layer, "?m2", axis);
    for (size_t e = 0; e < (size_t)layer->fluid_count; e++) {
        const size_t from = e * layer->points, to = e * layer->pressure_points;
        for (int axis = 0; axis < 3; axis++)
            resampler_apply(resampler, geometry->x[axis] + from, x[axis] + to);
        resampler_apply(resampler, geometry->jacobian + from, mass + to);
        for (int p = 0; p < layer->pressure_points; p++)
            volume += mass[to + p] *= weights[p] * (geometry->axisymmetric ? x[1][to + p] : 1);
    }
    *reals(layer, "volvm2") = comm_sum_one(&layer->user.comm, volume);
    free(weights);
    resampler_destroy(resampler);
}

void layer_find_geometry(const Layer *layer)
{
    static const char *const cofactors[] = {"r?m1", "s?m1", "t?m1"};
    Geometry geometry = {layer,
                         .jacobian = reals(layer, "jacm1"),
                         .inverse = reals(layer, "jacmi"),
                         .mass = reals(layer, "bm1"),
                         .area = reals(layer, "area"),
                         .derivative = reals(layer, "dxtm1"),
                         .weights = reals(layer, "w3m1"),
                         .axisymmetric = layer->user.session->settings.axisymmetric};
    for (int axis = 0; axis < 3; axis++) {
        geometry.x[axis] = reals_along(layer, "?m1", axis);
        geometry.normal[axis] = reals_along(layer, "un?", axis);
        for (int direction = 0; direction < 3; direction++)
            geometry.cofactor[direction][axis] = reals_along(layer, cofactors[direction], axis);
    }
    double volumes[2] = {0}; /* of the fluid and of the solids */
    for (int e = 0; e < layer->count; e++) {
        const size_t first = (size_t)e * layer->points;
        for (int p = 0; p < layer->points; p++) {
            measure_node(&geometry, first, p);
            volumes[e >= layer->fluid_count] += geometry.mass[first + p];
        }
        for (int face = 0; face < 2 * layer->dim; face++)
            measure_face(&geometry, e, face);
    }
    comm_sum(&layer->user.comm, volumes, 2);
    *reals(layer, "volvm1") = volumes[0];
    *reals(layer, "voltm1") = volumes[0] + volumes[1];
    measure_pressure_points(&geometry);
}
