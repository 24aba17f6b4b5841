/* The arrays of a VTK XML file, in any of its encodings: text, base64 or raw, inline or appended,
 * plain or compressed with zlib. */
#ifndef LOBATTO_PRENEK_IMPORT_VTK_XML_H
#define LOBATTO_PRENEK_IMPORT_VTK_XML_H

#include "prenek/import/scanner.h"

typedef struct VtkFile VtkFile;

/* NULL on failure, which is reported through the scanner. Borrows the scanner. */
VtkFile *vtk_open(Scanner *scanner);
void vtk_close(VtkFile *file);

int vtk_piece_count(const VtkFile *file);

/* The values of the array `name`, or of the first if that is NULL, within the element `parent`
 * ("Points", "CellData") of a piece. NULL with a count of 0 if there is none. The caller frees it.
 */
double *vtk_array(const VtkFile *file, int piece, const char *parent, const char *name,
                  size_t *count);

/* The name of array number `index` among those of whole numbers on the cells of a piece, or NULL.
 */
const char *vtk_whole_cell_array(const VtkFile *file, int piece, int index);

#endif
