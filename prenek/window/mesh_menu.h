/* The forms that make and change whole blocks of elements. */
#ifndef LOBATTO_PRENEK_WINDOW_MESH_MENU_H
#define LOBATTO_PRENEK_WINDOW_MESH_MENU_H

#include "gui/shell/shell.h"

extern const MenuItem mesh_menu[];

#endif
