#include "transport/oifs/stored_fluxes.h"

#include <string.h>

#include "base/memory.h"

struct StoredFluxes {
    const Space *space;
    Convection *convection;
    size_t size;             /* of a pair of batches' fluxes */
    VecPair *levels[LEVELS]; /* [pair][direction][grid point] */
    VecPair *blended;        /* [direction][grid point] */
    VecPair *in, *out;       /* [point] */
    VecPair *scratch;
};

StoredFluxes *stored_fluxes_create(const Space *space, Convection *convection)
{
    StoredFluxes *stored = NEW(StoredFluxes);
    const size_t size = (size_t)space->dim * integer_power(DEALIASED_POINTS(space->n), space->dim);
    *stored = (StoredFluxes){.space = space,
                             .convection = convection,
                             .size = size,
                             .blended = NEW_ARRAY(VecPair, size),
                             .in = NEW_ARRAY(VecPair, space->points),
                             .out = NEW_ARRAY(VecPair, space->points),
                             .scratch = NEW_ARRAY(VecPair, convection_scratch_size(space->n))};
    for (int level = 0; level < LEVELS; level++)
        stored->levels[level] = NEW_ARRAY(VecPair, (space->batch_count + 1) / 2 * size);
    return stored;
}

void stored_fluxes_destroy(StoredFluxes *stored)
{
    if (!stored)
        return;
    for (int level = 0; level < LEVELS; level++)
        free(stored->levels[level]);
    free(stored->blended);
    free(stored->in);
    free(stored->out);
    free(stored->scratch);
    free(stored);
}

ALWAYS_INLINE void put_half(VecPair *pair, int half, VecF value)
{
    memcpy((char *)pair + half * sizeof value, &value, sizeof value);
}

ALWAYS_INLINE VecF get_half(const VecPair *pair, int half)
{
    VecF value;
    memcpy(&value, (const char *)pair + half * sizeof value, sizeof value);
    return value;
}

void stored_fluxes_set(StoredFluxes *stored, int level, Vec *const *velocity, double scale)
{
    const Space *space = stored->space;
    for (int batch = 0; batch < space->batch_count; batch++) {
        Vec *c[MAX_COMPONENTS];
        space_batch_of(space, batch, space->dim, velocity, c);
        const Vec *fluxes = convection_fluxes(stored->convection, batch, c);
        VecPair *pairs = stored->levels[level] + batch / 2 * stored->size;
        for (size_t k = 0; k < stored->size; k++)
            put_half(pairs + k, batch % 2, vec_narrow(scale * fluxes[k]));
    }
}

static void blend_levels(const StoredFluxes *stored, const double *blend, int pair)
{
    const size_t first = pair * stored->size;
    const VecPair *u0 = stored->levels[0] + first, *u1 = stored->levels[1] + first,
                  *u2 = stored->levels[2] + first;
    const float w0 = (float)blend[0], w1 = (float)blend[1], w2 = (float)blend[2];
    VecPair *restrict blended = stored->blended;
    for (size_t k = 0; k < stored->size; k++)
        blended[k] = w0 * u0[k] + w1 * u1[k] + w2 * u2[k];
}

void stored_fluxes_convect(StoredFluxes *stored, const double *blend, int batch, int count,
                           VecF *const *fields, VecF *const *out)
{
    const int points = stored->space->points;
    const int halves = batch + 1 < stored->space->batch_count ? 2 : 1;
    const size_t first = (size_t)batch * points;
    VecPair *restrict in = stored->in, *restrict terms = stored->out;
    blend_levels(stored, blend, batch / 2);
    for (int c = 0; c < count; c++) {
        const VecF *field = fields[c] + first;
        VecF *result = out[c] + first;
        for (int half = 0; half < halves; half++)
            for (int p = 0; p < points; p++)
                put_half(in + p, half, field[half * points + p]);
        convect_dealiased_paired(convection_matrices(stored->convection), stored->blended, in,
                                 terms, stored->scratch);
        for (int half = 0; half < halves; half++)
            for (int p = 0; p < points; p++)
                result[half * points + p] = get_half(terms + p, half);
    }
}
