/* VTK's XML unstructured grids (.vtu), compressed, and their series in time (.pvd). */
#ifndef LOBATTO_RESULTS_VTK_H
#define LOBATTO_RESULTS_VTK_H

#include "base/error.h"

typedef struct {
    const char *name;
    int components; /* 1 or 3 */
} VtkArray;

enum { VTK_POSITIONS = -1 }; /* in place of an array's number */

typedef struct {
    int dim, n, element_count;
    double time;
    /* One Lagrange cell per element, on evenly spaced points; otherwise the (n - 1)^dim linear
     * cells between its nodes. Elements share no points. */
    bool lagrange;
    int array_count;
    const VtkArray *arrays; /* [array_count] */
    /* Gives values[n^dim] at the Gauss-Lobatto nodes. Positions have 3 components in 2-D too. */
    void (*fill)(void *context, int array, int component, int element, double *values);
    void *context;
} VtkGrid;

/* Both replace `path` atomically. */
bool vtk_write_grid(const char *path, const VtkGrid *grid, Error *error);

/* files[count] are named as seen from the folder of `path`. */
bool vtk_write_series(const char *path, int count, char *const *files, const double *times,
                      Error *error);

#endif
