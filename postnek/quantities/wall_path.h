/* Paths along the walls of a 2-D mesh, and along their cut by a plane in 3-D. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_WALL_PATH_H
#define LOBATTO_POSTNEK_QUANTITIES_WALL_PATH_H

#include "postnek/data/snapshot.h"

typedef struct {
    FaceRef face;
    double r[3];
    Vector x;
} WallPoint;

/* Where it passes from one face to the next, it has a point on each. */
typedef struct {
    int count;
    WallPoint *points; /* [count]; a closed piece ends where it began */
    bool closed;
} WallPiece;

/* Set the first three, and zero the rest. */
typedef struct {
    const Snapshot *snapshot;
    Vector normal; /* of the plane normal . x = level; z in 2-D */
    double level;
    Vector across[2]; /* axes in the plane, right-handed with the normal: x and y if they can be */
    int count;
    WallPiece *pieces; /* [count] */
} WallPath;

/* Each piece has the mesh on its left, seen from where the normal points. Open pieces come first.
 * They are in the order of their starts along the first axis, and a closed one starts at its lowest
 * corner along that. */
void wall_path_trace(WallPath *path, const FaceRef *faces, int count);
void wall_path_clear(WallPath *path);

/* The point of the wall at a part of the way from points[0] to points[1], which follow each other.
 */
WallPoint wall_path_between(const WallPath *path, const WallPoint *points, double part);

/* The arc length between two such points. */
double wall_path_step(const WallPath *path, const WallPoint *points);

void wall_piece_reverse(WallPiece *piece);

/* Gives the piece a point where `cost` is least, and returns its number. A closed piece is turned
 * to begin there. */
typedef double WallCost(const void *context, Vector x);
int wall_piece_mark(const WallPath *path, WallPiece *piece, WallCost *cost, const void *context);

/* The centre of a circle or of an arc; else the centroid of what a closed piece encloses, or the
 * point midway between the ends of an open one. */
Vector wall_piece_centre(const WallPath *path, const WallPiece *piece);

/* The angle, anticlockwise in radians, between two points as seen from a centre. */
double wall_path_turn(const WallPath *path, Vector centre, Vector from, Vector to);

#endif
