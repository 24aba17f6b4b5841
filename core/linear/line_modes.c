/* The generalised eigenproblem A s = lambda B s of the fast diagonalisation method. The element is
 * set between its two neighbours, the 1-D stiffness and mass matrices A and B of those three are
 * assembled, and the rows of the subdomain are kept (Fischer, Miller and Tufo, An overlapping
 * Schwarz method for spectral element simulation of three-dimensional incompressible flows, 2000).
 *
 * On a box, with D and J the weak derivative and projection from velocity to pressure points
 * (interpolation, if classic), the pressure operator has the Laplacian's form if A = D inv(B) D'
 * and J inv(B) J' replaces B. */
#include "linear/line_modes.h"

#include <lapacke.h>
#include <math.h>

#include "base/memory.h"

enum {
    STEPS_PER_DOUBLING = 6,
    RATIO_STEPS = 6 * STEPS_PER_DOUBLING, /* either way from 1 */
    BOUNDARY_CODES = END_DIRICHLET + 1,
    END_CODES = BOUNDARY_CODES + 2 * RATIO_STEPS + 1,
    SQUARE = MAX_ORDER * MAX_ORDER
};

struct LineModes {
    int n;
    LineOperator kind;
    Rule nodes, gauss;
    double values[SQUARE], derivatives[SQUARE]; /* from the nodes to the points of integration */
    float *solved[END_CODES][END_CODES];
};

typedef struct {
    double stiffness[SQUARE], mass[SQUARE]; /* [n][n] */
    bool absent[MAX_ORDER];
} Problem;

LineModes *line_modes_create(int n, LineOperator kind)
{
    LineModes *modes = NEW(LineModes);
    modes->n = n;
    modes->kind = kind;
    modes->nodes = rule_gll(n);
    modes->gauss = kind == LINE_LAPLACIAN ? modes->nodes : rule_gauss(n - 2);
    rule_matrices(&modes->nodes, &modes->gauss, modes->values, modes->derivatives);
    if (kind != LINE_PRESSURE)
        return modes;
    double tests[SQUARE];
    rule_matrices(&modes->gauss, &modes->nodes, tests, NULL);
    for (int q = 0; q < n - 2; q++)
        for (int k = 0; k < n; k++)
            modes->values[q * n + k] =
                tests[k * (n - 2) + q] * modes->nodes.weights[k] / modes->gauss.weights[q];
    return modes;
}

void line_modes_destroy(LineModes *modes)
{
    for (int left = 0; modes && left < END_CODES; left++)
        for (int right = 0; right < END_CODES; right++)
            free(modes->solved[left][right]);
    free(modes);
}

static int encode(LineEnd end)
{
    if (end.neighbour <= 0)
        return end.fixed;
    const double steps = round(STEPS_PER_DOUBLING * log2(end.neighbour));
    return BOUNDARY_CODES + RATIO_STEPS + (int)fmax(-RATIO_STEPS, fmin(RATIO_STEPS, steps));
}

static LineEnd decode(int code)
{
    if (code < BOUNDARY_CODES)
        return (LineEnd){0, code};
    return (LineEnd){exp2((double)(code - BOUNDARY_CODES - RATIO_STEPS) / STEPS_PER_DOUBLING), 0};
}

static void pose_continuous(const LineModes *modes, const LineEnd ends[2], Problem *problem)
{
    const int n = modes->n;
    const double *weights = modes->nodes.weights;
    for (int i = 0; i < n; i++) {
        problem->mass[i * n + i] = weights[i];
        for (int j = 0; j < n; j++)
            for (int k = 0; k < n; k++)
                problem->stiffness[i * n + j] +=
                    modes->derivatives[k * n + i] * weights[k] * modes->derivatives[k * n + j];
    }
    for (int side = 0; side < 2; side++) {
        const int i = side * (n - 1);
        problem->absent[i] = ends[side].fixed != 0;
        if (ends[side].neighbour > 0) {
            problem->stiffness[i * n + i] *= 1 + 1 / ends[side].neighbour;
            problem->mass[i * n + i] *= 1 + ends[side].neighbour;
        }
    }
}

/* sum += C inv(B) C' over the three elements, where C is D if `normal` and otherwise J. */
static void add_coupling(const LineModes *modes, const LineEnd ends[2], bool normal, double *sum)
{
    const int n = modes->n, last = 3 * (n - 1);
    const double length[3] = {ends[0].neighbour, 1, ends[1].neighbour};
    double mass[3 * MAX_ORDER] = {0}, rows[MAX_ORDER][3 * MAX_ORDER] = {{0}};
    for (int e = 0; e < 3; e++)
        for (int k = 0; k < n; k++)
            mass[e * (n - 1) + k] += length[e] * modes->nodes.weights[k];
    mass[0] *= 2; /* the mesh goes on */
    mass[last] *= 2;
    for (int side = 0; side < 2; side++)
        if (ends[side].fixed & (normal ? END_NORMAL : END_TANGENT))
            mass[(side + 1) * (n - 1)] = 0;
    for (int i = 0; i < n; i++) {
        const int e = i == 0 ? 0 : (i == n - 1 ? 2 : 1), q = i - 1 - (e - 1) * (n - 2);
        for (int k = 0; k < n; k++)
            rows[i][e * (n - 1) + k] =
                modes->gauss.weights[q] *
                (normal ? modes->derivatives[q * n + k] : length[e] * modes->values[q * n + k]);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            for (int k = 0; k <= last; k++)
                sum[i * n + j] += mass[k] > 0 ? rows[i][k] * rows[j][k] / mass[k] : 0;
}

static void pose_staggered(const LineModes *modes, const LineEnd ends[2], Problem *problem)
{
    add_coupling(modes, ends, true, problem->stiffness);
    add_coupling(modes, ends, false, problem->mass);
    for (int side = 0; side < 2; side++)
        problem->absent[side * (modes->n - 1)] = ends[side].neighbour <= 0;
}

static float *solve(const Problem *problem, int n)
{
    const int first = problem->absent[0], size = n - first - problem->absent[n - 1];
    double a[SQUARE], b[SQUARE], eigenvalues[MAX_ORDER], work[SQUARE];
    for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
            a[i * size + j] = problem->stiffness[(first + i) * n + first + j];
            b[i * size + j] = problem->mass[(first + i) * n + first + j];
        }
    }
    /* B is positive definite by construction; were LAPACK to fail, the element would go
     * unsmoothed, and the solver would report that it does not converge. */
    const bool solved = size > 0 && LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 1, 'V', 'U', size, a, size,
                                                       b, size, eigenvalues, work, SQUARE) == 0;
    float *result = NEW_ARRAY(float, (n + 1) * n);
    for (int mode = 0; mode < n; mode++) {
        const bool used = solved && mode < size;
        const double eigenvalue = used ? eigenvalues[mode] : 1;
        result[n * n + mode] = eigenvalue > 1e-8 ? (float)eigenvalue : 0;
        for (int i = 0; used && i < size; i++)
            result[(first + i) * n + mode] = (float)a[mode * size + i];
    }
    return result;
}

const float *line_modes_find(LineModes *modes, const LineEnd ends[2])
{
    const int left = encode(ends[0]), right = encode(ends[1]);
    if (!modes->solved[left][right]) {
        const LineEnd rounded[2] = {decode(left), decode(right)};
        Problem problem = {0};
        (modes->kind == LINE_LAPLACIAN ? pose_continuous : pose_staggered)(modes, rounded,
                                                                           &problem);
        modes->solved[left][right] = solve(&problem, modes->n);
    }
    return modes->solved[left][right];
}
