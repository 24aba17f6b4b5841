/* Fresh factors give the step outright. Old ones, or the solvers of a time step, precondition
 * GMRES, whose products are differences of F (Knoll and Keyes, J. Comput. Phys. 193, 2004). */
#include "physics/newton_step.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

enum {
    REUSE_LIMIT = 12, /* iterations, after which new factors are cheaper */
    KRYLOV_LIMIT = 600
};

NewtonStep *newton_step_create(const Equations *equations)
{
    NewtonStep *solver = NEW(NewtonStep);
    Inverse *direct = steady_direct_create(equations);
    *solver = (NewtonStep){.equations = equations,
                           .inverse = direct ? direct : steady_stokes_create(equations),
                           .gmres = gmres_create(equations->comm, equations->size),
                           .weight = NEW_ARRAY(Vec, equations->size),
                           .moved = NEW_ARRAY(Vec, equations->size),
                           .push = equations->forced_flow ? NEW_ARRAY(Vec, equations->size) : NULL};
    return solver;
}

void newton_step_destroy(NewtonStep *solver)
{
    if (!solver)
        return;
    solver->inverse->destroy(solver->inverse);
    gmres_destroy(solver->gmres);
    free(solver->weight);
    free(solver->moved);
    free(solver->push);
    free(solver);
}

static double flow_of(const Equations *equations, const Vec *x)
{
    const Group *velocity = equations->groups;
    return space_integral(velocity->space, x + equations->forced_flow->axis * velocity->size);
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
    memcpy(solver->moved + equations->forced_flow->axis * velocity->size, velocity->mass,
           velocity->size * sizeof(Vec));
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
        probes = fmax(probes, sizes[g] / equations->groups[g].probe);
    if (!(probes > 0 && isfinite(probes)))
        return false;
    const double distance = 1 / probes;
    for (size_t i = 0; i < equations->size; i++)
        solver->moved[i] = equations->anchor[i] + distance * x[i];
    solver->failed = !equations_local(equations, solver->moved, y, solver->error);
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
        solver->scales[g] = group->transport
                                ? group->magnitude * group->transport->medium->capacity.typical *
                                      (equations->shift + equations_rate(equations, group))
                                : velocity->magnitude * M_PI / group->space->domain->extent;
        const double factor = space_norm_factor(group->space) / solver->scales[g];
        for (int c = 0; c < group->components; c++)
            for (size_t i = 0; i < group->size; i++)
                solver->weight[group->first + c * group->size + i] =
                    factor * vec_sqrt(vec_widen(group->norm_weight[i]));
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

static bool iterate(NewtonStep *solver, double reduction, int limit, Vec *step)
{
    const Unsymmetric system = {solver->weight, solver, multiply, precondition};
    solver->report = gmres_solve(solver->gmres, &system, reduction, limit, solver->residual, step);
    return !solver->failed;
}

bool newton_step_solve(NewtonStep *solver, const Vec *residual, bool reuse, double reduction,
                       Vec *step, Error *error)
{
    solver->residual = residual;
    solver->error = error;
    solver->failed = solver->renewed = false;
    solver->report = (SolveReport){0};
    weigh(solver);
    if (!solver->inverse->exact)
        return renew(solver, error) && iterate(solver, reduction, KRYLOV_LIMIT, step);
    if (reuse && solver->usable && iterate(solver, fmin(reduction, 0.01), REUSE_LIMIT, step) &&
        solver->report.converged)
        return true;
    solver->report.converged = true;
    return renew(solver, error) && newton_step_estimate(solver, residual, step, error);
}
