/* Sets of a draft's faces: combining them, and measuring them. The links must be up to date. */
#ifndef LOBATTO_PRENEK_FACE_SETS_H
#define LOBATTO_PRENEK_FACE_SETS_H

#include "base/phrase.h"
#include "prenek/draft.h"

/* A new array [cell][MAX_FACES], true for the faces and for the other sides of shared ones. */
bool *faces_flags(const Draft *draft, const FaceList *faces);

typedef enum { FACES_PLUS, FACES_MINUS, FACES_WITHIN } FaceOperation;
void faces_combine(const Draft *draft, FaceList *faces, FaceOperation operation,
                   const FaceList *others);

/* "3:1,4:1". The caller frees it. */
char *faces_by_number(const FaceList *faces);

/* "24 faces, area 12.56637", or "8 sides, length 6.283185". A shared face counts once. */
Phrase faces_describe(const Draft *draft, const FaceList *faces);

#endif
