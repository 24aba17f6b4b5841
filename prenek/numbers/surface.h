/* Measuring sets of boundary faces: areas, extents, rims and gaps. The draft's links must be up to
 * date. Axisymmetric areas are for the whole circle, and plane ones for a unit depth. */
#ifndef LOBATTO_PRENEK_NUMBERS_SURFACE_H
#define LOBATTO_PRENEK_NUMBERS_SURFACE_H

#include "base/phrase.h"
#include "prenek/boundary.h"
#include "sem/basis/rule.h"

enum { FACE_SAMPLES = 25 }; /* along a side, or 5 by 5 on a face */

/* Make one with gauge_for(); it owns nothing. */
typedef struct {
    const Draft *draft;
    Rule rule;                                      /* GLL */
    double derivative[FACE_SAMPLES * FACE_SAMPLES]; /* its matrix D, [rule.n][rule.n] */
} Gauge;

Gauge gauge_for(const Draft *draft);

/* The quadrature points of a face. */
typedef struct {
    double x[3][FACE_SAMPLES];
    Vector normal[FACE_SAMPLES]; /* outward, of unit length */
    double area[FACE_SAMPLES];
} Samples;

Samples surface_sample(const Gauge *gauge, FaceRef face);

static inline FormulaInput samples_at_time(const Samples *samples, double time)
{
    return (FormulaInput){.array = {samples->x[0], samples->x[1], samples->x[2]}, .time = time};
}

/* The faces where a field ends. */
FaceList surface_of_field(const Draft *draft, int field);

/* The parts that hang together, as a new array of *count new lists. */
FaceList *surface_split(const Draft *draft, const FaceList *faces, int *count);
void surface_free_parts(FaceList *parts, int count);

/* Sets marked[vertex] at their corners; and whether any of their corners is marked. */
void surface_mark(const Draft *draft, const FaceList *faces, bool *marked);
bool surface_touches(const Draft *draft, const FaceList *faces, const bool *marked);

double surface_area(const Gauge *gauge, const FaceList *faces);
void surface_bounds(const Gauge *gauge, const FaceList *faces, Vector *low, Vector *high);

/* The length of the line along which the two meet; in a plane, the number of such points. */
double surface_rim(const Gauge *gauge, const FaceList *faces, const FaceList *others);

/* The shortest distance between the two, neither of which is empty; 0 if they touch. */
double surface_gap(const Gauge *gauge, const FaceList *faces, const FaceList *others);

/* "'inlet'", "'left' and others", or "the faces near (0, 0.5)". */
Phrase surface_name(const Draft *draft, const FaceList *faces);

#endif
