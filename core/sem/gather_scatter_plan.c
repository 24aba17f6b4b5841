/* Every rank knows the whole topology, so it finds what it shares with others without asking. */
#include "sem/gather_scatter_plan.h"

#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "mesh/reference.h"
#include "sem/basis/rule.h"

enum { ON_NO_FACE = -1, ON_SEVERAL_FACES = -2 };

/* How much of a field stays in the second-level cache, beside all else that a kernel reads. */
enum { CACHED_VECTORS = 4096 };

typedef struct {
    const Domain *domain;
    GatherScatter *gs;
    int n, nodes;     /* of the numbered grid */
    int *point;       /* [node] where a batch stores it, or -1 */
    int *face;        /* [node] the one face that it lies on, or one of the two marks */
    int64_t *numbers; /* [node] scratch */
    int *finished;    /* [batch] the last step that touches it */
} Planner;

/* Point p of the n - 2 by n - 2 inside of a face, as a node of the face. */
static int inner_node(int dim, int n, int p)
{
    return dim == 2 || n < 3 ? p + 1 : p % (n - 2) + 1 + n * (p / (n - 2) + 1);
}

static void touch(Planner *planner, int batch, int step)
{
    if (planner->finished[batch] < step)
        planner->finished[batch] = step;
}

static int batch_of(const Planner *planner, int64_t index)
{
    return (int)(index / LANES / planner->gs->points);
}

static void map_faces(Planner *planner)
{
    GatherScatter *gs = planner->gs;
    const int dim = planner->domain->dim, n = planner->n;
    gs->face_maps = NEW_ARRAY(int, MAX_FACES *ORIENTATIONS * gs->face_points);
    for (int face = 0; face < 2 * dim; face++) {
        for (int turn = 0; turn < (dim == 2 ? 2 : ORIENTATIONS); turn++) {
            int *map = gs->face_maps + (face * ORIENTATIONS + turn) * gs->face_points;
            for (int p = 0; p < gs->face_points; p++) {
                const int node = topology_orient_node(turn, n, inner_node(dim, n, p));
                map[p] = planner->point[face_node(n, face, node)];
            }
        }
    }
}

/* Joins a pair of faces to the group of their kind in the current step, or starts that group. */
static void pair_faces(Planner *planner, int slot, int face, int other_slot, FaceLink link)
{
    GatherScatter *gs = planner->gs;
    const int step = slot / LANES, other_batch = other_slot / LANES;
    const int *here = gs->face_maps + face * ORIENTATIONS * gs->face_points;
    const int *there =
        gs->face_maps + (link.face * ORIENTATIONS + link.orientation) * gs->face_points;
    FaceGroup *group = gs->groups + gs->first_group[step];
    const FaceGroup *end = gs->groups + gs->first_group[step + 1];
    while (group < end && !(group->batch[1] == other_batch && group->points[0] == here &&
                            group->points[1] == there))
        group++;
    if (group == end) {
        gs->first_group[step + 1]++;
        *group = (FaceGroup){.batch = {step, other_batch}, .points = {here, there}};
        for (int lane = 0; lane < LANES; lane++)
            group->partner[0][lane] = group->partner[1][lane] = LANES + lane;
        touch(planner, other_batch, step);
    }
    group->partner[0][slot % LANES] = other_slot % LANES;
    group->partner[1][other_slot % LANES] = slot % LANES;
}

static void group_faces(Planner *planner)
{
    const Domain *domain = planner->domain;
    GatherScatter *gs = planner->gs;
    gs->groups = NEW_ARRAY(FaceGroup, domain->element_count * domain->dim);
    gs->first_group = NEW_ARRAY(int, gs->batch_count + 1);
    for (int slot = 0; slot < domain->element_count && gs->face_points > 0; slot++) {
        const int batch = slot / LANES;
        if (slot % LANES == 0)
            gs->first_group[batch + 1] = gs->first_group[batch];
        for (int face = 0; face < 2 * domain->dim; face++) {
            const FaceLink link = domain->topology->elements[domain->element[slot]].neighbour[face];
            const int other = link.element < 0 ? -1 : domain->slot[link.element];
            if (other < 0 || other / LANES > batch)
                continue;
            /* Within a batch each pair is met twice. */
            if (other / LANES < batch || link.face < face || (link.face == face && other < slot))
                pair_faces(planner, slot, face, other, link);
        }
    }
}

static bool is_remote(const Domain *domain, FaceLink link)
{
    return link.element >= 0 && domain->slot[link.element] < 0;
}

/* Node number -> index, for all shared nodes that the face groups leave. */
static KeyedList list_local_copies(const Planner *planner)
{
    const Domain *domain = planner->domain;
    KeyedList copies = {0};
    for (int slot = 0; slot < domain->element_count; slot++) {
        const FaceLink *links = domain->topology->elements[domain->element[slot]].neighbour;
        const int64_t first = (int64_t)(slot / LANES) * planner->gs->points * LANES + slot % LANES;
        topology_number_nodes(domain->topology, domain->element[slot], planner->n,
                              planner->numbers);
        for (int node = 0; node < planner->nodes; node++) {
            const int face = planner->face[node];
            if (planner->point[node] >= 0 &&
                (face == ON_SEVERAL_FACES || (face >= 0 && is_remote(domain, links[face]))))
                keyed_add(&copies, planner->numbers[node], first + planner->point[node] * LANES);
        }
    }
    keyed_sort(&copies);
    return copies;
}

/* Node number * ranks + rank, for the surfaces of other ranks' elements that touch this rank's. */
static KeyedList list_remote_copies(const Planner *planner)
{
    const Domain *domain = planner->domain;
    const Topology *topology = domain->topology;
    const int corners = 1 << domain->dim;
    bool *local = NEW_ARRAY(bool, topology->vertex_count);
    for (int slot = 0; slot < domain->element_count; slot++)
        for (int k = 0; k < corners; k++)
            local[topology->elements[domain->element[slot]].vertex[k]] = true;
    KeyedList copies = {0};
    for (int e = 0; e < topology->element_count; e++) {
        bool touches = false;
        for (int k = 0; k < corners && domain->slot[e] < 0 && domain->owner[e] >= 0; k++)
            touches |= local[topology->elements[e].vertex[k]];
        if (!touches)
            continue;
        topology_number_nodes(topology, e, planner->n, planner->numbers);
        for (int node = 0; node < planner->nodes; node++)
            if (planner->point[node] >= 0 && planner->face[node] != ON_NO_FACE)
                keyed_add(&copies, planner->numbers[node] * domain->comm.size + domain->owner[e],
                          0);
    }
    free(local);
    keyed_sort(&copies);
    return copies;
}

/* `nodes` maps step << 16 | copies to the node's place in `copies`. */
static void make_runs(Planner *planner, KeyedList *nodes, const KeyedList *copies)
{
    GatherScatter *gs = planner->gs;
    keyed_sort(nodes);
    int *index = gs->run_indices = NEW_ARRAY(int, copies->count);
    gs->first_run = NEW_ARRAY(int, gs->batch_count + 1);
    for (size_t first = 0, end = 0, count = 0; first < nodes->count; first = end) {
        end = keyed_run_end(nodes, first);
        const int step = (int)(nodes->items[first].key >> 16);
        const NodeRun run = {(int)(nodes->items[first].key & 0xffff), (int)(end - first), index};
        for (size_t k = first; k < end; k++) {
            for (int copy = 0; copy < run.copies; copy++) {
                *index = (int)copies->items[nodes->items[k].value + copy].value;
                touch(planner, batch_of(planner, *index++), step);
            }
        }
        gs->runs = memory_grow(gs->runs, count, sizeof run);
        gs->runs[count++] = run;
        gs->first_run[step + 1]++;
    }
    for (int step = 0; step < gs->batch_count; step++)
        gs->first_run[step + 1] += gs->first_run[step];
}

/* `items` maps a rank to a shared node, in the order of the node numbers that both ranks know. */
static void make_exchange(Planner *planner, KeyedList *items)
{
    SharedNodes *shared = &planner->gs->shared;
    const Comm *comm = &planner->domain->comm;
    keyed_sort(items);
    int *ranks = NEW_ARRAY(int, comm->size), *first = NEW_ARRAY(int, comm->size + 1);
    shared->item_count = (int)items->count;
    shared->item_node = NEW_ARRAY(int, items->count);
    for (int k = 0; k < shared->item_count; k++) {
        const int rank = (int)items->items[k].key;
        if (k == 0 || rank != items->items[k - 1].key)
            ranks[shared->neighbour_count++] = rank;
        first[shared->neighbour_count] = k + 1;
        shared->lower_items += rank < comm->rank;
        shared->item_node[k] = (int)items->items[k].value;
    }
    shared->exchange = exchange_create(comm, shared->neighbour_count, ranks, first);
    shared->outgoing = NEW_ARRAY(double, MAX_COMPONENTS * shared->item_count);
    shared->incoming = NEW_ARRAY(double, MAX_COMPONENTS * shared->item_count);
    shared->own = NEW_ARRAY(double, MAX_COMPONENTS * shared->count);
    shared->lower = NEW_ARRAY(double, shared->count);
    free(ranks);
    free(first);
}

/* `copies` maps an index to a shared node. */
static void list_shared_copies(Planner *planner, KeyedList *copies)
{
    const int batch_count = planner->gs->batch_count;
    SharedNodes *shared = &planner->gs->shared;
    keyed_sort(copies);
    shared->copies = NEW_ARRAY(SharedCopy, copies->count);
    shared->first_copy = NEW_ARRAY(int, batch_count + 1);
    shared->step = -1;
    for (size_t k = 0; k < copies->count; k++) {
        shared->copies[k] = (SharedCopy){(int)copies->items[k].key, (int)copies->items[k].value};
        shared->step = batch_of(planner, copies->items[k].key);
        shared->first_copy[shared->step + 1]++;
        touch(planner, shared->step, batch_count);
    }
    for (int step = 0; step < batch_count; step++)
        shared->first_copy[step + 1] += shared->first_copy[step];
}

static void plan_nodes(Planner *planner)
{
    SharedNodes *shared = &planner->gs->shared;
    const int ranks = planner->domain->comm.size;
    KeyedList local = list_local_copies(planner), remote = list_remote_copies(planner);
    KeyedList nodes = {0}, items = {0}, shared_copies = {0};
    for (size_t first = 0, end = 0, far = 0; first < local.count; first = end) {
        end = keyed_run_end(&local, first);
        const int64_t number = local.items[first].key;
        const int step = batch_of(planner, local.items[end - 1].value), count = (int)(end - first);
        const size_t items_before = items.count;
        for (; far < remote.count && remote.items[far].key / ranks <= number;
             far = keyed_run_end(&remote, far))
            if (remote.items[far].key / ranks == number)
                keyed_add(&items, remote.items[far].key % ranks, shared->count);
        if (items.count > items_before) {
            for (size_t k = first; k < end; k++)
                keyed_add(&shared_copies, local.items[k].value, shared->count);
            shared->count++;
        } else if (count > 1) {
            keyed_add(&nodes, (int64_t)step << 16 | count, (int64_t)first);
        }
    }
    list_shared_copies(planner, &shared_copies);
    make_runs(planner, &nodes, &local);
    make_exchange(planner, &items);
    free(local.items);
    free(remote.items);
    free(nodes.items);
    free(items.items);
    free(shared_copies.items);
}

static void order_completion(Planner *planner)
{
    GatherScatter *gs = planner->gs;
    KeyedList batches = {0};
    gs->first_complete = NEW_ARRAY(int, gs->batch_count + 2);
    for (int batch = 0; batch < gs->batch_count; batch++) {
        touch(planner, batch, batch);
        keyed_add(&batches, planner->finished[batch], batch);
        gs->first_complete[planner->finished[batch] + 1]++;
    }
    keyed_sort(&batches);
    gs->complete = NEW_ARRAY(int, gs->batch_count);
    for (size_t k = 0; k < batches.count; k++)
        gs->complete[k] = (int)batches.items[k].value;
    for (int step = 0; step <= gs->batch_count; step++)
        gs->first_complete[step + 1] += gs->first_complete[step];
    free(batches.items);
}

/* `touched` is the last step that used each vector, and is kept up to date. */
static void note_use(GatherScatter *gs, int *touched, int step, int vector)
{
    const int batch = vector / gs->points, last = touched[vector] > batch ? touched[vector] : batch;
    int *count = &gs->first_distant[step + 1];
    touched[vector] = step;
    if (step - last > CACHED_VECTORS / gs->points) {
        gs->distant = memory_grow(gs->distant, (size_t)*count, sizeof(int));
        gs->distant[(*count)++] = vector;
    }
}

static void list_distant(GatherScatter *gs)
{
    int *touched = NEW_ARRAY(int, (size_t)gs->batch_count * gs->points);
    gs->first_distant = NEW_ARRAY(int, gs->batch_count + 1);
    for (int step = 0; step < gs->batch_count; step++) {
        gs->first_distant[step + 1] = gs->first_distant[step];
        for (int g = gs->first_group[step]; g < gs->first_group[step + 1]; g++)
            for (int p = 0; p < gs->face_points; p++)
                note_use(gs, touched, step,
                         gs->groups[g].batch[1] * gs->points + gs->groups[g].points[1][p]);
        for (int r = gs->first_run[step]; r < gs->first_run[step + 1]; r++)
            for (int k = 0; k < gs->runs[r].count * gs->runs[r].copies; k++)
                note_use(gs, touched, step, gs->runs[r].indices[k] / LANES);
    }
    free(touched);
}

static void place_nodes(Planner *planner, bool traces)
{
    const int dim = planner->domain->dim, n = planner->n, face_points = planner->gs->face_points;
    for (int node = 0; node < planner->nodes; node++) {
        planner->point[node] = traces ? -1 : node;
        planner->face[node] = ON_NO_FACE;
    }
    for (int face = 0; face < 2 * dim; face++) {
        for (int k = 0; k < planner->nodes / n; k++) {
            int *mark = &planner->face[face_node(n, face, k)];
            *mark = *mark == ON_NO_FACE ? face : ON_SEVERAL_FACES;
        }
        for (int p = 0; p < face_points && traces; p++)
            planner->point[face_node(n, face, inner_node(dim, n, p))] = face * face_points + p;
    }
}

static GatherScatter *create(const Domain *domain, int n, bool traces)
{
    GatherScatter *gs = NEW(GatherScatter);
    const int nodes = integer_power(n, domain->dim);
    gs->batch_count = domain->batch_count;
    gs->face_points = integer_power(n - 2, domain->dim - 1);
    gs->points = traces ? 2 * domain->dim * gs->face_points : nodes;
    Planner planner = {.domain = domain,
                       .gs = gs,
                       .n = n,
                       .nodes = nodes,
                       .point = NEW_ARRAY(int, nodes),
                       .face = NEW_ARRAY(int, nodes),
                       .numbers = NEW_ARRAY(int64_t, nodes),
                       .finished = NEW_ARRAY(int, gs->batch_count)};
    place_nodes(&planner, traces);
    map_faces(&planner);
    group_faces(&planner);
    plan_nodes(&planner);
    order_completion(&planner);
    list_distant(gs);
    free(planner.point);
    free(planner.face);
    free(planner.numbers);
    free(planner.finished);
    return gs;
}

GatherScatter *gather_scatter_create(const Domain *domain, int n)
{
    return create(domain, n, false);
}

GatherScatter *gather_scatter_create_for_traces(const Domain *domain, int m)
{
    return create(domain, m + 2, true);
}

void gather_scatter_destroy(GatherScatter *gs)
{
    if (!gs)
        return;
    const SharedNodes *shared = &gs->shared;
    exchange_destroy(shared->exchange);
    void *const blocks[] = {gs->face_maps,    gs->groups,         gs->runs,
                            gs->run_indices,  gs->complete,       gs->first_group,
                            gs->first_run,    gs->first_complete, shared->first_copy,
                            shared->copies,   shared->item_node,  shared->outgoing,
                            shared->incoming, shared->own,        shared->lower,
                            gs->distant,      gs->first_distant,  gs};
    for (int k = 0; k < COUNT_OF(blocks); k++)
        free(blocks[k]);
}
