/* With F the momentum operator, S = D inv(F) D'. If F commutes with the gradient, then for the
 * divergence d = inv(M) g, where M is the pressure's mass matrix,
 *
 *     inv(S) g = viscosity d + inv(E) [(shift density + drag) g + D inv(B) (B density w d)],
 *
 * which is the pressure convection-diffusion preconditioner in the order of Elman and Tuminaro
 * (Electron. Trans. Numer. Anal. 35, 2009). Two terms are added to theirs.
 *
 * - Walls do not commute. A pressure that varies slowly along a duct drives a flow of mean speed
 *   -K grad p, so it meets the drag 1 / K. Without that the iterations grow with the duct's length.
 *   Let -div(viscosity grad k) = 1, with k = 0 on the walls. In a pipe K is the mean of k, and is
 *   (k + viscosity |grad k|^2) / 2 at every point, so that is taken for it in each element.
 * - The d that is convected is taken one node upstream, as F's own inverse is upwinded. A central
 *   difference has modes that it does not feel, and the iterations would have to find them. */
#include "solve/steady/steady_schur.h"

#include <string.h>

#include "base/memory.h"
#include "sem/derivatives.h"
#include "transport/cfl.h"

#define PRESSURE_REDUCTION 0.5
#define PERMEABILITY_REDUCTION 0.03
#define FAR_WALLS 1e-3 /* a drag, in viscosity over extent squared, for a domain with none */

struct Schur {
    Pressure *pressure;
    Vec *viscosity, *drag; /* at the pressure's points */
    bool drag_known, convects;
    double inertia;
    Cfl *cfl;
    Vec *momentum[MAX_COMPONENTS]; /* B density w, local */
    Vec *reach[MAX_COMPONENTS];    /* to the next node downstream */
    Vec *work[MAX_COMPONENTS];
};

void schur_find_viscosity(const Pressure *pressure, Vec *viscosity)
{
    const Space *space = pressure->velocity->space;
    const Coefficient *given = &pressure->velocity->coefficients->diffusivity;
    const double factor = given->typical * (pressure->velocity->stress ? 2 : 1);
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++) {
        Vec volume = {0}, fluidity = {0};
        for (size_t i = batch * space->points; i < (batch + 1) * space->points; i++) {
            volume += space->mass[i];
            fluidity +=
                space->mass[i] * (given->relative ? vec_inverse(given->relative[i]) : vec_all(1));
        }
        for (int p = 0; p < pressure->points; p++)
            viscosity[batch * pressure->points + p] = factor * volume * vec_inverse(fluidity);
    }
}

Schur *schur_create(Pressure *pressure)
{
    const Space *space = pressure->velocity->space;
    Schur *schur = NEW(Schur);
    *schur = (Schur){pressure, NEW_ARRAY(Vec, pressure->size), NEW_ARRAY(Vec, pressure->size),
                     .cfl = cfl_create(space)};
    for (int c = 0; c < space->dim; c++) {
        schur->momentum[c] = space_field(space);
        schur->reach[c] = space_field(space);
        schur->work[c] = space_field(space);
    }
    return schur;
}

void schur_destroy(Schur *schur)
{
    if (!schur)
        return;
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        free(schur->momentum[c]);
        free(schur->reach[c]);
        free(schur->work[c]);
    }
    cfl_destroy(schur->cfl);
    free(schur->viscosity);
    free(schur->drag);
    free(schur);
}

/* Leaves k in work[0]: that of the component which the boundaries hold least. */
static bool find_permeability(const Schur *schur, Error *error)
{
    Transport *velocity = schur->pressure->velocity;
    const Space *space = velocity->space;
    const double extent = space->domain->extent;
    for (int c = 0; c < space->dim; c++) {
        velocity->implicit.parts[c].reaction =
            FAR_WALLS * velocity->coefficients->diffusivity.typical / (extent * extent);
        memcpy(velocity->terms[NEXT][c], space->mass, space->size * sizeof(Vec));
        memset(schur->work[c], 0, space->size * sizeof(Vec));
    }
    const HelmholtzProblem problem = {schur->work, velocity->terms[NEXT],
                                      .accuracy = {0, PERMEABILITY_REDUCTION}};
    SolveReport report;
    const bool ok = helmholtz_solve(velocity->solver, &problem, &report, error);
    for (int c = 0; c < space->dim; c++)
        for (size_t i = 0; i < space->size; i++)
            schur->work[0][i] = vec_max(schur->work[0][i], vec_max(schur->work[c][i], (Vec){0}));
    return ok;
}

static void find_drag(const Schur *schur)
{
    const Pressure *pressure = schur->pressure;
    const Space *space = pressure->velocity->space;
    const Coefficient *viscosity = &pressure->velocity->coefficients->diffusivity;
    Vec *gradient = NEW_ARRAY(Vec, space->dim * space->points);
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        Vec *k = schur->work[0] + first, sum = {0}, volume = {0};
        nodal_gradients(space, batch, 1, &k, gradient);
        for (int p = 0; p < space->points; p++) {
            Vec square = {0};
            for (int c = 0; c < space->dim; c++)
                square += gradient[c * space->points + p] * gradient[c * space->points + p];
            sum +=
                space->mass[first + p] * (k[p] + coefficient_on(viscosity, first + p) * square) / 2;
            volume += space->mass[first + p];
        }
        for (int p = 0; p < pressure->points; p++)
            schur->drag[(size_t)batch * pressure->points + p] = volume * vec_inverse(sum);
    }
    free(gradient);
}

static void follow_wind(const Schur *schur, Vec *const *wind)
{
    const Transport *velocity = schur->pressure->velocity;
    const Coefficients *fluid = velocity->coefficients;
    const Space *space = velocity->space;
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        Vec *w[MAX_COMPONENTS], *rates = velocity->local[0];
        space_batch_of(space, batch, space->dim, wind, w);
        cfl_rates_at_nodes(schur->cfl, batch, w, rates);
        for (int c = 0; c < space->dim; c++)
            for (int p = 0; p < space->points; p++) {
                schur->reach[c][first + p] = w[c][p] * vec_inverse(rates[p]);
                schur->momentum[c][first + p] =
                    fluid->capacity.typical * fluid->laplacian->mass[first + p] * w[c][p];
            }
    }
}

bool schur_update(Schur *schur, Vec *const *wind, double shift, Error *error)
{
    const Coefficients *fluid = schur->pressure->velocity->coefficients;
    schur->inertia = shift * fluid->capacity.typical;
    schur->convects = wind != NULL;
    schur_find_viscosity(schur->pressure, schur->viscosity);
    if (wind)
        follow_wind(schur, wind);
    if (schur->drag_known && !fluid->changes)
        return true;
    schur->drag_known = find_permeability(schur, error);
    find_drag(schur);
    return schur->drag_known;
}

/* out = D inv(B) (B density w d), with d from upstream. */
static void convect(const Schur *schur, const Vec *d, Vec *out)
{
    const Pressure *pressure = schur->pressure;
    const Staggered *staggered = pressure->staggered;
    const Space *space = staggered->space;
    Vec *upstream = pressure->velocity->local[0], *const *work = schur->work;
    for (int c = 0; c < space->dim; c++)
        memset(work[c], 0, space->size * sizeof(Vec));
    staggered_correct(staggered, d, work); /* which is -grad d */
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        interpolator_apply(staggered->to_nodes, d + (size_t)batch * pressure->points, upstream);
        for (int c = 0; c < space->dim; c++)
            for (int p = 0; p < space->points; p++)
                upstream[p] += schur->reach[c][first + p] * work[c][first + p];
        for (int c = 0; c < space->dim; c++)
            for (int p = 0; p < space->points; p++)
                work[c][first + p] = schur->momentum[c][first + p] * upstream[p];
    }
    pressure_accelerate(pressure, staggered->inverse_mass, work);
    staggered_divergence(staggered, 1, work, out);
}

int schur_solve(const Schur *schur, const Vec *g, Vec *p)
{
    Pressure *pressure = schur->pressure;
    for (size_t i = 0; i < pressure->size; i++)
        p[i] = g[i] * vec_inverse(pressure->mass[i]);
    if (schur->convects)
        convect(schur, p, pressure->rhs);
    else
        memset(pressure->rhs, 0, pressure->size * sizeof(Vec));
    for (size_t i = 0; i < pressure->size; i++)
        pressure->rhs[i] += (schur->inertia + schur->drag[i]) * g[i];
    const SolveReport report = projection_solve(
        pressure->projection, (Accuracy){0, PRESSURE_REDUCTION}, pressure->rhs, pressure->change);
    for (size_t i = 0; i < pressure->size; i++)
        p[i] = schur->viscosity[i] * p[i] + pressure->change[i];
    return report.iterations;
}
