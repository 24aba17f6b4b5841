/* Box meshes for tests, and the seeded random numbers that scramble them. */
#ifndef LOBATTO_TESTS_BOX_MESH_H
#define LOBATTO_TESTS_BOX_MESH_H

#include <stdint.h>

#include "mesh/mesh.h"

/* For example (Box){.dim = 2, .count = {4, 3}, .high = {2, 1}, .periodic = {true}}. */
typedef struct {
    int dim;
    int count[3];           /* elements along each axis */
    double low[3], high[3]; /* 0 to 1 along an axis for which both are 0 */
    bool periodic[3];
    void (*map)(double x[3], const void *context); /* moves each vertex, unless NULL */
    const void *context;
    uint64_t seed; /* unless 0, turns each element's (r, s, t) at random, keeping it right-handed */
    bool shuffle;  /* numbers the elements at random; otherwise x runs fastest */
} Box;

Mesh *box_mesh_create(Box box);

/* The side of the box that a face is on, as 2 axis + end, or -1 for a face inside the box. */
int box_mesh_side(Box box, FaceRef face);

/* The next number in [0, 1), or in 0 to count - 1, from any starting state. */
double box_random(uint64_t *state);
int box_random_below(uint64_t *state, int count);

#endif
