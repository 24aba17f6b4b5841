/* What the parts of the library's reader of results share. */
#ifndef LOBATTO_POSTNEK_API_RESULTS_H
#define LOBATTO_POSTNEK_API_RESULTS_H

#include "api/call.h"
#include "postnek/quantities/records.h"
#include "prenek/api/mesh_arrays.h"

struct LobattoResults {
    ApiState state;
    Dataset *dataset;  /* NULL until one is open; it always has a snapshot */
    Session *captured; /* the dataset's `session` if it comes from a simulation, or NULL */
    char *notes;       /* may be NULL */

    /* What callers borrow. */
    LobattoContents contents;
    StringList columns;
    double *times;
    MeshArrays mesh;
    double *on_boundary;
    Records records;
    LobattoHistory history;
};

/* The bodies of public functions: of those that open results, and of those that need some. */
#define RESULTS_OPEN_RETURN(results, work)                                                         \
    API_RETURN((results) ? &(results)->state : NULL,                                               \
               results_forget_notes(results) && results_take_notes(results, (work)))
#define RESULTS_RETURN(results, work)                                                              \
    RESULTS_OPEN_RETURN(results, results_are_open(results) && (work))

/* For those macros. The second returns `ok`. */
bool results_forget_notes(LobattoResults *results);
bool results_take_notes(LobattoResults *results, bool ok);
bool results_are_open(LobattoResults *results);

/* Takes over both, in place of what was open. */
void results_adopt(LobattoResults *results, Dataset *dataset, Session *captured);

/* Fills `mesh`, if that is still to do. */
bool results_find_mesh(LobattoResults *results);

#endif
