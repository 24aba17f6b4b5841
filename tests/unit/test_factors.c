/* The sparse direct solvers: a known solution, and each way of failing. */
#include <SuiteSparse_config.h>
#include <complex.h>
#include <math.h>

#include "base/memory.h"
#include "fixture.h"
#include "linear/factors.h"

enum { SIZE = 40 };
typedef enum { LU, COMPLEX, CHOLESKY, SOLVER_COUNT } Solver;

/* The second difference, times `scale`. */
static Triplets chain(double scale, bool whole)
{
    Triplets matrix = triplets_create(3L * SIZE);
    for (int i = 0; i < SIZE; i++) {
        triplets_add(&matrix, (SparseEntry){i, i, 2 * scale});
        if (i > 0)
            triplets_add(&matrix, (SparseEntry){i - 1, i, -scale});
        if (i > 0 && whole)
            triplets_add(&matrix, (SparseEntry){i, i - 1, -scale});
    }
    return matrix;
}

/* With a scale of 1 and a right side of 2, the solution is a parabola. */
static FactorStatus solve(Solver solver, double scale)
{
    Triplets matrix = chain(scale, solver != CHOLESKY);
    FactorStatus status = FACTOR_OK;
    double right[SIZE], x[SIZE] = {0};
    double complex complex_right[SIZE], z[SIZE];
    for (int i = 0; i < SIZE; i++) {
        right[i] = 2;
        complex_right[i] = 2 + 2 * I;
    }
    if (solver == LU) {
        SparseLu *lu = sparse_lu_create(SIZE, 0);
        status = sparse_lu_factor(lu, &matrix);
        if (status == FACTOR_OK)
            sparse_lu_solve(lu, right, x);
        sparse_lu_destroy(lu);
    } else if (solver == COMPLEX) {
        status = sparse_solve_complex(SIZE, &matrix, matrix.values, complex_right, z);
        for (int i = 0; status == FACTOR_OK && i < SIZE; i++)
            x[i] = creal(z[i]) + cimag(z[i]);
    } else {
        Cholesky *cholesky = cholesky_create(SIZE, &matrix, &status);
        for (int i = 0; cholesky && i < SIZE; i++)
            cholesky_rhs(cholesky)[i] = right[i];
        for (int i = 0; cholesky && i < SIZE; i++)
            x[i] = cholesky_solve(cholesky)[i];
        cholesky_destroy(cholesky);
    }
    triplets_destroy(&matrix);
    for (int i = 0; status == FACTOR_OK && i < SIZE; i++)
        ASSERT_NEAR(x[i], (i + 1) * (SIZE - i), 1e-10);
    return status;
}

static void assert_reported(FactorStatus status, const char *words)
{
    Error error;
    assert_false(factor_report(status, "the chain", &error));
    assert_int_equal(error.status, STATUS_FAILED);
    ASSERT_SAYS(&error, words);
}

static void bad_matrices_are_told_apart(void **state)
{
    (void)state;
    for (Solver solver = 0; solver < SOLVER_COUNT; solver++) {
        assert_int_equal(solve(solver, 1), FACTOR_OK);
        assert_reported(solve(solver, 0),
                        solver == CHOLESKY ? "not positive definite" : "it is singular");
        assert_reported(solve(solver, NAN), "not finite");
    }
}

static int allocations_left; /* SuiteSparse's allocator takes no context */

static void *scarce_malloc(size_t size)
{
    return allocations_left-- > 0 ? malloc(size) : NULL;
}

static void use_allocator(void *(*allocate)(size_t))
{
#if SUITESPARSE_MAIN_VERSION >= 7
    SuiteSparse_config_malloc_func_set(allocate);
#else
    SuiteSparse_config.malloc_func = allocate;
#endif
}

static void memory_may_run_out_at_any_allocation(void **state)
{
    (void)state;
    use_allocator(scarce_malloc);
    for (Solver solver = 0; solver < SOLVER_COUNT; solver++) {
        int allowed = 0;
        for (;; allowed++) {
            allocations_left = allowed;
            const FactorStatus status = solve(solver, 1);
            if (status == FACTOR_OK)
                break;
            assert_reported(status, "the memory ran out");
        }
        assert_true(allowed > 10);
    }
    use_allocator(malloc);
}

static void a_long_list_is_gathered_in_order(void **state)
{
    (void)state;
    enum { COUNT = 600001 };
    SparseEntry *entries = NEW_ARRAY(SparseEntry, COUNT);
    for (int k = 0; k < COUNT; k++)
        entries[k] = (SparseEntry){k, k + 1, -k};
    Triplets all = triplets_gather(&COMM_SERIAL, entries, COUNT, 0, true);
    assert_int_equal(all.count, COUNT);
    for (int k = 0; k < COUNT; k++)
        assert_true(all.rows[k] == k && all.columns[k] == k + 1 && all.values[k] == -k);
    triplets_destroy(&all);
    free(entries);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bad_matrices_are_told_apart),
                                       cmocka_unit_test(memory_may_run_out_at_any_allocation),
                                       cmocka_unit_test(a_long_list_is_gathered_in_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
