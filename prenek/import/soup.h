/* A mesh as other programs write it: nodes, and pieces of any shape that name them by number.
 * Readers fill one; soup_cells.h makes quadrangles or hexahedra of it. */
#ifndef LOBATTO_PRENEK_IMPORT_SOUP_H
#define LOBATTO_PRENEK_IMPORT_SOUP_H

#include "base/sort.h"
#include "base/text.h"
#include "prenek/cells.h"
#include "prenek/import/name_table.h"
#include "prenek/import/notes.h"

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

/* One that is in several groups is listed for each. */
typedef struct {
    const PieceType *type;
    size_t first; /* in Soup.references */
    int label;    /* its group, or -1 */
    int entity;   /* the drawing's curve, surface or volume that it is in; 0 if unknown */
    bool ghost;   /* it belongs to another part of a partitioned mesh */
    bool dropped; /* it repeats another, or is a ghost */
} Piece;

/* The counts are of what the group lists besides its pieces. */
typedef struct {
    char *name;
    bool implied; /* the user did not make it, so nobody misses it */
    int nodes;
    int strays; /* members that are not in the mesh */
} Group;

/* Says that the nodes of one curve or surface are copies of those of another. */
typedef struct {
    int dim, master, copy; /* of the two entities */
    bool has_motion;
    Affine motion;
    int count;
    int (*pairs)[2]; /* [count]: a node and its copy; -1 for one that the file lacks */
} PeriodicLink;

typedef struct {
    char name[32]; /* empty if the file declares none */
    double metres;
} LengthUnit;

enum { MAX_PIECE_NODES = 27, ANY_DIM = -1 };

typedef struct {
    const char *path;
    StringList *notes; /* borrowed */
    int dim;           /* the highest among the pieces */
    int node_count;
    Vector *nodes;     /* [node] */
    KeyedList numbers; /* the file's number of each node, and its index */
    int piece_count;
    Piece *pieces; /* [piece] */
    size_t reference_count;
    int *references; /* the nodes of all pieces */
    int group_count;
    Group *groups;                      /* [label] */
    NameTable given_names, clean_names; /* each with its dimension */
    int link_count;
    PeriodicLink *links; /* [link] */
    LengthUnit unit;
} Soup;

void soup_clear(Soup *soup);

int shape_dim(Shape shape);
int piece_node_count(const PieceType *type);

static inline int piece_dim(const Piece *piece)
{
    return shape_dim(piece->type->shape);
}

/* Returns how many corners it has. */
int piece_corners(const Soup *soup, const Piece *piece, int corners[MAX_CORNERS]);

/* Puts a few nodes in rising order, which makes a key of them. */
void sort_nodes(int *nodes, int count);

/* `types` ends with a NULL layout. NULL if the code is not among them. */
const PieceType *piece_type(const PieceType *types, long code);

/* Add all nodes first. Where they have numbers of their own, then call soup_end_nodes(), which
 * returns a number that is given to two places, or -1. */
void soup_add_node(Soup *soup, int64_t number, Vector position);
int64_t soup_end_nodes(Soup *soup);

/* The index of the node with that number, or -1. */
int soup_node(const Soup *soup, int64_t number);

/* Makes one node of all those at exactly the same place. The nodes have no numbers. */
void soup_weld(Soup *soup);

/* The group of that dimension and name, which is added if it is new. Names lose their outer blanks
 * and control characters; if two then agree, the second gets a suffix, with a warning. */
int soup_label(Soup *soup, int dim, const char *name);

/* The result lasts until the next piece is added. */
Piece *soup_add_piece(Soup *soup, const PieceType *type, const int *nodes, int label);

/* Puts a piece in one more group. */
void soup_join_group(Soup *soup, int piece, int label);

#endif
