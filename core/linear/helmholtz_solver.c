/* Iterative refinement: the residual of the guess is formed in double precision, and the correction
 * is found in single. A good guess needs one pass; a greater reduction takes several. */
#include "linear/helmholtz_solver.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/elliptic.h"
#include "linear/flexible_cg.h"
#include "linear/jacobi_cg.h"

/* A pass in single precision is trusted to reduce the residual by this factor and no more. */
#define SINGLE_REDUCTION 1e-5

enum {
    PASS_LIMIT = 120,
    SWEEPS = 2,
    /* Multigrid gains a digit for the cost of this many conjugate-gradient iterations. */
    BREAK_EVEN = 10,
    PATIENCE = 3 /* slow passes in a row, before changing over */
};

struct HelmholtzSolver {
    int count;
    const Helmholtz *operators;
    const Space *space;
    Vec *local; /* [point] */

    JacobiCg *cg;
    double diffusion, reaction; /* for which cg was last prepared */
    int slow_passes;
    Vec *change[MAX_COMPONENTS];

    Elliptic *elliptic[MAX_COMPONENTS];
    FlexibleCg *flexible;
};

/* The making of b - H u. */
typedef struct {
    const HelmholtzSolver *solver;
    const HelmholtzProblem *problem;
    Vec squares[MAX_COMPONENTS];
} Residual;

HelmholtzSolver *helmholtz_solver_create(int count, const Helmholtz *operators)
{
    HelmholtzSolver *solver = NEW(HelmholtzSolver);
    solver->count = count;
    solver->operators = operators;
    solver->space = operators->laplacian->space;
    solver->local = NEW_ARRAY(Vec, solver->space->points);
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
    for (int c = 0; c < solver->count; c++)
        elliptic_destroy(solver->elliptic[c]);
    flexible_cg_destroy(solver->flexible);
    free(solver->local);
    free(solver);
}

void helmholtz_solver_notice(HelmholtzSolver *solver)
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
    for (int c = 0; c < solver->count; c++) {
        Vec *b = problem->b[c] + (size_t)batch * points, *local = solver->local;
        helmholtz_batch(&solver->operators[c], batch, problem->u[c] + (size_t)batch * points,
                        local);
        for (int p = 0; p < points; p++)
            b[p] -= local[p];
    }
}

static void measure(void *context, int batch)
{
    Residual *residual = context;
    const HelmholtzSolver *solver = residual->solver;
    const int points = solver->space->points;
    const VecF *weight = solver->space->norm_weight + (size_t)batch * points;
    for (int c = 0; c < solver->count; c++) {
        mask_clear(solver->operators[c].mask, batch, residual->problem->b[c]);
        const Vec *r = residual->problem->b[c] + (size_t)batch * points;
        Vec sum = {0};
        for (int p = 0; p < points; p++)
            sum += vec_widen(weight[p]) * r[p] * r[p];
        residual->squares[c] += sum;
    }
}

/* Turns b into the assembled residual of u, and returns the largest of the components' norms. */
static double form_residual(const HelmholtzSolver *solver, const HelmholtzProblem *problem)
{
    Residual residual = {solver, problem, {{0}}};
    gather_scatter(solver->space->gather_scatter, solver->count, problem->b,
                   &(Pipeline){subtract_product, measure, &residual});
    double squares[MAX_COMPONENTS], largest = 0;
    for (int c = 0; c < solver->count; c++)
        squares[c] = vec_sum(residual.squares[c]);
    comm_sum(&solver->space->domain->comm, squares, solver->count);
    for (int c = 0; c < solver->count && !isnan(largest); c++)
        largest = squares[c] < largest ? largest : squares[c];
    return space_norm_factor(solver->space) * sqrt(largest);
}

/* Applies the correction, and brings the residual up to date in double precision. */
static double refine(HelmholtzSolver *solver, const HelmholtzProblem *problem)
{
    const Space *space = solver->space;
    for (int c = 0; c < solver->count; c++) {
        if (!solver->change[c])
            solver->change[c] = space_field(space);
        for (size_t i = 0; i < space->size; i++) {
            solver->change[c][i] = (Vec){0};
            problem->b[c][i] *= space_exact_share(space, i);
        }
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
        solver->cg = jacobi_cg_create(solver->count, first);
    if (solver->diffusion != first->diffusion || solver->reaction != first->reaction)
        jacobi_cg_update(solver->cg);
    solver->diffusion = first->diffusion;
    solver->reaction = first->reaction;

    while (report->residual > target && solver->slow_passes < PATIENCE) {
        const double goal = fmax(target / report->residual, SINGLE_REDUCTION);
        double reduction = goal;
        const int count =
            jacobi_cg_iterate(solver->cg, problem->b, report->residual, PASS_LIMIT, &reduction);
        report->iterations += count;
        const bool slow = count > BREAK_EVEN * (1 - log10(reduction));
        solver->slow_passes = count == PASS_LIMIT ? PATIENCE : slow * (solver->slow_passes + 1);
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
    if (solver->operators->reaction == 0)
        solver->slow_passes = PATIENCE;
    if (report->residual > target && solver->slow_passes < PATIENCE)
        run_conjugate_gradients(solver, problem, target, report);
    if (report->residual > target && !run_multigrid(solver, problem, target, report, error))
        return false;
    report->converged = report->residual <= target;
    return true;
}
