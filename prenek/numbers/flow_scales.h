/* The length and the speed of a session's Reynolds and Peclet numbers. */
#ifndef LOBATTO_PRENEK_NUMBERS_FLOW_SCALES_H
#define LOBATTO_PRENEK_NUMBERS_FLOW_SCALES_H

#include "prenek/draft.h"
#include "prenek/numbers/scale.h"

typedef struct {
    Scale length, speed;
} FlowScales;

/* As the mesh and the conditions give them. The draft's links must be up to date. */
FlowScales flow_scales(const Draft *draft);

#endif
