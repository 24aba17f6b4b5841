/* The subdomain problems of an overlapping Schwarz method, one per element, each solved on a box
 * that stands in for the element. */
#ifndef LOBATTO_LINEAR_LOCAL_SOLVES_H
#define LOBATTO_LINEAR_LOCAL_SOLVES_H

#include "linear/line_modes.h"
#include "sem/helmholtz.h"

typedef struct {
    const Space *space; /* borrowed */
    VecF *modes;        /* [batch][direction][n + 1][n], as diagonalised_solve takes them */
    VecF *scaling;      /* a field, applied before and after, that makes up for the true shape */
} LocalSolves;

/* For a Helmholtz operator, `normal` and `tangent` both hold its Dirichlet faces, [slot]. For the
 * staggered pressure they say where those parts of the velocity are. Collective. */
LocalSolves *local_solves_create(const Laplacian *laplacian, LineOperator kind,
                                 const FaceSet *normal, const FaceSet *tangent);
void local_solves_destroy(LocalSolves *solves);

/* In place on u[point], without the scaling; the coefficients are in the domain's units. */
void local_solves_apply(const LocalSolves *solves, int batch, float diffusion, float reaction,
                        VecF *u);

#endif
