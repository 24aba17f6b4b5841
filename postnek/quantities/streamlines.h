/* Streamlines of a snapshot's velocity. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_STREAMLINES_H
#define LOBATTO_POSTNEK_QUANTITIES_STREAMLINES_H

#include "gui/view.h"
#include "postnek/data/snapshot.h"

enum { COLOUR_BY_VALUE = -1, STREAMLINE_COLOURS = 16, MOST_STREAMLINE_STEPS = 1000000 };

/* The manual's X, Y, Z, DT, NSTEPS, IO and ICOLOR. */
typedef struct {
    Vector start;
    double interval; /* of time between marks; 0 for a plain line; negative to go upstream */
    int steps;       /* at most; negative, with no interval, to go upstream; 0 for both ways */
    int refinement;  /* divides the integration's steps */
    int colour;      /* from 0 to 15, or COLOUR_BY_VALUE */
} Seed;

typedef struct {
    Vector x;
    int element;
    double r[3];
    bool joined;   /* to the point before it */
    bool upstream; /* of that point */
    bool marked;   /* it ends an interval */
    int colour;
} PathPoint;

/* Starts zeroed. */
typedef struct {
    size_t count;
    PathPoint *points; /* [count] */
} Paths;

/* Lines keep to this plane, following the velocity's part along it. A zero normal frees them. */
typedef struct {
    Vector point, normal;
} Sheet;

void paths_trace(Paths *paths, Snapshot *snapshot, const Sheet *sheet, const Seed *seed);

/* Fills a view that looks straight at the sheet, or at a 2-D mesh, with lines about `spacing` apart
 * on the page. */
void paths_fill_view(Paths *paths, Snapshot *snapshot, const Sheet *sheet, const View *view,
                     double spacing);

/* Lines through a lattice of points in a box. */
void paths_fill_box(Paths *paths, Snapshot *snapshot, const double low[3], const double high[3]);
void paths_clear(Paths *paths);

#endif
