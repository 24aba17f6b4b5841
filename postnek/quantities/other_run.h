/* A quantity of another run or dump, at the points of this one. It has no value outside that mesh.
 */
#ifndef LOBATTO_POSTNEK_QUANTITIES_OTHER_RUN_H
#define LOBATTO_POSTNEK_QUANTITIES_OTHER_RUN_H

#include "postnek/quantities/source.h"

bool other_run_create(const SourceCall *call, Source *source, Error *error);

#endif
