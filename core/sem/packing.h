/* The order of a rank's elements, in batches of LANES. A slot is batch * LANES + lane. */
#ifndef LOBATTO_SEM_PACKING_H
#define LOBATTO_SEM_PACKING_H

#include "mesh/shape.h"
#include "mesh/topology.h"
#include "precompiled/vector.h"

/* In order of cost. A batch has the kind of its most general element. */
typedef enum {
    BATCH_BOX,      /* rectangular, at any angle: constant geometric factors */
    BATCH_STRAIGHT, /* multilinear: the corners say everything */
    BATCH_CURVED,
    BATCH_KINDS
} BatchKind;

typedef struct {
    bool axisymmetric;
    bool moving;       /* any element may come to be curved */
    const bool *solid; /* [mesh element], or NULL; these get the last slots */
} DomainOptions;

/* What is to be packed. All is borrowed. */
typedef struct {
    const Mesh *mesh;
    const Topology *topology;
    const Shapes *shapes;
    DomainOptions options;
    const int *owner; /* [mesh element] its rank */
    int rank;
} PackingInput;

/* The caller frees the arrays. */
typedef struct {
    int element_count, batch_count;
    int *slot;       /* [mesh element], or -1 if it is not on this rank */
    int *element;    /* [slot], or -1 in the padding of the last batch */
    BatchKind *kind; /* [batch] */
} Packing;

/* The relative work on each element, [mesh element], for the caller to free. Needs no owners. */
int *packing_costs(const PackingInput *input);

Packing pack_batches(const PackingInput *input);

#endif
