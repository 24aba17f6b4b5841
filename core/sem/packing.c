/* Batches are compact blocks of one kind, so that faces meet in few patterns of lanes and assembly
 * moves whole vectors. They follow a space-filling order, so that neighbours are still in cache
 * when they are assembled; those that touch another rank come first, so that their messages travel
 * while the rest are computed. */
#include "sem/packing.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

typedef struct {
    int element;
    double key, centre[3];
} Placed;

typedef struct {
    int count;
    int element[LANES];
    BatchKind kind;
} Batch;

typedef struct {
    const PackingInput *input;
    BatchKind *kind; /* [mesh element]; BATCH_KINDS once packed, or if on another rank */
} Packer;

static bool is_box(const Element *element, int dim)
{
    const double(*corner)[3] = element->corner;
    double edge[3][3] = {{0}}, length[3] = {0}, shortest = INFINITY, reach = 0;
    for (int d = 0; d < dim; d++) {
        for (int c = 0; c < dim; c++) {
            edge[d][c] = corner[1 << d][c] - corner[0][c];
            length[d] = hypot(length[d], edge[d][c]);
            reach = fmax(reach, fmax(fabs(corner[0][c]), fabs(corner[1 << d][c])));
        }
        shortest = fmin(shortest, length[d]);
    }
    const double slack = fmin(8e-16 * reach, 1e-11 * shortest); /* the coordinates' round-off */
    for (int k = 0; k < 1 << dim; k++) {
        for (int c = 0; c < dim; c++) {
            double expected = corner[0][c];
            for (int d = 0; d < dim; d++)
                expected += (k >> d & 1) * edge[d][c];
            if (fabs(corner[k][c] - expected) > slack)
                return false;
        }
    }
    for (int d = 0; d < dim; d++) {
        const double *a = edge[d], *b = edge[(d + 1) % dim];
        if (fabs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) >
            slack * fmax(length[d], length[(d + 1) % dim]))
            return false;
    }
    return true;
}

static BatchKind kind_of(const PackingInput *input, int element)
{
    if (input->options.moving || shapes_is_curved(input->shapes, element))
        return BATCH_CURVED;
    const bool box =
        !input->options.axisymmetric && is_box(&input->mesh->elements[element], input->mesh->dim);
    return box ? BATCH_BOX : BATCH_STRAIGHT;
}

int *packing_costs(const PackingInput *input)
{
    enum { OF_BOX = 3, OF_OTHERS = 4 };
    int *costs = NEW_ARRAY(int, input->mesh->element_count);
    for (int e = 0; e < input->mesh->element_count; e++)
        costs[e] = kind_of(input, e) == BATCH_BOX ? OF_BOX : OF_OTHERS;
    return costs;
}

static int by_key(const void *left, const void *right)
{
    const Placed *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->element - b->element;
}

/* Recursive coordinate bisection. */
static void bisect(Placed *placed, int count)
{
    if (count < 2)
        return;
    int widest = 0;
    double width = 0;
    for (int c = 0; c < 3; c++) {
        double low = INFINITY, high = -INFINITY;
        for (int k = 0; k < count; k++) {
            low = placed[k].centre[c] < low ? placed[k].centre[c] : low;
            high = placed[k].centre[c] > high ? placed[k].centre[c] : high;
        }
        if (high - low > width * (1 + 1e-6)) {
            width = high - low;
            widest = c;
        }
    }
    for (int k = 0; k < count; k++)
        placed[k].key = placed[k].centre[widest];
    qsort(placed, (size_t)count, sizeof *placed, by_key);
    bisect(placed, count / 2);
    bisect(placed + count / 2, count - count / 2);
}

static void take(Packer *packer, Batch *batch, int element)
{
    batch->kind = packer->kind[element] > batch->kind ? packer->kind[element] : batch->kind;
    batch->element[batch->count++] = element;
    packer->kind[element] = BATCH_KINDS;
}

static int faces_shared(const Packer *packer, const Batch *batch, int element)
{
    const FaceLink *links = packer->input->topology->elements[element].neighbour;
    int shared = 0;
    for (int face = 0; face < 2 * packer->input->mesh->dim; face++)
        for (int lane = 0; lane < batch->count; lane++)
            shared += links[face].element == batch->element[lane];
    return shared;
}

/* Adds the free neighbour that shares most faces with the batch, the earliest found among equals;
 * from the corner of a structured block this yields a cube. False if there is none. */
static bool grow(Packer *packer, Batch *batch)
{
    int best = -1, most = 0;
    for (int lane = 0; lane < batch->count; lane++) {
        const FaceLink *links = packer->input->topology->elements[batch->element[lane]].neighbour;
        int passed = 0; /* directions in which this member already has a fellow */
        for (int face = 0; face < 2 * packer->input->mesh->dim; face++)
            for (int other = 0; other < batch->count; other++)
                passed |= (links[face].element == batch->element[other]) << (face / 2);
        for (int face = 0; face < 2 * packer->input->mesh->dim; face++) {
            const int next = links[face].element;
            if (next < 0 || packer->kind[next] != batch->kind)
                continue;
            const int score = 2 * faces_shared(packer, batch, next) - (passed >> (face / 2) & 1);
            if (score > most) {
                most = score;
                best = next;
            }
        }
    }
    if (best >= 0)
        take(packer, batch, best);
    return best >= 0;
}

/* Fills `batches` in the order of `placed`; only the last may be short. */
static void form_batches(Packer *packer, const Placed *placed, int count, Batch *batches)
{
    Batch open[BATCH_KINDS] = {{0}};
    for (int k = 0; k < count; k++) {
        const BatchKind kind = packer->kind[placed[k].element];
        if (kind == BATCH_KINDS)
            continue;
        Batch *batch = &open[kind];
        take(packer, batch, placed[k].element);
        while (batch->count < LANES && grow(packer, batch))
            continue;
        if (batch->count == LANES) {
            *batches++ = *batch;
            *batch = (Batch){0};
        }
    }
    for (int kind = 0; kind < BATCH_KINDS; kind++) {
        for (int lane = 0; lane < open[kind].count; lane++) {
            batches->kind = (BatchKind)kind;
            batches->element[batches->count++] = open[kind].element[lane];
            batches += batches->count == LANES;
        }
    }
}

/* Marks, [vertex], those that an element of another rank has. */
static bool *foreign_vertices(const PackingInput *input)
{
    bool *foreign = NEW_ARRAY(bool, input->topology->vertex_count);
    for (int e = 0; e < input->mesh->element_count; e++)
        if (input->owner[e] != input->rank)
            for (int k = 0; k < 1 << input->mesh->dim; k++)
                foreign[input->topology->elements[e].vertex[k]] = true;
    return foreign;
}

static bool is_on_border(const PackingInput *input, const bool *foreign, const Batch *batch)
{
    for (int lane = 0; lane < batch->count; lane++)
        for (int k = 0; k < 1 << input->mesh->dim; k++)
            if (foreign[input->topology->elements[batch->element[lane]].vertex[k]])
                return true;
    return false;
}

/* The short batch must come last, and on the border it would hold every message back to the end. So
 * it is filled up from an inner batch, which takes its place. */
static void keep_short_batch_inside(const PackingInput *input, const bool *foreign, Batch *batches,
                                    int count)
{
    Batch *last = &batches[count - 1];
    if (!is_on_border(input, foreign, last))
        return;
    for (int k = count - 2; k >= 0; k--) {
        Batch inner = batches[k];
        if (is_on_border(input, foreign, &inner))
            continue;
        last->kind = inner.kind > last->kind ? inner.kind : last->kind;
        while (last->count < LANES)
            last->element[last->count++] = inner.element[--inner.count];
        batches[k] = *last;
        *last = inner;
        return;
    }
}

/* Gives the batches' elements the next slots. */
static void assign_slots(const PackingInput *input, Packing *packing, Batch *batches, int count)
{
    bool *foreign = foreign_vertices(input);
    keep_short_batch_inside(input, foreign, batches, count);
    for (int pass = 0; pass < 2; pass++) {
        for (const Batch *batch = batches; batch < batches + count; batch++) {
            const bool first = batch->count == LANES && is_on_border(input, foreign, batch);
            if (first != (pass == 0))
                continue;
            for (int lane = 0; lane < batch->count; lane++) {
                const int slot = packing->element_count++;
                BatchKind *kind = &packing->kind[slot / LANES];
                *kind = batch->kind > *kind ? batch->kind : *kind;
                packing->element[slot] = batch->element[lane];
                packing->slot[batch->element[lane]] = slot;
            }
        }
    }
    free(foreign);
}

static void pack_phase(const PackingInput *input, Packing *packing, bool solid)
{
    const int total = input->mesh->element_count;
    Packer packer = {input, NEW_ARRAY(BatchKind, total)};
    Placed *placed = NULL;
    int count = 0;
    for (int e = 0; e < total; e++) {
        packer.kind[e] = BATCH_KINDS;
        if (input->owner[e] != input->rank ||
            (input->options.solid && input->options.solid[e]) != solid)
            continue;
        packer.kind[e] = kind_of(input, e);
        placed = memory_grow(placed, (size_t)count, sizeof *placed);
        placed[count].element = e;
        mesh_element_centre(input->mesh, e, placed[count++].centre);
    }
    bisect(placed, count);
    Batch *batches = NEW_ARRAY(Batch, count / LANES + 1);
    form_batches(&packer, placed, count, batches);
    assign_slots(input, packing, batches, count / LANES + 1);
    free(batches);
    free(placed);
    free(packer.kind);
}

Packing pack_batches(const PackingInput *input)
{
    Packing result = {0}, *packing = &result;
    int count = 0;
    packing->slot = NEW_ARRAY(int, input->mesh->element_count);
    for (int e = 0; e < input->mesh->element_count; e++) {
        packing->slot[e] = -1;
        count += input->owner[e] == input->rank;
    }
    packing->batch_count = (count + LANES - 1) / LANES;
    packing->element = NEW_ARRAY(int, (size_t)packing->batch_count *LANES);
    packing->kind = NEW_ARRAY(BatchKind, packing->batch_count);
    for (int slot = count; slot < packing->batch_count * LANES; slot++)
        packing->element[slot] = -1;
    pack_phase(input, packing, false);
    if (input->options.solid)
        pack_phase(input, packing, true);
    return result;
}
