/* A whole dump in one process's memory, for the tools that convert and compare dumps. */
#ifndef LOBATTO_RESULTS_FIELD_VALUES_H
#define LOBATTO_RESULTS_FIELD_VALUES_H

#include <stdio.h>

#include "results/field_file.h"

typedef struct {
    FieldHeader header;
    double *values; /* [quantity][component][element][node] */
} FieldValues;

/* Interpolates each element's polynomials to `norder` Gauss-Lobatto points per direction; 0 keeps
 * the file's number. Raw pressure is brought to those points too. */
FieldValues *field_values_read(const FieldFile *file, int norder, Error *error);
void field_values_destroy(FieldValues *dump);

/* [node], followed by the later elements, and then by the later components. */
double *field_values_at(const FieldValues *dump, int quantity, int component, int element);

/* The writers take the precision from header.word_size. `path` is replaced atomically. */
bool field_values_write_std(const FieldValues *dump, const char *path, Error *error);

/* The old binary layout has 4-byte values only. */
bool field_values_write_old(const FieldValues *dump, const char *path, Error *error);

/* Adds the dump to a text file, with 7 digits, or 17 if the word size is 8. */
void field_values_print(const FieldValues *dump, FILE *stream);

#endif
