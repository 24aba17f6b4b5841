/* What post has open: a run's dumps, the one in hand, and the session that made it. */
#ifndef LOBATTO_POSTNEK_DATA_DATASET_H
#define LOBATTO_POSTNEK_DATA_DATASET_H

#include "base/string_list.h"
#include "postnek/data/origins.h"
#include "postnek/data/snapshot.h"
#include "postnek/data/store.h"
#include "session/field_table.h"
#include "session/session.h"

typedef enum { SIDE_INSIDE, SIDE_PERIODIC, SIDE_OPEN, SIDE_WALL } SideKind;

typedef struct {
    char *name, *mesh_name; /* as opened; the second may be NULL */
    char *stem;
    char *lone_file; /* a field file that is in no series, or NULL */
    /* As it is today: from a .rea, a .re2, or else the first snapshot's corners. NULL only until
     * there is one. */
    Session *present;
    bool from_rea;
    Origins *origins;
    Session
        *session; /* borrowed: the one that made the snapshot if that is recorded, else today's */
    bool has_parameters;    /* that one is recorded, or from a .rea */
    char *note;             /* for the user, who has not seen it yet; or NULL */
    bool doubt_told;        /* that a dump's values are not recorded, or that it holds averages */
    StringList assignments; /* made by dataset_set */

    DumpList dumps;
    int current;        /* among the dumps, or -1 if there are none */
    Snapshot *snapshot; /* NULL until loaded */

    Topology *topology; /* of the snapshot's corners, not periodic; with `sides`, once needed */
    SideKind *sides;    /* [element][2 dim] */

    double average_span[2]; /* of time; all dumps if its ends are equal */
    double *wall_averages;  /* over that, once needed; see wall_average.c */
    Store *store;           /* emptied when the dumps or the values change */
} Dataset;

/* `name` is a session, a .re2, a .nek5000 index or a field file. `mesh_name`, unless NULL, names
 * the .rea or .re2 to go with it. The current dump is the file named, or else the last. */
Dataset *dataset_open(const char *name, const char *mesh_name, Error *error);
void dataset_destroy(Dataset *dataset);

/* Makes a dump current and reads it; -1 gives the mesh alone. On failure nothing changes. */
bool dataset_load(Dataset *dataset, int dump, Error *error);

/* Makes `session` the one that made the current dump, without reading that. Needs no snapshot. */
void dataset_find_session(Dataset *dataset);

/* Fills weights[dump] for the mean over a span of time by the trapezoidal rule; they are 0 outside
 * it. A span whose ends are equal is that of all dumps. */
bool dataset_weigh_dumps(const Dataset *dataset, const double span[2], double *weights,
                         Error *error);

/* Leaves a note for the user, unless it has been left before. */
void dataset_note(Dataset *dataset, const char *note);

/* A dataset in which to load other dumps, while this one's stays valid. It borrows all but the
 * snapshot; give it back with dataset_return. */
Dataset dataset_lend(const Dataset *dataset);
void dataset_return(Dataset *dataset, Dataset *lent);

/* Looks for the dumps again. Returns true if they have changed; the snapshot is then dropped if its
 * file or the record has, or if it was the last and `advance` asks for a newer one. */
bool dataset_rescan(Dataset *dataset, bool advance);

/* Refuses a session that has no dumps. */
bool dataset_need_results(const Dataset *dataset, Error *error);

/* KEY=VALUE, as nek's --set. */
bool dataset_set(Dataset *dataset, const char *assignment, Error *error);

void dataset_forget_averages(Dataset *dataset);

/* False if neither a .rea nor dataset_set gave the parameter. */
bool dataset_knows(const Dataset *dataset, const char *parameter);

/* The rest need a snapshot. */

/* Whether `session` is the one that made the snapshot. It then has no geometry. */
bool dataset_is_recorded(const Dataset *dataset);

/* Call when a result rests on the session's values. Leaves a note, once, if they are today's. */
void dataset_rely_on_values(Dataset *dataset);

/* The same for a property that is worked out from the fields, which may be only their averages. */
void dataset_rely_on_state(Dataset *dataset, const char *property);

/* Whether the session's mesh has the snapshot's elements. */
bool dataset_fits(const Dataset *dataset);

/* Whether the element is a solid in a session that has a flow. */
bool dataset_is_solid(const Dataset *dataset, int element);
bool dataset_is_axisymmetric(const Dataset *dataset);

/* How many passive scalars are stored; `swirl` receives the stored quantity that is the swirl
 * velocity, or -1. */
int dataset_scalar_count(const Dataset *dataset, int *swirl);

/* The field of a model that goes by this word, and that the catalogue lacks; or NULL. */
const FieldInfo *dataset_model_field(const Dataset *dataset, const char *word);

/* The stored quantity that holds a model's field of one component, or -1. */
int dataset_find_stored(const Dataset *dataset, const FieldInfo *info);

#endif
