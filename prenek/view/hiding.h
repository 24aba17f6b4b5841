/* Which faces and regions the user has hidden. */
#ifndef LOBATTO_PRENEK_VIEW_HIDING_H
#define LOBATTO_PRENEK_VIEW_HIDING_H

#include "prenek/view/relief.h"

typedef enum { HIDE, UNHIDE, ISOLATE } Concealment;

typedef struct {
    Concealment what;
    char *word;
    int field;
} HidingStep;

typedef struct {
    Editor *editor; /* borrowed */
    bool *cells;    /* [cell] */
    bool *faces;    /* [cell][MAX_FACES], alike on both sides of a shared face */
    bool any_cell, any_face;

    int step_count;
    HidingStep *steps; /* [step]: the commands so far, to be applied again to an edited mesh */
    Stamp stamp;
} Hiding;

Hiding *hiding_create(Editor *editor);
void hiding_destroy(Hiding *hiding);

/* Catches up with the draft. */
void hiding_update(Hiding *hiding);

/* "region:NAME" acts on the region's cells, and any other word on faces. */
bool hiding_apply(Hiding *hiding, Concealment what, const char *word, int field, Error *error);

/* For a copy of the draft: hides what `other` does, if the cells are as many. */
void hiding_copy(Hiding *hiding, const Hiding *other);

/* Shows everything. */
void hiding_clear(Hiding *hiding);

/* True if the face is hidden itself, or along with the cells on its sides. */
bool hiding_hides(const Hiding *hiding, FaceRef face);

#endif
