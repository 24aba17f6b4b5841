/* The readers of other programs' meshes. Each reports a failure through the scanner. */
#ifndef LOBATTO_PRENEK_IMPORT_FORMATS_H
#define LOBATTO_PRENEK_IMPORT_FORMATS_H

#include "prenek/import/scanner.h"
#include "prenek/import/soup.h"

void gmsh_read(Scanner *scanner, Soup *soup);
void universal_read(Scanner *scanner, Soup *soup);
void plot3d_read(Scanner *scanner, Soup *soup);
void vtu_read(Scanner *scanner, Soup *soup);

/* The type that has this number in VTK, or NULL. */
const PieceType *vtk_piece_type(long code);

/* Adds the cells of a .vtp as boundary pieces, named after the file. Returns how many lie on the
 * soup's nodes; the others are strays of their group, unless there are only such. */
int vtp_read(Scanner *scanner, Soup *soup);

/* Ends a list of nodes that have numbers. */
void scan_end_nodes(Scanner *scanner, Soup *soup);

/* Reads the numbers of a piece's nodes, each of `size` bytes if binary, into nodes[]. */
void scan_piece_nodes(Scanner *scanner, const Soup *soup, const PieceType *type, int size,
                      int nodes[MAX_PIECE_NODES]);

#endif
