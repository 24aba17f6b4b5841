/* The mean of a quantity over the dumps of a span of time, and the RMS of its departure from that.
 */
#ifndef LOBATTO_POSTNEK_QUANTITIES_TIME_MEAN_H
#define LOBATTO_POSTNEK_QUANTITIES_TIME_MEAN_H

#include "postnek/quantities/source.h"

bool time_mean_create(const SourceCall *call, Source *source, Error *error);

#endif
