/* The linear system of scalars whose values at a node act on each other:
 *
 *     H_m x_m + sum over k of S_mk x_k = r_m,
 *
 * with H_m the Helmholtz operator of member m, and each S_mk diagonal. Vectors are [member][node],
 * with a stride of the whole mesh's size; a right-hand side is assembled, and 0 where the value is
 * prescribed. All calls are collective. */
#ifndef LOBATTO_TRANSPORT_LINKED_SYSTEM_H
#define LOBATTO_TRANSPORT_LINKED_SYSTEM_H

#include "transport/transport.h"

typedef struct LinkedSystem LinkedSystem;

/* Borrows members[count], and slopes[count][count], which are the S_mk as local fields or NULL for
 * 0; no S_mm is NULL. Where a member has an enthalpy, S_mm takes the place of its inertia. */
LinkedSystem *linked_system_create(int count, Transport *const *members, Vec *const *slopes,
                                   size_t stride);
void linked_system_destroy(LinkedSystem *system);

/* Takes in the slopes and the operators. Returns true if a member depends on a later one, so that
 * one sweep does not solve the system. */
bool linked_system_renew(LinkedSystem *system);

/* Solves for the members in turn, each to accuracies[member]. Both add to `iterations`. */
bool linked_system_sweep(LinkedSystem *system, const Accuracy *accuracies, const Vec *r, Vec *x,
                         int *iterations, Error *error);

/* Solves for all at once. scales[member] is the size of a change that matters. `solved` says
 * whether x is good to a digit or two. */
bool linked_system_solve(LinkedSystem *system, const double *scales, const Vec *r, Vec *x,
                         bool *solved, int *iterations, Error *error);

#endif
