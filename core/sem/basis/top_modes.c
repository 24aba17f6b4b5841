#include "sem/basis/top_modes.h"

#include "base/memory.h"

double top_modes_coefficient(const Rule *nodes, int degree, int node)
{
    /* The rule gives the highest polynomial the square norm 2 / N, not 2 / (2 N + 1). */
    const double square = degree == nodes->n - 1 ? 2.0 / degree : 2.0 / (2 * degree + 1);
    return nodes->weights[node] * legendre(degree, nodes->points[node], NULL) / square;
}

/* L_N(-1). */
static double parity(const TopModes *top)
{
    return top->nodes.n % 2 ? 1 : -1;
}

static void set_projections(TopModes *top)
{
    const int n = top->nodes.n;
    double high[MAX_ORDER * MAX_ORDER] = {0}, middle[MAX_ORDER * MAX_ORDER];
    for (int k = 0; k < n * n; k++) {
        for (int degree = n - 2; degree < n; degree++)
            high[k] += legendre(degree, top->nodes.points[k / n], NULL) *
                       top_modes_coefficient(&top->nodes, degree, k % n);
        middle[k] = (k / n == k % n) - high[k] / 2;
    }
    line_matrix_set(&top->high, high, n, n, false, false);
    line_matrix_set(&top->middle, middle, n, n, false, false);
}

TopModes *top_modes_create(int dim, const Rule *nodes, const double *factors, bool antisymmetric)
{
    TopModes *top = NEW(TopModes);
    const int n = nodes->n, size = 2 * integer_power(n, dim - 1);
    *top = (TopModes){
        .dim = dim, .nodes = *nodes, .ends = NEW_ARRAY(Vec, size), .scratch = NEW_ARRAY(Vec, size)};
    double ends[2 * MAX_ORDER];
    for (int k = 0; k < n; k++) {
        const double lower = factors ? factors[k] : top_modes_coefficient(nodes, n - 2, k);
        const double upper = factors ? factors[n + k] : top_modes_coefficient(nodes, n - 1, k);
        ends[k] = parity(top) * (upper - lower);
        ends[n + k] = upper + lower;
    }
    line_matrix_set(&top->analysis, ends, 2, n, antisymmetric, false);
    set_projections(top);
    return top;
}

void top_modes_destroy(TopModes *top)
{
    if (!top)
        return;
    free(top->ends);
    free(top->scratch);
    free(top);
}

LineMatrix top_modes_synthesis(const TopModes *top, int rows, const double *shapes,
                               bool antisymmetric)
{
    double dense[2 * MAX_POINTS];
    for (int i = 0; i < rows; i++) {
        dense[2 * i] = parity(top) * (shapes[rows + i] - shapes[i]) / 2;
        dense[2 * i + 1] = (shapes[rows + i] + shapes[i]) / 2;
    }
    LineMatrix matrix;
    line_matrix_set(&matrix, dense, rows, 2, antisymmetric, false);
    return matrix;
}

/* Applies a matrix along every direction but one, in which there are 2 entries. */
static void across(const TopModes *top, const LineMatrix *matrix, int direction, const Vec *in,
                   Vec *out)
{
    const int n = top->nodes.n, size = 2 * integer_power(n, top->dim - 1);
    for (int d = 0, inner = 1; d < top->dim; inner *= d == direction ? 2 : n, d++) {
        if (d == direction)
            continue;
        contract(matrix, inner, size / (inner * n), in, out, false);
        in = out;
    }
}

/* With M = L + H / 2, W is M in 2-D. In 3-D it is M M + H H / 12, as 1/4 + 1/12 = 1/3. */
const Vec *top_modes_along(const TopModes *top, int direction, const Vec *u)
{
    const int n = top->nodes.n, dim = top->dim;
    contract(&top->analysis, integer_power(n, direction), integer_power(n, dim - 1 - direction), u,
             top->ends, false);
    if (dim == 3)
        across(top, &top->high, direction, top->ends, top->scratch);
    across(top, &top->middle, direction, top->ends, top->ends);
    for (int k = 0; dim == 3 && k < 2 * n * n; k++)
        top->ends[k] += top->scratch[k] * (1.0 / 12);
    return top->ends;
}
