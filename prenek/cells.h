/* The mesh being edited: a list of cells that records each change, so that it can be taken back. */
#ifndef LOBATTO_PRENEK_CELLS_H
#define LOBATTO_PRENEK_CELLS_H

#include "base/memory.h"
#include "prenek/cell_tree.h"

/* Beyond this a slip of the finger is likelier than a wish, and memory would run out. */
enum { MAX_CELLS = 20000000, PATCH_CACHE_SIZE = 256 };

/* The other version of each cell that a change touched. A change that begins by removing cells only
 * moves them behind the rest, and keeps their places. */
typedef struct {
    int other_count;
    bool reshaped; /* more than labels changed */
    int size;
    int *indices; /* [size] */
    Cell *cells;  /* [size] */
    bool undone;
    int gap_count, count_with_gaps;
    int *gaps; /* [gap], rising */
} CellChange;

typedef struct {
    int count;
    Cell *items;                          /* [cell]; for reading: the functions below change it */
    long shape_revision, period_revision; /* rise with each change that may be of that kind */
    int limit; /* on the count, in a copy that is only tried; otherwise 0 */

    int used;       /* the slots of `items` that have ever held a cell */
    long *recorded; /* [slot]: the number of the last change that saved it */
    long change_number;
    CellChange change;
    CellTree *tree;
    size_t kept_count;
    void **kept; /* [kept_count] */
    const Patch *recent[PATCH_CACHE_SIZE];
} Cells;

Cells *cells_create(void);
void cells_destroy(Cells *cells);

/* Pointers into `items` do not survive cells_add(). */
void cells_add(Cells *cells, const Cell *cell);
Cell *cells_edit(Cells *cells, int index);

/* For a change that leaves the shape as it is. */
Cell *cells_relabel(Cells *cells, int index);
void cells_label(Cells *cells, FaceRef face, const Patch *patch);
void cells_set_group(Cells *cells, int index, int group);

/* Moves *index on to the first cell that may be wanted; false if there is none. Use it as in
 *   for (int k = 0; cells_seek(cells, &wanted, &k); k++) */
bool cells_seek(const Cells *cells, const Wanted *wanted, int *index);

/* Drops those with unwanted[cell], or all if it is NULL, keeping the order of the rest. */
void cells_remove(Cells *cells, const bool *unwanted);

/* Refuses a mesh of `count` cells if that is beyond MAX_CELLS, or the machine's memory. */
bool cells_check_count(double count, Error *error);

/* The same for these cells. Beyond their `limit` it fails with STATUS_OK. */
bool cells_check_growth(const Cells *cells, double count, Error *error);

/* Copies that last as long as `cells`. The last three accept NULL. */
const void *cells_keep(Cells *cells, const void *value, size_t size);
const Condition *cells_keep_condition(Cells *cells, const Condition *condition);
const char *cells_keep_text(Cells *cells, const char *text);
const Patch *cells_keep_patch(Cells *cells, const Patch *patch);
const Patch *cells_named_patch(Cells *cells, const char *name);

/* Hands over the record of all that has changed since the last call. */
CellChange cells_take_change(Cells *cells);

/* Takes back the latest change, which then holds what a second call needs to make it again. */
void cells_swap(Cells *cells, CellChange *change);
void cell_change_clear(CellChange *change);

/* The corners of the box round the corners of all cells, of which there must be one. */
void cells_bounds(const Cells *cells, Vector *low, Vector *high);

#endif
