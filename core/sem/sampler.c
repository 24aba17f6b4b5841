#include "sem/sampler.h"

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

Sampler *sampler_create(int dim, const Rule *from, const Rule *to)
{
    Sampler *sampler = NEW(Sampler);
    const int n = from->n, m = to->n, most = n > m ? n : m;
    *sampler = (Sampler){.dim = dim,
                         .from = *from,
                         .to = *to,
                         .from_points = integer_power(n, dim),
                         .to_points = integer_power(m, dim),
                         .collocated = n == m && from->points[0] == to->points[0]};
    double values[MAX_POINTS * MAX_POINTS], slopes[MAX_POINTS * MAX_POINTS];
    rule_matrices(from, to, values, slopes);
    line_matrix_set(&sampler->value, values, m, n, false, false);
    line_matrix_set(&sampler->slope, slopes, m, n, true, false);
    line_matrix_set(&sampler->value_transpose, values, m, n, false, true);
    line_matrix_set(&sampler->slope_transpose, slopes, m, n, true, true);
    sampler->scratch = NEW_ARRAY(Vec, m * n + (dim == 3 ? 2 * m * n * most : 0));
    return sampler;
}

Sampler *sampler_create_projecting(int dim, const Rule *from, const Rule *to)
{
    Sampler *sampler = sampler_create(dim, from, to);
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
    line_matrix_set(&sampler->value, dense, m, n, false, false);
    line_matrix_set(&sampler->value_transpose, dense, m, n, false, true);
    return sampler;
}

Sampler *sampler_create_weak(int dim, const Rule *gauss, const Rule *nodes)
{
    Sampler *sampler = sampler_create(dim, gauss, nodes);
    const int m = gauss->n, n = nodes->n;
    double values[MAX_ORDER * MAX_ORDER], slopes[MAX_ORDER * MAX_ORDER];
    rule_matrices(nodes, gauss, values, slopes);
    for (int k = 0; k < m * n; k++)
        slopes[k] *= gauss->weights[k / n];
    rule_matrices(gauss, nodes, values, NULL);
    for (int k = 0; k < n * m; k++)
        values[k] *= nodes->weights[k / m];
    line_matrix_set(&sampler->value, values, n, m, false, false);
    line_matrix_set(&sampler->value_transpose, values, n, m, false, true);
    line_matrix_set(&sampler->slope, slopes, m, n, true, true);
    line_matrix_set(&sampler->slope_transpose, slopes, m, n, true, false);
    return sampler;
}

void sampler_destroy(Sampler *sampler)
{
    if (sampler)
        free(sampler->scratch);
    free(sampler);
}

#define SINGLE 0
#include "sem/sampler.inc"
#undef SINGLE
#define SINGLE 1
#include "sem/sampler.inc"

/* The matrix that the derivative along `direction` applies along `axis`. */
static const LineMatrix *factor(const Sampler *sampler, int direction, int axis, bool transpose)
{
    if (transpose)
        return direction == axis ? &sampler->slope_transpose : &sampler->value_transpose;
    return direction == axis ? &sampler->slope : &sampler->value;
}

/* The scratch has one plane's rows, and in 3-D two stacks of planes: the derivatives along r and s
 * share the first. In 2-D, u itself is the only plane. */
static Vec *stack_of(const Sampler *sampler, int direction)
{
    const int n = sampler->from.n, m = sampler->to.n;
    return (Vec *)sampler->scratch + m * n + (direction == 2 ? m * n * n : 0);
}

static void begin_planes(const Sampler *sampler, int directions, const Vec *u)
{
    const int n = sampler->from.n;
    if (sampler->dim == 3 && directions & (ALONG_R | ALONG_S))
        contract(&sampler->value, n * n, 1, u, stack_of(sampler, 0), false);
    if (sampler->dim == 3 && directions & ALONG_T)
        contract(&sampler->slope, n * n, 1, u, stack_of(sampler, 2), false);
}

static void plane_slope(const Sampler *sampler, int d, int k, const Vec *u, Vec *plane)
{
    const int n = sampler->from.n, m = sampler->to.n;
    const Vec *source = sampler->dim == 3 ? stack_of(sampler, d) + k * n * n : u;
    contract(factor(sampler, d, 1, false), n, 1, source, sampler->scratch, false);
    contract(factor(sampler, d, 0, false), 1, m, sampler->scratch, plane, false);
}

static void plane_slope_transpose(const Sampler *sampler, int directions, int d, int k,
                                  const Vec *plane, Vec *u)
{
    const int n = sampler->from.n, m = sampler->to.n;
    Vec *target = sampler->dim == 3 ? stack_of(sampler, d) + k * n * n : u;
    contract(factor(sampler, d, 0, true), 1, m, plane, sampler->scratch, false);
    contract(factor(sampler, d, 1, true), n, 1, sampler->scratch, target,
             d == 1 && (directions & ALONG_R));
}

static void end_planes(const Sampler *sampler, int directions, Vec *u)
{
    const int n = sampler->from.n;
    const bool in_plane = directions & (ALONG_R | ALONG_S);
    if (sampler->dim == 3 && in_plane)
        contract(&sampler->value_transpose, n * n, 1, stack_of(sampler, 0), u, false);
    if (sampler->dim == 3 && directions & ALONG_T)
        contract(&sampler->slope_transpose, n * n, 1, stack_of(sampler, 2), u, in_plane);
}

int sampler_planes(const Sampler *sampler)
{
    return sampler->dim == 3 ? sampler->to.n : 1;
}

static void slopes_between(const Sampler *sampler, int directions, const Vec *u, Vec *slopes)
{
    const int area = sampler->to.n * sampler->to.n;
    begin_planes(sampler, directions, u);
    for (int k = 0; k < sampler_planes(sampler); k++)
        for (int d = 0; d < sampler->dim; d++)
            if (directions >> d & 1)
                plane_slope(sampler, d, k, u, slopes + d * sampler->to_points + k * area);
}

void sampler_slopes(const Sampler *sampler, int directions, const Vec *u, Vec *slopes)
{
    const int dim = sampler->dim, n = sampler->from.n;
    if (!sampler->collocated)
        slopes_between(sampler, directions, u, slopes);
    for (int d = 0; sampler->collocated && d < dim; d++)
        if (directions >> d & 1)
            contract(&sampler->slope, integer_power(n, d), integer_power(n, dim - 1 - d), u,
                     slopes + d * sampler->to_points, false);
}

void sampler_slopes_transpose(const Sampler *sampler, int directions, const Vec *slopes, Vec *u)
{
    const int dim = sampler->dim == 3 ? 3 : 2, n = sampler->from.n, m = sampler->to.n;
    if (sampler->collocated) {
        for (int d = 0; d < dim; d++)
            if (directions >> d & 1)
                contract(&sampler->slope_transpose, integer_power(n, d),
                         integer_power(n, dim - 1 - d), slopes + d * sampler->to_points, u,
                         (directions & ((1 << d) - 1)) != 0);
        return;
    }
    for (int k = 0; k < sampler_planes(sampler); k++)
        for (int d = 0; d < dim; d++)
            if (directions >> d & 1)
                plane_slope_transpose(sampler, directions, d, k,
                                      slopes + d * sampler->to_points + k * m * m, u);
    end_planes(sampler, directions, u);
}

void sampler_plane_slopes(const Sampler *sampler, int plane, const Vec *u, Vec *slopes,
                          Vec *const *next)
{
    const int area = sampler->to.n * sampler->to.n;
    if (plane == 0)
        begin_planes(sampler, ALL_DIRECTIONS, u);
    for (int d = 0; d < sampler->dim; d++) {
        for (int p = 0; p < area; p++)
            prefetch(next[d] + plane * area + p);
        plane_slope(sampler, d, plane, u, slopes + d * area);
    }
}

void sampler_plane_slopes_transpose(const Sampler *sampler, int plane, const Vec *slopes, Vec *u)
{
    const int area = sampler->to.n * sampler->to.n;
    for (int d = 0; d < sampler->dim; d++)
        plane_slope_transpose(sampler, ALL_DIRECTIONS, d, plane, slopes + d * area, u);
    if (plane == sampler_planes(sampler) - 1)
        end_planes(sampler, ALL_DIRECTIONS, u);
}
