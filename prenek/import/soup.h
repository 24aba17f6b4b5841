/* A mesh as other programs write it: nodes, and pieces of any shape that name them by number.
 * Readers fill one, and soup_to_cells() makes quadrangles or hexahedra of it. */
#ifndef LOBATTO_PRENEK_IMPORT_SOUP_H
#define LOBATTO_PRENEK_IMPORT_SOUP_H

#include "base/sort.h"
#include "base/text.h"
#include "prenek/cells.h"

typedef enum {
    SHAPE_POINT,
    SHAPE_LINE,
    SHAPE_TRIANGLE,
    SHAPE_QUADRANGLE,
    SHAPE_TETRAHEDRON,
    SHAPE_PRISM,
    SHAPE_HEXAHEDRON
} Shape;

/* One type of piece in one format. `layout` has a word for each node in the file's order: a digit
 * for a corner, two for the middle of the edge between those corners, and x for a node that we have
 * no use for. Corners run round the base, and then round the top. */
typedef struct {
    int code;
    Shape shape;
    const char *layout;
} PieceType;

typedef struct {
    const PieceType *type;
    size_t first; /* in Soup.references */
    int label;    /* among the names, or -1 */
} Piece;

enum { MAX_PERIODS = 16, MAX_PIECE_NODES = 27 };

typedef struct {
    const char *path;
    int node_count;
    Vector *nodes;     /* [node] */
    KeyedList numbers; /* the file's number of each node, and its index */
    int piece_count;
    Piece *pieces; /* [piece] */
    size_t reference_count;
    int *references; /* the nodes of all pieces */
    StringList names;
    int period_count;
    Affine periods[MAX_PERIODS];
    uint32_t *period_ends; /* [node] or NULL; bit 2 p: period p starts here, bit 2 p + 1: it ends */
    Phrase doubt;          /* about the end of the file */
} Soup;

void soup_clear(Soup *soup);

int shape_dim(Shape shape);
int piece_node_count(const PieceType *type);

/* `types` ends with a NULL layout. NULL if the code is not among them. */
const PieceType *piece_type(const PieceType *types, long code);

/* Add all nodes first. Where they have numbers of their own, then call soup_end_nodes(). */
void soup_add_node(Soup *soup, int64_t number, Vector position);
void soup_end_nodes(Soup *soup);

/* The index of the node with that number, or -1. */
int soup_node(const Soup *soup, int64_t number);

/* The index of a name, which is added if it is new. */
int soup_label(Soup *soup, const char *name);
void soup_add_piece(Soup *soup, const PieceType *type, const int *nodes, int label);

/* Records that a period takes one node to another. */
void soup_link(Soup *soup, const Affine *period, int from, int to);

/* Adds the pieces of the highest dimension to `cells`, with 1 plus their label as their group;
 * those of one dimension less name their faces. Says in `notes` what it had to change. */
bool soup_to_cells(const Soup *soup, Cells *cells, StringList *notes, Error *error);

#endif
