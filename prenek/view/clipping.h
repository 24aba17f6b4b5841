/* The commands that open a 3-D mesh to view: the clipping plane and transparency. Their context is
 * a Scene. */
#ifndef LOBATTO_PRENEK_VIEW_CLIPPING_H
#define LOBATTO_PRENEK_VIEW_CLIPPING_H

#include "gui/interpreter.h"

/* `clip slide` takes 1 to this. */
enum { CLIP_STOPS = 201 };

extern const Command clipping_commands[];

#endif
