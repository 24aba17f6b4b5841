/* The sessions that made a run's dumps, as nek recorded them, under the user's overrides. */
#ifndef LOBATTO_POSTNEK_DATA_ORIGINS_H
#define LOBATTO_POSTNEK_DATA_ORIGINS_H

#include "postnek/data/dump_list.h"
#include "results/provenance.h"

typedef struct Origins Origins;

/* From STEM.used, which need not exist yet. */
Origins *origins_create(const char *stem);
void origins_destroy(Origins *origins);

/* For dumps under a name that is no session's, such as averages or a copy: takes the one record
 * beside the dump that knows it, if there is one. */
void origins_adopt(Origins *origins, const DumpEntry *dump);

/* Returns true if the record has changed. Its sessions are then gone. */
bool origins_refresh(Origins *origins);

/* As ledger_find, with the overrides made in the session. A dump has no origin if there is no
 * record. */
bool origins_find(Origins *origins, const DumpEntry *dump, const StringList *overrides,
                  Origin *origin, Error *error);

/* A run, or its continuation, which wrote the history after the time `start`. */
typedef struct {
    double start;
    Session *session; /* borrowed, with the overrides made */
} Epoch;

/* Returns their number, which is 0 if there is no sound record. The caller frees the array. */
int origins_list_epochs(Origins *origins, int element_count, const StringList *overrides,
                        Epoch **epochs);

/* Makes one more override in each session found so far that has its key, except `done`. */
void origins_override(Origins *origins, const char *assignment, const Session *done);

#endif
