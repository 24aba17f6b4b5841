/* The menu of post's curves, averages and differences. */
#ifndef LOBATTO_POSTNEK_WINDOW_CURVE_MENUS_H
#define LOBATTO_POSTNEK_WINDOW_CURVE_MENUS_H

#include "gui/shell/shell.h"

extern const MenuItem curve_menu[];

#endif
