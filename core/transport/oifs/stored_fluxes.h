/* Convection in single precision, by a velocity that is a blend of stored time levels. It serves
 * the many stages of OIFS, and takes two batches in the time of one. */
#ifndef LOBATTO_TRANSPORT_OIFS_STORED_FLUXES_H
#define LOBATTO_TRANSPORT_OIFS_STORED_FLUXES_H

#include "sem/convection.h"
#include "transport/bdf_ext.h"

typedef struct StoredFluxes StoredFluxes;

/* Borrows both. The convection must be dealiased. */
StoredFluxes *stored_fluxes_create(const Space *space, Convection *convection);
void stored_fluxes_destroy(StoredFluxes *stored);

/* Keeps the fluxes of the whole fields velocity[axis], times `scale`, as one level. */
void stored_fluxes_set(StoredFluxes *stored, int level, Vec *const *velocity, double scale);

/* As convection_batch, on an even batch of whole fields and on the next one, if there is one. The
 * velocity is the sum of blend[level] times each level. */
void stored_fluxes_convect(StoredFluxes *stored, const double *blend, int batch, int count,
                           VecF *const *fields, VecF *const *out);

#endif
