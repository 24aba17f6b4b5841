/* Here each node stands once on a rank, and one that is given in all components is left out. */
#include "linear/low_order/low_order.h"

#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "linear/low_order/aggregation.h"
#include "linear/low_order/stencil.h"

/* The less upwinding, the closer the operator is to the spectral one, but the smoother's sweeps may
 * then grow along the stream. That happens where the cells are not long, or not aligned with it. */
static const double upwindings[] = {0.4, 0.7, 1};
#define GOOD_CONTRACTION 0.7

struct LowOrder {
    const Coupled *coupled;
    const Space *space;
    int count;     /* of nodes, which the next four have in the elements' order */
    int *first;    /* [node + 1] into the copies */
    int *copies;   /* among a field's scalars */
    int *names;    /* [node] as for a Sharing */
    Quad *unknown; /* [node] */
    float *shares; /* [node] of its copies on all ranks, those that are on this one */
    int *nodes;    /* [a field's scalar], or -1 */

    int *places; /* [node] in the downstream order, which the multigrid has */
    double scale;
    int upwinding; /* the first of those that has not failed yet */
    Aggregation *multigrid;
    Quad *b, *x; /* [place] */
};

/* Node number -> scalar of a field. */
static KeyedList list_copies(const Space *space)
{
    const Domain *domain = space->domain;
    int64_t *numbers = NEW_ARRAY(int64_t, space->points);
    KeyedList list = {0};
    for (int slot = 0; slot < domain->element_count; slot++) {
        topology_number_nodes(domain->topology, domain->element[slot], space->n, numbers);
        for (int p = 0; p < space->points; p++)
            keyed_add(&list, numbers[p], space_index(space, slot, p));
    }
    keyed_sort(&list);
    free(numbers);
    return list;
}

/* Sets marks[component] to 1 but at the Dirichlet nodes, and the next to the number of copies. */
static void mark_nodes(const Coupled *coupled, const Space *space, Vec **marks)
{
    for (int c = 0; c <= coupled->count; c++) {
        marks[c] = space_field(space);
        for (size_t i = 0; i < space->size; i++)
            marks[c][i] = vec_all(1);
        for (int batch = 0; c < coupled->count && batch < space->batch_count; batch++)
            mask_clear(coupled->parts[c].mask, batch, marks[c]);
    }
    restriction_sum_copies(space->restriction, 1, &marks[coupled->count]);
}

static void add_node(LowOrder *low, Vec *const *marks, const Keyed *copies, int count)
{
    const int components = low->coupled->count, node = low->count;
    Quad unknown = {0};
    for (int c = 0; c < components; c++)
        unknown[c] = ((const double *)marks[c])[copies->value];
    if (unknown[0] + unknown[1] + unknown[2] == 0)
        return;
    const double all = ((const double *)marks[components])[copies->value];
    low->unknown[node] = unknown;
    low->names[node] = all > count ? (int)copies->key : -1;
    low->shares[node] = (float)(count / all);
    low->first[node + 1] = low->first[node] + count;
    for (int k = 0; k < count; k++) {
        low->copies[low->first[node] + k] = (int)copies[k].value;
        low->nodes[copies[k].value] = node;
    }
    low->count++;
}

LowOrder *low_order_create(const Coupled *coupled)
{
    const Space *space = coupled->parts->laplacian->space;
    const size_t scalars = space->size * LANES;
    KeyedList list = list_copies(space);
    size_t *runs = NEW_ARRAY(size_t, scalars), most = 0; /* where a node's copies begin, from 1 */
    for (size_t first = 0; first < list.count; first = keyed_run_end(&list, first), most++)
        runs[list.items[first].value] = first + 1;
    LowOrder *low = NEW(LowOrder);
    *low = (LowOrder){coupled,
                      space,
                      .first = NEW_ARRAY(int, most + 1),
                      .copies = NEW_ARRAY(int, list.count),
                      .names = NEW_ARRAY(int, most),
                      .unknown = NEW_ARRAY(Quad, most),
                      .shares = NEW_ARRAY(float, most),
                      .nodes = memset(NEW_ARRAY(int, scalars), -1, scalars * sizeof(int))};
    Vec *marks[MAX_COMPONENTS + 1] = {NULL};
    mark_nodes(coupled, space, marks);
    for (int slot = 0; slot < space->domain->element_count; slot++)
        for (int p = 0; p < space->points; p++) {
            const size_t run = runs[space_index(space, slot, p)];
            if (run > 0)
                add_node(low, marks, list.items + run - 1,
                         (int)(keyed_run_end(&list, run - 1) - (run - 1)));
        }
    for (int c = 0; c <= coupled->count; c++)
        free(marks[c]);
    free(list.items);
    free(runs);
    low->b = NEW_ARRAY(Quad, low->count);
    low->x = NEW_ARRAY(Quad, low->count);
    return low;
}

void low_order_destroy(LowOrder *low)
{
    if (!low)
        return;
    void *arrays[] = {low->first, low->copies, low->names, low->unknown, low->shares,
                      low->nodes, low->places, low->b,     low->x};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    aggregation_destroy(low->multigrid);
    free(low);
}

/* [a field's vector][neighbour]. The caller frees it. */
static VecF *find_couplings(const LowOrder *low, const Stencil *stencil, Vec *const *flux)
{
    const Space *space = low->space;
    const size_t share = (size_t)space->points * stencil->count;
    Vec *batch_couplings = NEW_ARRAY(Vec, share);
    VecF *couplings = NEW_ARRAY(VecF, space->batch_count * share);
    for (int batch = 0; batch < space->batch_count; batch++) {
        stencil_batch(stencil, low->coupled->parts, flux, low->scale, batch, batch_couplings);
        for (size_t k = 0; k < share; k++)
            couplings[batch * share + k] = vec_narrow(batch_couplings[k]);
    }
    free(batch_couplings);
    return couplings;
}

static NodeMatrix assemble(const LowOrder *low, Vec *const *flux, Vec *const *diagonal)
{
    const Stencil stencil = stencil_of(low->space, upwindings[low->upwinding]);
    VecF *couplings = find_couplings(low, &stencil, flux);
    RowBuilder *builder =
        row_builder_create(low->count, (size_t)low->first[low->count] * stencil.count);
    for (int node = 0; node < low->count; node++) {
        Quad excess = {0};
        for (int copy = low->first[node]; copy < low->first[node + 1]; copy++) {
            const int index = low->copies[copy], lane = index % LANES;
            const VecF *own = couplings + (size_t)(index / LANES) * stencil.count;
            for (int c = 0; c < low->coupled->count; c++)
                excess[c] += ((const double *)diagonal[c])[index] / low->scale;
            for (int k = 0, point = index / LANES % low->space->points; k < stencil.count; k++) {
                const int stride = stencil.strides[k];
                if (point + stride < 0 || point + stride >= low->space->points)
                    continue;
                const float value = own[k][lane],
                            mirror = own[stride * stencil.count + (k ^ 1)][lane];
                if (value != 0 || mirror != 0)
                    row_builder_add(builder, low->nodes[index + stride * LANES], value, mirror);
            }
        }
        row_builder_end_row(builder, excess);
    }
    free(couplings);
    return row_builder_finish(builder);
}

static void build(LowOrder *low, Vec *const *flux, Vec *const *diagonal)
{
    const Domain *domain = low->space->domain;
    aggregation_destroy(low->multigrid);
    free(low->places);
    low->scale = low->coupled->parts->diffusion * domain->unit_volume /
                 (domain->unit_length * domain->unit_length);
    NodeMatrix natural = assemble(low, flux, diagonal);
    low->places = node_matrix_order_downstream(&natural);
    NodeMatrix ordered = node_matrix_merge(&natural, low->places, low->count);
    node_matrix_destroy(&natural);
    int *names = NEW_ARRAY(int, low->count);
    for (int node = 0; node < low->count; node++) {
        names[low->places[node]] = low->names[node];
        low->b[low->places[node]] = low->unknown[node];
    }
    low->multigrid = aggregation_create(&domain->comm, &ordered, names, low->b);
    free(names);
}

void low_order_update(LowOrder *low, Vec *const *flux, Vec *const *diagonal)
{
    build(low, flux, diagonal);
    while (flux && low->upwinding + 1 < COUNT_OF(upwindings) &&
           !(aggregation_contraction(low->multigrid) < GOOD_CONTRACTION)) {
        low->upwinding++;
        build(low, flux, diagonal);
    }
}

void low_order_apply(const LowOrder *low, Vec *const *f, Vec *const *x)
{
    const int components = low->coupled->count;
    const double *in[MAX_COMPONENTS];
    for (int c = 0; c < MAX_COMPONENTS; c++)
        in[c] = (const double *)f[c < components ? c : 0];
    for (int node = 0; node < low->count; node++) {
        const int index = low->copies[low->first[node]];
        low->b[low->places[node]] = (Quad){in[0][index], in[1][index], in[2][index]} *
                                    low->unknown[node] * (low->shares[node] / low->scale);
    }
    aggregation_cycle(low->multigrid, low->b, low->x);
    for (int c = 0; c < components; c++)
        memset(x[c], 0, low->space->size * sizeof(Vec));
    for (int node = 0; node < low->count; node++) {
        const Quad value = low->x[low->places[node]];
        for (int copy = low->first[node]; copy < low->first[node + 1]; copy++)
            for (int c = 0; c < components; c++)
                ((double *)x[c])[low->copies[copy]] = value[c];
    }
    for (int batch = 0; low->coupled->constraints && batch < low->space->batch_count; batch++)
        constraints_project(low->coupled->constraints, batch, x);
}
