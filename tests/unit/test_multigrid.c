/* The preconditioners and solvers of spectral-element operators, against exact solutions and the
 * rates that their theory gives. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"
#include "helmholtz_box.h"
#include "linear/coarse.h"
#include "linear/elliptic.h"
#include "linear/flexible_cg.h"
#include "linear/helmholtz_solver.h"
#include "linear/jacobi_cg.h"
#include "linear/pressure_schwarz.h"
#include "linear/pressure_system.h"
#include "linear/smoother.h"

static Box skew_box(int dim, int count)
{
    return (Box){dim, {count, count, count}, .map = helmholtz_box_warp, .seed = 7};
}

static double sines(const double x[3])
{
    return sin(M_PI * x[0]) * sin(M_PI * x[1]);
}

static double cosines(const double x[3])
{
    return cos(M_PI * x[0]) * cos(M_PI * x[1]);
}

/* H u / scale in single precision, as the preconditioners take it. The caller frees it. */
static VecF *residual_of(const HelmholtzBox *problem, const Vec *u)
{
    const Space *space = problem->space;
    Vec *b = space_field(space);
    VecF *r = space_field_single(space);
    helmholtz_apply(problem->coupled.parts, u, NULL, b);
    for (size_t i = 0; i < space->size; i++)
        r[i] = vec_narrow(b[i] / helmholtz_scale(problem->coupled.parts));
    free(b);
    return r;
}

/* sqrt(u' H u), for a continuous u that is 0 at the Dirichlet nodes. */
static double energy_norm(const HelmholtzBox *problem, const Vec *u)
{
    const Space *space = problem->space;
    Vec *out = NEW_ARRAY(Vec, space->points), sum = {0};
    for (int batch = 0; batch < space->batch_count; batch++)
        sum += helmholtz_batch(problem->coupled.parts, batch, u + batch * space->points, out);
    free(out);
    return sqrt(vec_sum(sum));
}

/* u -= factor z. Returns by what factor that changes its energy norm. */
static double subtract(const HelmholtzBox *problem, double factor, const VecF *z, Vec *u)
{
    const double before = energy_norm(problem, u);
    for (size_t i = 0; i < problem->space->size; i++)
        u[i] -= factor * vec_widen(z[i]);
    return energy_norm(problem, u) / before;
}

/* The spectrum of inv(diag H) H lies between the smallest reaction B / diag H, and 2 dim. */
static void jacobi_cg_meets_the_chebyshev_bound(void **state)
{
    (void)state;
    HelmholtzBox *problem = helmholtz_box_create((Box){2, {5, 3}, .seed = 3}, 6, true);
    const Space *space = problem->space;
    const double reaction = problem->coupled.parts->reaction = 3000;
    Vec *stiffness = laplacian_diagonal(problem->laplacian), largest = {0};
    InverseMass *inverse = inverse_mass_create(space->restriction, space->mass);
    for (size_t i = 0; i < space->size; i++)
        largest = vec_max(largest, inverse_mass_times(inverse, i, stiffness[i]));
    const double root = sqrt(2 * space->dim * (1 + vec_largest(largest) / reaction));
    JacobiCg *cg = jacobi_cg_create(&problem->coupled);
    jacobi_cg_update(cg);
    for (int limit = 4; limit <= 12; limit += 4) {
        Vec *error = helmholtz_box_noise(problem, 1), *r = space_field(space);
        const double before = energy_norm(problem, error);
        helmholtz_apply(problem->coupled.parts, error, NULL, r);
        const double norm = inner_product_norm(space->product, r);
        double reduction = 0;
        assert_int_equal(jacobi_cg_iterate(cg, &r, norm, limit, &reduction), limit);
        for (size_t i = 0; i < space->size; i++)
            error[i] = -error[i];
        jacobi_cg_add(cg, &error);
        assert_true(energy_norm(problem, error) < 2 * before * pow((root - 1) / (root + 1), limit));
        helmholtz_apply(problem->coupled.parts, error, NULL, r);
        ASSERT_NEAR(inner_product_norm(space->product, r) / norm, reduction, 0.02 * reduction);
        free(error);
        free(r);
    }
    jacobi_cg_destroy(cg);
    inverse_mass_destroy(inverse);
    free(stiffness);
    helmholtz_box_destroy(problem);
}

/* Fast diagonalisation inverts a box, so S H = I, and a sweep gives a multiple of the solution. */
static void schwarz_is_exact_on_one_box(void **state)
{
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        HelmholtzBox *problem =
            helmholtz_box_create((Box){dim, {1, 1, 1}, .high = {3, 1, dim == 3 ? 2 : 0}}, 7, true);
        problem->coupled.parts->reaction = 5;
        Vec *u = helmholtz_box_noise(problem, 1);
        VecF *r = residual_of(problem, u), *z = space_field_single(problem->space);
        Smoother *smoother = smoother_create(problem->coupled.parts);
        smoother_relax(smoother, 1, true, r, z);
        const int inside = dim == 3 ? 171 : 24;
        ASSERT_NEAR(subtract(problem, u[inside][0] / z[inside][0], z, u), 0, 1e-5);
        smoother_destroy(smoother);
        free(u);
        free(r);
        free(z);
        helmholtz_box_destroy(problem);
    }
}

static double pyramid(const double x[3])
{
    return (1 - fabs(2 * x[0] - 1)) * (1 - fabs(2 * x[1] - 1));
}

/* P inv(P' H P) P' H is a projection on to the coarse space, whatever the elements' aspect. */
static void the_coarse_solve_is_exact_in_its_space(void **state)
{
    (void)state;
    for (int degree = 1; degree <= 3; degree += 2) {
        HelmholtzBox *problem = helmholtz_box_create((Box){2, {2, 14}, .seed = 4}, 5, true);
        Vec *u = helmholtz_box_sample(problem, pyramid);
        VecF *r = residual_of(problem, u), *z = space_field_single(problem->space);
        CoarseSpace *coarse_space = coarse_space_create(problem->domain, degree);
        assert_int_equal(coarse_space->degree, degree);
        Error error;
        Coarse *coarse = coarse_create(problem->coupled.parts, coarse_space, &error);
        ASSERT_OK(coarse, &error);
        coarse_correct(coarse, r, z);
        ASSERT_NEAR(subtract(problem, 1, z, u), 0, 2e-6);
        coarse_destroy(coarse);
        coarse_space_destroy(coarse_space);
        free(u);
        free(r);
        free(z);
        helmholtz_box_destroy(problem);
    }
}

/* By how much one V-cycle reduces the error in the energy norm, once the worst mode is left. */
static double contraction(Box box, int n)
{
    HelmholtzBox *problem = helmholtz_box_create(box, n, true);
    Error error;
    Elliptic *elliptic = elliptic_create(problem->coupled.parts, 2, &error);
    ASSERT_OK(elliptic, &error);
    Vec *u = helmholtz_box_noise(problem, 1);
    VecF *z = space_field_single(problem->space);
    double factor = 1;
    for (int cycle = 0; cycle < 5; cycle++) {
        VecF *r = residual_of(problem, u);
        multigrid_apply(elliptic->multigrid, r, z);
        factor = subtract(problem, 1, z, u);
        free(r);
    }
    free(u);
    free(z);
    elliptic_destroy(elliptic);
    helmholtz_box_destroy(problem);
    return factor;
}

/* Two Chebyshev sweeps on the upper 5/6 of the spectrum, down and up, leave 1 / T_2(1.4)^2 = 0.117.
 */
static void multigrid_contracts_whatever_the_mesh_size_order_and_aspect(void **state)
{
    (void)state;
    for (int count = 3; count <= 27; count *= 3)
        for (int n = 4; n <= 12; n += 4)
            assert_true(contraction(skew_box(2, count), n) < 0.12);
    assert_true(contraction(skew_box(3, 3), 6) < 0.12);
    assert_true(contraction((Box){2, .count = {3, 150}}, 7) < 0.12);
}

/* -div grad u + reaction u = (2 pi^2 + reaction) u + offset. Returns the largest error. */
static double helmholtz_error(int n, bool dirichlet, double reaction, double offset)
{
    HelmholtzBox *problem = helmholtz_box_create(skew_box(2, 3), n, dirichlet);
    const Space *space = problem->space;
    problem->coupled.parts->reaction = reaction;
    Vec *exact = helmholtz_box_sample(problem, dirichlet ? sines : cosines);
    Vec *u = space_field(space), *b = space_field(space);
    for (size_t i = 0; i < space->size; i++)
        b[i] = space->mass[i] * ((2 * M_PI * M_PI + reaction) * exact[i] + offset);
    HelmholtzSolver *solver = helmholtz_solver_create(&problem->coupled);
    SolveReport report;
    Error error;
    ASSERT_OK(helmholtz_solve(solver, &(HelmholtzProblem){&u, &b, .accuracy = {0, 1e-13}}, &report,
                              &error),
              &error);
    assert_true(report.converged);
    const double largest = largest_difference(space->size, u, exact);
    helmholtz_solver_destroy(solver);
    free(exact);
    free(u);
    free(b);
    helmholtz_box_destroy(problem);
    return largest;
}

/* With multigrid; with Jacobi and iterative refinement; and singular, with a net source, which is
 * taken out to single precision. What is left of that source is divided by the eigenvalue 2 pi^2.
 */
static void the_solutions_converge_spectrally(void **state)
{
    (void)state;
    static const double limits[] = {[4] = 2e-4, [7] = 2e-8, [10] = 2e-12};
    for (int n = 4; n <= 10; n += 3) {
        ASSERT_NEAR(helmholtz_error(n, true, 0, 0), 0, limits[n]);
        ASSERT_NEAR(helmholtz_error(n, true, 1e5, 0), 0, limits[n]);
        ASSERT_NEAR(helmholtz_error(n, false, 0, 7), 0,
                    limits[n] + 7 * FLT_EPSILON / (2 * M_PI * M_PI));
    }
}

/* For u = (s, 0) with s = sines, -div (grad u + grad u') = pi^2 (3 s, -cosines). */
static void the_stress_form_is_solved_as_one_system(void **state)
{
    (void)state;
    HelmholtzBox *problem = helmholtz_box_create(skew_box(2, 3), 9, true);
    const Space *space = problem->space;
    Stress *stress = stress_create(space, NULL);
    const Helmholtz part = problem->coupled.parts[0];
    const Coupled coupled = {2, {part, part}, .stress = stress};
    Vec *exact = helmholtz_box_sample(problem, sines),
        *u[] = {space_field(space), space_field(space)};
    Vec *b[] = {helmholtz_box_sample(problem, sines), helmholtz_box_sample(problem, cosines)};
    for (size_t i = 0; i < space->size; i++) {
        b[0][i] *= 3 * M_PI * M_PI * space->mass[i];
        b[1][i] *= -M_PI * M_PI * space->mass[i];
    }
    HelmholtzSolver *solver = helmholtz_solver_create(&coupled);
    SolveReport report;
    Error error;
    ASSERT_OK(
        helmholtz_solve(solver, &(HelmholtzProblem){u, b, .accuracy = {0, 1e-12}}, &report, &error),
        &error);
    assert_true(report.converged && report.iterations <= 25);
    ASSERT_NEAR(largest_difference(space->size, u[0], exact), 0, 4e-11);
    ASSERT_NEAR(largest_difference(space->size, u[1], NULL), 0, 4e-11);
    helmholtz_solver_destroy(solver);
    stress_destroy(stress);
    free(exact);
    for (int c = 0; c < 2; c++) {
        free(u[c]);
        free(b[c]);
    }
    helmholtz_box_destroy(problem);
}

/* Additive Schwarz is symmetric and positive: x' S y = y' S x, and x' S x > 0. */
static void check_pressure_schwarz(const HelmholtzBox *problem, const System *system)
{
    PressureSchwarz *schwarz =
        pressure_schwarz_create(problem->laplacian, false, problem->faces, problem->faces);
    const size_t size = system->size;
    VecF *x = NEW_ARRAY(VecF, 4 * size), *y = x + size, *sx = y + size, *sy = sx + size;
    uint64_t seed = 1;
    for (size_t i = 0; i < 2 * size; i++) {
        for (int lane = 0; lane < LANES; lane++)
            x[i][lane] = (float)box_random(&seed) - 0.5F;
        x[i] = inner_product_clear_padding_single(system->product, i % size, x[i]);
    }
    pressure_schwarz_add(schwarz, x, sx);
    pressure_schwarz_add(schwarz, y, sy);
    const double square = inner_product_single(system->product, x, sx);
    assert_true(square > 0);
    ASSERT_NEAR(inner_product_single(system->product, x, sy),
                inner_product_single(system->product, y, sx), 1e-6 * square);
    free(x);
    pressure_schwarz_destroy(schwarz);
}

/* In a closed box, takes the divergence out of a random velocity. Returns the iterations. */
static int project_noise(Box box, int n)
{
    HelmholtzBox *problem = helmholtz_box_create(box, n, true);
    const Helmholtz part = problem->coupled.parts[0];
    const Coupled momentum = {box.dim, .parts = {part, part, part}};
    Vec *u[MAX_COMPONENTS], *work[MAX_COMPONENTS];
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        u[c] = helmholtz_box_noise(problem, c + 1);
        work[c] = space_field(problem->space);
    }
    Staggered *staggered = staggered_create(&momentum, work, false);
    FaceSet *open = NEW_ARRAY(FaceSet, problem->domain->element_count);
    Error error;
    PressureSystem *pressure = pressure_system_create(
        staggered, problem->laplacian, &(FlowFaces){problem->faces, problem->faces, open}, &error);
    ASSERT_OK(pressure, &error);
    const System *system = pressure_system(pressure);
    check_pressure_schwarz(problem, system);
    Vec *r = NEW_ARRAY(Vec, 2 * system->size), *p = r + system->size;
    staggered_divergence(staggered, -1, u, r);
    FlexibleCg *cg = flexible_cg_create(system->size);
    const SolveReport report = flexible_cg_solve(cg, system, (Accuracy){0, 1e-10}, r, p);
    staggered_correct(staggered, p, u);
    staggered_divergence(staggered, 1, u, r);
    ASSERT_NEAR(inner_product_norm(system->product, r) / report.first_residual, 0, 1.1e-10);
    flexible_cg_destroy(cg);
    pressure_system_destroy(pressure);
    staggered_destroy(staggered);
    void *const arrays[] = {r, open, u[0], u[1], u[2], work[0], work[1], work[2]};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    helmholtz_box_destroy(problem);
    return report.iterations;
}

static void the_pressure_solve_does_not_slow_down_on_a_finer_mesh(void **state)
{
    (void)state;
    for (int count = 3; count <= 27; count *= 3)
        assert_true(project_noise(skew_box(2, count), 8) <= 23);
    assert_true(project_noise(skew_box(3, 3), 6) <= 23);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jacobi_cg_meets_the_chebyshev_bound),
        cmocka_unit_test(schwarz_is_exact_on_one_box),
        cmocka_unit_test(the_coarse_solve_is_exact_in_its_space),
        cmocka_unit_test(multigrid_contracts_whatever_the_mesh_size_order_and_aspect),
        cmocka_unit_test(the_solutions_converge_spectrally),
        cmocka_unit_test(the_stress_form_is_solved_as_one_system),
        cmocka_unit_test(the_pressure_solve_does_not_slow_down_on_a_finer_mesh)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
