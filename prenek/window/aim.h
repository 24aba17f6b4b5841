/* What the pointer aims at, and the words by which a command names it. */
#ifndef LOBATTO_PRENEK_WINDOW_AIM_H
#define LOBATTO_PRENEK_WINDOW_AIM_H

#include "prenek/view/pick.h"
#include "prenek/window/state.h"

/* The letter of Tool.aims for the next click, or 0; and what to pick for such a letter. */
char aim_next(const PreWindow *window);
Aim aim_of(char letter);

/* The point under the pointer. If latched, a corner within reach draws it more than the grid, and
 * with `far` the reach is longer. */
Vector aim_point(const PreWindow *window, bool latched, bool far);

/* Whether a click on a face takes all of its smooth surface. */
bool aim_takes_surface(const PreWindow *window, FaceRef face);

/* Words for what a click means, and for the faces that a click on `face` takes. The first is NULL
 * if the click meets nothing of the kind wanted. The caller frees them. */
char *aim_click_word(PreWindow *window, char aim);
char *aim_faces_word(const PreWindow *window, FaceRef face);

#endif
