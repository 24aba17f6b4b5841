/* Fresh factors give the step outright. Old ones, or the solvers of a time step, precondition
 * GMRES, whose products are differences of F (Knoll and Keyes, J. Comput. Phys. 193, 2004). */
#include "solve/newton_step.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define INNER_REDUCTION 0.1

enum {
    REUSE_LIMIT = 12, /* iterations, after which new factors are cheaper */
    FIRST_DEPTH = 8,  /* of the inner GMRES */
    LAST_DEPTH = 64,
    PATIENCE = 25, /* outer iterations for a digit, beyond which the inner one is deepened */
    OUTER_LIMIT = 100
};

NewtonStep *newton_step_create(const Equations *equations)
{
    NewtonStep *solver = NEW(NewtonStep);
    Inverse *direct = steady_direct_create(equations);
    *solver = (NewtonStep){.equations = equations,
                           .depth = FIRST_DEPTH,
                           .inverse = direct ? direct : steady_stokes_create(equations),
                           .outer = gmres_create(equations->comm, equations->size),
                           .inner = gmres_create(equations->comm, equations->size),
                           .weight = NEW_ARRAY(Vec, equations->size),
                           .moved = NEW_ARRAY(Vec, equations->size),
                           .push = equations->driver ? NEW_ARRAY(Vec, equations->size) : NULL};
    return solver;
}

void newton_step_destroy(NewtonStep *solver)
{
    if (!solver)
        return;
    solver->inverse->destroy(solver->inverse);
    gmres_destroy(solver->outer);
    gmres_destroy(solver->inner);
    free(solver->weight);
    free(solver->moved);
    free(solver->push);
    free(solver);
}

static double flow_of(const Equations *equations, const Vec *x)
{
    Vec *u[MAX_COMPONENTS];
    double value = 0, target = 0;
    group_parts(equations->groups, x, u);
    equations->driver->row->constraints(equations->driver->state, u, &value, &target);
    return value;
}

static bool renew(NewtonStep *solver, Error *error)
{
    const Equations *equations = solver->equations;
    const Group *velocity = equations->groups;
    solver->renewed = true;
    solver->usable = solver->inverse->renew(solver->inverse, error);
    if (!solver->usable || !solver->push)
        return solver->usable;
    memset(solver->moved, 0, equations->size * sizeof(Vec));
    Vec *force[MAX_COMPONENTS];
    group_parts(velocity, solver->moved, force);
    equations->driver->row->add_unit_force(equations->driver->state, 0, force);
    equations_assemble(equations, solver->moved);
    const bool ok = solver->inverse->apply(solver->inverse, solver->moved, solver->push, error);
    solver->push[equations->size - 1] = (Vec){1};
    return ok;
}

bool newton_step_estimate(NewtonStep *solver, const Vec *f, Vec *x, Error *error)
{
    const Equations *equations = solver->equations;
    if (!solver->inverse->apply(solver->inverse, f, x, error))
        return false;
    if (solver->push) {
        const double force =
            (f[equations->size - 1][0] - flow_of(equations, x)) / flow_of(equations, solver->push);
        for (size_t i = 0; i < equations->size; i++)
            x[i] += force * solver->push[i];
    }
    equations_level(equations, x);
    return true;
}

static bool precondition(void *context, const Vec *f, Vec *x)
{
    NewtonStep *solver = context;
    solver->failed = !newton_step_estimate(solver, f, x, solver->error);
    return !solver->failed;
}

static bool multiply(void *context, const Vec *x, Vec *y)
{
    NewtonStep *solver = context;
    const Equations *equations = solver->equations;
    double sizes[MAX_GROUPS], probes = 0;
    equations_sizes(equations, x, sizes);
    for (int g = 0; g < equations->group_count; g++)
        probes = fmax(probes, sizes[g] / equations->groups[g].difference_step);
    if (!(probes > 0 && isfinite(probes)))
        return false;
    const double distance = 1 / probes;
    for (size_t i = 0; i < equations->size; i++)
        solver->moved[i] = equations->anchor[i] + distance * x[i];
    solver->failed = (equations->chained &&
                      !equations_make_continuous(equations, solver->moved, solver->error)) ||
                     !equations_local(equations, solver->moved, y, solver->error);
    if (solver->failed)
        return false;
    equations_assemble(equations, y);
    for (size_t i = 0; i < equations->size; i++)
        y[i] = (solver->residual[i] - y[i]) * probes;
    return true;
}

static void weigh(NewtonStep *solver)
{
    const Equations *equations = solver->equations;
    const Group *velocity = equations->groups;
    for (int g = 0; g < equations->group_count; g++) {
        const Group *group = &equations->groups[g];
        /* The residual that would mean an error of a whole magnitude. */
        const double scale =
            group->transport ? group->magnitude * group->transport->coefficients->capacity.typical *
                                   (equations->shift + equations_rate(equations, group))
                             : velocity->magnitude * M_PI / group->space->domain->extent;
        for (int c = 0; c < group->components; c++)
            inner_product_norm_scaling(restriction_inner_product(group->restriction), 1 / scale,
                                       solver->weight + group->first + c * group->size);
    }
    /* Every rank holds a copy of the flow rate's residual. */
    solver->weight[equations->size - 1] =
        (Vec){1 / (velocity->magnitude * velocity->space->volume * sqrt(equations->comm->size))};
}

double newton_step_norm(const NewtonStep *solver, const Vec *f)
{
    Vec sum = {0};
    for (size_t i = 0; i < solver->equations->size; i++)
        sum += f[i] * solver->weight[i] * f[i] * solver->weight[i];
    return sqrt(comm_sum_one(solver->equations->comm, vec_sum(sum)));
}

static SolveReport iterate(NewtonStep *solver, double reduction, int limit, const Vec *f, Vec *x)
{
    const Unsymmetric system = {solver->weight, solver, multiply, precondition};
    const SolveReport report = gmres_solve(solver->inner, &system, reduction, limit, f, x);
    solver->products += report.iterations;
    return report;
}

/* A short GMRES as the preconditioner of a long one. The long one's vectors, which cost more to
 * read than a product does to make, are then few. */
static bool precondition_deeply(void *context, const Vec *f, Vec *x)
{
    NewtonStep *solver = context;
    iterate(solver, INNER_REDUCTION, solver->depth, f, x);
    return !solver->failed;
}

static bool solve_with_factors(NewtonStep *solver, bool reuse, double reduction, Vec *step)
{
    const Vec *f = solver->residual;
    if (reuse && solver->usable &&
        iterate(solver, fmin(reduction, 0.01), REUSE_LIMIT, f, step).converged)
        return true;
    if (!renew(solver, solver->error))
        return false;
    if (!solver->equations->chained)
        return newton_step_estimate(solver, f, step, solver->error);
    /* The factors take the prescribed values for constants. */
    solver->converged = iterate(solver, 1e-4, REUSE_LIMIT, f, step).converged;
    return !solver->failed;
}

bool newton_step_solve(NewtonStep *solver, const Vec *residual, bool reuse, double reduction,
                       Vec *step, Error *error)
{
    solver->residual = residual;
    solver->error = error;
    solver->failed = solver->renewed = false;
    solver->converged = true;
    solver->products = 0;
    weigh(solver);
    if (solver->inverse->exact)
        return solve_with_factors(solver, reuse, reduction, step);
    if (!renew(solver, error))
        return false;
    const Unsymmetric system = {solver->weight, solver, multiply, precondition_deeply};
    const SolveReport report =
        gmres_solve(solver->outer, &system, reduction, OUTER_LIMIT, residual, step);
    solver->converged = report.converged;
    if (report.iterations > PATIENCE * log10(report.first_residual / report.residual) &&
        solver->depth < LAST_DEPTH)
        solver->depth *= 2;
    return !solver->failed;
}
