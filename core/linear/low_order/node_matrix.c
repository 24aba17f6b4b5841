#include "linear/low_order/node_matrix.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define UPSTREAM_SHARE 0.3F /* of the strongest convection into a node, that orders it */

struct RowBuilder {
    NodeMatrix matrix;
    int row;
    size_t used;
    size_t *places; /* [column] among the couplings, from 1; of an earlier row unless past first */
    double lost;    /* by the present row, to nodes whose value is 0 */
};

void node_matrix_destroy(NodeMatrix *matrix)
{
    free(matrix->first);
    free(matrix->lower_count);
    free(matrix->couplings);
    free(matrix->mirrors);
    free(matrix->excess);
    *matrix = (NodeMatrix){0};
}

RowBuilder *row_builder_create(int count, size_t room)
{
    RowBuilder *builder = NEW(RowBuilder);
    builder->matrix = (NodeMatrix){count,
                                   NEW_ARRAY(size_t, count + 1),
                                   NEW_ARRAY(int, count),
                                   memory_resize(NULL, room, sizeof(Coupling)),
                                   memory_resize(NULL, room, sizeof(float)),
                                   NEW_ARRAY(Quad, count)};
    builder->places = NEW_ARRAY(size_t, count);
    return builder;
}

void row_builder_add(RowBuilder *builder, int column, float value, float mirror)
{
    NodeMatrix *matrix = &builder->matrix;
    if (column < 0)
        builder->lost -= value;
    if (column < 0 || column == builder->row)
        return;
    size_t *place = &builder->places[column];
    if (*place > matrix->first[builder->row]) {
        matrix->couplings[*place - 1].value += value;
        matrix->mirrors[*place - 1] += mirror;
        return;
    }
    matrix->couplings[builder->used] = (Coupling){column, value};
    matrix->mirrors[builder->used] = mirror;
    *place = ++builder->used;
}

void row_builder_end_row(RowBuilder *builder, Quad excess)
{
    NodeMatrix *matrix = &builder->matrix;
    const int row = builder->row++;
    size_t middle = matrix->first[row];
    for (size_t k = middle; k < builder->used; k++) {
        const Coupling coupling = matrix->couplings[k];
        const float mirror = matrix->mirrors[k];
        if (coupling.column > row)
            continue;
        matrix->couplings[k] = matrix->couplings[middle];
        matrix->mirrors[k] = matrix->mirrors[middle];
        matrix->couplings[middle] = coupling;
        matrix->mirrors[middle++] = mirror;
    }
    matrix->lower_count[row] = (int)(middle - matrix->first[row]);
    matrix->first[row + 1] = builder->used;
    matrix->excess[row] = excess + builder->lost;
    builder->lost = 0;
}

NodeMatrix row_builder_finish(RowBuilder *builder)
{
    NodeMatrix matrix = builder->matrix;
    matrix.couplings = memory_resize(matrix.couplings, builder->used, sizeof(Coupling));
    matrix.mirrors = memory_resize(matrix.mirrors, builder->used, sizeof(float));
    free(builder->places);
    free(builder);
    return matrix;
}

NodeMatrix node_matrix_merge(const NodeMatrix *matrix, const int *groups, int count)
{
    /* Each group's members, as a chain. */
    int *heads = NEW_ARRAY(int, count), *next = NEW_ARRAY(int, matrix->count);
    memset(heads, -1, (size_t)count * sizeof *heads);
    for (int i = matrix->count - 1; i >= 0; i--) {
        next[i] = heads[groups[i]];
        heads[groups[i]] = i;
    }
    RowBuilder *builder = row_builder_create(count, matrix->first[matrix->count]);
    for (int group = 0; group < count; group++) {
        Quad excess = {0};
        for (int i = heads[group]; i >= 0; i = next[i]) {
            excess += matrix->excess[i];
            for (size_t k = matrix->first[i]; k < matrix->first[i + 1]; k++)
                row_builder_add(builder, groups[matrix->couplings[k].column],
                                matrix->couplings[k].value, matrix->mirrors[k]);
        }
        row_builder_end_row(builder, excess);
    }
    free(heads);
    free(next);
    return row_builder_finish(builder);
}

/* A neighbour upstream that has not been met yet, or -1. */
static int unmet_upstream(const NodeMatrix *matrix, const int *places, int node)
{
    float strongest = 0, best = 0;
    int found = -1;
    for (size_t k = matrix->first[node]; k < matrix->first[node + 1]; k++) {
        const float inflow = matrix->mirrors[k] - matrix->couplings[k].value;
        strongest = fmaxf(strongest, inflow);
        if (inflow > best && inflow > -UPSTREAM_SHARE * matrix->couplings[k].value &&
            places[matrix->couplings[k].column] == -1) {
            best = inflow;
            found = matrix->couplings[k].column;
        }
    }
    return best > UPSTREAM_SHARE * strongest ? found : -1;
}

/* A depth-first search upstream numbers each node on its way back. */
int *node_matrix_order_downstream(const NodeMatrix *matrix)
{
    enum { UNMET = -1, WAITING = -2 };
    int *places = NEW_ARRAY(int, matrix->count), *path = NEW_ARRAY(int, matrix->count), next = 0;
    memset(places, UNMET, (size_t)matrix->count * sizeof *places);
    for (int start = 0; start < matrix->count; start++) {
        int depth = places[start] == UNMET;
        path[0] = start;
        while (depth > 0) {
            const int node = path[depth - 1];
            places[node] = WAITING;
            const int upstream = unmet_upstream(matrix, places, node);
            if (upstream >= 0)
                path[depth++] = upstream;
            else
                places[path[--depth]] = next++;
        }
    }
    free(path);
    return places;
}

void node_matrix_residual(const NodeMatrix *matrix, const Quad *b, const Quad *x, Quad *out)
{
    const Coupling *coupling = matrix->couplings;
    for (int i = 0; i < matrix->count; i++) {
        const Quad own = x[i];
        const Coupling *end = matrix->couplings + matrix->first[i + 1];
        Quad sum = matrix->excess[i] * own, other = {0};
        for (; coupling + 1 < end; coupling += 2) {
            sum += (double)coupling[0].value * (x[coupling[0].column] - own);
            other += (double)coupling[1].value * (x[coupling[1].column] - own);
        }
        for (; coupling < end; coupling++)
            sum += (double)coupling->value * (x[coupling->column] - own);
        out[i] = b[i] - (sum + other);
    }
}
