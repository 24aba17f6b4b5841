/* The distance to the nearest point of the walls, or of a named boundary. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_WALL_DISTANCE_H
#define LOBATTO_POSTNEK_QUANTITIES_WALL_DISTANCE_H

#include "postnek/quantities/source.h"

bool wall_distance_create(const SourceCall *call, Source *source, Error *error);

#endif
