/* Additive overlapping Schwarz, z += W (the sum over elements e of R_e' inv(E_e) R_e) W r. The
 * subdomain that R_e picks is an element's Gauss points and the nearest layer of each face
 * neighbour (Fischer, J. Comput. Phys. 133, 1997): n points each way, like the velocity's grid. W
 * is the inverse root of the number of subdomains that hold a point.
 *
 * The layers travel as traces. Assembly leaves own plus neighbour's in a trace, so its own part is
 * always taken off again. */
#include "linear/pressure_schwarz.h"

#include <string.h>

#include "base/memory.h"
#include "linear/local_solves.h"
#include "mesh/reference.h"

struct PressureSchwarz {
    LocalSolves *solves; /* their scaling includes the weights of an element's own points */
    Restriction *across;
    int nodes, points, trace_points; /* per element */
    int *inside;                     /* [Gauss point] its place in the subdomain */
    int *layer, *halo; /* [trace point] the Gauss point next to the face, and the place beyond it */
    VecF *layer_weight;  /* a trace */
    VecF *taken, *given; /* traces: of the residual, and of the solutions */
    VecF *local;         /* [node] */

    /* The application in hand. */
    const VecF *r;
    VecF *z;
};

static void map_points(PressureSchwarz *schwarz, int dim, int n)
{
    const int m = n - 2, face_points = integer_power(m, dim - 1);
    schwarz->nodes = integer_power(n, dim);
    schwarz->points = face_points * m;
    schwarz->trace_points = 2 * dim * face_points;
    schwarz->inside = NEW_ARRAY(int, schwarz->points);
    schwarz->layer = NEW_ARRAY(int, schwarz->trace_points);
    schwarz->halo = NEW_ARRAY(int, schwarz->trace_points);
    for (int p = 0; p < schwarz->points; p++)
        for (int d = 0, rest = p; d < dim; d++, rest /= m)
            schwarz->inside[p] += (rest % m + 1) * node_stride(n, d);
    for (int k = 0; k < schwarz->trace_points; k++) {
        const int face = k / face_points, outward = face % 2 ? 1 : -1;
        schwarz->layer[k] = face_node(m, face, k % face_points);
        schwarz->halo[k] = schwarz->inside[schwarz->layer[k]] + outward * node_stride(n, face / 2);
    }
}

static void set_weights(PressureSchwarz *schwarz, const Domain *domain, int batch)
{
    const int faces = 2 * domain->dim, face_points = schwarz->trace_points / faces;
    VecF joined[MAX_FACES] = {{0}},
         *weight = memset(schwarz->local, 0, schwarz->points * sizeof(VecF));
    for (int slot = batch * LANES; slot < (batch + 1) * LANES; slot++)
        for (int face = 0; domain->element[slot] >= 0 && face < faces; face++)
            joined[face][slot % LANES] =
                (float)(domain->topology->elements[domain->element[slot]].neighbour[face].element >=
                        0);
    for (int k = 0; k < schwarz->trace_points; k++)
        weight[schwarz->layer[k]] += joined[k / face_points];
    for (int p = 0; p < schwarz->points; p++) {
        weight[p] = vec_narrow(1 / vec_sqrt(1 + vec_widen(weight[p])));
        schwarz->solves->scaling[(size_t)batch * schwarz->nodes + schwarz->inside[p]] *= weight[p];
    }
    for (int k = 0; k < schwarz->trace_points; k++)
        schwarz->layer_weight[(size_t)batch * schwarz->trace_points + k] =
            weight[schwarz->layer[k]];
}

PressureSchwarz *pressure_schwarz_create(const Laplacian *laplacian, bool classic,
                                         const FaceSet *normal, const FaceSet *tangent)
{
    const Space *space = laplacian->space;
    PressureSchwarz *schwarz = NEW(PressureSchwarz);
    map_points(schwarz, space->dim, space->n);
    const size_t trace_size = (size_t)space->batch_count * schwarz->trace_points;
    schwarz->solves = local_solves_create(
        laplacian, classic ? LINE_CLASSIC_PRESSURE : LINE_PRESSURE, normal, tangent);
    schwarz->across = restriction_create_for_traces(space->domain, space->n - 2);
    schwarz->layer_weight = NEW_ARRAY(VecF, trace_size);
    schwarz->taken = NEW_ARRAY(VecF, trace_size);
    schwarz->given = NEW_ARRAY(VecF, trace_size);
    schwarz->local = NEW_ARRAY(VecF, space->points);
    for (int batch = 0; batch < space->batch_count; batch++)
        set_weights(schwarz, space->domain, batch);
    return schwarz;
}

void pressure_schwarz_destroy(PressureSchwarz *schwarz)
{
    if (!schwarz)
        return;
    local_solves_destroy(schwarz->solves);
    restriction_destroy(schwarz->across);
    free(schwarz->inside);
    free(schwarz->layer);
    free(schwarz->halo);
    free(schwarz->layer_weight);
    free(schwarz->taken);
    free(schwarz->given);
    free(schwarz->local);
    free(schwarz);
}

static void take_layers(void *context, int batch)
{
    const PressureSchwarz schwarz = *(const PressureSchwarz *)context;
    const size_t first = (size_t)batch * schwarz.trace_points;
    const VecF *r = schwarz.r + (size_t)batch * schwarz.points;
    for (int k = 0; k < schwarz.trace_points; k++)
        schwarz.taken[first + k] = schwarz.layer_weight[first + k] * r[schwarz.layer[k]];
}

static void solve_locally(void *context, int batch)
{
    const PressureSchwarz schwarz = *(const PressureSchwarz *)context;
    const int *inside = schwarz.inside, *layer = schwarz.layer, *halo = schwarz.halo;
    const size_t first = (size_t)batch * schwarz.trace_points;
    const VecF *r = schwarz.r + (size_t)batch * schwarz.points;
    const VecF *taken = schwarz.taken + first, *weight = schwarz.layer_weight + first;
    const VecF *scaling = schwarz.solves->scaling + (size_t)batch * schwarz.nodes;
    VecF *u = memset(schwarz.local, 0, schwarz.nodes * sizeof(VecF));
    VecF *z = schwarz.z + (size_t)batch * schwarz.points, *given = schwarz.given + first;
    for (int p = 0; p < schwarz.points; p++)
        u[inside[p]] = scaling[inside[p]] * r[p];
    for (int k = 0; k < schwarz.trace_points; k++)
        u[halo[k]] = scaling[halo[k]] * (taken[k] - weight[k] * r[layer[k]]);
    local_solves_apply(schwarz.solves, batch, 1, 0, u);
    for (int p = 0; p < schwarz.points; p++)
        z[p] += scaling[inside[p]] * u[inside[p]];
    for (int k = 0; k < schwarz.trace_points; k++) {
        given[k] = scaling[halo[k]] * u[halo[k]];
        z[layer[k]] -= weight[k] * given[k];
    }
}

static void add_layers(void *context, int batch)
{
    const PressureSchwarz schwarz = *(const PressureSchwarz *)context;
    const size_t first = (size_t)batch * schwarz.trace_points;
    VecF *z = schwarz.z + (size_t)batch * schwarz.points;
    for (int k = 0; k < schwarz.trace_points; k++)
        z[schwarz.layer[k]] += schwarz.layer_weight[first + k] * schwarz.given[first + k];
}

void pressure_schwarz_add(PressureSchwarz *schwarz, const VecF *r, VecF *z)
{
    schwarz->r = r;
    schwarz->z = z;
    restriction_assemble_single(schwarz->across, 1, &schwarz->taken,
                                &(Pipeline){take_layers, NULL, schwarz});
    restriction_assemble_single(schwarz->across, 1, &schwarz->given,
                                &(Pipeline){solve_locally, add_layers, schwarz});
}
