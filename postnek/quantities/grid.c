#include "postnek/quantities/grid.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 4 };

typedef double Run __attribute__((vector_size(WIDTH * sizeof(double))));

/* The barycentric formula, whose weights for GLL points are (-1)^j sqrt(w_j) (Wang,
 * Huybrechs and Vandewalle, Math. Comp. 83, 2014). */
void gll_barycentric(const Rule *rule, double *barycentric)
{
    for (int j = 0; j < rule->n; j++)
        barycentric[j] = j % 2 ? -sqrt(rule->weights[j]) : sqrt(rule->weights[j]);
}

void gll_basis(const Rule *rule, const double *barycentric, double r, double *basis)
{
    double sum = 0;
    for (int j = 0; j < rule->n; j++) {
        const double gap = r - rule->points[j];
        sum += basis[j] = barycentric[j] / (fabs(gap) > 1e-100 ? gap : 1e-100);
    }
    sum = 1 / sum;
    for (int j = 0; j < rule->n; j++)
        basis[j] = r == rule->points[j] ? 1 : fabs(sum) < 1e-50 ? 0 : basis[j] * sum;
}

static void finish(Grid *grid)
{
    grid->count = grid->side[0] * grid->side[1] * grid->side[2];
    for (int i = 0; i < grid->side[0]; i++)
        for (int j = 0; j < grid->n; j++)
            grid->by_node[j * grid->side[0] + i] = grid->basis[0][i * grid->n + j];
}

void grid_set(Grid *grid, int dim, const Rule *rule, const double low[3], const double high[3],
              const int cells[3])
{
    double barycentric[MAX_RULE_POINTS];
    gll_barycentric(rule, barycentric);
    grid->dim = dim;
    grid->n = rule->n;
    grid->side[2] = 1;
    grid->r[2][0] = 0;
    for (int d = 0; d < dim; d++) {
        grid->side[d] = cells[d] + 1;
        for (int i = 0; i <= cells[d]; i++) {
            /* The ends are exact, since |r| = 1 marks an element's side. */
            grid->r[d][i] = i == 0          ? low[d]
                            : i == cells[d] ? high[d]
                                            : low[d] + (high[d] - low[d]) * i / cells[d];
            gll_basis(rule, barycentric, grid->r[d][i], grid->basis[d] + i * rule->n);
        }
    }
    finish(grid);
}

void grid_crop(Grid *grid, const int first[3], const int last[3], double *values)
{
    double *kept = values;
    for (int k = first[2]; k <= last[2]; k++)
        for (int j = first[1]; j <= last[1]; j++)
            for (int i = first[0]; i <= last[0]; i++)
                *kept++ = values[i + grid->side[0] * (j + grid->side[1] * k)];
    for (int d = 0; d < grid->dim; d++) {
        grid->side[d] = last[d] - first[d] + 1;
        memmove(grid->r[d], grid->r[d] + first[d], (size_t)grid->side[d] * sizeof(double));
        memmove(grid->basis[d], grid->basis[d] + first[d] * grid->n,
                (size_t)(grid->side[d] * grid->n) * sizeof(double));
    }
    finish(grid);
}

/* sum[length] = the `count` consecutive rows of that length, each times its weight. The last WIDTH
 * overlap those before them. */
static inline void combine(const double *weights, int count, const double *rows, int length,
                           double *sum)
{
    for (int p = 0; length < WIDTH && p < length; p++) {
        double total = 0;
        for (int k = 0; k < count; k++)
            total += weights[k] * rows[k * length + p];
        sum[p] = total;
    }
    for (int p = 0; length >= WIDTH && p < length; p += WIDTH) {
        const int at = p + WIDTH <= length ? p : length - WIDTH;
        Run total = {0}, row;
        for (int k = 0; k < count; k++) {
            memcpy(&row, rows + k * length + at, sizeof row);
            total += weights[k] * row;
        }
        memcpy(sum + at, &total, sizeof total);
    }
}

void grid_sample(const Grid *grid, const double *nodal, double *values)
{
    const int n = grid->n;
    double layer[MAX_RULE_POINTS * MAX_RULE_POINTS], lines[MAX_GRID_SIDE][MAX_RULE_POINTS];
    for (int k = 0; k < grid->side[2]; k++) {
        if (grid->dim == 3)
            combine(grid->basis[2] + k * n, n, nodal, n * n, layer);
        for (int j = 0; j < grid->side[1]; j++)
            combine(grid->basis[1] + j * n, n, grid->dim == 3 ? layer : nodal, n, lines[j]);
        for (int j = 0; j < grid->side[1]; j++, values += grid->side[0])
            combine(lines[j], n, grid->by_node, grid->side[0], values);
    }
}
