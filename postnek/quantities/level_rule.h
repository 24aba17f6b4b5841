/* Quadrature on the level set of a polynomial in a line, a square or a cube. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_LEVEL_RULE_H
#define LOBATTO_POSTNEK_QUANTITIES_LEVEL_RULE_H

#include "sem/basis/rule.h"

typedef struct LevelRule LevelRule;

/* For polynomials on the GLL rule `nodes`, with `points` Gauss points along each smooth piece. */
LevelRule *level_rule_create(const Rule *nodes, int points);
void level_rule_destroy(LevelRule *rule);

typedef void LevelPoint(void *context, const double r[3], double weight);

/* Gives points of psi = 0 in [-1, 1]^dim, from psi[n^dim]. The sum of weight f is the integral of
 * f delta(psi). */
void level_rule_visit(LevelRule *rule, int dim, const double *psi, LevelPoint *visit,
                      void *context);

#endif
