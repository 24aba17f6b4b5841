/* The probe list of a Nek5000 case. */
#ifndef LOBATTO_SESSION_READ_PROBE_LIST_H
#define LOBATTO_SESSION_READ_PROBE_LIST_H

#include "session/read/reader.h"

/* The list of probes that a Nek5000 case keeps in NAME.his. */
bool read_probe_list(Reader *reader);

#endif
