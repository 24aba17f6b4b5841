/* How well an element's polynomial resolves a field, judged from the decay of its Legendre spectrum
 * (Mavriplis, Comput. Methods Appl. Mech. Engrg. 116, 1994).
 *
 * Along each direction, a_k is the root mean square of the part of degree k. The highest two modes
 * have size A and the two before them size B; pairs, because a symmetric field has every other mode
 * zero. If the decay q = A / B goes on, the missing modes have size A q / sqrt(1 - q^2), and
 * aliasing adds as much again to the square of the error. */
#ifndef LOBATTO_SEM_BASIS_RESOLUTION_H
#define LOBATTO_SEM_BASIS_RESOLUTION_H

#include "precompiled/vector.h"
#include "sem/basis/rule.h"

typedef struct {
    double error; /* the root mean square over the element, in the field's unit */
    double decay; /* s in a_k ~ exp(-s k) along the worst direction; under 1 is poorly resolved */
} Resolution;

enum { GAUGED_MODES = 4 };

typedef struct {
    int dim;
    Rule rule;
    double analysis[GAUGED_MODES][MAX_RULE_POINTS]; /* [modes below the highest][node] */
} ResolutionGauge;

/* For elements with n >= 2 GLL points per direction. With under 5, it is rough. */
ResolutionGauge resolution_gauge(int dim, int n);

/* From values[n^dim], in 4 dim multiplications per value. */
Resolution resolution_estimate(const ResolutionGauge *gauge, const double *values);

/* The same for each element of a batch: from values[count][point], sets found[LANES]. A vector's
 * components share one spectrum, so that turning it changes nothing. */
void resolution_of_batch(const ResolutionGauge *gauge, int count, const Vec *const *values,
                         Resolution *found);

#endif
