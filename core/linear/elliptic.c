/* The System is M Q Q' H u = b, with the Dirichlet mask M. It is singular if H is a pure Neumann
 * Laplacian. The preconditioner is one multigrid V-cycle, whose coarse space has the vertices
 * alone, unless thin elements call for more (coarse_space.c). */
#include "linear/elliptic.h"

#include "base/memory.h"

static void apply(void *context, const Vec *x, const VecF *x_single, Vec *y)
{
    const Elliptic *elliptic = context;
    helmholtz_apply(elliptic->helmholtz, x, x_single, y);
}

static void precondition(void *context, const VecF *r, VecF *z)
{
    const Elliptic *elliptic = context;
    multigrid_apply(elliptic->multigrid, r, z);
}

static bool make_multigrid(Elliptic *elliptic, Error *error)
{
    const Space *space = elliptic->helmholtz->laplacian->space;
    Multigrid *multigrid =
        multigrid_create(elliptic->helmholtz,
                         coarse_space_create(space->domain, elliptic->strong ? space->n - 1 : 1),
                         elliptic->sweeps, error);
    if (!multigrid)
        return false;
    multigrid_destroy(elliptic->multigrid);
    elliptic->multigrid = multigrid;
    return true;
}

static bool strengthen(void *context)
{
    Elliptic *elliptic = context;
    Error ignored; /* the weaker one goes on */
    if (elliptic->strong || elliptic->tried)
        return false;
    elliptic->strong = elliptic->tried = true;
    elliptic->strong = make_multigrid(elliptic, &ignored);
    return elliptic->strong;
}

static void describe(Elliptic *elliptic)
{
    const Helmholtz *helmholtz = elliptic->helmholtz;
    const Space *space = helmholtz->laplacian->space;
    elliptic->system = (System){.comm = &space->domain->comm,
                                .size = space->size,
                                .product = space->product,
                                .scale = helmholtz_scale(helmholtz),
                                .singular = helmholtz->mask->empty && helmholtz->reaction == 0 &&
                                            !helmholtz->extra,
                                .context = elliptic,
                                .apply = apply,
                                .precondition = precondition,
                                .strengthen = strengthen};
    if (elliptic->system.singular)
        system_set_volume(&elliptic->system);
}

Elliptic *elliptic_create(const Helmholtz *helmholtz, int sweeps, Error *error)
{
    Elliptic *elliptic = NEW(Elliptic);
    elliptic->helmholtz = helmholtz;
    elliptic->sweeps = sweeps;
    elliptic->strong = coarse_space_needs_more(helmholtz->laplacian->space->domain);
    describe(elliptic);
    if (make_multigrid(elliptic, error))
        return elliptic;
    elliptic_destroy(elliptic);
    return NULL;
}

void elliptic_destroy(Elliptic *elliptic)
{
    if (!elliptic)
        return;
    multigrid_destroy(elliptic->multigrid);
    free(elliptic);
}

bool elliptic_update(Elliptic *elliptic, Error *error)
{
    describe(elliptic);
    return multigrid_update(elliptic->multigrid) || make_multigrid(elliptic, error);
}
