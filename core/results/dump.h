/* The field files of a run: NAME.fld, the series of dumps and its index. */
#ifndef LOBATTO_RESULTS_DUMP_H
#define LOBATTO_RESULTS_DUMP_H

#include "results/parts.h"
#include "results/provenance.h"

/* Writes dump `number`, from 1, and makes NAME.fld the present state; with 0, only that. Both
 * go in the provenance, with any properties that cannot be worked out from them. Collective. */
bool dump_write(const Simulation *simulation, Provenance *provenance, int number, Error *error);

/* Writes the present state to any path, with no record of it. Collective. */
bool dump_write_file(const Simulation *simulation, const char *path, Error *error);

/* Puts a file of averages in the provenance, without properties. Collective. */
bool dump_record_other(const Simulation *simulation, Provenance *provenance, const char *path,
                       Error *error);

/* Writes file `number` of the series `stem` and its index, with the coordinates and, in the place
 * of each part, the field values[part] on its nodes. Collective. */
bool dump_write_other(const Simulation *simulation, const char *stem, int number, double time,
                      const Parts *parts, const Vec *const *values, Error *error);

/* Gives to `take` what NAME.fld would hold, and then what its file of properties would, if it needs
 * one. Nothing is written. Collective. */
typedef void DumpTaker(void *context, bool properties, const FieldHeader *header,
                       const FieldSource *source);
void dump_hand_over(const Simulation *simulation, DumpTaker *take, void *context);

#endif
