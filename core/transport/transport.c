/* In weak form, with B the mass matrix, A the stiffness matrix of the diffusivity and c the
 * capacity at the step's end,
 *
 *     (c bdf0 B + A) u = c (B sum of bdf[j] u_j + sum of ext[j] N_j) + known sources
 *                            + boundary loads,
 *
 * where N is the lagged sources over the capacity, less the convection term. With an enthalpy H,
 * H(u) stands for c u throughout.
 *
 * In an axisymmetric domain that term is the planar one times each node's radius. Like the mass, it
 * then vanishes on the axis, where nothing would otherwise hold it in check. */
#include "transport/transport.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "transport/extremes.h"
#include "transport/hoop.h"

/* The bounds that TOLREL gives are for one step; this allows for their adding up, and for results
 * such as fluxes that are more sensitive than the field. */
#define SAFETY 1e-2
#define STEADY_SAFETY 1e-4
#define DEFAULT_TOLREL 1e-4
#define ROUND_OFF 1e-15
/* A displacement has no size to go by beforehand, and may be tiny in any units. */
#define ELASTIC_REDUCTION 1e-13

void levels_swap(Vec *(*levels)[MAX_COMPONENTS], int a, int b)
{
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        Vec *kept = levels[a][c];
        levels[a][c] = levels[b][c];
        levels[b][c] = kept;
    }
}

void levels_rotate(Vec *(*levels)[MAX_COMPONENTS], int turns)
{
    for (int turn = 0; turn < turns; turn++)
        for (int j = LEVELS - 1; j > 0; j--)
            levels_swap(levels, j, j - 1);
}

static const char *reason_for_stress(const Transport *transport)
{
    const uint64_t tractions = BIT(BOUNDARY_TRACTION) | BIT(BOUNDARY_TRACTION_LOCAL) |
                               BIT(BOUNDARY_SHEAR) | BIT(BOUNDARY_SHEAR_LOCAL);
    if (transport->session->settings.stress_form)
        return "IFSTRS";
    if (transport->coefficients->material.stress_reason)
        return transport->coefficients->material.stress_reason;
    if (transport->coefficients->diffusivity.relative)
        return "a viscosity that varies";
    if (transport->conditions->kinds & (BIT(BOUNDARY_FREE_SURFACE) | BIT(BOUNDARY_FLUID_LAYER)))
        return "a free surface or fluid layer";
    if (transport->conditions->kinds & tractions)
        return "a traction or shear boundary";
    return transport->conditions->slanted ? "a slanted or curved symmetry or OUTFLOW/N face" : NULL;
}

static void set_operator(Transport *transport)
{
    const Conditions *conditions = transport->conditions;
    const Coefficients *coefficients = transport->coefficients;
    const bool vector = transport->info->vector;
    transport->stress_reason = vector ? reason_for_stress(transport) : NULL;
    if (transport->stress_reason)
        transport->stress = stress_create(transport->space, coefficients->diffusivity.relative);
    if (coefficients->material.lame)
        transport->dilatation = dilatation_create(transport->space, coefficients->material.lame);
    if (coefficients->material.loss)
        transport->losses = space_field(transport->space);
    transport->implicit = (Coupled){.count = transport->components,
                                    .stress = transport->stress,
                                    .constraints = conditions->constraints,
                                    .dilatation = transport->dilatation};
    for (int c = 0; c < transport->components; c++)
        transport->implicit.parts[c] = (Helmholtz){
            coefficients->laplacian, conditions->masks[c], coefficients->diffusivity.typical,
            .extra = transport->losses ? transport->losses : conditions->robin};
    if ((vector || transport->role.swirl) && transport->space->radius)
        transport->implicit.parts[transport->components - 1].extra = transport->hoop =
            space_field(transport->space);
    transport->solver = helmholtz_solver_create(&transport->implicit);
}

Transport *transport_create(const Session *session, const FieldInfo *info, const Role *role,
                            Error *error)
{
    Transport *transport = NEW(Transport);
    const Space *space = role->coefficients->space;
    *transport = (Transport){.name = info->label,
                             .info = info,
                             .session = session,
                             .space = space,
                             .coefficients = role->coefficients,
                             .field = info->index,
                             .components = role->count,
                             .role = *role,
                             .convected = info->convected,
                             .conditions = conditions_create(session, role, error)};
    transport->sources = transport->conditions ? sources_create(session, role, error) : NULL;
    if (!transport->sources) {
        transport_destroy(transport);
        return NULL;
    }
    transport->iterated = transport->sources->implicit || transport->conditions->implicit ||
                          (role->coefficients->enthalpy && session->settings.transient);
    for (int j = 0; role->coefficients->enthalpy && j < LEVELS; j++)
        transport->enthalpies[j][0] = space_field(space);
    for (int c = 0; c < transport->components; c++) {
        transport->local[c] = NEW_ARRAY(Vec, space->points);
        for (int j = 0; j < LEVELS; j++) {
            transport->u[j][c] = space_field(space);
            transport->terms[j][c] = space_field(space);
        }
    }
    set_operator(transport);
    return transport;
}

void transport_destroy(Transport *transport)
{
    if (!transport)
        return;
    helmholtz_solver_destroy(transport->solver);
    for (int c = 0; c < transport->components; c++) {
        for (int j = 0; j < LEVELS; j++) {
            free(transport->u[j][c]);
            free(transport->terms[j][c]);
            free(transport->enthalpies[j][c]);
        }
        free(transport->carried[c]);
        free(transport->local[c]);
    }
    stress_destroy(transport->stress);
    sources_destroy(transport->sources);
    conditions_destroy(transport->conditions);
    dilatation_destroy(transport->dilatation);
    free(transport->losses);
    free(transport->hoop);
    free(transport);
}

/* Takes in the coefficients and the boundaries' Robin coefficients. */
static void renew_operator(Transport *transport)
{
    const Vec *robin = transport->conditions->robin;
    for (size_t i = 0; transport->losses && i < transport->space->size; i++)
        transport->losses[i] =
            transport->coefficients->material.loss[i] + (robin ? robin[i] : (Vec){0});
    robin = transport->losses ? transport->losses : robin;
    for (int c = 0; c < transport->components; c++)
        transport->implicit.parts[c].diffusion = transport->coefficients->diffusivity.typical;
    if (transport->hoop)
        hoop_diagonal(transport->coefficients, transport->role.swirl, transport->stress != NULL,
                      transport->hoop);
    for (size_t i = 0; transport->hoop && robin && i < transport->space->size; i++)
        transport->hoop[i] += robin[i];
    helmholtz_solver_invalidate(transport->solver);
}

bool transport_resume(Transport *transport, const State *state, Error *error)
{
    Enthalpy *enthalpy = transport->coefficients->enthalpy;
    if (enthalpy && !enthalpy->anchored)
        enthalpy_anchor(enthalpy, space_integral(transport->space, transport->u[0][0]) /
                                      transport->space->volume);
    conditions_defer(transport->conditions, false);
    if (!conditions_update(transport->conditions, state, error))
        return false;
    renew_operator(transport);
    return true;
}

void transport_guess_level(Transport *transport, const State *state)
{
    const Space *space = transport->space;
    const Conditions *conditions = transport->conditions;
    double sums[2] = {0}; /* of the value, and of the area */
    for (int b = 0; b < conditions->count; b++)
        boundary_add_named_value(&conditions->boundaries[b], state, &sums[0], &sums[1]);
    comm_sum(&space->domain->comm, sums, 2);
    for (size_t i = 0; sums[1] > 0 && i < space->size; i++)
        transport->u[0][0][i] =
            vec_select(space_present(space, i), vec_all(sums[0] / sums[1]), (Vec){0});
}

bool transport_start(Transport *transport, const State *state, bool imposes, Error *error)
{
    coupled_average(&transport->implicit, transport->u[0]);
    if (!transport_resume(transport, state, error))
        return false;
    for (int batch = 0; imposes && batch < transport->space->batch_count; batch++)
        conditions_impose(transport->conditions, batch, transport->u[0]);
    return true;
}

/* Of the levels that the stage uses, from level 0 unless they are tabulated. */
static void find_enthalpies(Transport *transport, const BdfExt *scheme, const State *state)
{
    Enthalpy *enthalpy = transport->coefficients->enthalpy;
    const Space *space = transport->space;
    for (int j = 0; j < LEVELS && (j == 0 || scheme->bdf[j] != 0); j++)
        for (int batch = 0; batch < space->batch_count; batch++)
            enthalpy_rise(enthalpy, state, batch, enthalpy->tabulated ? NULL : transport->u[0][0],
                          transport->u[j][0],
                          transport->enthalpies[j][0] + (size_t)batch * space->points, NULL);
}

void transport_begin(Transport *transport, const BdfExt *scheme)
{
    levels_rotate(transport->terms, 1);
    transport->iterating = transport->iterated && scheme->bdf0 > 0;
    conditions_defer(transport->conditions, transport->iterating);
    if (coefficients_convects_enthalpy(transport->coefficients))
        find_enthalpies(transport, scheme, NULL);
}

static bool defers_sources(const Transport *transport)
{
    return transport->iterating && transport->sources->implicit;
}

bool transport_look_ahead(Transport *transport, const BdfExt *scheme, const State *ahead,
                          Error *error)
{
    transport->square = (Vec){0};
    for (int c = 0; c < transport->components; c++)
        transport->implicit.parts[c].reaction =
            transport->coefficients->capacity.typical * scheme->bdf0;
    if (transport->coefficients->enthalpy &&
        !coefficients_convects_enthalpy(transport->coefficients)) {
        const Interval range = extremes_at_nodes(transport->space, transport->u[0][0]);
        enthalpy_follow(transport->coefficients->enthalpy, range.high - range.low);
        find_enthalpies(transport, scheme, ahead);
    }
    if (!conditions_update(transport->conditions, ahead, error))
        return false;
    if (transport->conditions->robin_changes || transport->coefficients->changes ||
        transport->session->settings.moving_mesh)
        renew_operator(transport);
    return true;
}

void transport_form_explicit(Transport *transport, const State *now, int batch, bool convecting,
                             bool updated)
{
    const Coefficients *coefficients = transport->coefficients;
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *radius = transport->space->radius, *relative = coefficients->capacity.relative;
    const Vec *earlier = updated ? coefficients->earlier_capacity : NULL;
    Sources *sources = transport->sources;
    const bool lagged =
        defers_sources(transport) ? sources->explicit_terms.count > 0 : sources->lagged;
    for (int c = 0; lagged && c < transport->components; c++)
        memset(transport->local[c], 0, points * sizeof(Vec));
    if (defers_sources(transport))
        terms_add(&sources->explicit_terms, now, batch, transport->local);
    else if (lagged)
        sources_add_lagged(sources, now, batch, transport->local);
    for (int c = 0; c < transport->components; c++) {
        Vec *terms = transport->terms[0][c] + first;
        for (int p = 0; p < points; p++)
            terms[p] = convecting ? -terms[p] : (Vec){0};
        for (int p = 0; radius && p < points; p++)
            terms[p] *= radius[first + p];
        for (int p = 0; coefficients->material.fraction && p < points; p++)
            terms[p] *= vec_inverse(coefficients->material.fraction[first + p]);
        for (int p = 0; lagged && p < points; p++) {
            const Vec capacity =
                coefficients->capacity.typical * (relative ? relative[first + p] : vec_all(1));
            terms[p] += transport->local[c][p] *
                        vec_inverse(coefficients_convects_enthalpy(coefficients)
                                        ? coefficients_fraction(coefficients, first + p)
                                    : earlier ? earlier[first + p]
                                              : capacity);
        }
    }
}

/* Sets right[point] on one batch, but for the sources, where the inertia is that of an enthalpy. */
static void weigh_enthalpies(const Transport *transport, const BdfExt *scheme, int batch, Vec *rhs)
{
    const Coefficients *coefficients = transport->coefficients;
    const int points = transport->space->points;
    const bool convected = coefficients_convects_enthalpy(coefficients);
    for (size_t p = 0, i = (size_t)batch * points; p < (size_t)points; p++, i++) {
        const Vec mass = transport->space->mass[i],
                  fraction = coefficients_fraction(coefficients, i);
        Vec stored = {0},
            moved = transport->carried[0] ? mass * transport->carried[0][i] : (Vec){0};
        for (int j = 0; j < LEVELS; j++) {
            stored += scheme->bdf[j] * transport->enthalpies[j][0][i];
            moved += scheme->ext[j] * transport->terms[j][0][i];
            if (transport->carried[0])
                moved -= mass * scheme->bdf[j] * transport_convected(transport, j)[0][i];
        }
        rhs[p] = fraction * mass * stored +
                 (convected ? fraction : coefficient_on(&coefficients->capacity, i)) * moved;
    }
}

void transport_prepare(Transport *transport, const BdfExt *scheme, const State *ahead, int batch)
{
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *mass = transport->space->mass + first,
              *relative = transport->coefficients->capacity.relative;
    const BdfExt w = *scheme;
    const double capacity = transport->coefficients->capacity.typical;
    Vec *rhs[MAX_COMPONENTS], square = {0};
    space_batch_of(transport->space, batch, transport->components, transport->terms[NEXT], rhs);
    if (transport->coefficients->enthalpy)
        weigh_enthalpies(transport, scheme, batch, transport->local[0]);
    for (int c = 0; c < transport->components; c++) {
        const Vec *u0 = transport->u[0][c] + first, *u1 = transport->u[1][c] + first;
        const Vec *n0 = transport->terms[0][c] + first, *n1 = transport->terms[1][c] + first;
        const Vec *carried = transport->carried[c];
        Vec *restrict u2 = transport->u[2][c] + first, *restrict n2 =
                                                           transport->terms[2][c] + first;
        for (int p = 0; p < points; p++) {
            const Vec past = carried ? carried[first + p]
                                     : w.bdf[0] * u0[p] + w.bdf[1] * u1[p] + w.bdf[2] * u2[p];
            n2[p] = capacity *
                    (mass[p] * past + w.ext[0] * n0[p] + w.ext[1] * n1[p] + w.ext[2] * n2[p]);
            u2[p] = w.guess[0] * u0[p] + w.guess[1] * u1[p] + w.guess[2] * u2[p];
            square += mass[p] * u0[p] * u0[p];
        }
        for (int p = 0; relative && p < points; p++)
            n2[p] *= relative[first + p];
    }
    if (transport->coefficients->enthalpy)
        memcpy(rhs[0], transport->local[0], points * sizeof(Vec));
    transport->square += square;
    sources_add_known(transport->sources, ahead, batch, rhs);
    conditions_impose(transport->conditions, batch, transport->u[NEXT]);
}

/* The expected change counts too, or a field that is uniform would ask for every digit. */
static void measure_variation(Transport *transport)
{
    const Space *space = transport->space;
    const Vec *u = transport->u[0][0], *guess = transport->u[NEXT][0];
    transport->mean = space_integral(space, u) / space->volume;
    Vec square = {0};
    for (size_t i = 0; i < space->size; i++) {
        const Vec deviation = u[i] - transport->mean, change = guess[i] - u[i];
        square += space->mass[i] * (deviation * deviation + change * change);
    }
    transport->variation =
        sqrt(comm_sum_one(&space->domain->comm, vec_sum(square)) / space->volume);
}

bool transport_end_preparing(Transport *transport, Error *error)
{
    const Space *space = transport->space;
    conditions_load(transport->conditions, transport->terms[NEXT]);
    transport->size =
        sqrt(comm_sum_one(&space->domain->comm, vec_sum(transport->square)) / space->volume);
    transport->variation = transport->size;
    if (role_is_scalar(&transport->role))
        measure_variation(transport);
    return defers_sources(transport) || sources_check(transport->sources, error);
}

bool transport_has_level(const Transport *transport)
{
    const Conditions *conditions = transport->conditions;
    return transport->role.field == FIELD_VELOCITY || conditions->robin ||
           !conditions->masks[0]->empty || conditions->fluxes_change ||
           transport->sources->lagged || transport->losses || transport->exchanges;
}

double transport_error_goal(const Transport *transport)
{
    const Settings *settings = &transport->session->settings;
    const double relative =
        settings->relative_tolerance > 0 ? settings->relative_tolerance : DEFAULT_TOLREL;
    return fmax((settings->transient ? SAFETY : STEADY_SAFETY) * relative *
                    fmax(transport->variation, settings->absolute_tolerance),
                ROUND_OFF * transport->size);
}

/* An error is at most the residual over the operator's smallest eigenvalue. That of the mass term
 * counts for only a hundredth, since errors that diffusion leaves alone add up from step to step.
 */
Accuracy transport_accuracy(const Transport *transport)
{
    const Tolerance given = transport->session->settings.helmholtz_tolerance;
    if (given.value > 0)
        return given.relative ? (Accuracy){0, given.value} : (Accuracy){given.value, 0};
    if (transport->dilatation)
        return (Accuracy){0, ELASTIC_REDUCTION};
    const Helmholtz *helmholtz = transport->implicit.parts;
    const double wavenumber = M_PI / transport->space->domain->extent;
    const double eigenvalue =
        helmholtz->diffusion * wavenumber * wavenumber + helmholtz->reaction / 100;
    return (Accuracy){transport_error_goal(transport) * eigenvalue, 0};
}

bool transport_solve(Transport *transport, void (*adjust)(void *context, int batch), void *context,
                     Error *error)
{
    const HelmholtzProblem problem = {transport->u[NEXT], transport->terms[NEXT], adjust, context,
                                      transport_accuracy(transport)};
    return helmholtz_solve(transport->solver, &problem, &transport->report, error) &&
           solve_succeeded(&transport->report, transport->name, error);
}

/* Turning in single precision leaves copies unequal, by errors that extrapolation would blow up. */
void transport_accept(Transport *transport)
{
    levels_rotate(transport->u, 1);
    if (constraints_rotate(transport->implicit.constraints))
        coupled_average(&transport->implicit, transport->u[0]);
}

void transport_undo_stage(Transport *transport)
{
    levels_rotate(transport->u, LEVELS - 1);
    levels_rotate(transport->terms, LEVELS - 1);
}

void transport_drop_middle_stage(Transport *transport)
{
    levels_swap(transport->u, 1, 2);
    levels_rotate(transport->terms, LEVELS - 1);
}
