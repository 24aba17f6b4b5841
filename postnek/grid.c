#include "postnek/grid.h"

#include <string.h>

void grid_set(Grid *grid, int dim, const Rule *rule, const double low[3], const double high[3],
              const int cells[3])
{
    grid->dim = dim;
    grid->n = rule->n;
    grid->count = grid->side[2] = 1;
    grid->r[2][0] = 0;
    grid->basis[2][0] = 1;
    for (int d = 0; d < dim; d++) {
        grid->side[d] = cells[d] + 1;
        grid->count *= grid->side[d];
        for (int i = 0; i <= cells[d]; i++) {
            /* The ends are exact, since |r| = 1 marks an element's side. */
            grid->r[d][i] = i == 0          ? low[d]
                            : i == cells[d] ? high[d]
                                            : low[d] + (high[d] - low[d]) * i / cells[d];
            rule_basis(rule, grid->r[d][i], grid->basis[d] + i * rule->n, NULL);
        }
    }
}

/* sum[length] = the `count` consecutive rows of that length, each times its weight. */
static void combine(const double *weights, int count, const double *rows, int length,
                    double *restrict sum)
{
    memset(sum, 0, (size_t)length * sizeof *sum);
    for (int k = 0; k < count; k++, rows += length)
        for (int p = 0; weights[k] != 0 && p < length; p++)
            sum[p] += weights[k] * rows[p];
}

void grid_sample(const Grid *grid, const double *nodal, double *values)
{
    const int n = grid->n;
    double layer[MAX_RULE_POINTS * MAX_RULE_POINTS], line[MAX_RULE_POINTS];
    for (int k = 0; k < grid->side[2]; k++) {
        combine(grid->basis[2] + k * n, grid->dim == 3 ? n : 1, nodal, n * n, layer);
        for (int j = 0; j < grid->side[1]; j++) {
            combine(grid->basis[1] + j * n, n, layer, n, line);
            for (int i = 0; i < grid->side[0]; i++) {
                double sum = 0;
                for (int p = 0; p < n; p++)
                    sum += grid->basis[0][i * n + p] * line[p];
                *values++ = sum;
            }
        }
    }
}
