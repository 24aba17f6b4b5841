/* A rank's part of the mesh, packed into batches of LANES elements. Every order of approximation
 * uses the same packing. A slot is batch * LANES + lane. */
#ifndef LOBATTO_SEM_DOMAIN_H
#define LOBATTO_SEM_DOMAIN_H

#include "base/comm.h"
#include "sem/packing.h"

typedef struct Domain {
    Comm comm;
    int dim;
    bool axisymmetric; /* y is the radius, and a factor in every integral */
    const Mesh *mesh;  /* borrowed */
    Topology *topology;
    Shapes *shapes;
    int *owner;                 /* [mesh element] its rank, or -1 if it is not in this domain */
    int *slot;                  /* [mesh element], or -1 if it is not on this rank */
    const struct Domain *whole; /* of which this is the fluid part, or NULL */

    int element_count; /* on this rank; they fill the first slots */
    int batch_count;
    int *element;    /* [slot], or -1 in the padding of the last batch */
    BatchKind *kind; /* [batch] */

    /* Of a typical element. Single precision works in these units, so that no choice of units
     * makes it overflow. */
    double unit_length, unit_volume;
    double extent; /* the diagonal of the box round the whole mesh */
} Domain;

/* Connects, checks and partitions the mesh. Collective. */
Domain *domain_create(const Comm *comm, const Mesh *mesh, DomainOptions options, Error *error);

/* The elements that are not solid, in the same slots, and bounded where they meet the solids.
 * Borrows `whole`. */
Domain *domain_create_fluid(const Domain *whole, const bool *solid);
void domain_destroy(Domain *domain);

/* Checks that slots, elements and owners agree, and that no batch is too plain for its elements. */
bool domain_is_valid(const Domain *domain);

/* A step of domain_create: sets the batches from the owners. */
void domain_pack(Domain *domain, const DomainOptions *options);

/* The lanes of a batch that hold an element, and are not padding. */
static inline VecBits domain_lanes(const Domain *domain, int batch)
{
    VecBits slots;
    for (int lane = 0; lane < LANES; lane++)
        slots[lane] = batch * LANES + lane;
    return slots < domain->element_count;
}

/* The mean length of an element's edges along a direction. */
double domain_edge_length(const Domain *domain, int element, int direction);

#endif
