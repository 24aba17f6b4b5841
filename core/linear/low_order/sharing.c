#include "linear/low_order/sharing.h"

#include "base/memory.h"
#include "base/sort.h"

enum { WIDTH = sizeof(Quad) / sizeof(double) };

static void sum_values(const Sharing *sharing)
{
    sparse_rows_collect(sharing->rows, WIDTH, (double *)sharing->values);
    sparse_rows_spread(sharing->rows, WIDTH, (double *)sharing->values);
}

Sharing *sharing_create(const Comm *comm, int node_count, const int *names)
{
    KeyedList list = {0};
    for (int node = 0; node < node_count; node++)
        if (names[node] >= 0)
            keyed_add(&list, names[node], node);
    keyed_sort(&list);
    const int count = (int)list.count;
    Sharing *sharing = NEW(Sharing);
    *sharing = (Sharing){comm,
                         count,
                         NEW_ARRAY(int, count),
                         NEW_ARRAY(int, count),
                         NEW_ARRAY(double, count),
                         .values = NEW_ARRAY(Quad, count)};
    for (int k = 0; k < count; k++) {
        sharing->names[k] = (int)list.items[k].key;
        sharing->nodes[k] = (int)list.items[k].value;
        sharing->values[k][0] = 1;
    }
    free(list.items);
    if (comm->size == 1)
        return sharing;
    const int size = 1 + (int)comm_max_one(comm, count > 0 ? sharing->names[count - 1] : 0);
    sharing->rows = sparse_rows_create(comm, size, count, sharing->names);
    sum_values(sharing);
    for (int k = 0; k < count; k++)
        sharing->shares[k] = 1 / sharing->values[k][0];
    return sharing;
}

void sharing_destroy(Sharing *sharing)
{
    if (!sharing)
        return;
    sparse_rows_destroy(sharing->rows);
    free(sharing->nodes);
    free(sharing->names);
    free(sharing->shares);
    free(sharing->values);
    free(sharing);
}

static void combine(const Sharing *sharing, bool mean, Quad *values)
{
    if (!sharing->rows)
        return;
    for (int k = 0; k < sharing->count; k++)
        sharing->values[k] = (mean ? sharing->shares[k] : 1) * values[sharing->nodes[k]];
    sum_values(sharing);
    for (int k = 0; k < sharing->count; k++)
        values[sharing->nodes[k]] = sharing->values[k];
}

void sharing_sum(const Sharing *sharing, Quad *values)
{
    combine(sharing, false, values);
}

void sharing_average(const Sharing *sharing, Quad *values)
{
    combine(sharing, true, values);
}

void sharing_spread(const Sharing *sharing, int *values)
{
    double *passed = (double *)sharing->values;
    if (!sharing->rows)
        return;
    for (int k = 0; k < sharing->count; k++)
        passed[k] = values[sharing->nodes[k]];
    sparse_rows_spread(sharing->rows, 1, passed);
    for (int k = 0; k < sharing->count; k++)
        values[sharing->nodes[k]] = (int)passed[k];
}

bool sharing_owns(const Sharing *sharing, int k)
{
    return sparse_rows_owns(sharing->rows, k);
}
