/* The terms of the scalars' equations that are nonlinear but act node by node: the gain G from
 * sources, boundary fluxes and exchanges that depend on the scalars, and an enthalpy H. With B the
 * mass matrix, and the weights of a step, a member's terms are
 *
 *     N(u) = bdf0 B H(u) - G(u) - theta (G(u) - G(u_0)).
 *
 * theta is the same for all members, so that what one loses the others gain. It is mostly 0. Where
 * a concentration is being used up so fast that the backward difference would take it below 0, it
 * makes the reaction a step of backward Euler. A step of first order has -1/2, the trapezoidal
 * rule, if the gains are not stiff. All fields here are local. */
#ifndef LOBATTO_TRANSPORT_NODAL_TERMS_H
#define LOBATTO_TRANSPORT_NODAL_TERMS_H

#include "transport/transport.h"

typedef struct {
    int count;
    Transport *members[MAX_FIELD_INDICES];
    VariableSet used[MAX_FIELD_INDICES]; /* [member] by its gain */

    size_t size; /* of the largest member */

    /* Of the step in hand. The members' levels in the state are their latest iterates. */
    State state;
    double bdf0;
    bool weighted; /* theta is not 0 everywhere */
    Vec *theta, *first_gains[MAX_FIELD_INDICES];

    Vec *trial, *sides[2], *local; /* scratch: fields, and [point] */
} NodalTerms;

/* The members are those of `equations`, which NULL ends, that are `iterated`. NULL if there are
 * none. */
NodalTerms *nodal_terms_create(Transport *const *equations);
void nodal_terms_destroy(NodalTerms *terms);

/* Begins a step, whose right-hand sides are ready. `end` is the state at its end. Collective. */
void nodal_terms_begin(NodalTerms *terms, const BdfExt *scheme, const State *end);

/* Then, in a step of first order, goes this share of the way to the trapezoidal rule. */
void nodal_terms_centre(NodalTerms *terms, double share);

/* out = N of member m, with `values` in the place of its own iterate unless that is NULL. If
 * wanted[batch] is given, the other batches are left with no meaning. */
void nodal_terms_evaluate(NodalTerms *terms, int m, const Vec *values, const bool *wanted,
                          Vec *out);

/* Reports a value that was not a number in the last evaluation of member m. Collective. */
bool nodal_terms_check(const NodalTerms *terms, int m, Error *error);

/* out = the derivative by member k of member m's N without its enthalpy, from differences over the
 * `difference_step`. `centre` is its N as it is. */
void nodal_terms_slope(NodalTerms *terms, int m, int k, double difference_step, const Vec *centre,
                       Vec *out);

/* out = bdf0 B times the capacity at member m's iterate. */
void nodal_terms_inertia(NodalTerms *terms, int m, Vec *out);

/* The integral of what member m was given, with `taken` as its N, less that of G at its iterate.
 * This leaves its boundaries evaluated there. Collective. */
double nodal_terms_surplus(NodalTerms *terms, int m, const Vec *taken);

#endif
