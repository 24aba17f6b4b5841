/* Operator-integration-factor splitting, OIFS (Maday, Patera and Ronquist, J. Sci. Comput. 5,
 * 1990). The backward difference is taken along the paths of the fluid: each old level is first
 * convected to the end of the step, by df/dt + c . grad f = 0 with the classical Runge-Kutta
 * method. That is linear, so the levels are summed as they are reached and travel together.
 *
 * Where fluid enters, f is held as it is. That is exact for an inflow that is fully developed, and
 * of first order in the elements there otherwise.
 *
 * The stages are taken in single precision, unless the tolerances ask for more. They only give
 * the change of f, which is then off by about 1e-7 of itself.
 *
 * The classic form holds nothing, and takes c from only as many levels as the backward difference.
 */
#include "transport/oifs/characteristics.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "sem/convection.h"
#include "sem/mapping.h"
#include "transport/oifs/stored_fluxes.h"

#define SUBSTEP_COURANT 1.2
#define TIGHT_TOLREL 1e-6 /* below these, single precision will not do */
#define TIGHT_RESIDUAL 1e-9

enum { STAGES = 4 };

struct Characteristics {
    const Space *space;
    bool plain;
    Convection *convection[2]; /* of a scalar, and of a vector */
    Patch *edge;               /* all faces without a neighbour */
    StoredFluxes *stored;      /* in single precision, and NULL in double */
    InverseMass *inverse_area; /* of the planar mass matrix */
    VecF *entering;            /* positive at the nodes where fluid does */
    void *stage[MAX_COMPONENTS], *sum[MAX_COMPONENTS], *slope[MAX_COMPONENTS]; /* Vec or VecF */
    Vec *speed[MAX_COMPONENTS];                                                /* [point] */

    /* The stage in hand. */
    Levels velocity;
    double cfl_rate, blend[LEVELS], step;
    double size,
        flux_scale; /* keep f and the fluxes near 1 in single precision, whatever the units */
    int count, index;
    Vec *const *f;
};

static void invert_area(Characteristics *characteristics)
{
    const Space *space = characteristics->space;
    Vec *areas = space_field(space), *area = areas;
    for (int batch = 0; batch < space->batch_count; batch++) {
        mapping_differentiate(space->mapping, batch);
        for (int p = 0; p < space->points; p++)
            *area++ = space->mapping->weights[p] * space->mapping->determinant[p];
    }
    characteristics->inverse_area = inverse_mass_create(space->restriction, areas);
    free(areas);
}

static bool single_will_do(const Settings *settings)
{
    const double tolrel = settings->relative_tolerance,
                 residual = settings->helmholtz_tolerance.value;
    return settings->dealias && !settings->methods.plain_characteristics &&
           !(tolrel > 0 && tolrel < TIGHT_TOLREL) && !(residual > 0 && residual < TIGHT_RESIDUAL);
}

double characteristics_bytes_per_point(const Settings *settings, int dim)
{
    const int n = settings->norder, m = DEALIASED_POINTS(n);
    const double grid = pow((double)m / n, dim);
    const double each =
        single_will_do(settings) ? sizeof(float) * (3 + LEVELS * grid) : 3 * sizeof(double);
    return dim * each + sizeof(double) + sizeof(float);
}

Characteristics *characteristics_create(const Space *space, const Settings *settings)
{
    const bool dealias = settings->dealias;
    Characteristics *characteristics = NEW(Characteristics);
    const Domain *domain = space->domain;
    characteristics->space = space;
    characteristics->plain = settings->methods.plain_characteristics;
    characteristics->convection[0] = convection_create(space, space->dim + 1, false, dealias);
    characteristics->convection[1] = convection_create(space, 2 * space->dim, false, dealias);
    FaceSet *faces = NEW_ARRAY(FaceSet, domain->element_count);
    for (int slot = 0; slot < domain->element_count; slot++)
        for (int face = 0; face < 2 * space->dim; face++)
            faces[slot] |=
                (domain->topology->elements[domain->element[slot]].neighbour[face].element < 0)
                << face;
    characteristics->edge = patch_create_from_set(space, faces);
    free(faces);
    invert_area(characteristics);
    characteristics->entering = space_field_single(space);
    /* A turn in single precision would leave the copies of a node unequal. */
    if (single_will_do(settings) && !domain->topology->rotation.present)
        characteristics->stored = stored_fluxes_create(space, characteristics->convection[0]);
    characteristics->size = characteristics->flux_scale = 1;
    for (int c = 0; c < space->dim; c++) {
        void **fields[] = {characteristics->stage, characteristics->sum, characteristics->slope};
        for (int k = 0; k < COUNT_OF(fields); k++)
            fields[k][c] =
                characteristics->stored ? (void *)space_field_single(space) : space_field(space);
        characteristics->speed[c] = NEW_ARRAY(Vec, space->points);
    }
    return characteristics;
}

void characteristics_make_solenoidal(Characteristics *characteristics)
{
    convection_make_solenoidal(characteristics->convection[0]);
    convection_make_solenoidal(characteristics->convection[1]);
}

void characteristics_destroy(Characteristics *characteristics)
{
    if (!characteristics)
        return;
    convection_destroy(characteristics->convection[0]);
    convection_destroy(characteristics->convection[1]);
    patch_destroy(characteristics->edge);
    stored_fluxes_destroy(characteristics->stored);
    inverse_mass_destroy(characteristics->inverse_area);
    free(characteristics->entering);
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        free(characteristics->stage[c]);
        free(characteristics->sum[c]);
        free(characteristics->slope[c]);
        free(characteristics->speed[c]);
    }
    free(characteristics);
}

void characteristics_begin(Characteristics *characteristics, Levels velocity, double cfl_rate,
                           double step)
{
    const Space *space = characteristics->space;
    const Patch *edge = characteristics->edge;
    float *entering = memset(characteristics->entering, 0, space->size * sizeof(VecF));
    memcpy(characteristics->velocity, velocity, sizeof(Levels));
    characteristics->cfl_rate = cfl_rate;
    for (int k = 0; !characteristics->plain && k < edge->count; k++) {
        double outward = 0, square = 0;
        for (int c = 0; c < space->dim; c++) {
            const double value = ((const double *)velocity[0][c])[edge->index[k]];
            outward += value * edge->frame[0][c][k];
            square += value * value;
        }
        entering[edge->index[k]] += (float)(outward < -1e-3 * sqrt(square));
    }
    restriction_sum_copies_single(space->restriction, 1, &characteristics->entering);
    if (!characteristics->stored)
        return;
    characteristics->flux_scale = step / space->domain->unit_volume;
    for (int j = 0; j < LEVELS; j++)
        stored_fluxes_set(characteristics->stored, j, velocity[j], characteristics->flux_scale);
}

/* The rest of this part is written once for both precisions, and `single` is a constant. */
ALWAYS_INLINE Vec load(bool single, const void *field, size_t i)
{
    return single ? vec_widen(((const VecF *)field)[i]) : ((const Vec *)field)[i];
}

ALWAYS_INLINE void store(bool single, void *field, size_t i, Vec value)
{
    if (single)
        ((VecF *)field)[i] = vec_narrow(value);
    else
        ((Vec *)field)[i] = value;
}

/* Only derivatives are taken of a stage, so each element measures f from its first node: in kelvin,
 * single precision would otherwise have few digits left. Adding 1 drops what is too small to count,
 * and would be slow to compute with. */
ALWAYS_INLINE Vec stage_value(bool single, Vec f, Vec datum, double inverse_size)
{
    return single ? (f - datum) * inverse_size + 1 - 1 : f;
}

ALWAYS_INLINE void begin_stages(bool single, const Characteristics *characteristics, int batch)
{
    const size_t points = characteristics->space->points, first = batch * points;
    const double inverse_size = 1 / characteristics->size;
    for (int c = 0; c < characteristics->count; c++) {
        const Vec *f = characteristics->f[c], datum = f[first];
        void *stage = characteristics->stage[c];
        for (size_t i = first; i < first + points; i++)
            store(single, stage, i, stage_value(single, f[i], datum, inverse_size));
    }
}

/* `sum` is the substep's change so far, over the field's size. */
ALWAYS_INLINE void end_stage(bool single, const Characteristics *characteristics, int batch)
{
    static const double onwards[STAGES] = {0.5, 0.5, 1},
                        shares[STAGES] = {1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0};
    const int index = characteristics->index;
    const size_t points = characteristics->space->points, first = batch * points;
    const double size = characteristics->size, inverse_size = 1 / size,
                 step = -characteristics->step / characteristics->flux_scale, share = shares[index],
                 onward = onwards[index];
    const InverseMass inverse_area = *characteristics->inverse_area;
    const VecF *entering = characteristics->entering;
    for (int c = 0; c < characteristics->count; c++) {
        Vec *f = characteristics->f[c];
        void *sum = characteristics->sum[c], *stage = characteristics->stage[c];
        const void *slope = characteristics->slope[c];
        const Vec datum = f[first];
        for (size_t i = first; i < first + points; i++) {
            const Vec change =
                vec_select(vec_widen(entering[i]) > 0, (Vec){0},
                           step * inverse_mass_times(&inverse_area, i, load(single, slope, i)));
            const Vec total = share * change + (index ? load(single, sum, i) : (Vec){0});
            if (index == STAGES - 1) {
                f[i] += size * total;
                continue;
            }
            store(single, sum, i, total);
            store(single, stage, i,
                  stage_value(single, f[i], datum, inverse_size) + onward * change);
        }
    }
    if (index == STAGES - 1)
        begin_stages(single, characteristics, batch);
}

static void end_stage_double(void *context, int batch)
{
    end_stage(false, context, batch);
}

static void end_stage_single(void *context, int batch)
{
    end_stage(true, context, batch);
}

static void convect_double(void *context, int batch)
{
    const Characteristics *characteristics = context;
    const Space *space = characteristics->space;
    const size_t first = (size_t)batch * space->points;
    const double *blend = characteristics->blend;
    Vec *in[2 * MAX_COMPONENTS], *out[2 * MAX_COMPONENTS] = {NULL};
    for (int c = 0; c < space->dim; c++) {
        const Vec *u0 = characteristics->velocity[0][c] + first,
                  *u1 = characteristics->velocity[1][c] + first;
        const Vec *u2 = characteristics->velocity[2][c] + first;
        in[c] = characteristics->speed[c];
        for (int p = 0; p < space->points; p++)
            in[c][p] = blend[0] * u0[p] + blend[1] * u1[p] + blend[2] * u2[p];
    }
    for (int c = 0; c < characteristics->count; c++) {
        in[space->dim + c] = (Vec *)characteristics->stage[c] + first;
        out[space->dim + c] = (Vec *)characteristics->slope[c] + first;
    }
    convection_batch(characteristics->convection[characteristics->count > 1], batch, in, out);
}

static void convect_single(void *context, int batch)
{
    const Characteristics *characteristics = context;
    void *const *stage = characteristics->stage, *const *slope = characteristics->slope;
    if (batch % 2 == 0)
        stored_fluxes_convect(characteristics->stored, characteristics->blend, batch,
                              characteristics->count, (VecF *[]){stage[0], stage[1], stage[2]},
                              (VecF *[]){slope[0], slope[1], slope[2]});
}

static void take_stage(Characteristics *characteristics, const Constraints *constraints)
{
    void *const *slope = characteristics->slope;
    if (characteristics->stored)
        constraints_assemble_single(constraints, characteristics->space, characteristics->count,
                                    (VecF *[]){slope[0], slope[1], slope[2]}, false,
                                    &(Pipeline){convect_single, end_stage_single, characteristics});
    else
        constraints_assemble(constraints, characteristics->space, characteristics->count,
                             (Vec *[]){slope[0], slope[1], slope[2]}, false,
                             &(Pipeline){convect_double, end_stage_double, characteristics});
}

/* Convects f from one age to a lesser. */
static void travel(Characteristics *characteristics, const BdfExt *scheme,
                   const Constraints *constraints, double from, double to)
{
    static const double moments[STAGES] = {0, 0.5, 0.5, 1};
    const int substeps =
        (int)fmin(fmax(1, ceil((from - to) * characteristics->cfl_rate / SUBSTEP_COURANT)), 1000);
    characteristics->step = (from - to) / substeps;
    for (int batch = 0; batch < characteristics->space->batch_count; batch++)
        begin_stages(characteristics->stored, characteristics, batch);
    for (int substep = 0; substep < substeps; substep++) {
        for (int index = 0; index < STAGES; index++) {
            characteristics->index = index;
            bdf_ext_interpolate(scheme, from - (substep + moments[index]) * characteristics->step,
                                characteristics->blend);
            take_stage(characteristics, constraints);
        }
    }
}

static double largest_value(const Characteristics *characteristics)
{
    const Space *space = characteristics->space;
    Vec most = {0};
    for (int c = 0; c < characteristics->count; c++)
        for (size_t i = 0; i < space->size; i++)
            most = vec_max(most, vec_abs(characteristics->f[c][i]));
    return comm_max_one(&space->domain->comm, vec_largest(most));
}

void characteristics_carry(Characteristics *characteristics, const BdfExt *scheme,
                           Transport *transport)
{
    characteristics->count = transport->components;
    characteristics->f = transport->carried;
    for (int c = 0; c < transport->components; c++) {
        if (!transport->carried[c])
            transport->carried[c] = space_field(transport->space);
        memset(transport->carried[c], 0, transport->space->size * sizeof(Vec));
    }
    BdfExt levels = *scheme;
    while (characteristics->plain && levels.known > 1 && levels.bdf[levels.known - 1] == 0)
        levels.known--;
    for (int j = LEVELS - 1; j >= 0; j--) {
        if (scheme->bdf[j] == 0)
            continue;
        for (int c = 0; c < transport->components; c++)
            for (size_t i = 0; i < transport->space->size; i++)
                transport->carried[c][i] +=
                    scheme->bdf[j] * transport_convected(transport, j)[c][i];
        if (characteristics->stored)
            characteristics->size = fmax(largest_value(characteristics), DBL_MIN);
        travel(characteristics, &levels, transport->implicit.constraints, scheme->ages[j],
               j > 0 ? scheme->ages[j - 1] : 0);
    }
}
