/* Solves H u = r for a vector whose components are coupled, by flexible conjugate gradients with
 * the block-diagonal preconditioner
 *
 *     z_c = P M_c r_c,
 *
 * where M_c is a multigrid cycle for the Helmholtz operator of component c, and P applies the
 * constraints. By Korn's inequality the stress operator is spectrally equivalent to those. Where
 * u . n = 0 on a face whose normal is nearly along axis c, M_c takes the face as Dirichlet; with
 * a Neumann condition there, it would take several times the iterations. The components lie end
 * to end in each vector. */
#include "linear/coupled_system.h"

#include <string.h>

#include "base/memory.h"
#include "linear/flexible_cg.h"

struct CoupledSystem {
    const Coupled *coupled;
    const Space *space;
    int sweeps;
    FaceSet *aligned[MAX_COMPONENTS]; /* [slot] the faces that are Dirichlet for the cycles alone */
    Mask *masks[MAX_COMPONENTS];
    Helmholtz operators[MAX_COMPONENTS];
    Elliptic *parts[MAX_COMPONENTS];
    FlexibleCg *cg;
    InnerProduct *inner;
    VecF *masked;
    Vec *r, *x, *local;

    /* The product in hand. */
    const VecF *direction;
    Vec *product[MAX_COMPONENTS];
};

CoupledSystem *coupled_system_create(const Coupled *coupled, int sweeps)
{
    CoupledSystem *system = NEW(CoupledSystem);
    const Space *space = coupled->parts->laplacian->space;
    const size_t size = coupled->count * space->size;
    *system = (CoupledSystem){.coupled = coupled,
                              .space = space,
                              .sweeps = sweeps,
                              .masked = space_field_single(space),
                              .cg = flexible_cg_create(size),
                              .inner = inner_product_create_stacked(space->product, coupled->count),
                              .r = NEW_ARRAY(Vec, size),
                              .x = NEW_ARRAY(Vec, size),
                              .local = NEW_ARRAY(Vec, (size_t)coupled->count * space->points)};
    for (int c = 0; c < coupled->count; c++)
        system->aligned[c] = NEW_ARRAY(FaceSet, space->domain->element_count);
    return system;
}

void coupled_system_destroy(CoupledSystem *system)
{
    if (!system)
        return;
    for (int c = 0; c < system->coupled->count; c++) {
        elliptic_destroy(system->parts[c]);
        mask_destroy(system->masks[c]);
        free(system->aligned[c]);
    }
    flexible_cg_destroy(system->cg);
    free(system->masked);
    inner_product_destroy(system->inner);
    free(system->r);
    free(system->x);
    free(system->local);
    free(system);
}

bool coupled_system_update(CoupledSystem *system, Error *error)
{
    const Coupled *coupled = system->coupled;
    const bool changed = constraints_find_aligned_faces(coupled->constraints, system->aligned);
    for (int c = 0; c < coupled->count; c++) {
        if (changed || !system->parts[c]) {
            elliptic_destroy(system->parts[c]);
            mask_destroy(system->masks[c]);
            system->parts[c] = NULL;
            system->masks[c] =
                mask_create_wider(system->space, coupled->parts[c].mask, system->aligned[c]);
        }
        system->operators[c] = coupled->parts[c];
        system->operators[c].mask = system->masks[c];
        if (!system->parts[c])
            system->parts[c] = elliptic_create(&system->operators[c], system->sweeps, error);
        if (!system->parts[c] || !elliptic_update(system->parts[c], error))
            return false;
    }
    return true;
}

static void multiply(void *context, int batch)
{
    const CoupledSystem *system = context;
    const Space *space = system->space;
    Vec *u[MAX_COMPONENTS], *out[MAX_COMPONENTS];
    for (int c = 0; c < system->coupled->count; c++) {
        const VecF *direction = system->direction + c * space->size + (size_t)batch * space->points;
        u[c] = system->local + c * space->points;
        for (int p = 0; p < space->points; p++)
            u[c][p] = vec_widen(direction[p]);
    }
    space_batch_of(space, batch, system->coupled->count, system->product, out);
    coupled_batch(system->coupled, batch, u, out);
}

static void apply_masks(void *context, int batch)
{
    const CoupledSystem *system = context;
    for (int c = 0; c < system->coupled->count; c++)
        mask_clear(system->coupled->parts[c].mask, batch, system->product[c]);
}

/* Conjugate gradients ask only for the product with their direction. */
static void apply(void *context, const Vec *x, const VecF *x_single, Vec *y)
{
    CoupledSystem *system = context;
    (void)x;
    system->direction = x_single;
    for (int c = 0; c < system->coupled->count; c++)
        system->product[c] = y + c * system->space->size;
    coupled_assemble(system->coupled, system->product, &(Pipeline){multiply, apply_masks, system});
}

static void precondition(void *context, const VecF *r, VecF *z)
{
    const CoupledSystem *system = context;
    VecF *parts[MAX_COMPONENTS];
    for (int c = 0; c < system->coupled->count; c++) {
        parts[c] = z + c * system->space->size;
        memcpy(system->masked, r + c * system->space->size, system->space->size * sizeof(VecF));
        for (int batch = 0; batch < system->space->batch_count; batch++)
            mask_clear_single(system->masks[c], batch, system->masked);
        multigrid_apply(system->parts[c]->multigrid, system->masked, parts[c]);
    }
    for (int batch = 0; batch < system->space->batch_count; batch++) {
        constraints_project_single(system->coupled->constraints, batch, parts);
        for (int c = 0; c < system->coupled->count; c++)
            mask_clear_single(system->coupled->parts[c].mask, batch, parts[c]);
    }
}

static bool strengthen(void *context)
{
    const CoupledSystem *system = context;
    bool any = false;
    for (int c = 0; c < system->coupled->count; c++)
        any |= system->parts[c]->system.strengthen(system->parts[c]);
    return any;
}

SolveReport coupled_system_solve(CoupledSystem *system, double target, Vec *const *r, Vec *const *u)
{
    const Space *space = system->space;
    const size_t size = space->size;
    const int count = system->coupled->count;
    inner_product_update_stacked(system->inner, space->product);
    for (int c = 0; c < count; c++) {
        memcpy(system->r + c * size, r[c], size * sizeof(Vec));
        memcpy(system->x + c * size, u[c], size * sizeof(Vec));
    }
    const System whole = {.comm = &space->domain->comm,
                          .size = count * size,
                          .product = system->inner,
                          .context = system,
                          .apply = apply,
                          .precondition = precondition,
                          .strengthen = strengthen};
    const SolveReport report =
        flexible_cg_solve(system->cg, &whole, (Accuracy){target, 0}, system->r, system->x);
    for (int c = 0; c < count; c++)
        memcpy(u[c], system->x + c * size, size * sizeof(Vec));
    return report;
}
