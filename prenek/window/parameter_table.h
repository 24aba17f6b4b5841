/* The picture of the first step: the equations in words, and the parameters that matter to them. */
#ifndef LOBATTO_PRENEK_WINDOW_PARAMETER_TABLE_H
#define LOBATTO_PRENEK_WINDOW_PARAMETER_TABLE_H

#include "prenek/window/state.h"

void parameter_table_paint(const PreWindow *window, cairo_t *cairo, double width, double height);
void parameter_table_overlay(const PreWindow *window, cairo_t *cairo);
void parameter_table_click(PreWindow *window);

#endif
