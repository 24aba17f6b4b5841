/* How the cells meet. Unlike mesh/topology.h this refuses nothing, since a mesh that is being
 * edited is often unsound: it marks the faults, for the user to see. */
#ifndef LOBATTO_PRENEK_LINKS_H
#define LOBATTO_PRENEK_LINKS_H

#include "prenek/cells.h"
#include "prenek/point_index.h"

typedef struct {
    FaceRef across;   /* the neighbour or the periodic partner; element -1 if there is none */
    bool shared;      /* it has the corners of another face */
    bool unconnected; /* it touches or enters another cell, but not corner to corner */
} Link;

typedef struct {
    const Cells *cells; /* borrowed */
    long shape_revision, period_revision;
    int vertex_count;
    int *vertices;            /* [cell][2^dim]; periodic images differ */
    Link (*faces)[MAX_FACES]; /* [cell][face] */
    PointIndex outer;         /* the centres of the faces not shared, by links_face_number() */

    float *quality; /* [cell]; this and the counts are from links_survey() */
    int bad_count, unconnected_count;
    int unpaired_count; /* periodic faces with no partner */
} Links;

Links *links_create(const Cells *cells);
void links_destroy(Links *links);

/* Catch up with the cells, if they have changed. The survey also looks for faults of shape. */
const Links *links_update(Links *links);
const Links *links_survey(Links *links);

static inline int links_face_number(FaceRef face)
{
    return MAX_FACES * face.element + face.face;
}

static inline FaceRef links_numbered_face(int number)
{
    return (FaceRef){number / MAX_FACES, number % MAX_FACES};
}

static inline const Link *links_at(const Links *links, FaceRef face)
{
    return &links->faces[face.element][face.face];
}

static inline bool quality_is_bad(double quality)
{
    return quality < 1e-6;
}

/* The motion onto its partner if the face is periodic and not shared, else NULL. */
const Affine *links_period(const Links *links, FaceRef face);

/* The other unshared face onto which `motion` takes this one, back to back; element -1 if none. */
FaceRef links_image(const Links *links, FaceRef face, const Affine *motion);

/* The corner of the cell across a face that meets `corner`, a corner of that face. */
int links_corner_across(const Links *links, FaceRef face, int corner);

/* A new array [cell][2^dim] of vertex numbers below vertex_count, alike for periodic images. */
int *links_periodic_vertices(const Links *links);

#endif
