/* A sparse matrix on nodes, for up to four components at once. They have the same couplings, and
 * differ in their diagonals alone:
 *
 *     (A x)_i = excess_i x_i + the sum over j of a_ij (x_j - x_i).
 *
 * In this form a constant is treated exactly, although the couplings are in single precision. A
 * rank holds its own part of the matrix, so that A takes continuous vectors to local ones. */
#ifndef LOBATTO_LINEAR_LOW_ORDER_NODE_MATRIX_H
#define LOBATTO_LINEAR_LOW_ORDER_NODE_MATRIX_H

#include <stddef.h>

/* A value for each component. */
typedef double Quad __attribute__((vector_size(4 * sizeof(double))));

typedef struct {
    int column;
    float value;
} Coupling;

/* The pattern is symmetric. A row has the columns before its diagonal first. */
typedef struct {
    int count;
    size_t *first;       /* [row + 1] into the couplings */
    int *lower_count;    /* [row] */
    Coupling *couplings; /* a_ij */
    float *mirrors;      /* a_ji in the same places; only the set-up needs them */
    Quad *excess;        /* [row] */
} NodeMatrix;

void node_matrix_destroy(NodeMatrix *matrix);

/* Makes a matrix row by row, adding up what falls in one place. */
typedef struct RowBuilder RowBuilder;

/* `room` is for all the couplings. */
RowBuilder *row_builder_create(int count, size_t room);

/* A coupling of the present row; one with itself is dropped, and one with column -1 is with a node
 * whose value is 0. */
void row_builder_add(RowBuilder *builder, int column, float value, float mirror);
void row_builder_end_row(RowBuilder *builder, Quad excess);

/* Releases the builder. */
NodeMatrix row_builder_finish(RowBuilder *builder);

/* P' A P, where P gives node i the value of node groups[i] of `count`. It may be a renumbering. */
NodeMatrix node_matrix_merge(const NodeMatrix *matrix, const int *groups, int count);

/* Returns places[node] in an order in which a node comes after those from which it is convected, as
 * far as eddies allow. The caller frees it. */
int *node_matrix_order_downstream(const NodeMatrix *matrix);

/* out = b - A x. */
void node_matrix_residual(const NodeMatrix *matrix, const Quad *b, const Quad *x, Quad *out);

#endif
