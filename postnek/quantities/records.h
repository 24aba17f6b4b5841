/* A run's histories: NAME.his and NAME.table.his, as tables of time and OWNER.QUANTITY columns. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_RECORDS_H
#define LOBATTO_POSTNEK_QUANTITIES_RECORDS_H

#include "postnek/data/data_table.h"
#include "postnek/data/dataset.h"

enum { RECORD_FILES = 2 };

typedef struct {
    char *name;
    bool located; /* else the session does not say where it is */
    Vector position;
} Station;

/* Starts zeroed. */
typedef struct {
    double stamps[RECORD_FILES];
    DataTable tables[RECORD_FILES];
    int station_count;
    Station *stations;    /* [station_count], the history points */
    StringList integrals; /* the columns that are no history point's */
    Phrase doubt;         /* on a last row that was left out */
} Records;

/* Reads the files again if they have changed. A row still being written is left out. */
bool records_update(Records *records, const Dataset *dataset, Error *error);
bool records_are_stale(const Records *records, const Dataset *dataset);
void records_clear(Records *records);

/* The history point of this name, or else the one that differs only in its capitals. NULL if there
 * is none, or if a column has the name. */
const Station *records_station(const Records *records, const char *name);

/* The session's history points and probes, whether or not it has been run; k counts from 0. Sets
 * `name`, which the caller frees. False past the last. */
bool session_station(const Dataset *dataset, int k, Station *station);

#endif
