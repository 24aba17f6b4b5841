#include "sem/basis/element.h"

#include <string.h>

#include "base/memory.h"

void point_basis_set(PointBasis *basis, int dim, const Rule *rule, const double r[3])
{
    basis->dim = dim;
    basis->n = rule->n;
    for (int d = 0; d < dim; d++)
        rule_basis(rule, r[d], basis->values[d], basis->derivatives[d]);
}

double point_basis_apply(const PointBasis *basis, int along, const double *u, int stride)
{
    const double *factor[3];
    for (int d = 0; d < 3; d++)
        factor[d] = d == along ? basis->derivatives[d] : basis->values[d];
    double total = 0;
    for (int k = 0; k < (basis->dim == 3 ? basis->n : 1); k++) {
        for (int j = 0; j < basis->n; j++) {
            double row = 0;
            for (int i = 0; i < basis->n; i++, u += stride)
                row += factor[0][i] * *u;
            total += row * factor[1][j] * (basis->dim == 3 ? factor[2][k] : 1);
        }
    }
    return total;
}

struct Resampler {
    int dim, rows, columns;
    bool same;
    double *matrix; /* [rows][columns] */
    double *stages[2];
};

Resampler *resampler_create(int dim, const Rule *from, const Rule *to)
{
    Resampler *resampler = NEW(Resampler);
    const int room = integer_power(from->n > to->n ? from->n : to->n, dim);
    *resampler = (Resampler){.dim = dim,
                             .rows = to->n,
                             .columns = from->n,
                             .same = from->n == to->n,
                             .matrix = NEW_ARRAY(double, from->n * to->n),
                             .stages = {NEW_ARRAY(double, room), NEW_ARRAY(double, room)}};
    for (int i = 0; resampler->same && i < to->n; i++)
        resampler->same = from->points[i] == to->points[i];
    rule_matrices(from, to, resampler->matrix, NULL);
    return resampler;
}

void resampler_destroy(Resampler *resampler)
{
    if (!resampler)
        return;
    free(resampler->matrix);
    free(resampler->stages[0]);
    free(resampler->stages[1]);
    free(resampler);
}

void resampler_apply(const Resampler *resampler, const double *in, double *out)
{
    const int dim = resampler->dim, rows = resampler->rows, columns = resampler->columns;
    if (resampler->same) {
        memcpy(out, in, (size_t)integer_power(rows, dim) * sizeof *out);
        return;
    }
    /* Each stage takes the fastest index and makes it the slowest. */
    for (int d = 0; d < dim; d++) {
        const int lines = integer_power(columns, dim - 1 - d) * integer_power(rows, d);
        double *result = d == dim - 1 ? out : resampler->stages[d];
        for (int line = 0; line < lines; line++) {
            for (int i = 0; i < rows; i++) {
                double sum = 0;
                for (int j = 0; j < columns; j++)
                    sum += resampler->matrix[i * columns + j] * in[line * columns + j];
                result[i * lines + line] = sum;
            }
        }
        in = result;
    }
}
