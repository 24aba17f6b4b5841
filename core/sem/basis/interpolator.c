#include "sem/basis/interpolator.h"

#include <string.h>

#include "base/memory.h"

enum { ALONG_R = 1, ALONG_S = 2, ALONG_T = 4 };

void line_matrix_set(LineMatrix *matrix, const double *dense, int rows, int columns,
                     bool antisymmetric, bool transpose)
{
    const int m = transpose ? columns : rows, n = transpose ? rows : columns;
    const int down = transpose ? 1 : columns, along = transpose ? columns : 1;
    *matrix = (LineMatrix){.rows = m, .columns = n, .antisymmetric = antisymmetric};
    for (int i = 0; i < (m + 1) / 2; i++) {
        double *row = matrix->factors + i * n;
        for (int j = 0; j < (n + 1) / 2; j++) {
            const double low = dense[i * down + j * along];
            const double high = dense[i * down + (n - 1 - j) * along];
            row[j] = (low + high) / 2;
            if (j < n / 2)
                row[(n + 1) / 2 + j] = (low - high) / 2;
        }
        for (int j = 0; j < n; j++)
            matrix->factors_single[i * n + j] = (float)row[j];
    }
}

void plain_tensor(int dim, const double *matrix, int rows, int columns, const Vec *in, Vec *out,
                  Vec *scratch)
{
    const int room = integer_power(rows > columns ? rows : columns, dim);
    for (int d = 0; d < dim; d++) {
        Vec *result = d == dim - 1 ? out : scratch + d * room;
        plain_contract(matrix, rows, columns, integer_power(rows, d),
                       integer_power(columns, dim - 1 - d), in, result);
        in = result;
    }
}

Interpolator *interpolator_create(int dim, const Rule *from, const Rule *to)
{
    Interpolator *interpolator = NEW(Interpolator);
    const int n = from->n, m = to->n, most = n > m ? n : m;
    *interpolator = (Interpolator){.dim = dim,
                                   .from = *from,
                                   .to = *to,
                                   .from_points = integer_power(n, dim),
                                   .to_points = integer_power(m, dim),
                                   .collocated = n == m && from->points[0] == to->points[0]};
    double values[MAX_POINTS * MAX_POINTS], derivatives[MAX_POINTS * MAX_POINTS];
    rule_matrices(from, to, values, derivatives);
    line_matrix_set(&interpolator->value, values, m, n, false, false);
    line_matrix_set(&interpolator->derivative, derivatives, m, n, true, false);
    line_matrix_set(&interpolator->value_transpose, values, m, n, false, true);
    line_matrix_set(&interpolator->derivative_transpose, derivatives, m, n, true, true);
    interpolator->scratch = NEW_ARRAY(Vec, m * n + (dim == 3 ? 2 * m * n * most : 0));
    return interpolator;
}

Interpolator *interpolator_create_projecting(int dim, const Rule *from, const Rule *to)
{
    Interpolator *interpolator = interpolator_create(dim, from, to);
    const Rule exact = rule_gauss(MAX_ORDER);
    const int n = from->n, m = to->n;
    double trial[MAX_ORDER * MAX_ORDER], test[MAX_ORDER * MAX_ORDER];
    double dense[MAX_ORDER * MAX_ORDER] = {0};
    rule_matrices(from, &exact, trial, NULL);
    rule_matrices(to, &exact, test, NULL);
    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            for (int q = 0; q < exact.n; q++)
                dense[i * n + j] +=
                    test[q * m + i] * exact.weights[q] * trial[q * n + j] / to->weights[i];
    line_matrix_set(&interpolator->value, dense, m, n, false, false);
    line_matrix_set(&interpolator->value_transpose, dense, m, n, false, true);
    return interpolator;
}

Interpolator *interpolator_create_weak(int dim, const Rule *gauss, const Rule *nodes)
{
    Interpolator *interpolator = interpolator_create(dim, gauss, nodes);
    const int m = gauss->n, n = nodes->n;
    double values[MAX_ORDER * MAX_ORDER], derivatives[MAX_ORDER * MAX_ORDER];
    rule_matrices(nodes, gauss, values, derivatives);
    for (int k = 0; k < m * n; k++)
        derivatives[k] *= gauss->weights[k / n];
    rule_matrices(gauss, nodes, values, NULL);
    for (int k = 0; k < n * m; k++)
        values[k] *= nodes->weights[k / m];
    line_matrix_set(&interpolator->value, values, n, m, false, false);
    line_matrix_set(&interpolator->value_transpose, values, n, m, false, true);
    line_matrix_set(&interpolator->derivative, derivatives, m, n, true, true);
    line_matrix_set(&interpolator->derivative_transpose, derivatives, m, n, true, false);
    return interpolator;
}

void interpolator_destroy(Interpolator *interpolator)
{
    if (interpolator)
        free(interpolator->scratch);
    free(interpolator);
}

#define SINGLE 0
#include "sem/basis/interpolator.inc"
#undef SINGLE
#define SINGLE 1
#include "sem/basis/interpolator.inc"

/* The matrix that the derivative along `direction` applies along `axis`. */
static const LineMatrix *factor(const Interpolator *interpolator, int direction, int axis,
                                bool transpose)
{
    if (transpose)
        return direction == axis ? &interpolator->derivative_transpose
                                 : &interpolator->value_transpose;
    return direction == axis ? &interpolator->derivative : &interpolator->value;
}

/* The scratch has one plane's rows, and in 3-D two stacks of planes: the derivatives along r and s
 * share the first. In 2-D, u itself is the only plane. */
static Vec *stack_of(const Interpolator *interpolator, int direction)
{
    const int n = interpolator->from.n, m = interpolator->to.n;
    return (Vec *)interpolator->scratch + m * n + (direction == 2 ? m * n * n : 0);
}

static void begin_planes(const Interpolator *interpolator, int directions, const Vec *u)
{
    const int n = interpolator->from.n;
    if (interpolator->dim == 3 && directions & (ALONG_R | ALONG_S))
        contract(&interpolator->value, n * n, 1, u, stack_of(interpolator, 0), false);
    if (interpolator->dim == 3 && directions & ALONG_T)
        contract(&interpolator->derivative, n * n, 1, u, stack_of(interpolator, 2), false);
}

static void plane_derivative(const Interpolator *interpolator, int d, int k, const Vec *u,
                             Vec *plane)
{
    const int n = interpolator->from.n, m = interpolator->to.n;
    const Vec *source = interpolator->dim == 3 ? stack_of(interpolator, d) + k * n * n : u;
    contract(factor(interpolator, d, 1, false), n, 1, source, interpolator->scratch, false);
    contract(factor(interpolator, d, 0, false), 1, m, interpolator->scratch, plane, false);
}

static void plane_derivative_transpose(const Interpolator *interpolator, int directions, int d,
                                       int k, const Vec *plane, Vec *u)
{
    const int n = interpolator->from.n, m = interpolator->to.n;
    Vec *target = interpolator->dim == 3 ? stack_of(interpolator, d) + k * n * n : u;
    contract(factor(interpolator, d, 0, true), 1, m, plane, interpolator->scratch, false);
    contract(factor(interpolator, d, 1, true), n, 1, interpolator->scratch, target,
             d == 1 && (directions & ALONG_R));
}

static void end_planes(const Interpolator *interpolator, int directions, Vec *u)
{
    const int n = interpolator->from.n;
    const bool in_plane = directions & (ALONG_R | ALONG_S);
    if (interpolator->dim == 3 && in_plane)
        contract(&interpolator->value_transpose, n * n, 1, stack_of(interpolator, 0), u, false);
    if (interpolator->dim == 3 && directions & ALONG_T)
        contract(&interpolator->derivative_transpose, n * n, 1, stack_of(interpolator, 2), u,
                 in_plane);
}

int interpolator_planes(const Interpolator *interpolator)
{
    return interpolator->dim == 3 ? interpolator->to.n : 1;
}

static void derivatives_between(const Interpolator *interpolator, int directions, const Vec *u,
                                Vec *derivatives)
{
    const int area = interpolator->to.n * interpolator->to.n;
    begin_planes(interpolator, directions, u);
    for (int k = 0; k < interpolator_planes(interpolator); k++)
        for (int d = 0; d < interpolator->dim; d++)
            if (directions >> d & 1)
                plane_derivative(interpolator, d, k, u,
                                 derivatives + d * interpolator->to_points + k * area);
}

void interpolator_derivatives(const Interpolator *interpolator, int directions, const Vec *u,
                              Vec *derivatives)
{
    const int dim = interpolator->dim, n = interpolator->from.n;
    if (!interpolator->collocated)
        derivatives_between(interpolator, directions, u, derivatives);
    for (int d = 0; interpolator->collocated && d < dim; d++)
        if (directions >> d & 1)
            contract(&interpolator->derivative, integer_power(n, d), integer_power(n, dim - 1 - d),
                     u, derivatives + d * interpolator->to_points, false);
}

void interpolator_derivatives_transpose(const Interpolator *interpolator, int directions,
                                        const Vec *derivatives, Vec *u)
{
    const int dim = interpolator->dim == 3 ? 3 : 2, n = interpolator->from.n,
              m = interpolator->to.n;
    if (interpolator->collocated) {
        for (int d = 0; d < dim; d++)
            if (directions >> d & 1)
                contract(&interpolator->derivative_transpose, integer_power(n, d),
                         integer_power(n, dim - 1 - d), derivatives + d * interpolator->to_points,
                         u, (directions & ((1 << d) - 1)) != 0);
        return;
    }
    for (int k = 0; k < interpolator_planes(interpolator); k++)
        for (int d = 0; d < dim; d++)
            if (directions >> d & 1)
                plane_derivative_transpose(interpolator, directions, d, k,
                                           derivatives + d * interpolator->to_points + k * m * m,
                                           u);
    end_planes(interpolator, directions, u);
}

void interpolator_plane_derivatives(const Interpolator *interpolator, int plane, const Vec *u,
                                    Vec *derivatives, Vec *const *next)
{
    const int area = interpolator->to.n * interpolator->to.n;
    if (plane == 0)
        begin_planes(interpolator, ALL_DIRECTIONS, u);
    for (int d = 0; d < interpolator->dim; d++) {
        for (int p = 0; p < area; p++)
            prefetch(next[d] + plane * area + p);
        plane_derivative(interpolator, d, plane, u, derivatives + d * area);
    }
}

void interpolator_plane_derivatives_transpose(const Interpolator *interpolator, int plane,
                                              const Vec *derivatives, Vec *u)
{
    const int area = interpolator->to.n * interpolator->to.n;
    for (int d = 0; d < interpolator->dim; d++)
        plane_derivative_transpose(interpolator, ALL_DIRECTIONS, d, plane, derivatives + d * area,
                                   u);
    if (plane == interpolator_planes(interpolator) - 1)
        end_planes(interpolator, ALL_DIRECTIONS, u);
}
