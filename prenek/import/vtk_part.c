#include "prenek/import/vtk_part.h"

#include <limits.h>
#include <string.h>

/* What programs call the array that numbers regions and boundaries. */
static const char *const group_arrays[] = {"ModelFaceID",   "gmsh:physical", "CellEntityIds",
                                           "ModelRegionID", "BoundaryID",    "MaterialID"};

VtkValues vtk_values(const VtkFile *file, int piece, const char *parent, const char *name)
{
    VtkValues array = {0};
    array.values = vtk_array(file, piece, parent, name, &array.count);
    return array;
}

unsigned vtk_flags(const VtkValues *ghosts, size_t index)
{
    const double flags = index < ghosts->count ? ghosts->values[index] : 0;
    return flags > 0 && flags < 256 ? (unsigned)flags : 0;
}

VtkPart vtk_part_read(const VtkFile *file, int piece)
{
    VtkPart part = {.piece = piece, .points = vtk_values(file, piece, "Points", NULL)};
    part.ghost_points = vtk_values(file, piece, "PointData", "vtkGhostType");
    part.ghost_cells = vtk_values(file, piece, "CellData", "vtkGhostType");
    if (!part.ghost_cells.values) { /* as before VTK 6.3 */
        part.ghost_cells = vtk_values(file, piece, "CellData", "vtkGhostLevels");
        for (size_t k = 0; k < part.ghost_cells.count; k++)
            part.ghost_cells.values[k] = part.ghost_cells.values[k] > 0 ? VTK_DUPLICATE_CELL : 0;
    }
    for (int k = 0; k < COUNT_OF(group_arrays) && !part.groups.values; k++) {
        part.groups = vtk_values(file, piece, "CellData", group_arrays[k]);
        part.group_array = part.groups.values ? group_arrays[k] : NULL;
    }
    return part;
}

void vtk_part_clear(VtkPart *part)
{
    free(part->points.values);
    free(part->ghost_points.values);
    free(part->ghost_cells.values);
    free(part->groups.values);
}

void vtk_part_check_count(Scanner *in, const VtkPart *part, size_t count)
{
    if (part->group_array && part->groups.count != count)
        scanner_fail(in, "the array %s has %zu values for %zu cells; write the file again",
                     part->group_array, part->groups.count, count);
}

int vtk_part_label(const VtkPart *part, size_t cell, int dim, Soup *soup)
{
    if (cell >= part->groups.count)
        return -1;
    char number[32];
    snprintf(number, sizeof number, "%.10g", part->groups.values[cell]);
    const int label = soup_label(soup, dim, number);
    soup->groups[label].implied =
        part->groups.values[cell] <= 0; /* what is in no group has these */
    return label;
}

/* Several cells share a value, which rules out the cells' own numbers; and not all do. */
static bool divides_cells(const VtkValues *array)
{
    NameTable seen = {0};
    for (size_t k = 0; k < array->count; k++)
        if (k == 0 || array->values[k] != array->values[k - 1])
            name_table_number(&seen, phrase_format("%.10g", array->values[k]).text);
    const size_t distinct = (size_t)seen.count;
    name_table_clear(&seen);
    return distinct > 1 && distinct < array->count;
}

void vtk_part_note_arrays(const VtkPart *part, const VtkFile *file, const char *path,
                          StringList *notes)
{
    enum { MOST_ARRAYS = 64 };
    const char *name = NULL;
    for (int k = 0; k < MOST_ARRAYS && (name = vtk_whole_cell_array(file, part->piece, k)); k++) {
        bool known = false;
        for (int i = 0; i < COUNT_OF(group_arrays); i++)
            known |= text_equal(name, group_arrays[i]);
        if (text_starts_with(name, "vtk") || text_starts_with(name, "Global") ||
            (part->group_array && (!known || text_equal(name, part->group_array))))
            continue;
        const VtkValues array = vtk_values(file, part->piece, "CellData", name);
        if (divides_cells(&array))
            notes_add(notes,
                      "Warning: the cell array '%s' of %s is not used; if it numbers the regions "
                      "or boundaries, %s %s",
                      name, path, known ? "remove the array" : "rename it",
                      known ? part->group_array : "MaterialID");
        free(array.values);
    }
}

VtkCells vtk_cells_read(Scanner *in, const VtkFile *file, const VtkPart *part, const char *list)
{
    const VtkValues ends = vtk_values(file, part->piece, list, "offsets");
    const VtkValues points = vtk_values(file, part->piece, list, "connectivity");
    const size_t point_count = part->points.count / 3;
    VtkCells cells = {ends.count, NEW_ARRAY(int, ends.count + 1), NEW_ARRAY(int, points.count)};
    bool sound = points.count < INT_MAX && point_count < INT_MAX;
    for (size_t k = 0; sound && k < ends.count; k++) {
        sound = ends.values[k] >= cells.starts[k] && ends.values[k] <= (double)points.count;
        cells.starts[k + 1] = sound ? (int)ends.values[k] : 0;
    }
    sound = sound && (size_t)cells.starts[ends.count] == points.count;
    for (size_t k = 0; sound && k < points.count; k++) {
        sound = points.values[k] >= 0 && points.values[k] < (double)point_count;
        cells.points[k] = sound ? (int)points.values[k] : 0;
    }
    if (!sound)
        scanner_fail(in, "the %s do not fit their offsets or the points; write the file again",
                     list);
    cells.count = in->failed ? 0 : cells.count;
    free(ends.values);
    free(points.values);
    return cells;
}

void vtk_cells_clear(VtkCells *cells)
{
    free(cells->starts);
    free(cells->points);
}
