/* Fields that are the mean of a quantity over the plane, or along the line, through each point. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_SPACE_MEAN_H
#define LOBATTO_POSTNEK_QUANTITIES_SPACE_MEAN_H

#include "postnek/quantities/source.h"

bool plane_mean_create(const SourceCall *call, Source *source, Error *error);
bool line_mean_create(const SourceCall *call, Source *source, Error *error);

#endif
