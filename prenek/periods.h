/* Finding the motions that make faces periodic. */
#ifndef LOBATTO_PRENEK_PERIODS_H
#define LOBATTO_PRENEK_PERIODS_H

#include "prenek/links.h"

typedef struct {
    int count;
    FaceRef *items; /* [count] */
} FaceList;

void face_list_add(FaceList *list, FaceRef face);

/* The rigid motion that puts one face back to back with another and turns the least. False if the
 * faces differ in shape. */
bool period_between(const Cells *cells, FaceRef from, FaceRef to, Affine *period);

/* Gives one face a motion that the cells keep, or none. */
void period_set(Cells *cells, FaceRef face, const Affine *period);

/* Makes the faces periodic with others among them, or else with any unshared faces that fit.
 * The motion that turns the least is taken, and then the shortest. */
bool periods_find(Cells *cells, Links *links, const FaceList *faces, Error *error);

/* Ends the periodicity of the faces and of their partners. */
void periods_end(Cells *cells, Links *links, const FaceList *faces);

#endif
