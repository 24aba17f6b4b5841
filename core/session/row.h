/* The rows of curved sides and boundary conditions, which .rea and .re2 have in common: their
 * columns, and their letters and numbers to and from plain data. */
#ifndef LOBATTO_SESSION_ROW_H
#define LOBATTO_SESSION_ROW_H

#include "session/record.h"

/* Two integers, then ROW_NUMBERS reals. */
typedef struct {
    int first_width, second_width; /* the second may be 0 */
    int number_width;
} RowLayout;

RowLayout curve_layout(int element_count);
RowLayout boundary_layout(int element_count);

typedef struct {
    char flag;
    char letters[4];
    double numbers[ROW_NUMBERS];
} Row;

/* Reads the integers and the reals that follow `start` characters of the line. Returns what is
 * left of it, or NULL. The integers are 0 where they cannot be made out. */
const char *row_scan(const char *line, size_t start, RowLayout layout, int integers[2],
                     double numbers[ROW_NUMBERS]);

/* Writes the reals, then `suffix`, and ends the line. If the columns cannot hold them exactly, they
 * follow in full after a '!', where a Fortran format does not look. */
void row_print(FILE *stream, RowLayout layout, const double numbers[ROW_NUMBERS],
               const char *suffix);

/* `element` and `side` are the file's numbers. */
bool row_add_curve(Mesh *mesh, int element, int side, const Row *row, long line, Error *error);
Row row_from_curve(const Curve *curve, int *side);

/* With no values. */
Condition condition_of_letters(const ModelDescriptions *models, const char *letters, int field);
Condition row_to_condition(const Row *row, const ModelDescriptions *models, const Mesh *mesh,
                           int field, FaceRef face, FaceRef *partner);
Row row_from_condition(const Condition *condition, FaceRef partner);

#endif
