/* The P_N/P_(N-2) scheme. The discrete Stokes problem of a step,
 *
 *     H u - D' p = b,     D u = 0,
 *
 * is factored approximately, with H = B density implicit + viscous terms replaced by its first term
 * in the correction (Maday, Patera and Ronquist, J. Sci. Comput. 5, 1990):
 *
 *     H v = b + D' p*,     E q = -D v,     u = v + inv(B) D' q,     p = p* + density bdf0 q.
 *
 * p* is the pressure extrapolated to one order less than the time scheme, which keeps that order.
 * There is no pressure boundary condition, and no error remains in a steady state.
 *
 * Where viscosity outweighs inertia, q is far too small, and an extrapolated pressure swings for
 * thousands of steps. So p also gets the rotational term -chi div v (Timmermans, Minev and van de
 * Vosse, Int. J. Numer. Methods Fluids 22, 1996), unless the method is classic. */
#include "flow/pressure.h"

#include "base/clock.h"
#include "base/memory.h"
#include "linear/pressure_system.h"

typedef struct {
    Pressure pressure;
    Staggered *staggered;
    PressureSystem *system;
    Vec *inverse_density; /* one over the relative density, if that varies */
    Laplacian *weighted;  /* with it */
    const Laplacian *model;
    double drift;               /* of the model, when the system was made */
    Vec *force[MAX_COMPONENTS]; /* [point] */
    Vec *gauge;                 /* [Gauss point] the pressure less the datum */
} PressureCorrection;

static void add_pressure_force(void *context, int batch)
{
    const PressureCorrection *correction = context;
    const Transport *velocity = correction->pressure.velocity;
    const int points = velocity->space->points;
    const Vec *values = correction->pressure.values + (size_t)batch * correction->pressure.points;
    for (int q = 0; q < correction->pressure.points; q++)
        correction->gauge[q] = values[q] - velocity->conditions->datum;
    staggered_force_batch(correction->staggered, batch, correction->gauge, correction->force);
    for (int c = 0; c < velocity->components; c++) {
        Vec *rhs = velocity->terms[NEXT][c] + (size_t)batch * points;
        const Vec *force = correction->force[c];
        for (int p = 0; p < points; p++)
            rhs[p] += force[p];
    }
}

/* The right-hand side holds -D v. chi is the most that never overshoots, even in a pure dilatation.
 */
static void add_rotational_term(Pressure *pressure)
{
    const Transport *velocity = pressure->velocity;
    const Space *space = velocity->space;
    const Coefficient *viscosity = &velocity->coefficients->diffusivity;
    const double share = (velocity->stress ? 2.0 : 1.0) / (space->radius ? 3 : space->dim);
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++) {
        Vec least = coefficient_on(viscosity, batch * space->points);
        for (int p = 1; viscosity->relative && p < space->points; p++)
            least = -vec_max(-least, -coefficient_on(viscosity, batch * space->points + p));
        for (size_t i = batch * pressure->points; i < (batch + 1) * pressure->points; i++)
            pressure->values[i] +=
                share * least * pressure->rhs[i] * vec_inverse(pressure->mass[i]);
    }
}

/* Solves E q = -D u, given the right-hand side, and corrects u. */
static bool correct(Pressure *pressure, Vec *const *u, Error *error)
{
    const Staggered *staggered = ((const PressureCorrection *)pressure)->staggered;
    if (!pressure_solve(pressure, 1, error))
        return false;
    /* If the guess was good enough, the solver did nothing but apply E to it. */
    if (pressure->report.iterations == 0)
        staggered_correct_as_applied(staggered, u);
    else
        staggered_correct(staggered, pressure->change, u);
    return true;
}

static bool clear_divergence(Pressure *pressure, Error *error)
{
    Transport *velocity = pressure->velocity;
    velocity->variation = velocity->size =
        space_rms(velocity->space, velocity->components, velocity->u[0]);
    staggered_divergence(((const PressureCorrection *)pressure)->staggered, -1, velocity->u[0],
                         pressure->rhs);
    return correct(pressure, velocity->u[0], error);
}

static bool advance(Pressure *pressure, const BdfExt *scheme, Error *error)
{
    PressureCorrection *correction = (PressureCorrection *)pressure;
    Transport *velocity = pressure->velocity;
    Vec *const latest = pressure->values, *const next = pressure->earlier;
    for (size_t i = 0; i < pressure->size; i++)
        next[i] = scheme->pressure[0] * latest[i] + scheme->pressure[1] * next[i];
    pressure->values = next;
    pressure->earlier = latest;
    if (!transport_solve(velocity, add_pressure_force, correction, error))
        return false;

    const double start = clock_seconds(),
                 inertia = velocity->coefficients->capacity.typical * scheme->bdf0;
    staggered_divergence(correction->staggered, -1, velocity->u[NEXT], pressure->rhs);
    if (velocity->session->settings.methods.rotational_form)
        add_rotational_term(pressure);
    if (!correct(pressure, velocity->u[NEXT], error))
        return false;
    for (size_t i = 0; i < pressure->size; i++)
        next[i] += inertia * pressure->change[i];
    pressure_level(pressure);
    pressure->seconds = clock_seconds() - start;
    return true;
}

static bool project_force(Pressure *pressure, Vec *const *force, Error *error)
{
    const Staggered *staggered = ((const PressureCorrection *)pressure)->staggered;
    pressure_accelerate(pressure, staggered->inverse_mass, force);
    staggered_divergence(staggered, -1, force, pressure->rhs);
    if (!pressure_solve_once(pressure, error))
        return false;
    staggered_correct(staggered, pressure->change, force);
    return true;
}

/* The Laplacian that E resembles. */
static const Laplacian *model_laplacian(PressureCorrection *correction)
{
    const Coefficients *fluid = correction->pressure.velocity->coefficients;
    const Space *space = fluid->space;
    if (!fluid->own)
        return fluid->laplacian;
    correction->inverse_density = fluid->capacity.relative ? space_field(space) : NULL;
    for (size_t i = 0; correction->inverse_density && i < space->size; i++)
        correction->inverse_density[i] = vec_inverse(fluid->capacity.relative[i]);
    return correction->weighted = laplacian_create(
               space, &(LaplacianWeights){.diffusivity = correction->inverse_density});
}

static bool make_system(PressureCorrection *correction, Error *error)
{
    const Conditions *conditions = correction->pressure.velocity->conditions;
    const FlowFaces faces = {
        .normal = conditions_faces(conditions, ~OPEN_PARTS),
        .tangent = conditions_faces(conditions, BIT(DIRICHLET_ALL) | BIT(DIRICHLET_TANGENT)),
        .open = conditions_faces(conditions, OPEN_PARTS)};
    PressureSystem *system =
        pressure_system_create(correction->staggered, correction->model, &faces, error);
    free(faces.normal);
    free(faces.tangent);
    free(faces.open);
    if (!system)
        return false;
    pressure_system_destroy(correction->system);
    correction->system = system;
    correction->drift = correction->model->drift;
    return true;
}

/* The preconditioner and the earlier solutions serve until the mesh has changed by a fifth. */
static bool follow(Pressure *pressure, Error *error)
{
    PressureCorrection *correction = (PressureCorrection *)pressure;
    staggered_refresh(correction->staggered);
    if (correction->weighted)
        laplacian_refresh(correction->weighted);
    pressure_system_refresh(correction->system);
    if (correction->model->drift < correction->drift + 0.2)
        return true;
    if (!make_system(correction, error))
        return false;
    pressure_use_system(pressure, pressure_system(correction->system));
    return true;
}

static void destroy(Pressure *pressure)
{
    PressureCorrection *correction = (PressureCorrection *)pressure;
    pressure_system_destroy(correction->system);
    staggered_destroy(correction->staggered);
    laplacian_destroy(correction->weighted);
    free(correction->inverse_density);
    free(correction->gauge);
    free(pressure->earlier);
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(correction->force[c]);
    free(correction);
}

static Pressure *create(Transport *velocity, bool steady, const System *borrowed, Error *error)
{
    PressureCorrection *correction = NEW(PressureCorrection);
    correction->pressure = (Pressure){.velocity = velocity,
                                      .steady = steady,
                                      .advance = advance,
                                      .project_force = project_force,
                                      .clear_divergence = clear_divergence,
                                      .follow = follow,
                                      .destroy = destroy};
    correction->pressure.staggered = correction->staggered =
        staggered_create(&velocity->implicit, velocity->terms[NEXT],
                         velocity->session->settings.methods.gauss_divergence);
    correction->gauge = NEW_ARRAY(Vec, correction->staggered->points);
    correction->pressure.earlier = NEW_ARRAY(Vec, correction->staggered->size);
    for (int c = 0; c < velocity->components; c++)
        correction->force[c] = NEW_ARRAY(Vec, velocity->space->points);

    correction->model = borrowed ? NULL : model_laplacian(correction);
    if (!borrowed && !make_system(correction, error)) {
        destroy(&correction->pressure);
        return NULL;
    }
    pressure_set_up(&correction->pressure,
                    borrowed ? borrowed : pressure_system(correction->system),
                    &correction->staggered->to_nodes->from, correction->staggered->mass);
    return &correction->pressure;
}

Pressure *pressure_correction_create(Transport *velocity, Error *error)
{
    return create(velocity, !velocity->session->settings.transient, NULL, error);
}

Pressure *pressure_correction_create_steady(Transport *velocity, const Pressure *other,
                                            Error *error)
{
    return create(velocity, true, other->staggered ? other->system : NULL, error);
}
