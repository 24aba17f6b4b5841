/* The nodes of a NodeMatrix that other ranks have too. All calls but the last are collective. */
#ifndef LOBATTO_LINEAR_LOW_ORDER_SHARING_H
#define LOBATTO_LINEAR_LOW_ORDER_SHARING_H

#include "linear/low_order/node_matrix.h"
#include "linear/sparse_rows.h"

typedef struct {
    const Comm *comm; /* borrowed */
    int count;
    int *nodes;       /* [count] in the order of their names */
    int *names;       /* [count] by which all ranks know them, rising */
    double *shares;   /* [count] one over the number of ranks that have it */
    SparseRows *rows; /* NULL on one rank */
    Quad *values;     /* [count] */
} Sharing;

/* From names[node_count], which is -1 for a node that no other rank has. */
Sharing *sharing_create(const Comm *comm, int node_count, const int *names);
void sharing_destroy(Sharing *sharing);

/* Give each shared node of values[node] the sum of all ranks' values; their mean; and its owner's.
 */
void sharing_sum(const Sharing *sharing, Quad *values);
void sharing_average(const Sharing *sharing, Quad *values);
void sharing_spread(const Sharing *sharing, int *values);

/* Whether this rank is the owner of nodes[k]. */
bool sharing_owns(const Sharing *sharing, int k);

#endif
