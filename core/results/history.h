/* NAME.his: the solution at chosen points, and its integrals over surfaces, step by step. */
#ifndef LOBATTO_RESULTS_HISTORY_H
#define LOBATTO_RESULTS_HISTORY_H

#include "base/checkpoint.h"
#include "solve/simulation.h"

typedef struct History History;

/* Finds the points, and touches no file. All calls are collective. */
History *history_create(Simulation *simulation, Error *error);
void history_destroy(History *history);

/* Adds the present state. The first call replaces the file. */
bool history_record(History *history, Error *error);

/* Takes the present values, and writes nothing. */
void history_measure(History *history);

/* Calls `visit` for each column of the values that were taken last, if any. Not collective. */
void history_visit(const History *history,
                   void (*visit)(void *context, bool integral, const char *name, double value),
                   void *context);

/* Writes or reads how far the file has got. */
void history_checkpoint(History *history, Checkpoint *checkpoint);

/* Closes the files. A later row would begin them anew. Not collective. */
void history_forget_files(History *history);

/* These two are for rank 0 alone. The first waits until the disk has the rows. The second, after a
 * checkpoint is read, drops the rows that came later, and clears `complete` if earlier ones
 * are missing. */
void history_force(const History *history);
bool history_cut_back(History *history, bool *complete, Error *error);

/* Prints the Nusselt numbers of the last row, on rank 0. */
void history_report(const History *history, FILE *stream);

#endif
