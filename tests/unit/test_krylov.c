/* The Krylov methods and the direct solvers, on matrices whose spectra and solutions are known. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"
#include "helmholtz_box.h"
#include "linear/condensed.h"
#include "linear/flexible_cg.h"
#include "linear/gmres.h"
#include "linear/projection.h"
#include "linear/sparse.h"

enum { SIZE = 512, VECTORS = SIZE / LANES };

/* A diagonal matrix with `distinct` eigenvalues, evenly spread from 1 to `largest`. */
typedef struct {
    HelmholtzBox *box;
    Restriction *restriction;
    System system;
    Vec eigenvalues[VECTORS];
    double wobble; /* by which the preconditioner departs from I, differently at each call */
    uint64_t seed;
} Diagonal;

static void apply_diagonal(void *context, const Vec *x, const VecF *x_single, Vec *y)
{
    const Diagonal *diagonal = context;
    for (int i = 0; i < VECTORS; i++)
        y[i] = diagonal->eigenvalues[i] * (x ? x[i] : vec_widen(x_single[i]));
}

static void wobble(void *context, const VecF *r, VecF *z)
{
    Diagonal *diagonal = context;
    for (int k = 0; k < SIZE; k++)
        ((float *)z)[k] = ((const float *)r)[k] *
                          (float)(1 + diagonal->wobble * (2 * box_random(&diagonal->seed) - 1));
}

static bool none_stronger(void *context)
{
    (void)context;
    return false;
}

static Diagonal *diagonal_create(int distinct, double largest)
{
    Diagonal *diagonal = NEW(Diagonal);
    diagonal->box = helmholtz_box_create((Box){2, .count = {2, LANES / 2}}, 2, false);
    diagonal->restriction = restriction_create_discontinuous(diagonal->box->domain, VECTORS);
    Vec mass[VECTORS];
    for (int k = 0; k < SIZE; k++) {
        mass[k / LANES][k % LANES] = 1.0 / SIZE;
        diagonal->eigenvalues[k / LANES][k % LANES] =
            1 + (largest - 1) * (k % distinct) / (distinct - 1);
    }
    restriction_set_norm(diagonal->restriction, mass, 1);
    diagonal->system = (System){.comm = &diagonal->box->domain->comm,
                                .size = VECTORS,
                                .product = restriction_inner_product(diagonal->restriction),
                                .scale = 1,
                                .context = diagonal,
                                .apply = apply_diagonal,
                                .precondition = wobble,
                                .strengthen = none_stronger};
    return diagonal;
}

static void diagonal_destroy(Diagonal *diagonal)
{
    restriction_destroy(diagonal->restriction);
    helmholtz_box_destroy(diagonal->box);
    free(diagonal);
}

static void randomise(uint64_t seed, Vec *x)
{
    for (int k = 0; k < SIZE; k++)
        x[k / LANES][k % LANES] = box_random(&seed) - 0.5;
}

/* Returns the iterations, after checking the solution. It destroys the matrix. */
static int solve_by_cg(Diagonal *diagonal, double reduction, double tolerance)
{
    Vec exact[VECTORS], r[VECTORS], x[VECTORS] = {{0}};
    randomise(1, exact);
    apply_diagonal(diagonal, exact, NULL, r);
    FlexibleCg *cg = flexible_cg_create(VECTORS);
    const SolveReport report =
        flexible_cg_solve(cg, &diagonal->system, (Accuracy){0, reduction}, r, x);
    assert_true(report.converged);
    ASSERT_NEAR(largest_difference(VECTORS, x, exact), 0, tolerance);
    flexible_cg_destroy(cg);
    diagonal_destroy(diagonal);
    return report.iterations;
}

static void cg_takes_a_step_for_each_distinct_eigenvalue(void **state)
{
    (void)state;
    for (int distinct = 2; distinct <= 6; distinct++)
        assert_int_equal(solve_by_cg(diagonal_create(distinct, 10), 1e-5, 1e-5), distinct);
}

/* The residual is within 2 sqrt(k) ((sqrt(k) - 1) / (sqrt(k) + 1))^n of the first. The directions
 * are in single precision, but the accuracy is that of double. */
static void cg_meets_the_chebyshev_bound(void **state)
{
    (void)state;
    const double root = 10, reduction = 1e-13;
    const int iterations = solve_by_cg(diagonal_create(SIZE, root * root), reduction, 1e-11);
    assert_true(iterations <= log(2 * root / reduction) / log((root + 1) / (root - 1)));
}

/* It is never slower than steepest descent with the worst of them (Knyazev and Lashuk, SIAM J.
 * Matrix Anal. Appl. 29, 2007). */
static void flexible_cg_takes_a_preconditioner_that_changes(void **state)
{
    (void)state;
    Diagonal *diagonal = diagonal_create(SIZE, 4);
    diagonal->wobble = 0.5;
    const double condition = 4 * 1.5 / 0.5;
    assert_true(solve_by_cg(diagonal, 1e-12, 1e-11) <=
                log(2 / 1e-12) / log((condition + 1) / (condition - 1)));
}

static int project(Projection *projection, Diagonal *diagonal, const Vec *exact)
{
    Vec b[VECTORS], x[VECTORS];
    apply_diagonal(diagonal, exact, NULL, b);
    const SolveReport report = projection_solve(projection, (Accuracy){0, 1e-8}, b, x);
    assert_true(report.converged);
    ASSERT_NEAR(largest_difference(VECTORS, x, exact), 0,
                4e-6); /* 1e-8 |b| / the lowest eigenvalue */
    return report.iterations;
}

/* The guess is exact but for the error of the earlier solves, which is at the tolerance. */
static void projection_knows_any_blend_of_the_latest_solutions(void **state)
{
    (void)state;
    Diagonal *diagonal = diagonal_create(SIZE, 100);
    Projection *projection = projection_create(&diagonal->system, 3);
    Vec solutions[5][VECTORS], blend[VECTORS];
    for (int k = 0; k < 5; k++) {
        randomise(k + 1, solutions[k]);
        assert_true(project(projection, diagonal, solutions[k]) > 50);
    }
    for (int i = 0; i < VECTORS; i++)
        blend[i] = solutions[2][i] - 2 * solutions[3][i] + 0.5 * solutions[4][i];
    assert_true(project(projection, diagonal, blend) <= 1);
    assert_true(project(projection, diagonal, solutions[0]) > 50);
    projection_destroy(projection);
    diagonal_destroy(diagonal);
}

/* (A x)_k = x_k - coupling x_(k-1) with x_(-1) = 0. For b = e_0 the solution is coupling^k, and n
 * steps of GMRES leave the residual 1 / sqrt(the sum of coupling^(-2 j) for j = 0 to n). */
typedef struct {
    double coupling;
    int products_left;
} Upwind;

static bool apply_upwind(void *context, const Vec *x, Vec *y)
{
    Upwind *upwind = context;
    const double *in = (const double *)x;
    for (int k = 0; k < SIZE; k++)
        ((double *)y)[k] = in[k] - (k > 0 ? upwind->coupling * in[k - 1] : 0);
    return upwind->products_left-- > 0;
}

static bool copy(void *context, const Vec *x, Vec *y)
{
    (void)context;
    memcpy(y, x, VECTORS * sizeof(Vec));
    return true;
}

static bool invert_upwind(void *context, const Vec *x, Vec *y)
{
    const Upwind *upwind = context;
    double *out = memcpy(y, x, VECTORS * sizeof(Vec));
    for (int k = 1; k < SIZE; k++)
        out[k] += upwind->coupling * out[k - 1];
    return true;
}

static SolveReport solve_upwind(Upwind upwind, bool exactly, int limit, double *error)
{
    Vec weight[VECTORS], b[VECTORS] = {{1}}, x[VECTORS], exact[VECTORS];
    for (int k = 0; k < SIZE; k++) {
        weight[k / LANES][k % LANES] = 1;
        exact[k / LANES][k % LANES] = pow(upwind.coupling, k);
    }
    const Comm comm = COMM_SERIAL;
    Gmres *gmres = gmres_create(&comm, VECTORS);
    const Unsymmetric system = {weight, &upwind, apply_upwind, exactly ? invert_upwind : copy};
    const SolveReport report = gmres_solve(gmres, &system, 1e-5, limit, b, x);
    gmres_destroy(gmres);
    *error = largest_difference(VECTORS, x, exact);
    return report;
}

static void gmres_minimises_the_residual(void **state)
{
    (void)state;
    double error = 0, sum = 1;
    for (int n = 1; n <= 20; n++) {
        sum += pow(0.8, -2 * n);
        const SolveReport report = solve_upwind((Upwind){0.8, 1000}, false, n, &error);
        assert_false(report.converged);
        ASSERT_NEAR(report.residual * sqrt(sum), 1, 1e-6);
    }
}

static void gmres_restarts_takes_a_preconditioner_and_stops_on_failure(void **state)
{
    (void)state;
    double error = 0;
    SolveReport report = solve_upwind((Upwind){0.95, 1000}, false, 1000, &error);
    assert_true(report.converged && report.iterations > 100);
    ASSERT_NEAR(error, 0, 1e-5 / (1 - 0.95));
    report = solve_upwind((Upwind){0.95, 1000}, true, 1000, &error);
    assert_int_equal(report.iterations, 1);
    ASSERT_NEAR(error, 0, 2e-7);
    report = solve_upwind((Upwind){0.95, 3}, false, 1000, &error);
    assert_true(!report.converged && report.iterations == 3);
}

/* -u'' = 2 by central differences, which are exact for u = k (n + 1 - k). The unknowns have the odd
 * numbers, and the rest are left out. */
static void the_sparse_solver_is_exact(void **state)
{
    (void)state;
    enum { COUNT = 50 };
    SparseEntry entries[2 * COUNT];
    int unknowns[COUNT];
    double values[COUNT];
    for (int k = 0; k < COUNT; k++) {
        unknowns[k] = 2 * k + 1;
        values[k] = 2;
        entries[k] = (SparseEntry){2 * k + 1, 2 * k + 1, 2};
        entries[COUNT + k] = (SparseEntry){2 * k + 1, 2 * k + 3, -1};
    }
    const SparseMatrix matrix = {2 * COUNT, 2 * COUNT - 1, entries, COUNT, unknowns};
    Error error;
    SparseSolver *solver = sparse_solver_create(&COMM_SERIAL, &matrix, &error);
    ASSERT_OK(solver, &error);
    sparse_solve(solver, values);
    for (int k = 1; k <= COUNT; k++)
        ASSERT_NEAR(values[k - 1], k * (COUNT + 1 - k), 1e-10);
    sparse_solver_destroy(solver);
}

/* -u'' + speed u' = 2 + speed (1 - 2 x) on quadratic elements, which hold u = x (1 - x) exactly. A
 * block's unknowns are its middle, left and right nodes. */
static void fill_element(Block *block, int element, int count, double speed)
{
    static const double stiffness[3][3] = {{16, -8, -8}, {-8, 7, 1}, {-8, 1, 7}};
    static const double convection[3][3] = {{0, -4, 4}, {4, -3, -1}, {-4, 1, 3}};
    static const double weights[3] = {4, 1, 1}, places[3] = {0.5, 0, 1};
    const double h = 1.0 / count;
    condensed_shape(block, 3, 1);
    block->ties[0] = (Tie){element - 1, element > 0, {1}};
    block->ties[1] = (Tie){element, element < count - 1, {1}};
    for (int i = 0; i < 3; i++) {
        block->values[i] = h * weights[i] / 6 * (2 + speed * (1 - 2 * h * (element + places[i])));
        for (int j = 0; j < 3; j++)
            block->matrix[3 * j + i] = stiffness[i][j] / (3 * h) + speed * convection[i][j] / 6;
    }
}

static void check_condensation(double speed)
{
    enum { COUNT = 9 };
    const Comm comm = COMM_SERIAL;
    Condensed *condensed = condensed_create(&comm, COUNT);
    condensed->shared_count = COUNT - 1;
    condensed->definite = speed == 0;
    for (int e = 0; e < COUNT; e++)
        fill_element(&condensed->blocks[e], e, COUNT, speed);
    assert_true(condensed_factor(condensed));
    condensed_solve(condensed);
    for (int e = 0; e < COUNT; e++) {
        const double middle = (e + 0.5) / COUNT, right = (e + 1.0) / COUNT;
        ASSERT_NEAR(condensed->blocks[e].values[0], middle * (1 - middle), 1e-14);
        ASSERT_NEAR(condensed->blocks[e].values[2], right * (1 - right), 1e-14);
    }
    condensed->blocks[4].matrix[0] = 0;
    assert_false(condensed_factor(condensed));
    assert_int_equal(condensed->status, FACTOR_SINGULAR);
    condensed_destroy(condensed);
}

static void static_condensation_is_exact(void **state)
{
    (void)state;
    check_condensation(3);
    check_condensation(0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cg_takes_a_step_for_each_distinct_eigenvalue),
        cmocka_unit_test(cg_meets_the_chebyshev_bound),
        cmocka_unit_test(flexible_cg_takes_a_preconditioner_that_changes),
        cmocka_unit_test(projection_knows_any_blend_of_the_latest_solutions),
        cmocka_unit_test(gmres_minimises_the_residual),
        cmocka_unit_test(gmres_restarts_takes_a_preconditioner_and_stops_on_failure),
        cmocka_unit_test(the_sparse_solver_is_exact),
        cmocka_unit_test(static_condensation_is_exact)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
