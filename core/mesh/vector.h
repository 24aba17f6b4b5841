/* Points and directions in space, by value. */
#ifndef LOBATTO_MESH_VECTOR_H
#define LOBATTO_MESH_VECTOR_H

#include <math.h>

typedef struct {
    double x[3];
} Vector;

static inline Vector vector_from(const double x[3])
{
    return (Vector){{x[0], x[1], x[2]}};
}

/* a + factor b */
static inline Vector vector_step(Vector a, double factor, Vector b)
{
    return (Vector){{a.x[0] + factor * b.x[0], a.x[1] + factor * b.x[1], a.x[2] + factor * b.x[2]}};
}

static inline Vector vector_minus(Vector a, Vector b)
{
    return vector_step(a, -1, b);
}

static inline Vector vector_scaled(double factor, Vector a)
{
    return (Vector){{factor * a.x[0], factor * a.x[1], factor * a.x[2]}};
}

static inline double vector_dot(Vector a, Vector b)
{
    return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
}

static inline Vector vector_cross(Vector a, Vector b)
{
    return (Vector){{a.x[1] * b.x[2] - a.x[2] * b.x[1], a.x[2] * b.x[0] - a.x[0] * b.x[2],
                     a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
}

static inline double vector_length(Vector a)
{
    return sqrt(vector_dot(a, a));
}

static inline double vector_distance(Vector a, Vector b)
{
    return vector_length(vector_minus(a, b));
}

static inline Vector vector_unit(Vector a)
{
    return vector_scaled(1 / vector_length(a), a);
}

#endif
