/* The window of pre. It turns clicks into commands and shows the draft; the rest is the editor's.
 */
#ifndef LOBATTO_PRENEK_WINDOW_WINDOW_H
#define LOBATTO_PRENEK_WINDOW_WINDOW_H

#include "prenek/window/state.h"

/* Comes before editor_create(), so that the window's `quit` and `exit` take precedence. */
PreWindow *window_create(Interpreter *interpreter);
void window_destroy(PreWindow *window);

/* Opens the window and returns when the user leaves. */
bool window_run(PreWindow *window, Scene *scene, Runner *runner, Error *error);

#endif
