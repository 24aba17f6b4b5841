/* A vector of unknowns, or of residuals, that is made of several fields and of any number of
 * scalars: [block][component][batch][point], then [scalar].
 *
 * Each rank holds its own elements of the fields, and all of the scalars. The parts lie end to end
 * in one array, which is all that a Krylov method sees. */
#ifndef LOBATTO_LINEAR_BLOCK_VECTOR_H
#define LOBATTO_LINEAR_BLOCK_VECTOR_H

#include "sem/restriction.h"

typedef struct {
    const Restriction *restriction; /* borrowed, as is the next */
    const Vec *mass;                /* local */
    double volume;
    int components, points; /* the second per element */
    size_t first, size;     /* where it begins, and the length of a component */
} FieldBlock;

/* Begin with (BlockLayout){.comm = comm}. */
typedef struct {
    const Comm *comm;
    int block_count, scalar_count;
    FieldBlock *blocks; /* [block] */
    size_t field_size;  /* of all blocks */
    size_t size;        /* with the scalars, and zeros to fill their last Vec */
} BlockLayout;

/* Sets the block's `first` and `size`. */
void block_layout_add_field(BlockLayout *layout, FieldBlock block);
void block_layout_add_scalars(BlockLayout *layout, int count);

/* Leaves it empty. */
void block_layout_clear(BlockLayout *layout);

/* A handle, which is passed by value. */
typedef struct {
    const BlockLayout *layout; /* borrowed */
    Vec *values;               /* [layout->size] */
    double *scalars;           /* [scalar], within the values */
} BlockVector;

/* Zeroed. */
BlockVector block_vector_create(const BlockLayout *layout);
void block_vector_destroy(BlockVector vector);

/* Of an array that stays the caller's. */
BlockVector block_vector_view(const BlockLayout *layout, const Vec *values);

/* One component of a block, as a whole field. */
static inline Vec *block_vector_field(BlockVector vector, int block, int component)
{
    const FieldBlock *part = &vector.layout->blocks[block];
    return vector.values + part->first + component * part->size;
}

/* parts[MAX_COMPONENTS]: each component of a block from a batch on, and then the first again. */
void block_vector_parts(BlockVector vector, int block, int batch, Vec **parts);

void block_vector_zero(BlockVector vector);
void block_vector_copy(BlockVector from, BlockVector to);

/* out = x + factor y; out may be either of them. */
void block_vector_add(BlockVector x, double factor, BlockVector y, BlockVector out);

/* For each block: the root mean square of a continuous x, and the norm of an assembled residual.
 * Collective. */
void block_vector_sizes(BlockVector x, double *sizes);
void block_vector_norms(BlockVector residual, double *norms);

/* Checks that the blocks tile the array, that the scalars are alike on all ranks, and that only
 * zeros follow them. Collective. */
bool block_vector_is_valid(BlockVector vector);

#endif
