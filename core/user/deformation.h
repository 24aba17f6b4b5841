/* A mesh whose nodes a user routine has moved. Every rank keeps the nodes of all elements that have
 * come out curved; the others are as cheap as ever. */
#ifndef LOBATTO_USER_DEFORMATION_H
#define LOBATTO_USER_DEFORMATION_H

#include "session/session.h"

typedef struct Deformation Deformation;

/* Puts the session's mesh on x[element][axis][point], at its NORDER. Periodic faces that come to
 * touch are joined. The mesh borrows the result. */
Deformation *deformation_create(Session *session, const double *x, Error *error);
void deformation_destroy(Deformation *deformation);

#endif
