/* Averages over time, by the trapezoidal rule, in the files that Nek5000 names: avgNAME holds the
 * means, rmsNAME the mean squares and rm2NAME the means of uv, vw and wu. stdNAME adds the root
 * mean square of the fluctuations. A file's time is the length of its average. */
#ifndef LOBATTO_RESULTS_AVERAGES_H
#define LOBATTO_RESULTS_AVERAGES_H

#include "base/checkpoint.h"
#include "results/provenance.h"
#include "solve/simulation.h"

typedef struct Averages Averages;

typedef enum { FILE_MEAN, FILE_SQUARE, FILE_DEVIATION, FILE_PRODUCT, FILE_KINDS } FileKind;

/* What goes before NAME in each series. */
extern const char *const average_prefixes[FILE_KINDS];

/* From a simulation that has started. Borrows both. */
Averages *averages_create(const Simulation *simulation, Provenance *provenance);
void averages_destroy(Averages *averages);

/* Writes or reads the sums so far. Collective. */
void averages_checkpoint(Averages *averages, Checkpoint *checkpoint);

/* Takes in the step just made. Every AVGSTEP steps it writes the files and begins anew. Collective.
 */
bool averages_record(Averages *averages, Error *error);

/* After that, writes the files as they stand. Collective. */
bool averages_save(Averages *averages, Error *error);

#endif
