/* The words by which a command names what was clicked. They go by position where they can, so that
 * a journal still holds after the mesh in it is refined. The caller frees them. */
#ifndef LOBATTO_PRENEK_VIEW_FACE_WORDS_H
#define LOBATTO_PRENEK_VIEW_FACE_WORDS_H

#include "prenek/commands/editor.h"
#include "prenek/skin.h"

/* With the digits that tell apart points `resolution` from each other. */
char *word_for_point(const char *prefix, Vector point, int dim, double resolution);

/* Names a place in a cell by a point a little inside from it, so that the word means that cell. */
char *word_for_place(const Cell *cell, Vector at, int dim);

char *word_for_face(Editor *editor, FaceRef face);

/* The smooth surface that holds an item of the skin. */
char *word_for_surface(const Skin *skin, int item);

#endif
