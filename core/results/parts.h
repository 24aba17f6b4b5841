/* The solution as a list of scalar fields, in the order of a field file. */
#ifndef LOBATTO_RESULTS_PARTS_H
#define LOBATTO_RESULTS_PARTS_H

#include "results/field_file.h"
#include "solve/simulation.h"

typedef struct {
    char name[FIELD_NAME_SIZE +
              1];             /* as in a history's columns: "ux", "pressure", "temp" or "ps3" */
    int quantity, component;  /* where a file keeps it */
    const NamedField *source; /* borrowed; NULL for what is no field of the simulation */
    bool velocity;            /* a component of it, be that the swirl which is stored as a scalar */
    const Space *space;       /* beyond whose elements it is 0 */
} Part;

enum { MAX_PARTS = MAX_TRANSPORTS + MAX_COMPONENTS };

typedef struct {
    int count;
    Part items[MAX_PARTS];
} Parts;

/* Those that the session declares. */
Parts parts_of(const Simulation *simulation);

/* With the fields that user routines hold, which only dumps and restarts have. */
Parts parts_stored(const Simulation *simulation);

bool part_is_chosen(const Part *part, const FieldChoice *choice);

/* Its present values, and the points in an element at which they are given. */
Vec *part_values(const Part *part);
const Rule *part_rule(const Part *part);

/* Its values at the nodes of its space. The pressure's are put in `scratch`, a field. */
const Vec *part_at_nodes(const Simulation *simulation, const Part *part, Vec *scratch);

#endif
