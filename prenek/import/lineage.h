/* How the cells of an import stem from the elements of its file. A facet is a side of such an
 * element; where the elements are split, several faces of cells make up one. */
#ifndef LOBATTO_PRENEK_IMPORT_LINEAGE_H
#define LOBATTO_PRENEK_IMPORT_LINEAGE_H

#include "prenek/links.h"

typedef struct {
    /* [corner]: the file's node that is there, or else that lies that way from the origin; -1 for
     * the far corners of a simplex's part. */
    int node[MAX_CORNERS];
    int origin;            /* the corner that a part shares with its element */
    int entity[MAX_FACES]; /* as in a Piece */
} Descent;

typedef struct {
    int dim;
    int first, count; /* of the cells */
    bool split;
    Descent *cells; /* [cell - first]; free it at the end */
} Lineage;

/* For the cells from `first` on, if they were read as they are. */
Lineage lineage_of_vertices(const Links *links, int first);

static inline Descent *lineage_at(const Lineage *lineage, int cell)
{
    return &lineage->cells[cell - lineage->first];
}

/* The nodes of the facet that a face lies on, in the order of face_node(). Returns how many, or 0
 * for a face inside an element. */
int lineage_facet(const Lineage *lineage, FaceRef face, int nodes[4]);

#endif
