/* The stiffness and mass matrices of a space, A and B, as the kernels want them. */
#ifndef LOBATTO_SEM_LAPLACIAN_H
#define LOBATTO_SEM_LAPLACIAN_H

#include "sem/space.h"

enum { TENSOR_ENTRIES = 6 };

/* The place of an entry of a symmetric tensor: xx, xy, yy, xz, yz, zz. */
static inline int tensor_entry(int a, int b)
{
    return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

/* Coefficients in A and in B: borrowed fields of order 1, which may jump between elements, or NULL.
 */
typedef struct {
    const Vec *diffusivity, *capacity;
    bool within_elements;                  /* they vary there too */
    const Vec *anisotropy[TENSOR_ENTRIES]; /* a factor of the diffusivity; needs within_elements */
} LaplacianWeights;

/* Single precision is in the domain's units. */
typedef struct {
    const Space *space; /* borrowed */
    LaplacianWeights weighting;
    LaplacianMatrices matrices;
    size_t *first; /* [batch + 1] into the factors */
    size_t stride; /* between the entries of G */
    Vec *factors; /* the geometric factors G, per batch as helmholtz_box or helmholtz_deformed takes
                     them */
    VecF *factors_single;
    const Vec *mass;   /* B, local */
    VecF *mass_single; /* NULL if all batches are boxes */

    /* The sum over all refreshes of the largest relative change: preconditioners watch it. */
    double drift;

    Vec *weighted_mass, *sampled[2 + TENSOR_ENTRIES], *scratch;
} Laplacian;

/* `weighting` may be NULL. These three are collective. */
Laplacian *laplacian_create(const Space *space, const LaplacianWeights *weighting);
Laplacian *laplacian_create_below(const Laplacian *fine, const Space *space);

/* Follows a change in the coefficients or the geometry. */
void laplacian_refresh(Laplacian *laplacian);

void laplacian_destroy(Laplacian *laplacian);

static inline bool laplacian_is_box(const Laplacian *laplacian, int batch)
{
    return laplacian->space->domain->kind[batch] == BATCH_BOX &&
           !laplacian->weighting.within_elements;
}

/* Factor G[d][d] at a point of a batch, with its quadrature weight. */
Vec laplacian_factor(const Laplacian *laplacian, int batch, int point, int direction);

/* The diagonal of A, assembled. The caller frees it. Collective. */
Vec *laplacian_diagonal(const Laplacian *laplacian);

#endif
