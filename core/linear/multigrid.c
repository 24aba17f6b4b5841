/* A p-multigrid V-cycle in single precision (Lottes and Fischer, J. Sci. Comput. 24, 2005). On
 * each level, with the smoother S and the interpolation J from the level below,
 *
 *     z = S r,     z += J cycle(J' (r - H z)),     z += S (r - H z).
 *
 * Each level is the same operator on the same elements at about half the order, and S is
 * overlapping Schwarz (smoother.c). Below the last level is the coarse solve (coarse.c). */
#include "linear/multigrid.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/coarse.h"
#include "linear/smoother.h"

enum { MAX_LEVELS = 5 };

typedef struct {
    const Helmholtz *helmholtz;
    Smoother *smoother;
    const VecF *r;
    VecF *z;

    /* Below the first level. */
    Space *space;
    Laplacian *laplacian;
    Mask *mask;
    Helmholtz own;
    Vec *extra;
    VecF *rhs;
    Interpolator *prolongation;
} Level;

/* What must stay about the same for the smoothers and the coarse matrix to fit. */
typedef struct {
    double reaction; /* over diffusion */
    double extra,
        peak; /* its sum over diffusion, and its largest ratio to the rest of the diagonal */
    double drift;
} OperatorSummary;

struct Multigrid {
    int count, sweeps;
    Level levels[MAX_LEVELS];
    CoarseSpace *coarse_space;
    Coarse *coarse;
    OperatorSummary made_for;
    VecF *local; /* [point] */
};

/* The order of the level below, or 0 if the coarse solve comes next. */
static int lower_order(int n, const CoarseSpace *coarse_space)
{
    const int half = n > 4 ? (n + 1) / 2 : 0;
    const int lower = half > coarse_space->degree ? half : coarse_space->degree + 1;
    return lower > 2 && lower < n - 1 ? lower : 0;
}

static void add_level(Multigrid *multigrid, int n)
{
    const Helmholtz *above = multigrid->levels[multigrid->count - 1].helmholtz;
    const Space *fine = above->laplacian->space;
    Level *level = &multigrid->levels[multigrid->count++];
    level->space = space_create_below(fine, n);
    level->laplacian = laplacian_create_below(above->laplacian, level->space);
    level->mask = mask_create(level->space, above->mask->faces);
    level->extra = above->extra ? space_field(level->space) : NULL;
    level->own = (Helmholtz){level->laplacian, level->mask, .extra = level->extra};
    level->helmholtz = &level->own;
    level->r = level->rhs = space_field_single(level->space);
    level->z = space_field_single(level->space);
    level->prolongation = interpolator_create(fine->dim, &level->space->rule, &fine->rule);
}

/* The extra diagonal is lumped: C_below = max(J' C, 0). */
static void inherit_coefficients(Level *level, const Helmholtz *above)
{
    const Space *space = level->space;
    level->own.diffusion = above->diffusion;
    level->own.reaction = above->reaction;
    for (size_t batch = 0; level->extra && batch < (size_t)space->batch_count; batch++) {
        Vec *extra = level->extra + batch * space->points;
        interpolator_transpose(level->prolongation,
                               above->extra + batch * level->prolongation->to_points, extra);
        for (int p = 0; p < space->points; p++)
            extra[p] = vec_max(extra[p], (Vec){0});
    }
}

static OperatorSummary summarise(const Helmholtz *helmholtz)
{
    const Laplacian *laplacian = helmholtz->laplacian;
    const Space *space = laplacian->space;
    OperatorSummary summary = {helmholtz->reaction / helmholtz->diffusion, 0, 0, laplacian->drift};
    if (!helmholtz->extra)
        return summary;
    Vec sum = {0}, peak = {0};
    for (size_t i = 0; i < space->size; i++) {
        const int batch = (int)(i / space->points), point = (int)(i % space->points);
        Vec rest = helmholtz->reaction * laplacian->mass[i];
        for (int d = 0; d < space->dim; d++)
            rest +=
                helmholtz->diffusion * space->points * laplacian_factor(laplacian, batch, point, d);
        sum += helmholtz->extra[i];
        peak = vec_max(peak, helmholtz->extra[i] * vec_inverse(rest));
    }
    summary.extra = comm_sum_one(&space->domain->comm, vec_sum(sum)) / helmholtz->diffusion;
    summary.peak = comm_max_one(&space->domain->comm, vec_largest(peak));
    return summary;
}

static bool differ(double now, double then, double fraction)
{
    return fabs(now - then) > fraction * fmax(now, then);
}

bool multigrid_update(Multigrid *multigrid)
{
    for (int k = 1; k < multigrid->count; k++)
        inherit_coefficients(&multigrid->levels[k], multigrid->levels[k - 1].helmholtz);
    const Helmholtz *helmholtz = multigrid->levels[0].helmholtz;
    const OperatorSummary now = summarise(helmholtz), then = multigrid->made_for;
    const bool regular = helmholtz->reaction > 0 || !helmholtz->mask->empty;
    return !differ(now.reaction, then.reaction, 0.3) &&
           !differ(1 + now.peak, 1 + then.peak, 0.15) && now.drift < then.drift + 0.15 &&
           (regular || !differ(now.extra, then.extra, 0.3));
}

Multigrid *multigrid_create(const Helmholtz *helmholtz, CoarseSpace *coarse_space, int sweeps,
                            Error *error)
{
    Multigrid *multigrid = NEW(Multigrid);
    const Space *space = helmholtz->laplacian->space;
    multigrid->levels[multigrid->count++].helmholtz = helmholtz;
    multigrid->coarse_space = coarse_space;
    multigrid->sweeps = sweeps;
    for (int n = lower_order(space->n, coarse_space); n > 0; n = lower_order(n, coarse_space))
        add_level(multigrid, n);
    multigrid->local = NEW_ARRAY(VecF, space->points);
    multigrid->made_for = summarise(helmholtz);
    multigrid_update(multigrid);
    for (Level *level = multigrid->levels; level < multigrid->levels + multigrid->count; level++)
        level->smoother = smoother_create(level->helmholtz);
    multigrid->coarse =
        coarse_create(multigrid->levels[multigrid->count - 1].helmholtz, coarse_space, error);
    if (multigrid->coarse)
        return multigrid;
    multigrid_destroy(multigrid);
    return NULL;
}

void multigrid_destroy(Multigrid *multigrid)
{
    if (!multigrid)
        return;
    for (Level *level = multigrid->levels; level < multigrid->levels + multigrid->count; level++) {
        smoother_destroy(level->smoother);
        if (level == multigrid->levels)
            continue;
        interpolator_destroy(level->prolongation);
        mask_destroy(level->mask);
        laplacian_destroy(level->laplacian);
        space_destroy(level->space);
        free(level->extra);
        free(level->rhs);
        free(level->z);
    }
    coarse_destroy(multigrid->coarse);
    coarse_space_destroy(multigrid->coarse_space);
    free(multigrid->local);
    free(multigrid);
}

static void restrict_residual(const Multigrid *multigrid, const Space *fine, const VecF *r,
                              Level *below)
{
    const Restriction *restriction = fine->restriction;
    for (size_t batch = 0; batch < (size_t)fine->batch_count; batch++) {
        const size_t first = batch * fine->points;
        for (int p = 0; p < fine->points; p++)
            multigrid->local[p] =
                restriction_local_part_single(restriction, first + p, r[first + p]);
        interpolator_transpose_single(below->prolongation, multigrid->local,
                                      below->rhs + batch * below->space->points);
    }
    restriction_assemble_single(below->space->restriction, 1, &below->rhs, NULL);
}

static void add_prolonged(const Multigrid *multigrid, const Level *below, VecF *z)
{
    const int points = below->prolongation->to_points;
    for (size_t batch = 0; batch < (size_t)below->space->batch_count; batch++, z += points) {
        interpolator_apply_single(below->prolongation, below->z + batch * below->space->points,
                                  multigrid->local);
        for (int p = 0; p < points; p++)
            z[p] += multigrid->local[p];
    }
}

void multigrid_apply(Multigrid *multigrid, const VecF *r, VecF *z)
{
    Level *const first = multigrid->levels, *const last = first + multigrid->count - 1;
    first->r = r;
    first->z = z;
    for (Level *level = first; level <= last; level++) {
        smoother_relax(level->smoother, multigrid->sweeps, true, level->r, level->z);
        const VecF *residual = smoother_residual(level->smoother, level->r, level->z);
        if (level < last)
            restrict_residual(multigrid, level->helmholtz->laplacian->space, residual, level + 1);
        else
            coarse_correct(multigrid->coarse, residual, level->z);
    }
    for (int k = multigrid->count - 1; k >= 0; k--) {
        Level *level = first + k;
        if (level < last)
            add_prolonged(multigrid, level + 1, level->z);
        smoother_relax(level->smoother, multigrid->sweeps, false, level->r, level->z);
    }
}
