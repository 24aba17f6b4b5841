/* The window's fonts, colours and margins. */
#ifndef LOBATTO_GUI_SHELL_LOOK_H
#define LOBATTO_GUI_SHELL_LOOK_H

#include <stddef.h>

/* X resources, ending with NULL. */
extern const char *const shell_look[];

#endif
