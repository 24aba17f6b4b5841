/* NAME.used: the values that made a session's field files, whatever becomes of its .rea.
 *
 * Each run adds the outline of its session, and then a line for each field file that it writes. A
 * file is known by a fingerprint of its content, so one that has since been replaced is not taken
 * for the run's. docs/reference/files.md gives the layout. */
#ifndef LOBATTO_RESULTS_PROVENANCE_H
#define LOBATTO_RESULTS_PROVENANCE_H

#include "results/field_file.h"
#include "session/session.h"

#define PROVENANCE_ENDING ".used"

/* Where a file of properties has them. It is a field file without coordinates. */
enum { STORED_VISCOSITY = STORED_PRESSURE, STORED_CONDUCTIVITY = STORED_TEMPERATURE };

/* In place of the number of such a file: none is needed; or the field file holds averages, which
 * would need one, or would not. */
enum { NO_PROPERTIES = -1, UNKNOWN_PROPERTIES = -2, PLAIN_AVERAGES = -3 };

/* The file of properties of a dump, or with 0 of the latest state alone. The caller frees it. */
char *provenance_properties_path(const char *stem, int dump);

/* Writing, by one rank ------------------------------------------------------------------------- */

typedef struct Provenance Provenance;

/* Borrows the session, and writes nothing yet. A run that `adds` to the dumps of another keeps the
 * record of those. */
Provenance *provenance_create(const Session *session, bool adds);
void provenance_destroy(Provenance *provenance);

/* The time from which the run goes on. Call it before the first file is added. */
void provenance_set_start(Provenance *provenance, double time);

/* Notes that the run has written the field file `path`. `properties` is the number of the file of
 * properties that goes with it, which is there already. */
bool provenance_add(Provenance *provenance, const char *path, int properties, Error *error);

/* Reading -------------------------------------------------------------------------------------- */

typedef struct Ledger Ledger;

Ledger *ledger_read(const char *path, Error *error);
void ledger_destroy(Ledger *ledger);

/* The runs, from 0, in the order in which they continued each other. */
int ledger_run_count(const Ledger *ledger);

/* The time from which a run went on, or minus infinity if that is not recorded. */
double ledger_run_start(const Ledger *ledger, int run);

/* As outline_parse makes it, and the ledger's. NULL if the ledger is damaged. */
Session *ledger_run_session(Ledger *ledger, int run, int element_count, Error *error);

/* What made a field file. */
typedef struct {
    Session *session; /* as outline_parse makes it, and the ledger's; NULL if it has no such file */
    char *properties; /* the path of its file of properties if that is intact, to free; or NULL */
    bool has_properties; /* it needs one */
    bool averaged;       /* it holds averages over time, and so has none */
} Origin;

/* Fails only if the ledger is damaged. */
bool ledger_find(Ledger *ledger, const char *path, const FieldHeader *header, Origin *origin,
                 Error *error);

#endif
