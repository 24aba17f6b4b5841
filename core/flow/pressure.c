#include "flow/pressure.h"

#include <math.h>

#include "base/memory.h"
#include "sem/basis/interpolator.h"

/* On a moving mesh the earlier solutions soon go stale. */
enum { DEFAULT_PROJECTION = 12, MOVING_PROJECTION = 6 };

void pressure_use_system(Pressure *pressure, const System *system)
{
    const Settings *settings = &pressure->velocity->session->settings;
    const int wanted = settings->projection_size,
              usual = settings->moving_mesh ? MOVING_PROJECTION : DEFAULT_PROJECTION;
    projection_destroy(pressure->projection);
    pressure->system = system;
    pressure->projection = projection_create(system, pressure->steady ? 0
                                                     : wanted > 0     ? wanted
                                                                      : usual);
}

void pressure_set_up(Pressure *pressure, const System *system, const Rule *rule, const Vec *mass)
{
    pressure->rule = *rule;
    pressure->points = integer_power(rule->n, pressure->velocity->space->dim);
    pressure->size = system->size;
    pressure->mass = mass;
    pressure->closed = system->singular;
    pressure->values = NEW_ARRAY(Vec, system->size);
    pressure->rhs = NEW_ARRAY(Vec, system->size);
    pressure->change = NEW_ARRAY(Vec, system->size);
    pressure_use_system(pressure, system);
}

void pressure_destroy(Pressure *pressure)
{
    if (!pressure)
        return;
    projection_destroy(pressure->projection);
    free(pressure->values);
    free(pressure->rhs);
    free(pressure->change);
    pressure->destroy(pressure);
}

void pressure_shift(const Pressure *pressure, double constant, Vec *values)
{
    for (size_t i = 0; constant != 0 && i < pressure->size; i++)
        values[i] += vec_select(pressure->mass[i] > 0, vec_all(constant), (Vec){0});
}

void pressure_to_nodes(const Pressure *pressure, Vec *field)
{
    const Space *space = pressure->velocity->space;
    Interpolator *interpolator = interpolator_create(space->dim, &pressure->rule, &space->rule);
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++)
        interpolator_apply(interpolator, pressure->values + batch * pressure->points,
                           field + batch * space->points);
    interpolator_destroy(interpolator);
}

bool pressure_solve(Pressure *pressure, double per_divergence, Error *error)
{
    const Transport *velocity = pressure->velocity;
    const Tolerance given = velocity->session->settings.pressure_tolerance;
    /* A divergence makes a velocity error of at most itself times the domain's size. */
    const double divergence =
        transport_error_goal(velocity) * M_PI / velocity->space->domain->extent;
    Accuracy accuracy = {per_divergence * divergence, 0};
    if (given.value > 0)
        accuracy = given.relative ? (Accuracy){0, given.value} : (Accuracy){given.value, 0};
    pressure->report =
        projection_solve(pressure->projection, accuracy, pressure->rhs, pressure->change);
    return solve_succeeded(&pressure->report, "pressure", error);
}

bool pressure_solve_once(Pressure *pressure, Error *error)
{
    Projection *fresh = projection_create(pressure->system, 0);
    const SolveReport report =
        projection_solve(fresh, (Accuracy){0, 1e-12}, pressure->rhs, pressure->change);
    projection_destroy(fresh);
    return solve_succeeded(&report, "pressure", error);
}

void pressure_accelerate(const Pressure *pressure, const InverseMass *inverse_mass,
                         Vec *const *force)
{
    const Transport *velocity = pressure->velocity;
    coupled_assemble(&velocity->implicit, force, NULL);
    for (int c = 0; c < velocity->components; c++) {
        inverse_mass_apply(inverse_mass, force[c]);
        for (int batch = 0; batch < velocity->space->batch_count; batch++)
            mask_clear(velocity->conditions->masks[c], batch, force[c]);
    }
}

void pressure_level(Pressure *pressure)
{
    if (!pressure->closed)
        return;
    Vec integral = {0}, volume = {0};
    for (size_t i = 0; i < pressure->size; i++) {
        integral += pressure->mass[i] * pressure->values[i];
        volume += pressure->mass[i];
    }
    double sums[2] = {vec_sum(integral), vec_sum(volume)};
    comm_sum(&pressure->velocity->space->domain->comm, sums, 2);
    for (size_t i = 0; i < pressure->size; i++)
        pressure->values[i] -= sums[0] / sums[1];
}

/* The boundaries' own values are summed, before corners are decided. The little that remains, from
 * corners, quadrature and curved walls, the solver spreads evenly as a source. */
bool pressure_check_flux(const Pressure *pressure, double time, Error *error)
{
    const Conditions *conditions = pressure->velocity->conditions;
    enum { IN, OUT, SPEED, SUMS };
    double sums[SUMS] = {0};
    for (int b = 0; pressure->closed && b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0; k < boundary->patch->count; k++) {
            double outward = 0, square = 0;
            for (int c = 0; c < conditions->components; c++) {
                const double value = boundary_value(boundary, c, k);
                outward += value * boundary->patch->frame[0][c][k];
                square += value * value;
            }
            sums[outward > 0 ? OUT : IN] += boundary->patch->area[k] * fabs(outward);
            sums[SPEED] += boundary->patch->area[k] * sqrt(square);
        }
    }
    const Domain *domain = conditions->space->domain;
    comm_sum(&domain->comm, sums, SUMS);
    if (fabs(sums[IN] - sums[OUT]) <= 0.01 * (sums[IN] + sums[OUT]) + 0.001 * sums[SPEED])
        return true;
    const double turn = domain->axisymmetric ? 2 * M_PI : 1;
    return error_input(error, pressure->velocity->session->path, 0,
                       "the boundary velocities have a net flux at time %.6g: they bring in %.6g "
                       "and take out %.6g, and no boundary is open; balance them, or make one "
                       "OUTFLOW",
                       time, turn * sums[IN], turn * sums[OUT]);
}
