/* The list of layers beside the picture, and the forms that start from the plot as it is. */
#ifndef LOBATTO_POSTNEK_WINDOW_LAYERS_H
#define LOBATTO_POSTNEK_WINDOW_LAYERS_H

#include "postnek/window/state.h"

/* The list shows once a layer is held or hidden. */
void window_fill_layers(PostWindow *window);

/* `ask layer`, `ask slice`, `ask clip` and `ask film`. Their context is the PostWindow. */
const Command *layer_form_commands(void);

#endif
