/* The selected faces. They are kept as the word that chooses them, which is what goes into a
 * command and so into the journal. */
#ifndef LOBATTO_PRENEK_VIEW_SELECTION_H
#define LOBATTO_PRENEK_VIEW_SELECTION_H

#include "prenek/face_sets.h"
#include "prenek/view/hiding.h"

typedef struct {
    Editor *editor;       /* borrowed */
    Relief *relief;       /* borrowed */
    const Hiding *hiding; /* borrowed, and kept up to date first */
    int field;            /* that `rest` and the like refer to */
    bool single;          /* a click takes one face, and not its smooth surface */
    bool prompts; /* while the user has chosen none, faces that lack a condition are offered */

    char *word;   /* NULL if there are none */
    bool offered; /* they are such faces */
    FaceList faces;
    bool *flags; /* [cell][MAX_FACES], as from faces_flags() */
    Phrase summary;
    long changes; /* how often the user has chosen */

    Stamp stamp; /* this and the next are what the faces were found for */
    int settings;
} Selection;

Selection *selection_create(Editor *editor, Relief *relief, const Hiding *hiding);
void selection_destroy(Selection *selection);

/* Finds the faces again after an edit. A change of shape drops them. */
void selection_update(Selection *selection, int field);

/* The faces that a word stands for, as `select` takes it. */
bool selection_find(const Selection *selection, const char *word, FaceList *faces, Error *error);

bool selection_equals(const Selection *selection, const FaceList *faces);

void selection_clear(Selection *selection);
bool selection_set(Selection *selection, const char *word, Error *error);
bool selection_change(Selection *selection, FaceOperation operation, const char *word,
                      Error *error);

static inline bool selection_is_chosen(const Selection *selection)
{
    return selection->word && !selection->offered;
}

#endif
