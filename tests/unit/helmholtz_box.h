/* A Helmholtz problem on a box, for the tests of the solvers. */
#ifndef LOBATTO_TESTS_HELMHOLTZ_BOX_H
#define LOBATTO_TESTS_HELMHOLTZ_BOX_H

#include "box_mesh.h"
#include "sem/coupled.h"

typedef struct {
    Mesh *mesh;
    Domain *domain;
    Space *space;
    Laplacian *laplacian;
    FaceSet *faces; /* [slot] the Dirichlet faces */
    Mask *mask;
    Coupled coupled; /* of one component, with diffusion 1 and no reaction */
} HelmholtzBox;

typedef double (*Function)(const double x[3]);

/* With n GLL points, and Dirichlet or else Neumann conditions all round. */
HelmholtzBox *helmholtz_box_create(Box box, int n, bool dirichlet);
void helmholtz_box_destroy(HelmholtzBox *problem);

/* A Box's `map` that makes the elements skew, and leaves the sides of the unit box in place. */
void helmholtz_box_warp(double x[3], const void *context);

/* Continuous fields, for the caller to free. The noise is 0 at the Dirichlet nodes. */
Vec *helmholtz_box_sample(const HelmholtzBox *problem, Function function);
Vec *helmholtz_box_noise(const HelmholtzBox *problem, uint64_t seed);

/* A validity check holds, but fails while `member` has the value. */
#define ASSERT_CATCHES(check, member, value)                                                       \
    do {                                                                                           \
        const __typeof__(member) kept = (member);                                                  \
        assert_true(check);                                                                        \
        (member) = (value);                                                                        \
        assert_false(check);                                                                       \
        (member) = kept;                                                                           \
    } while (0)

/* The largest |a - b| among `size` vectors; b may be NULL for 0. */
double largest_difference(size_t size, const Vec *a, const Vec *b);

#endif
