/* Overlapping Schwarz for the staggered pressure operator, in single precision. */
#ifndef LOBATTO_LINEAR_PRESSURE_SCHWARZ_H
#define LOBATTO_LINEAR_PRESSURE_SCHWARZ_H

#include "sem/helmholtz.h"

typedef struct PressureSchwarz PressureSchwarz;

/* The Laplacian is that of the velocity's space; `normal` and `tangent` are the faces, [slot],
 * where those parts of the velocity are prescribed. Collective. */
PressureSchwarz *pressure_schwarz_create(const Laplacian *laplacian, bool classic,
                                         const FaceSet *normal, const FaceSet *tangent);
void pressure_schwarz_destroy(PressureSchwarz *schwarz);

/* z += the weighted sum of the local solutions for r; both are pressure fields. Collective. */
void pressure_schwarz_add(PressureSchwarz *schwarz, const VecF *r, VecF *z);

#endif
