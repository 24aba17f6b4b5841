/* One piece of a VTK file, be it a grid or polygonal data: its points, cells and groups. */
#ifndef LOBATTO_PRENEK_IMPORT_VTK_PART_H
#define LOBATTO_PRENEK_IMPORT_VTK_PART_H

#include "prenek/import/soup.h"
#include "prenek/import/vtk_xml.h"

typedef struct {
    size_t count;
    double *values; /* [count]; the caller frees it */
} VtkValues;

VtkValues vtk_values(const VtkFile *file, int piece, const char *parent, const char *name);

/* The bits of vtkGhostType. */
enum { VTK_DUPLICATE_CELL = 1, VTK_REFINED_CELL = 8, VTK_HIDDEN_CELL = 32, VTK_HIDDEN_POINT = 2 };

/* 0 beyond the end of the array. */
unsigned vtk_flags(const VtkValues *ghosts, size_t index);

typedef struct {
    int piece;
    VtkValues points;                    /* [point][3] */
    VtkValues ghost_points, ghost_cells; /* may be empty */
    const char *group_array;             /* the name of `groups`, or NULL if there are none */
    VtkValues groups;                    /* [cell] */
} VtkPart;

VtkPart vtk_part_read(const VtkFile *file, int piece);
void vtk_part_clear(VtkPart *part);

/* Fails unless the groups are given for that many cells. */
void vtk_part_check_count(Scanner *in, const VtkPart *part, size_t count);

/* The group of a cell of that dimension, named by its number; -1 if the part has no groups. */
int vtk_part_label(const VtkPart *part, size_t cell, int dim, Soup *soup);

/* Names the arrays that seem to hold groups, and are not used. */
void vtk_part_note_arrays(const VtkPart *part, const VtkFile *file, const char *path,
                          StringList *notes);

typedef struct {
    size_t count;
    int *starts; /* [count + 1], in `points` */
    int *points;
} VtkCells;

/* `list` is "Cells", "Polys" or the like. There are no cells after a failure. */
VtkCells vtk_cells_read(Scanner *in, const VtkFile *file, const VtkPart *part, const char *list);
void vtk_cells_clear(VtkCells *cells);

#endif
