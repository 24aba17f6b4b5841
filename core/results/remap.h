/* Carries the fields of a file over to another mesh, by spectral interpolation. */
#ifndef LOBATTO_RESULTS_REMAP_H
#define LOBATTO_RESULTS_REMAP_H

#include "results/parts.h"

typedef struct {
    double outside; /* how many of this rank's points lay outside the file's mesh */
    double miss;    /* the farthest, as a fraction of the nearest element */
} RemapReport;

/* The file must hold coordinates and every one of `parts`. A point just outside its mesh takes the
 * values of the nearest place inside. Not collective. */
bool remap_fields(Simulation *simulation, const Restart *restart, const FieldFile *file,
                  const Parts *parts, RemapReport *report, Error *error);

#endif
