/* Mixed-precision iterative refinement:
 *
 *     r = M Q Q' (b - H u)   in double precision,     H e = r   in single,     u += e,
 *
 * with the Dirichlet mask M. A good guess needs one pass; a greater reduction takes several. */
#include "linear/helmholtz_solver.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/coupled_system.h"
#include "linear/flexible_cg.h"
#include "linear/jacobi_cg.h"

/* A pass in single precision is trusted to reduce the residual by this factor and no more. */
#define SINGLE_REDUCTION 1e-5

enum {
    PASS_LIMIT = 120,
    LONG_PASS_LIMIT = 20000,
    SWEEPS = 2, /* in the stress form one will do, as the coupling sets the rate */
    /* Multigrid gains a digit for the cost of this many conjugate-gradient iterations. */
    BREAK_EVEN = 10,
    PATIENCE = 3 /* slow passes in a row, before changing over */
};

struct HelmholtzSolver {
    int count;
    const Coupled *coupled;
    const Helmholtz *operators;
    const Space *space;
    Vec *local[MAX_COMPONENTS]; /* [point] */

    JacobiCg *cg;
    double diffusion, reaction; /* for which cg was last prepared */
    int slow_passes;
    Vec *change[MAX_COMPONENTS];

    Elliptic *elliptic[MAX_COMPONENTS];
    FlexibleCg *flexible;
    CoupledSystem *together; /* if the components cannot be solved one by one */
};

/* The making of b - H u. */
typedef struct {
    const HelmholtzSolver *solver;
    const HelmholtzProblem *problem;
    Vec squares[MAX_COMPONENTS];
} Residual;

HelmholtzSolver *helmholtz_solver_create(const Coupled *coupled)
{
    HelmholtzSolver *solver = NEW(HelmholtzSolver);
    solver->count = coupled->count;
    solver->coupled = coupled;
    solver->operators = coupled->parts;
    solver->space = coupled->parts->laplacian->space;
    for (int c = 0; c < solver->count; c++)
        solver->local[c] = NEW_ARRAY(Vec, solver->space->points);
    return solver;
}

static void drop_conjugate_gradients(HelmholtzSolver *solver)
{
    jacobi_cg_destroy(solver->cg);
    solver->cg = NULL;
    for (int c = 0; c < solver->count; c++) {
        free(solver->change[c]);
        solver->change[c] = NULL;
    }
}

void helmholtz_solver_destroy(HelmholtzSolver *solver)
{
    if (!solver)
        return;
    drop_conjugate_gradients(solver);
    coupled_system_destroy(solver->together);
    for (int c = 0; c < solver->count; c++) {
        elliptic_destroy(solver->elliptic[c]);
        free(solver->local[c]);
    }
    flexible_cg_destroy(solver->flexible);
    free(solver);
}

void helmholtz_solver_invalidate(HelmholtzSolver *solver)
{
    solver->diffusion = 0;
}

static void subtract_product(void *context, int batch)
{
    const Residual *residual = context;
    const HelmholtzSolver *solver = residual->solver;
    const HelmholtzProblem *problem = residual->problem;
    const int points = solver->space->points;
    if (problem->prepare)
        problem->prepare(problem->context, batch);
    Vec *u[MAX_COMPONENTS];
    space_batch_of(solver->space, batch, solver->count, problem->u, u);
    coupled_batch(solver->coupled, batch, u, solver->local);
    for (int c = 0; c < solver->count; c++) {
        Vec *b = problem->b[c] + (size_t)batch * points, *local = solver->local[c];
        for (int p = 0; p < points; p++)
            b[p] -= local[p];
    }
}

static void measure(void *context, int batch)
{
    Residual *residual = context;
    const HelmholtzSolver *solver = residual->solver;
    const int points = solver->space->points;
    const size_t first = (size_t)batch * points;
    const InnerProduct *product = solver->space->product;
    /* One projection leaves the round-off of a slanted wall's whole reaction, which no solve can
     * remove. In a fluid at rest that is all the residual. */
    constraints_project(solver->coupled->constraints, batch, residual->problem->b);
    for (int c = 0; c < solver->count; c++) {
        mask_clear(solver->operators[c].mask, batch, residual->problem->b[c]);
        const Vec *r = residual->problem->b[c] + first;
        Vec sum = {0};
        for (int p = 0; p < points; p++)
            sum += inner_product_norm_term(product, first + p, r[p]);
        residual->squares[c] += sum;
    }
}

/* Turns b into the assembled residual of u, and returns the largest of the components' norms. */
static double form_residual(const HelmholtzSolver *solver, const HelmholtzProblem *problem)
{
    Residual residual = {solver, problem, {{0}}};
    coupled_assemble(solver->coupled, problem->b,
                     &(Pipeline){subtract_product, measure, &residual});
    double squares[MAX_COMPONENTS], largest = 0;
    for (int c = 0; c < solver->count; c++)
        squares[c] = vec_sum(residual.squares[c]);
    comm_sum(&solver->space->domain->comm, squares, solver->count);
    for (int c = 0; c < solver->count && !isnan(largest); c++)
        largest = squares[c] < largest ? largest : squares[c];
    return inner_product_norm_of_sum(solver->space->product, largest);
}

/* Applies the correction, and brings the residual up to date in double precision. */
static double refine(HelmholtzSolver *solver, const HelmholtzProblem *problem)
{
    const Space *space = solver->space;
    for (int c = 0; c < solver->count; c++) {
        if (!solver->change[c])
            solver->change[c] = space_field(space);
        memset(solver->change[c], 0, space->size * sizeof(Vec));
        restriction_localise(space->restriction, problem->b[c], problem->b[c]);
    }
    jacobi_cg_add(solver->cg, solver->change);
    jacobi_cg_add(solver->cg, problem->u);
    return form_residual(solver, &(HelmholtzProblem){.u = solver->change, .b = problem->b});
}

static void run_conjugate_gradients(HelmholtzSolver *solver, const HelmholtzProblem *problem,
                                    double target, SolveReport *report)
{
    const Helmholtz *first = solver->operators;
    if (!solver->cg)
        solver->cg = jacobi_cg_create(solver->coupled);
    if (solver->diffusion != first->diffusion || solver->reaction != first->reaction)
        jacobi_cg_update(solver->cg);
    solver->diffusion = first->diffusion;
    solver->reaction = first->reaction;

    /* Multigrid knows nothing of the turn between periodic faces. */
    const bool alone = constraints_rotate(solver->coupled->constraints);
    const int limit = alone ? LONG_PASS_LIMIT : PASS_LIMIT;
    while (report->residual > target && solver->slow_passes < PATIENCE &&
           report->iterations < LONG_PASS_LIMIT) {
        const double goal = fmax(target / report->residual, SINGLE_REDUCTION);
        double reduction = goal;
        const int count =
            jacobi_cg_iterate(solver->cg, problem->b, report->residual, limit, &reduction);
        report->iterations += count;
        const bool slow = !alone && count > BREAK_EVEN * (1 - log10(reduction));
        solver->slow_passes = slow && count == limit ? PATIENCE : slow * (solver->slow_passes + 1);
        if (reduction <= goal && goal > SINGLE_REDUCTION) {
            jacobi_cg_add(solver->cg, problem->u);
            report->residual = fmin(report->residual * reduction, target);
        } else {
            report->residual = refine(solver, problem);
        }
    }
}

static bool run_multigrid(HelmholtzSolver *solver, const HelmholtzProblem *problem, double target,
                          SolveReport *report, Error *error)
{
    drop_conjugate_gradients(solver);
    if (solver->coupled->stress || solver->coupled->constraints) {
        if (!solver->together)
            solver->together =
                coupled_system_create(solver->coupled, solver->coupled->stress ? 1 : SWEEPS);
        if (!coupled_system_update(solver->together, error))
            return false;
        const SolveReport all =
            coupled_system_solve(solver->together, target, problem->b, problem->u);
        report->iterations += all.iterations;
        report->residual = all.residual;
        return true;
    }
    if (!solver->flexible)
        solver->flexible = flexible_cg_create(solver->space->size);
    int most = 0;
    report->residual = 0;
    for (int c = 0; c < solver->count; c++) {
        if (!solver->elliptic[c])
            solver->elliptic[c] = elliptic_create(&solver->operators[c], SWEEPS, error);
        if (!solver->elliptic[c] || !elliptic_update(solver->elliptic[c], error))
            return false;
        const SolveReport part =
            flexible_cg_solve(solver->flexible, &solver->elliptic[c]->system, (Accuracy){target, 0},
                              problem->b[c], problem->u[c]);
        most = part.iterations > most ? part.iterations : most;
        if (!(part.residual <= report->residual) && !isnan(report->residual))
            report->residual = part.residual;
    }
    report->iterations += most;
    return true;
}

bool helmholtz_solve(HelmholtzSolver *solver, const HelmholtzProblem *problem, SolveReport *report,
                     Error *error)
{
    const double norm = form_residual(solver, problem);
    const double target = accuracy_target(problem->accuracy, norm);
    *report = (SolveReport){.first_residual = norm, .residual = norm};
    if (!isfinite(norm))
        return true;
    const bool rotates = constraints_rotate(solver->coupled->constraints);
    if (solver->operators->reaction == 0 && !rotates)
        solver->slow_passes = PATIENCE;
    if (report->residual > target && solver->slow_passes < PATIENCE)
        run_conjugate_gradients(solver, problem, target, report);
    if (report->residual > target && !rotates &&
        !run_multigrid(solver, problem, target, report, error))
        return false;
    report->converged = report->residual <= target;
    return true;
}
