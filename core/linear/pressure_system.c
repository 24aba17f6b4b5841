/* E = D inv(B) D' acts like a Laplacian with Dirichlet conditions on open boundaries, and
 * Neumann conditions elsewhere. Its preconditioner is additive:
 *
 *     z = Schwarz(r) + P cycle(P' r).
 *
 * The first term is overlapping Schwarz on the Gauss points. The second is a multigrid cycle for
 * the true Laplacian on a continuous space, from which P takes pressures by L2 projection.
 *
 * That space is of about half the order. For thin elements it goes up to the velocity's own
 * order: the two degrees that the projection cuts off then stand for the pressure's jumps. */
#include "linear/pressure_system.h"

#include "base/memory.h"
#include "linear/multigrid.h"
#include "linear/pressure_schwarz.h"

typedef struct {
    Space *space;
    Laplacian *laplacian;
    Mask *mask;
    Helmholtz helmholtz;
    Multigrid *multigrid;
    Interpolator *projection;
    VecF *r, *z;
} Continuous;

struct PressureSystem {
    System system;
    const Staggered *staggered;
    const Laplacian *laplacian;
    PressureSchwarz *schwarz;
    Continuous *continuous;
    bool strong, tried; /* as in Elliptic */
};

static void continuous_destroy(Continuous *continuous)
{
    if (!continuous)
        return;
    multigrid_destroy(continuous->multigrid);
    interpolator_destroy(continuous->projection);
    mask_destroy(continuous->mask);
    laplacian_destroy(continuous->laplacian);
    space_destroy(continuous->space);
    free(continuous->r);
    free(continuous->z);
    free(continuous);
}

static bool make_continuous(PressureSystem *pressure, const FaceSet *open, Error *error)
{
    const Domain *domain = pressure->staggered->space->domain;
    const Rule *gauss = &pressure->staggered->to_nodes->from;
    CoarseSpace *coarse_space = coarse_space_create(domain, pressure->strong ? gauss->n + 1 : 1);
    const int half = gauss->n / 2 + 1, minimum = coarse_space->degree + 1;
    Space *space = space_create_below(pressure->staggered->space, half > minimum ? half : minimum);
    Continuous *made = NEW(Continuous);
    *made =
        (Continuous){.space = space,
                     .laplacian = laplacian_create_below(pressure->laplacian, space),
                     .mask = mask_create(space, open),
                     .projection = interpolator_create_projecting(domain->dim, &space->rule, gauss),
                     .r = space_field_single(space),
                     .z = space_field_single(space)};
    made->helmholtz = (Helmholtz){made->laplacian, made->mask, .diffusion = 1};
    made->multigrid = multigrid_create(&made->helmholtz, coarse_space, 1, error);
    if (!made->multigrid) {
        continuous_destroy(made);
        return false;
    }
    continuous_destroy(pressure->continuous);
    pressure->continuous = made;
    return true;
}

static bool strengthen(void *context)
{
    PressureSystem *pressure = context;
    Error ignored; /* the weaker one goes on */
    if (pressure->strong || pressure->tried)
        return false;
    pressure->strong = pressure->tried = true;
    pressure->strong = make_continuous(pressure, pressure->continuous->mask->faces, &ignored);
    return pressure->strong;
}

static void precondition(void *context, const VecF *r, VecF *z)
{
    const PressureSystem *pressure = context;
    Continuous *continuous = pressure->continuous;
    const Space *space = continuous->space;
    const size_t points = (size_t)pressure->staggered->points;
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++)
        interpolator_transpose_single(continuous->projection, r + batch * points,
                                      continuous->r + batch * space->points);
    restriction_assemble_single(space->restriction, 1, &continuous->r, NULL);
    multigrid_apply(continuous->multigrid, continuous->r, continuous->z);
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++)
        interpolator_apply_single(continuous->projection, continuous->z + batch * space->points,
                                  z + batch * points);
    pressure_schwarz_add(pressure->schwarz, r, z);
}

static void apply(void *context, const Vec *x, const VecF *x_single, Vec *y)
{
    const PressureSystem *pressure = context;
    staggered_apply(pressure->staggered, x, x_single, y);
}

PressureSystem *pressure_system_create(const Staggered *staggered, const Laplacian *laplacian,
                                       const FlowFaces *faces, Error *error)
{
    const Space *space = staggered->space;
    PressureSystem *pressure = NEW(PressureSystem);
    pressure->staggered = staggered;
    pressure->laplacian = laplacian;
    pressure->schwarz =
        pressure_schwarz_create(laplacian, staggered->classic, faces->normal, faces->tangent);
    pressure->strong = coarse_space_needs_more(space->domain);
    if (!make_continuous(pressure, faces->open, error)) {
        pressure_system_destroy(pressure);
        return NULL;
    }
    pressure->system = (System){.comm = &space->domain->comm,
                                .size = staggered->size,
                                .product = restriction_inner_product(staggered->restriction),
                                .scale = helmholtz_scale(&pressure->continuous->helmholtz),
                                .singular = pressure->continuous->mask->empty,
                                .context = pressure,
                                .apply = apply,
                                .precondition = precondition,
                                .strengthen = strengthen};
    system_set_volume(&pressure->system);
    return pressure;
}

void pressure_system_destroy(PressureSystem *pressure)
{
    if (!pressure)
        return;
    continuous_destroy(pressure->continuous);
    pressure_schwarz_destroy(pressure->schwarz);
    free(pressure);
}

void pressure_system_refresh(PressureSystem *pressure)
{

    if (pressure->system.singular)
        system_set_volume(&pressure->system);
}

const System *pressure_system(const PressureSystem *pressure)
{
    return &pressure->system;
}
