/* The picture of the first step: the parameters by group, and the dimensionless numbers. */
#ifndef LOBATTO_PRENEK_WINDOW_PARAMETER_TABLE_H
#define LOBATTO_PRENEK_WINDOW_PARAMETER_TABLE_H

#include "gui/shell/shell.h"
#include "prenek/commands/editor.h"

typedef struct ParameterTable ParameterTable;

/* It follows the editor's draft by itself. */
ParameterTable *parameter_table_create(const Editor *editor);
void parameter_table_destroy(ParameterTable *table);

void parameter_table_paint(ParameterTable *table, cairo_t *cairo, double width, double height);
void parameter_table_overlay(const ParameterTable *table, cairo_t *cairo, const Pointer *pointer);

/* Scrolls by the wheel or a drag, and opens the form of a row that is clicked. */
void parameter_table_point(ParameterTable *table, Shell *shell, const Pointer *pointer);

/* `where` is up, down, top, a row, or a word of a heading; that comes to the top. */
bool parameter_table_scroll(ParameterTable *table, const char *where, Error *error);

#endif
