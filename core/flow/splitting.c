/* The P_N/P_N scheme (Karniadakis, Israeli and Orszag, J. Comput. Phys. 97, 1991; in weak form,
 * Tomboulides, Lee and Orszag, J. Sci. Comput. 12, 1997). With F the momentum equation's right-hand
 * side per volume, and w the extrapolated vorticity, the pressure solves
 *
 *     (grad p, grad q) = (F, grad q) - <viscosity n x w, grad q> - <density bdf0 u . n, q>
 *
 * for all q that vanish on open boundaries, where p = 0. <,> is an integral over the faces with a
 * given velocity; the second term is all that remains of (curl w, grad q). The velocity then
 * follows from H u = B (F - grad p).
 *
 * The classic form keeps (viscosity curl w, grad q) as it is, with w extrapolated like the explicit
 * terms and averaged at the nodes. It is not used in an axisymmetric domain. */
#include "flow/pressure.h"

#include "base/clock.h"
#include "base/memory.h"
#include "flow/curl_curl.h"
#include "linear/elliptic.h"

typedef struct {
    Pressure pressure;
    Gradient *gradient;
    InverseMass *inverse_mass;
    Mask *mask;
    Helmholtz poisson;
    Elliptic *elliptic;

    Patch *walls;    /* the faces with a given velocity */
    int *first_wall; /* [batch + 1] into their nodes */
    CurlCurl *curls; /* in the classic form */
    const BdfExt *scheme;
    Vec *local, *vector[MAX_COMPONENTS], *vorticity[3]; /* each [point] */
} Splitting;

/* Sets the vorticity, times the mass. */
static void find_vorticity(const Splitting *splitting, int batch)
{
    const Transport *velocity = splitting->pressure.velocity;
    const int dim = velocity->components, points = velocity->space->points;
    const size_t first = (size_t)batch * points;
    const double *weights = splitting->scheme->vorticity;
    for (int axis = 0; axis < 3; axis++)
        for (int p = 0; p < points; p++)
            splitting->vorticity[axis][p] = (Vec){0};
    for (int c = 0; c < dim; c++) {
        for (int p = 0; p < points; p++)
            splitting->local[p] = weights[0] * velocity->u[0][c][first + p] +
                                  weights[1] * velocity->u[1][c][first + p];
        gradient_batch(splitting->gradient, batch, splitting->local, splitting->vector);
        for (int along = 0; along < dim; along++) {
            const double sign = (along + 1) % 3 == c ? 1 : -1;
            for (int p = 0; along != c && p < points; p++)
                splitting->vorticity[3 - c - along][p] += sign * splitting->vector[along][p];
        }
    }
}

/* Sets `vector` to F less the viscous boundary term, spread over its nodes' volumes. */
static void add_wall_vorticity(const Splitting *splitting, int batch, Vec *const *force)
{
    const Transport *velocity = splitting->pressure.velocity;
    const Space *space = velocity->space;
    const Patch *walls = splitting->walls;
    find_vorticity(splitting, batch);
    for (int c = 0; c < space->dim; c++)
        for (int p = 0; p < space->points; p++)
            splitting->vector[c][p] = force[c][p];
    for (int k = splitting->first_wall[batch]; k < splitting->first_wall[batch + 1]; k++) {
        const int at = walls->index[k] - batch * space->points * LANES;
        const double mass = ((const double *)space->mass)[walls->index[k]];
        const double factor =
            mass > 0 ? velocity->coefficients->diffusivity.typical * (walls->area[k] / mass) / mass
                     : 0;
        for (int c = 0; c < space->dim; c++) {
            const int next = (c + 1) % 3, last = (c + 2) % 3;
            ((double *)splitting->vector[c])[at] -=
                factor *
                (walls->frame[0][next][k] * ((const double *)splitting->vorticity[last])[at] -
                 walls->frame[0][last][k] * ((const double *)splitting->vorticity[next])[at]);
        }
    }
}

/* Sets `vector` to F less the viscous term. */
static void subtract_curls(const Splitting *splitting, int batch, Vec *const *force)
{
    const Transport *velocity = splitting->pressure.velocity;
    const int points = velocity->space->points;
    const double viscosity = velocity->coefficients->diffusivity.typical;
    for (int c = 0; c < velocity->components; c++)
        for (int p = 0; p < points; p++)
            splitting->vector[c][p] =
                force[c][p] - viscosity * splitting->curls->values[c][(size_t)batch * points + p];
}

static void extrapolate_curl_curl(Pressure *pressure, const BdfExt *scheme)
{
    curl_curl_find(((Splitting *)pressure)->curls, scheme->ext);
}

/* Takes a batch of the assembled momentum right-hand side, leaves F in its place, and forms the
 * local residual of the last pressure. */
static void form_residual(void *context, int batch)
{
    const Splitting *splitting = context;
    const Pressure *pressure = &splitting->pressure;
    const Transport *velocity = pressure->velocity;
    const int dim = velocity->components, points = pressure->points;
    const size_t first = (size_t)batch * points;
    const InverseMass inverse_mass = *splitting->inverse_mass;
    Vec *force[MAX_COMPONENTS], *rhs = pressure->rhs + first, *local = splitting->local;
    space_batch_of(velocity->space, batch, dim, velocity->terms[NEXT], force);
    for (int c = 0; c < dim; c++)
        for (int p = 0; p < points; p++)
            force[c][p] = inverse_mass_times(&inverse_mass, first + p, force[c][p]);
    const bool walled = splitting->first_wall[batch] < splitting->first_wall[batch + 1];
    if (splitting->curls)
        subtract_curls(splitting, batch, force);
    else if (walled)
        add_wall_vorticity(splitting, batch, force);
    gradient_transpose_batch(splitting->gradient, batch,
                             walled || splitting->curls ? splitting->vector : force, rhs);
    helmholtz_batch(&splitting->poisson, batch, pressure->values + first, local);
    for (int p = 0; p < points; p++)
        rhs[p] -= local[p];

    const Patch *walls = splitting->walls;
    const double inertia = velocity->coefficients->capacity.typical * splitting->scheme->bdf0;
    for (int k = splitting->first_wall[batch]; k < splitting->first_wall[batch + 1]; k++)
        for (int c = 0; c < dim; c++)
            ((double *)pressure->rhs)[walls->index[k]] -=
                inertia * walls->area[k] * walls->frame[0][c][k] *
                ((const double *)velocity->u[NEXT][c])[walls->index[k]];
}

static void clear_open_nodes(void *context, int batch)
{
    const Splitting *splitting = context;
    mask_clear(splitting->mask, batch, splitting->pressure.rhs);
}

static void add_pressure_force(void *context, int batch)
{
    const Splitting *splitting = context;
    const Transport *velocity = splitting->pressure.velocity;
    const int points = velocity->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *mass = velocity->space->mass + first;
    gradient_batch(splitting->gradient, batch, splitting->pressure.values + first,
                   splitting->vector);
    for (int c = 0; c < velocity->components; c++) {
        Vec *rhs = velocity->terms[NEXT][c] + first;
        const Vec *gradient = splitting->vector[c];
        for (int p = 0; p < points; p++)
            rhs[p] = mass[p] * rhs[p] - gradient[p];
    }
}

static bool advance(Pressure *pressure, const BdfExt *scheme, Error *error)
{
    Splitting *splitting = (Splitting *)pressure;
    Transport *velocity = pressure->velocity;

    const double start = clock_seconds();
    splitting->scheme = scheme;
    coupled_assemble(&velocity->implicit, velocity->terms[NEXT],
                     &(Pipeline){NULL, form_residual, splitting});
    restriction_assemble(velocity->space->restriction, 1, &pressure->rhs,
                         &(Pipeline){NULL, clear_open_nodes, splitting});
    if (!pressure_solve(pressure, velocity->coefficients->capacity.typical * scheme->bdf0, error))
        return false;
    for (size_t i = 0; i < pressure->size; i++)
        pressure->values[i] += pressure->change[i];
    pressure_level(pressure);
    pressure->seconds = clock_seconds() - start;
    return transport_solve(velocity, add_pressure_force, splitting, error);
}

static bool project_force(Pressure *pressure, Vec *const *force, Error *error)
{
    Splitting *splitting = (Splitting *)pressure;
    const Space *space = pressure->velocity->space;
    Vec *parts[MAX_COMPONENTS];
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        for (int c = 0; c < space->dim; c++)
            for (int p = 0; p < space->points; p++)
                splitting->vector[c][p] = force[c][first + p] * vec_inverse(space->mass[first + p]);
        gradient_transpose_batch(splitting->gradient, batch, splitting->vector,
                                 pressure->rhs + first);
    }
    restriction_assemble(space->restriction, 1, &pressure->rhs,
                         &(Pipeline){NULL, clear_open_nodes, splitting});
    if (!pressure_solve_once(pressure, error))
        return false;
    for (int batch = 0; batch < space->batch_count; batch++) {
        gradient_batch(splitting->gradient, batch, pressure->change + (size_t)batch * space->points,
                       splitting->vector);
        space_batch_of(space, batch, space->dim, force, parts);
        for (int c = 0; c < space->dim; c++)
            for (int p = 0; p < space->points; p++)
                parts[c][p] -= splitting->vector[c][p];
    }
    pressure_accelerate(pressure, splitting->inverse_mass, force);
    return true;
}

static void make_continuous(Pressure *pressure)
{
    const Splitting *splitting = (const Splitting *)pressure;
    const Space *space = pressure->velocity->space;
    restriction_make_continuous(space->restriction, 1, &pressure->values);
    for (int batch = 0; batch < space->batch_count; batch++)
        mask_clear(splitting->mask, batch, pressure->values);
}

static void destroy(Pressure *pressure)
{
    Splitting *splitting = (Splitting *)pressure;
    elliptic_destroy(splitting->elliptic);
    mask_destroy(splitting->mask);
    curl_curl_destroy(splitting->curls);
    gradient_destroy(splitting->gradient);
    patch_destroy(splitting->walls);
    free(splitting->first_wall);
    inverse_mass_destroy(splitting->inverse_mass);
    free(splitting->local);
    free(splitting);
}

static void find_walls(Splitting *splitting, const Conditions *conditions)
{
    const Space *space = conditions->space;
    FaceSet *given = conditions_faces(conditions, BIT(DIRICHLET_ALL));
    splitting->walls = patch_create_from_set(space, given);
    splitting->first_wall = NEW_ARRAY(int, space->batch_count + 1);
    for (int batch = 0; batch <= space->batch_count; batch++)
        splitting->first_wall[batch] = patch_first_in_batch(splitting->walls, space, batch);
    free(given);
}

Pressure *splitting_create(Transport *velocity, Error *error)
{
    Splitting *splitting = NEW(Splitting);
    const Space *space = velocity->space;
    splitting->pressure = (Pressure){.velocity = velocity,
                                     .advance = advance,
                                     .project_force = project_force,
                                     .make_continuous = make_continuous,
                                     .destroy = destroy};
    splitting->gradient = gradient_create(space, &space->rule);
    splitting->inverse_mass = inverse_mass_create(space->restriction, space->mass);
    splitting->local = NEW_ARRAY(Vec, 7 * space->points);
    for (int c = 0; c < 3; c++) {
        splitting->vector[c] = splitting->local + (1 + c) * space->points;
        splitting->vorticity[c] = splitting->local + (4 + c) * space->points;
    }
    find_walls(splitting, velocity->conditions);
    if (velocity->session->settings.methods.curl_curl_everywhere && !space->radius) {
        splitting->curls = curl_curl_create(velocity, splitting->gradient, splitting->inverse_mass);
        splitting->pressure.extrapolate_curl_curl = extrapolate_curl_curl;
    }

    FaceSet *open = conditions_faces(velocity->conditions, OPEN_PARTS);
    splitting->mask = mask_create(space, open);
    free(open);
    splitting->poisson =
        (Helmholtz){velocity->coefficients->laplacian, splitting->mask, .diffusion = 1};
    splitting->elliptic = elliptic_create(&splitting->poisson, 1, error);
    if (!splitting->elliptic) {
        destroy(&splitting->pressure);
        return NULL;
    }
    pressure_set_up(&splitting->pressure, &splitting->elliptic->system, &space->rule, space->mass);
    return &splitting->pressure;
}
