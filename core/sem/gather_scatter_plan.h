/* What gather_scatter_plan.c works out once and gather_scatter.c carries out.
 *
 * Work is listed by step: step b can be done once batches 0 to b exist. An index counts scalars
 * from the start of a field: (batch * points + point) * LANES + lane. */
#ifndef LOBATTO_SEM_GATHER_SCATTER_PLAN_H
#define LOBATTO_SEM_GATHER_SCATTER_PLAN_H

#include "sem/domain.h"
#include "sem/pipeline.h"

enum { ORIENTATIONS = 8 };

/* The pairs of faces that two batches share in one way. Their inner nodes are summed as vectors. */
typedef struct {
    int batch[2];
    const int *points[2]; /* [face point], matching one for one */
    VecFBits partner[2];  /* [lane] the lane opposite, or LANES + lane where there is none */
} FaceGroup;

/* Nodes on edges and vertices with the same number of copies, which are summed one by one. */
typedef struct {
    int copies, count;
    const int *indices; /* [count][copies] */
} NodeRun;

typedef struct {
    int index, node;
} SharedCopy;

/* The nodes that other ranks have too. */
typedef struct {
    int count;
    SharedCopy *copies; /* on this rank, by rising index */
    int *first_copy;    /* [step + 1] */
    int step;           /* when they can all be sent */
    int neighbour_count;
    int item_count, lower_items; /* per field; those from lower ranks come first */
    int *item_node;              /* [item] */
    Exchange *exchange;
    void *outgoing, *incoming; /* [item][component] */
    void *own;                 /* [component][node] the sums of this rank's copies */
    void *lower;               /* [node] the sums of the lower ranks' */
} SharedNodes;

typedef struct GatherScatter {
    int batch_count, points, face_points;
    int *face_maps; /* [face][orientation][face point] -> point */
    FaceGroup *groups;
    NodeRun *runs;
    int *run_indices;
    int *complete; /* batches, as they are finished; the exchange is step batch_count */
    int *first_group, *first_run, *first_complete; /* [step + 1] */
    int *distant, *first_distant; /* vectors that a step needs from long ago; [step + 1] */
    SharedNodes shared;
} GatherScatter;

/* For fields of n^dim nodes per element, and for traces of m^(dim-1) per face. Collective. */
GatherScatter *gather_scatter_create(const Domain *domain, int n);
GatherScatter *gather_scatter_create_for_traces(const Domain *domain, int m);
void gather_scatter_destroy(GatherScatter *gs);

#endif
