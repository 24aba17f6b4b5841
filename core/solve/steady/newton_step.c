/* Fresh factors give the step outright. Old ones, or the solvers of a time step, precondition a
 * Jacobian-free GMRES (Knoll and Keyes, J. Comput. Phys. 193, 2004), whose products are
 *
 *     J v = (F(x) - F(x + h v)) / h,
 *
 * with the step in pseudo-time included in F. h is such that no field moves by more than its
 * difference step. */
#include "solve/steady/newton_step.h"

#include <math.h>

#include "base/memory.h"
#include "solve/steady/steady_direct.h"
#include "solve/steady/steady_oseen.h"
#include "solve/steady/steady_stokes.h"

#define INNER_REDUCTION 0.1

enum {
    REUSE_LIMIT = 12, /* iterations, after which new factors are cheaper */
    FIRST_DEPTH = 8,  /* of the inner GMRES */
    LAST_DEPTH = 64,
    PATIENCE = 25, /* outer iterations for a digit, beyond which the inner one is deepened */
    OUTER_LIMIT = 100,
    OSEEN_LIMIT = 200,
    STALL_LIMIT = 2
};

static bool solve_for_fields(void *context, BlockVector f, BlockVector x, Error *error)
{
    const NewtonStep *solver = context;
    return solver->preconditioner->apply(solver->preconditioner, f, x, error);
}

static void border_column(void *context, int scalar, BlockVector f)
{
    const NewtonStep *solver = context;
    equations_add_unit_force(solver->equations, scalar, f);
    equations_assemble(solver->equations, f);
}

static void border_rows(void *context, BlockVector x, double *values)
{
    const NewtonStep *solver = context;
    equations_constraints(solver->equations, x, values);
}

NewtonStep *newton_step_create(const Linearisation *linearisation, Effort *effort)
{
    NewtonStep *solver = NEW(NewtonStep);
    const BlockLayout *layout = &linearisation->equations->layout;
    const bool direct = steady_direct_is_affordable(linearisation->equations);
    *solver = (NewtonStep){
        .linearisation = linearisation,
        .equations = linearisation->equations,
        .preconditioner = direct ? steady_direct_create(linearisation)
                          : steady_oseen_suits(linearisation->equations)
                              ? steady_oseen_create(linearisation, effort)
                              : steady_stokes_create(linearisation, effort),
        .bordering = bordering_create(
            layout, (BorderedSystem){solver, solve_for_fields, border_column, border_rows}),
        .outer = direct ? NULL : gmres_create(layout->comm, layout->size),
        .inner = gmres_create(layout->comm, layout->size),
        .depth = FIRST_DEPTH,
        .weight = block_vector_create(layout),
        .perturbed = block_vector_create(layout),
        .effort = effort};
    return solver;
}

void newton_step_destroy(NewtonStep *solver)
{
    if (!solver)
        return;
    solver->preconditioner->destroy(solver->preconditioner);
    bordering_destroy(solver->bordering);
    gmres_destroy(solver->outer);
    gmres_destroy(solver->inner);
    block_vector_destroy(solver->weight);
    block_vector_destroy(solver->perturbed);
    free(solver);
}

static bool update_preconditioner(NewtonStep *solver, Error *error)
{
    solver->updated = true;
    solver->usable = solver->preconditioner->update(solver->preconditioner, error) &&
                     bordering_update(solver->bordering, error);
    return solver->usable;
}

bool newton_step_precondition(NewtonStep *solver, BlockVector f, BlockVector x, Error *error)
{
    if (!bordering_solve(solver->bordering, f, x, error))
        return false;
    equations_remove_mean_pressure(solver->equations, x);
    return true;
}

/* GMRES hands over plain arrays. */
static BlockVector view(const NewtonStep *solver, const Vec *values)
{
    return block_vector_view(&solver->equations->layout, values);
}

static bool precondition(void *context, const Vec *f, Vec *x)
{
    NewtonStep *solver = context;
    solver->failed =
        !newton_step_precondition(solver, view(solver, f), view(solver, x), solver->error);
    return !solver->failed;
}

static bool multiply(void *context, const Vec *v, Vec *product)
{
    NewtonStep *solver = context;
    const Linearisation *at = solver->linearisation;
    const Equations *equations = solver->equations;
    double sizes[MAX_BLOCKS], per_h = 0;
    block_vector_sizes(view(solver, v), sizes);
    for (int b = 0; b < equations->layout.block_count; b++)
        per_h = fmax(per_h, sizes[b] / at->difference_steps[b]);
    if (!(per_h > 0 && isfinite(per_h)))
        return false;
    block_vector_add(at->step.from, 1 / per_h, view(solver, v), solver->perturbed);
    solver->failed = (equations->dirichlet_varies &&
                      !equations_make_continuous(equations, solver->perturbed, solver->error)) ||
                     !equations_residual(equations, &at->step, solver->perturbed,
                                         view(solver, product), solver->error);
    for (size_t i = 0; !solver->failed && i < equations->layout.size; i++)
        product[i] = (solver->residual.values[i] - product[i]) * per_h;
    return !solver->failed;
}

/* The residual of a block that would mean an error of a whole magnitude. */
static double residual_scale(const Linearisation *at, int block)
{
    const Equations *equations = at->equations;
    if (block == equations->field_count)
        return at->magnitudes[0] * M_PI / equations->simulation->fluid_domain->extent;
    return at->magnitudes[block] *
           equations_transport(equations, block)->coefficients->capacity.typical *
           (at->step.shift + equations_rate(equations, block));
}

static void find_weights(NewtonStep *solver)
{
    const Linearisation *at = solver->linearisation;
    const BlockLayout *layout = &solver->equations->layout;
    for (int b = 0; b < layout->block_count; b++) {
        const double scale = residual_scale(at, b);
        for (int c = 0; c < layout->blocks[b].components; c++)
            inner_product_norm_scaling(restriction_inner_product(layout->blocks[b].restriction),
                                       1 / scale, block_vector_field(solver->weight, b, c));
    }
    /* A constraint is of the size of the velocity's integral, and every rank holds a copy. */
    for (int k = 0; k < layout->scalar_count; k++)
        solver->weight.scalars[k] =
            1 / (at->magnitudes[0] * layout->blocks[0].volume * sqrt(layout->comm->size));
}

double newton_step_norm(const NewtonStep *solver, BlockVector f)
{
    const Vec *weight = solver->weight.values;
    Vec sum = {0};
    for (size_t i = 0; i < f.layout->size; i++)
        sum += f.values[i] * weight[i] * f.values[i] * weight[i];
    return sqrt(comm_sum_one(f.layout->comm, vec_sum(sum)));
}

static SolveReport iterate(NewtonStep *solver, double reduction, int limit, const Vec *f, Vec *x)
{
    const Unsymmetric system = {solver->weight.values, solver, multiply, precondition};
    const SolveReport report = gmres_solve(solver->inner, &system, reduction, limit, f, x);
    solver->products += report.iterations;
    return report;
}

static bool may_go_on(NewtonStep *solver)
{
    const Simulation *simulation = solver->equations->simulation;
    solver->failed =
        simulation->wants_to_stop && simulation->wants_to_stop(simulation->listener_context);
    return !solver->failed;
}

/* A short GMRES as the preconditioner of a long one. The long one's vectors, which cost more to
 * read than a product does to make, are then few. */
static bool precondition_by_gmres(void *context, const Vec *f, Vec *x)
{
    NewtonStep *solver = context;
    if (may_go_on(solver))
        iterate(solver, INNER_REDUCTION, solver->depth, f, x);
    return !solver->failed;
}

static bool precondition_once(void *context, const Vec *f, Vec *x)
{
    return may_go_on(context) && precondition(context, f, x);
}

/* Strong eddies defeat the Oseen preconditioner. The other is slow, but gets there. */
static bool solve_as_stream(NewtonStep *solver, double reduction, BlockVector step)
{
    const Unsymmetric system = {solver->weight.values, solver, multiply, precondition_once};
    const SolveReport report = gmres_solve(solver->outer, &system, reduction, OSEEN_LIMIT,
                                           solver->residual.values, step.values);
    solver->products += report.iterations;
    solver->converged = report.converged;
    solver->stalls = report.converged || solver->failed ? 0 : solver->stalls + 1;
    if (solver->stalls == STALL_LIMIT) {
        solver->preconditioner->destroy(solver->preconditioner);
        solver->preconditioner = steady_stokes_create(solver->linearisation, solver->effort);
    }
    return !solver->failed;
}

static bool solve_with_factors(NewtonStep *solver, bool reuse, double reduction, BlockVector step)
{
    const Vec *f = solver->residual.values;
    if (reuse && solver->usable &&
        iterate(solver, fmin(reduction, 0.01), REUSE_LIMIT, f, step.values).converged)
        return true;
    if (!update_preconditioner(solver, solver->error))
        return false;
    if (!solver->equations->dirichlet_varies)
        return newton_step_precondition(solver, solver->residual, step, solver->error);
    /* The factors take the Dirichlet values for constants. */
    solver->converged = iterate(solver, 1e-4, REUSE_LIMIT, f, step.values).converged;
    return !solver->failed;
}

bool newton_step_solve(NewtonStep *solver, BlockVector residual, bool reuse, double reduction,
                       BlockVector step, Error *error)
{
    solver->residual = residual;
    solver->error = error;
    solver->failed = solver->updated = false;
    solver->converged = true;
    solver->products = 0;
    find_weights(solver);
    if (newton_step_is_exact(solver))
        return solve_with_factors(solver, reuse, reduction, step);
    if (!update_preconditioner(solver, error))
        return false;
    if (solver->preconditioner->kind == PRECONDITIONER_OSEEN)
        return solve_as_stream(solver, reduction, step);
    const Unsymmetric system = {solver->weight.values, solver, multiply, precondition_by_gmres};
    const SolveReport report =
        gmres_solve(solver->outer, &system, reduction, OUTER_LIMIT, residual.values, step.values);
    solver->converged = report.converged;
    if (report.iterations > PATIENCE * log10(report.first_residual / report.residual) &&
        solver->depth < LAST_DEPTH)
        solver->depth *= 2;
    return !solver->failed;
}
