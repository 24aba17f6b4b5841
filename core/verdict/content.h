/* The balance of the heat or of one scalar,
 *
 *     d/dt integral of h = integral of source + boundary integral of [k grad u - h (c - w)] . n,
 *
 * where h is the capacity times u less a datum. A temperature's datum is that of the inflow, or
 * else its mean, so that its zero does not matter.
 *
 * What is conducted through a Dirichlet boundary is the reaction of the weak form at its nodes (see
 * results/flux.h). So the balance closes only if the interior equations are met, the velocity has
 * no divergence, and the explicit terms are true to the state at the end of each step. */
#ifndef LOBATTO_VERDICT_CONTENT_H
#define LOBATTO_VERDICT_CONTENT_H

#include "solve/simulation.h"
#include "verdict/account.h"

typedef struct Content Content;

/* Opens the books on the present state. All calls but content_conducted are collective. */
Content *content_create(const Simulation *simulation, const Transport *transport);
void content_destroy(Content *content);

/* Finds the fluxes through the boundaries in `now`, the present state. */
void content_measure(Content *content, const State *now);

/* Then, what is conducted inwards at a node of one of the field's boundaries. */
double content_conducted(const Content *content, const Boundary *boundary, int node);

/* Then, all that passes through the field in unit time, by the larger side of its balance. */
double content_throughput(const Content *content);

/* Then, books the step. One taken in stages is `settled`: see the source. */
void content_book(Content *content, const BdfExt *scheme, bool settled);

Balance content_balance(const Content *content);
double content_datum(const Content *content);
void content_checkpoint(Content *content, Checkpoint *checkpoint);

/* These stand round a change to the field between two steps, which then counts as made. */
void content_before_jump(Content *content);
void content_after_jump(Content *content);

#endif
