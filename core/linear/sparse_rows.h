/* Deals out the unknowns of a sparse system, which several ranks may share, as consecutive rows. */
#ifndef LOBATTO_LINEAR_SPARSE_ROWS_H
#define LOBATTO_LINEAR_SPARSE_ROWS_H

#include "base/comm.h"

enum { MAX_ROW_WIDTH = 4 };

typedef struct {
    int first, count; /* the rows that this rank owns */
    int *row;         /* [unknown] */

    int item_count, *item_unknown; /* what the owner and another rank exchange */
    Exchange *exchange;
    double *outgoing, *incoming; /* [item][width] */
} SparseRows;

/* unknowns[count] are this rank's, rising and below `size`. No rank handles more than about its
 * share of them. Collective. */
SparseRows *sparse_rows_create(const Comm *comm, int size, int count, const int *unknowns);
void sparse_rows_destroy(SparseRows *rows);

static inline bool sparse_rows_owns(const SparseRows *rows, int unknown)
{
    return rows->row[unknown] >= rows->first && rows->row[unknown] < rows->first + rows->count;
}

/* Of values[unknown][width]: adds the other ranks' to the owner's; gives them the owner's. Only
 * neighbours take part. */
void sparse_rows_collect(SparseRows *rows, int width, double *values);
void sparse_rows_spread(SparseRows *rows, int width, double *values);

#endif
