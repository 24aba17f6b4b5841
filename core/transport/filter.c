/* Fischer and Mullen, C. R. Acad. Sci. Paris 332 (2001), in Boyd's basis P_k - P_(k-2), whose
 * members vanish at the ends of an element, so that filtering keeps a field continuous. */
#include "transport/filter.h"

#include <math.h>

LineMatrix filter_matrix(const Rule *rule, int modes, double weight)
{
    const int n = rule->n;
    double dense[MAX_ORDER * MAX_ORDER] = {0};
    for (int j = 0; j < n; j++) {
        /* The Legendre coefficients of Lagrange polynomial j, by the discrete transform; summed
         * from the top in steps of two, they become those of Boyd's basis. */
        double coefficient[MAX_ORDER + 2] = {0};
        dense[j * n + j] += 1;
        for (int k = n - 1; k >= n - modes && k >= 2; k--) {
            const double square = k == n - 1 ? 2.0 / k : 2.0 / (2 * k + 1);
            coefficient[k] =
                coefficient[k + 2] + rule->weights[j] * legendre(k, rule->points[j], NULL) / square;
            const double loss = weight * pow((double)(k - (n - 1 - modes)) / modes, 2);
            for (int i = 0; i < n; i++)
                dense[i * n + j] -=
                    loss * coefficient[k] *
                    (legendre(k, rule->points[i], NULL) - legendre(k - 2, rule->points[i], NULL));
        }
    }
    LineMatrix filter;
    line_matrix_set(&filter, dense, n, n, false, false);
    return filter;
}

void filter_apply(const LineMatrix *filter, const Coupled *equation, Vec *const *fields)
{
    const Space *space = equation->parts->laplacian->space;
    for (int c = 0; c < equation->count; c++)
        for (Vec *u = fields[c]; u < fields[c] + space->size; u += space->points)
            for (int d = 0; d < space->dim; d++)
                contract(filter, integer_power(space->n, d),
                         integer_power(space->n, space->dim - 1 - d), u, u, false);
    /* Extrapolation from step to step would blow up even round-off between a node's copies. */
    coupled_average(equation, fields);
}
