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

static void slopes_between(const Sampler *sampler, int directions, const Vec *u, Vec *slopes,
                           Vec *const *next)
{
    const int dim = sampler->dim == 3 ? 3 : 2, n = sampler->from.n, m = sampler->to.n;
    /* The t direction goes first; the derivatives along r and s share its interpolation. */
    Vec *rows = sampler->scratch, *stacks = rows + m * n;
    const Vec *source[3] = {u, u, NULL};
    if (dim == 3) {
        source[0] = source[1] = stacks;
        source[2] = stacks + m * n * n;
        if (directions & (ALONG_R | ALONG_S))
            contract(&sampler->value, n * n, 1, u, stacks, false);
        if (directions & ALONG_T)
            contract(&sampler->slope, n * n, 1, u, stacks + m * n * n, false);
    }
    for (int k = 0; k < (dim == 3 ? m : 1); k++) {
        for (int d = 0; d < dim; d++) {
            if (!(directions >> d & 1))
                continue;
            Vec *plane = slopes + d * sampler->to_points + k * m * m;
            for (int p = 0; next && p < m * m; p++)
                prefetch(next[d] + k * m * m + p);
            contract(factor(sampler, d, 1, false), n, 1, source[d] + k * n * n, rows, false);
            contract(factor(sampler, d, 0, false), 1, m, rows, plane, false);
        }
    }
}

void sampler_slopes(const Sampler *sampler, int directions, const Vec *u, Vec *slopes)
{
    const int dim = sampler->dim, n = sampler->from.n;
    if (!sampler->collocated)
        slopes_between(sampler, directions, u, slopes, NULL);
    for (int d = 0; sampler->collocated && d < dim; d++)
        if (directions >> d & 1)
            contract(&sampler->slope, integer_power(n, d), integer_power(n, dim - 1 - d), u,
                     slopes + d * sampler->to_points, false);
}

void sampler_slopes_prefetching(const Sampler *sampler, const Vec *u, Vec *slopes, Vec *const *next)
{
    slopes_between(sampler, ALL_DIRECTIONS, u, slopes, next);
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
    Vec *rows = sampler->scratch, *stacks = rows + m * n;
    Vec *target[3] = {u, u, NULL};
    if (dim == 3) {
        target[0] = target[1] = stacks;
        target[2] = stacks + m * n * n;
    }
    for (int k = 0; k < (dim == 3 ? m : 1); k++) {
        for (int d = 0; d < dim; d++) {
            if (!(directions >> d & 1))
                continue;
            const Vec *plane = slopes + d * sampler->to_points + k * m * m;
            contract(factor(sampler, d, 0, true), 1, m, plane, rows, false);
            contract(factor(sampler, d, 1, true), n, 1, rows, target[d] + k * n * n,
                     d == 1 && (directions & ALONG_R));
        }
    }
    if (dim == 3) {
        const bool in_plane = directions & (ALONG_R | ALONG_S);
        if (in_plane)
            contract(&sampler->value_transpose, n * n, 1, target[0], u, false);
        if (directions & ALONG_T)
            contract(&sampler->slope_transpose, n * n, 1, target[2], u, in_plane);
    }
}
