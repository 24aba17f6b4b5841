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

static void describe(Elliptic *elliptic)
{
    const Helmholtz *helmholtz = elliptic->helmholtz;
    const Space *space = helmholtz->laplacian->space;
    elliptic->system = (System){
        .comm = &space->domain->comm,
        .size = space->size,
        .share = space->share,
        .norm_weight = space->norm_weight,
        .norm_factor = space_norm_factor(space),
        .scale = helmholtz_scale(helmholtz),
        .singular = helmholtz->mask->empty && helmholtz->reaction == 0 && !helmholtz->extra,
        .context = elliptic,
        .apply = apply,
        .precondition = precondition};
}

Elliptic *elliptic_create(const Helmholtz *helmholtz, Error *error)
{
    const Space *space = helmholtz->laplacian->space;
    Elliptic *elliptic = NEW(Elliptic);
    elliptic->helmholtz = helmholtz;
    elliptic->coarse_space = coarse_space_create(space->domain, space->n - 1);
    elliptic->multigrid = multigrid_create(helmholtz, elliptic->coarse_space, error);
    describe(elliptic);
    if (elliptic->multigrid)
        return elliptic;
    elliptic_destroy(elliptic);
    return NULL;
}

void elliptic_destroy(Elliptic *elliptic)
{
    if (!elliptic)
        return;
    multigrid_destroy(elliptic->multigrid);
    coarse_space_destroy(elliptic->coarse_space);
    free(elliptic);
}

bool elliptic_update(Elliptic *elliptic, Error *error)
{
    describe(elliptic);
    return multigrid_update(elliptic->multigrid, error);
}
