/* E acts like a Laplacian that is prescribed on open boundaries. Its preconditioner is the sum of
 *
 * - overlapping Schwarz, each element's Gauss points being extended by the nearest layer of each
 *   face neighbour (Fischer, J. Comput. Phys. 133, 1997), and
 * - a multigrid cycle for the true Laplacian, on a continuous space of lower order. */
#include "linear/pressure_system.h"

#include <string.h>

#include "base/memory.h"
#include "mesh/reference.h"
#include "linear/local_solves.h"
#include "linear/multigrid.h"
#include "linear/tune.h"

struct PressureSystem {
    System system;
    const Staggered *staggered;

    LocalSolves *solves;
    GatherScatter *across;
    int trace_points;   /* per element */
    int *inside;        /* [Gauss point] its place in the extended grid */
    int *layer, *halo;  /* [trace point] the Gauss point next to the face, and the place beyond it */
    VecF *taken, *given; /* traces: of the residual, and of the solutions */
    VecF *weight;       /* [batch][Gauss point] */
    VecF *extended, *local;

    Space *space;
    Laplacian *laplacian;
    Mask *mask;
    Helmholtz helmholtz;
    CoarseSpace *coarse_space;
    Multigrid *multigrid;
    Sampler *upward;
    VecF *low_r, *low_z;

    /* The application in hand. */
    const VecF *r;
    VecF *z;
    Vec *tmp; VecF *tmpf;
};

static void map_points(PressureSystem *pressure)
{
    const Space *space = pressure->staggered->space;
    const int dim = space->dim, n = space->n, m = n - 2, face_points = integer_power(m, dim - 1);
    pressure->trace_points = 2 * dim * face_points;
    pressure->inside = NEW_ARRAY(int, pressure->staggered->points);
    pressure->layer = NEW_ARRAY(int, pressure->trace_points);
    pressure->halo = NEW_ARRAY(int, pressure->trace_points);
    for (int p = 0; p < pressure->staggered->points; p++)
        for (int d = 0, rest = p; d < dim; d++, rest /= m)
            pressure->inside[p] += (rest % m + 1) * integer_power(n, d);
    for (int k = 0; k < pressure->trace_points; k++) {
        const int face = k / face_points, outward = face % 2 ? 1 : -1;
        pressure->layer[k] = face_node(m, face, k % face_points);
        pressure->halo[k] =
            pressure->inside[pressure->layer[k]] + outward * integer_power(n, face / 2);
    }
}

/* One over the number of subdomains that hold a point. */
static void set_weights(PressureSystem *pressure)
{
    const Staggered *staggered = pressure->staggered;
    const Domain *domain = staggered->space->domain;
    const int face_points = pressure->trace_points / (2 * domain->dim);
    VecF *count = pressure->weight = NEW_ARRAY(VecF, staggered->size);
    for (int slot = 0; slot < domain->element_count; slot++) {
        const FaceLink *links = domain->topology->elements[domain->element[slot]].neighbour;
        for (int k = 0; k < pressure->trace_points; k++)
            count[(size_t)(slot / LANES) * staggered->points + pressure->layer[k]][slot % LANES] +=
                (float)(links[k / face_points].element >= 0);
    }
    for (size_t i = 0; i < staggered->size; i++)
        pressure->weight[i] = TUNE("RAS", 0) ? staggered->share[i] : staggered->share[i] / (1 + count[i]);
}

static void take_layers(void *context, int batch)
{
    const PressureSystem *pressure = context;
    const VecF *r = pressure->r + (size_t)batch * pressure->staggered->points;
    VecF *taken = pressure->taken + (size_t)batch * pressure->trace_points;
    for (int k = 0; k < pressure->trace_points; k++)
        taken[k] = r[pressure->layer[k]];
}

/* Assembly leaves own plus neighbour's in a trace, so a trace's own part is always taken off. */
static void solve_locally(void *context, int batch)
{
    const PressureSystem *pressure = context;
    const int points = pressure->staggered->points, nodes = pressure->solves->space->points;
    const int *inside = pressure->inside, *layer = pressure->layer, *halo = pressure->halo;
    const int trace_points = pressure->trace_points;
    const VecF *r = pressure->r + (size_t)batch * points;
    const VecF *taken = pressure->taken + (size_t)batch * trace_points;
    const VecF *scaling = pressure->solves->scaling + (size_t)batch * nodes;
    VecF *restrict u = memset(pressure->extended, 0, nodes * sizeof(VecF));
    VecF *restrict z = pressure->z + (size_t)batch * points;
    VecF *restrict given = pressure->given + (size_t)batch * trace_points;
    for (int p = 0; p < points; p++)
        u[inside[p]] = scaling[inside[p]] * r[p];
    for (int k = 0; k < trace_points; k++)
        u[halo[k]] = scaling[halo[k]] * (taken[k] - r[layer[k]]);
    local_solves_apply(pressure->solves, batch, 1, 0, u);
    for (int p = 0; p < points; p++)
        z[p] = scaling[inside[p]] * u[inside[p]];
    for (int k = 0; k < trace_points; k++) {
        given[k] = TUNE("RAS", 0) ? (VecF){0} : scaling[halo[k]] * u[halo[k]];
        z[layer[k]] -= given[k];
    }
}

static void combine(void *context, int batch)
{
    const PressureSystem *pressure = context;
    const int points = pressure->staggered->points;
    const VecF *given = pressure->given + (size_t)batch * pressure->trace_points;
    const VecF *weight = pressure->weight + (size_t)batch * points;
    VecF *restrict z = pressure->z + (size_t)batch * points;
    for (int k = 0; k < pressure->trace_points; k++)
        z[pressure->layer[k]] += given[k];
    sampler_values_single(pressure->upward, pressure->low_z + (size_t)batch * pressure->space->points,
                          pressure->local);
    const float w = TUNE("OMEGA", 1);
    for (int p = 0; p < points; p++)
        z[p] = w * weight[p] * z[p] + pressure->local[p];
}

static void restrict_batch(void *context, int batch)
{
    const PressureSystem *pressure = context;
    sampler_values_transpose_single(pressure->upward,
                                    pressure->r + (size_t)batch * pressure->staggered->points,
                                    pressure->low_r + (size_t)batch * pressure->space->points);
}

static void precondition(void *context, const VecF *r, VecF *z)
{
    PressureSystem *pressure = context;
    pressure->r = r;
    pressure->z = z;
    gather_scatter_single(pressure->space->gather_scatter, 1, &pressure->low_r,
                          &(Pipeline){restrict_batch, NULL, pressure});
    multigrid_apply(pressure->multigrid, pressure->low_r, pressure->low_z);
    if (TUNE("HYBRID", 0)) {
        const Staggered *s = pressure->staggered;
        if (!pressure->tmp) { pressure->tmp = NEW_ARRAY(Vec, s->size); pressure->tmpf = NEW_ARRAY(VecF, s->size); }
        for (size_t b = 0; b < (size_t)s->space->batch_count; b++)
            sampler_values_single(pressure->upward, pressure->low_z + b * pressure->space->points, z + b * s->points);
        staggered_apply(s, NULL, z, pressure->tmp);
        for (size_t i = 0; i < s->size; i++) pressure->tmpf[i] = r[i] - vec_narrow(pressure->tmp[i] / pressure->system.scale);
        pressure->r = pressure->tmpf;
    }
    gather_scatter_single(pressure->across, 1, &pressure->taken,
                          &(Pipeline){take_layers, NULL, pressure});
    gather_scatter_single(pressure->across, 1, &pressure->given,
                          &(Pipeline){solve_locally, combine, pressure});
}

static void apply(void *context, const Vec *x, const VecF *x_single, Vec *y)
{
    const PressureSystem *pressure = context;
    staggered_apply(pressure->staggered, x, x_single, y);
}

static void set_up_schwarz(PressureSystem *pressure, const Laplacian *laplacian,
                           const FlowFaces *faces)
{
    const Space *space = laplacian->space;
    map_points(pressure);
    set_weights(pressure);
    pressure->solves = local_solves_create(laplacian, true, faces->normal, faces->tangent);
    pressure->across = gather_scatter_create_for_traces(space->domain, space->n - 2);
    pressure->taken = NEW_ARRAY(VecF, (size_t)space->batch_count * pressure->trace_points);
    pressure->given = NEW_ARRAY(VecF, (size_t)space->batch_count * pressure->trace_points);
    pressure->extended = NEW_ARRAY(VecF, space->points);
    pressure->local = NEW_ARRAY(VecF, space->points);
}

static bool set_up_multigrid(PressureSystem *pressure, const FlowFaces *faces, Error *error)
{
    const Domain *domain = pressure->staggered->space->domain;
    const Rule *gauss = &pressure->staggered->to_nodes->from;
    pressure->coarse_space = coarse_space_create(domain, gauss->n - 1);
    const int half = TUNE("NLOW", gauss->n / 2 + 1), least = pressure->coarse_space->degree + 1;
    pressure->space = space_create(domain, half > least ? half : least);
    pressure->laplacian = laplacian_create(pressure->space);
    pressure->mask = mask_create(pressure->space, faces->open);
    pressure->helmholtz = (Helmholtz){pressure->laplacian, pressure->mask, .diffusion = 1};
    pressure->upward = sampler_create(domain->dim, &pressure->space->rule, gauss);
    pressure->low_r = space_field_single(pressure->space);
    pressure->low_z = space_field_single(pressure->space);
    pressure->multigrid = multigrid_create(&pressure->helmholtz, pressure->coarse_space, error);
    return pressure->multigrid != NULL;
}

PressureSystem *pressure_system_create(const Staggered *staggered, const Laplacian *laplacian,
                                       const FlowFaces *faces, Error *error)
{
    PressureSystem *pressure = NEW(PressureSystem);
    pressure->staggered = staggered;
    set_up_schwarz(pressure, laplacian, faces);
    if (!set_up_multigrid(pressure, faces, error)) {
        pressure_system_destroy(pressure);
        return NULL;
    }
    pressure->system = (System){.comm = &staggered->space->domain->comm,
                                .size = staggered->size,
                                .share = staggered->share,
                                .norm_weight = staggered->norm_weight,
                                .norm_factor = space_norm_factor(staggered->space),
                                .scale = helmholtz_scale(&pressure->helmholtz),
                                .singular = pressure->mask->empty,
                                .context = pressure,
                                .apply = apply,
                                .precondition = precondition};
    return pressure;
}

void pressure_system_destroy(PressureSystem *pressure)
{
    if (!pressure)
        return;
    multigrid_destroy(pressure->multigrid);
    coarse_space_destroy(pressure->coarse_space);
    sampler_destroy(pressure->upward);
    mask_destroy(pressure->mask);
    laplacian_destroy(pressure->laplacian);
    space_destroy(pressure->space);
    local_solves_destroy(pressure->solves);
    gather_scatter_destroy(pressure->across);
    void *const blocks[] = {pressure->inside,   pressure->layer, pressure->halo,  pressure->taken,
                            pressure->given,    pressure->weight, pressure->extended, pressure->local,
                            pressure->low_r,    pressure->low_z, pressure};
    for (int k = 0; k < COUNT_OF(blocks); k++)
        free(blocks[k]);
}

const System *pressure_system(const PressureSystem *pressure)
{
    return &pressure->system;
}
