/* Damps each element's highest polynomial modes, to keep an under-resolved run stable. */
#ifndef LOBATTO_TRANSPORT_FILTER_H
#define LOBATTO_TRANSPORT_FILTER_H

#include "sem/coupled.h"

/* The highest of `modes` loses the fraction `weight`, and those below it less. */
LineMatrix filter_matrix(const Rule *rule, int modes, double weight);

/* Collective. */
void filter_apply(const LineMatrix *filter, const Coupled *equation, Vec *const *fields);

#endif
