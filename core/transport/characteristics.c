/* Operator-integration-factor splitting, OIFS (Maday, Patera and Ronquist, J. Sci. Comput. 5,
 * 1990). The backward difference is taken along the paths of the fluid: each old level is first
 * convected to the end of the step, by df/dt + c . grad f = 0 with the classical Runge-Kutta
 * method. That is linear, so the levels are summed as they are reached and travel together.
 *
 * Where fluid enters, f is held as it is. That is exact for an inflow that is fully developed, and
 * of first order in the elements there otherwise.
 *
 * The classic form holds nothing, and takes c from only as many levels as the backward difference.
 */
#include "transport/characteristics.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "sem/convection.h"
#include "sem/mapping.h"

#define SUBSTEP_COURANT 1.2

enum { STAGES = 4 };

struct Characteristics {
    const Space *space;
    bool plain;
    Convection *convection[2]; /* of a scalar, and of a vector */
    Patch *edge;               /* all faces without a neighbour */
    InverseMass *inverse_area; /* of the planar mass matrix */
    VecF *entering;            /* positive at the nodes where fluid does */
    Vec *stage[MAX_COMPONENTS], *sum[MAX_COMPONENTS], *slope[MAX_COMPONENTS];
    Vec *speed[MAX_COMPONENTS]; /* [point] */

    /* The stage in hand. */
    Levels velocity;
    double cfl_rate, blend[LEVELS], step;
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
    for (int c = 0; c < space->dim; c++) {
        characteristics->stage[c] = space_field(space);
        characteristics->sum[c] = space_field(space);
        characteristics->slope[c] = space_field(space);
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

void characteristics_begin(Characteristics *characteristics, Levels velocity, double cfl_rate)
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
}

static void convect(void *context, int batch)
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
    const int count = characteristics->count;
    space_batch_of(space, batch, count,
                   characteristics->index ? characteristics->stage : characteristics->f,
                   in + space->dim);
    space_batch_of(space, batch, count, characteristics->slope, out + space->dim);
    convection_batch(characteristics->convection[count > 1], batch, in, out);
}

static void combine(void *context, int batch)
{
    static const double onward[STAGES] = {0.5, 0.5, 1},
                        shares[STAGES] = {1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0};
    const Characteristics *characteristics = context;
    const int index = characteristics->index;
    const size_t first = (size_t)batch * characteristics->space->points;
    for (int c = 0; c < characteristics->count; c++) {
        Vec *f = characteristics->f[c], *sum = characteristics->sum[c],
            *stage = characteristics->stage[c];
        for (size_t i = first; i < first + characteristics->space->points; i++) {
            const Vec change = vec_select(vec_widen(characteristics->entering[i]) > 0, (Vec){0},
                                          -characteristics->step *
                                              inverse_mass_times(characteristics->inverse_area, i,
                                                                 characteristics->slope[c][i]));
            const Vec total = (index ? sum[i] : f[i]) + shares[index] * change;
            if (index == STAGES - 1) {
                f[i] = total;
                continue;
            }
            sum[i] = total;
            stage[i] = f[i] + onward[index] * change;
        }
    }
}

/* Convects f from one age to a lesser. */
static void travel(Characteristics *characteristics, const BdfExt *scheme,
                   const Constraints *constraints, double from, double to)
{
    static const double moments[STAGES] = {0, 0.5, 0.5, 1};
    const int substeps =
        (int)fmin(fmax(1, ceil((from - to) * characteristics->cfl_rate / SUBSTEP_COURANT)), 1000);
    characteristics->step = (from - to) / substeps;
    for (int substep = 0; substep < substeps; substep++) {
        for (int index = 0; index < STAGES; index++) {
            characteristics->index = index;
            bdf_ext_interpolate(scheme, from - (substep + moments[index]) * characteristics->step,
                                characteristics->blend);
            constraints_assemble(constraints, characteristics->space, characteristics->count,
                                 characteristics->slope, false,
                                 &(Pipeline){convect, combine, characteristics});
        }
    }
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
        travel(characteristics, &levels, transport->implicit.constraints, scheme->ages[j],
               j > 0 ? scheme->ages[j - 1] : 0);
    }
}
