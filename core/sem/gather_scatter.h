/* Assembly, QQ': every copy of a node, in any element on any rank, is replaced by the sum of all
 * copies. They end up equal to the last bit. All calls are collective. */
#ifndef LOBATTO_SEM_GATHER_SCATTER_H
#define LOBATTO_SEM_GATHER_SCATTER_H

#include "sem/domain.h"

typedef struct GatherScatter GatherScatter;

enum { MAX_COMPONENTS = 3 };

/* For fields of n^dim nodes per element. */
GatherScatter *gather_scatter_create(const Domain *domain, int n);

/* For traces: [face][m^(dim-1)] values per element, each shared with the face's neighbour alone. */
GatherScatter *gather_scatter_create_for_traces(const Domain *domain, int m);

void gather_scatter_destroy(GatherScatter *gs);

/* Work that is woven into an assembly, to be done while the data are in cache: `produce` makes a
 * batch before it is needed, and `consume` gets each as soon as it is complete. Either may be NULL.
 */
typedef struct {
    void (*produce)(void *context, int batch);
    void (*consume)(void *context, int batch);
    void *context;
} Pipeline;

/* Assembles `count` <= MAX_COMPONENTS fields together. `pipeline` may be NULL. */
void gather_scatter(GatherScatter *gs, int count, Vec *const *fields, const Pipeline *pipeline);
void gather_scatter_single(GatherScatter *gs, int count, VecF *const *fields,
                           const Pipeline *pipeline);

/* The number of ranks that this one exchanges with, and of values that it sends per field. */
void gather_scatter_traffic(const GatherScatter *gs, int *neighbours, int *values);

#endif
