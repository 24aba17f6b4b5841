/* The session being edited: its settings, its cells, and the steps that led to them.
 *
 * An edit changes `cells`, `desk` and `session`, and ends with draft_commit() or draft_abandon().
 * These two, undo and redo all replace `session`, so keep no pointer into it.
 *
 * A step costs what it changes. So `places` and the session's long lists (entries.h) are changed
 * only by the functions below, which record it. The rest of the session is short, and is changed
 * freely: a step keeps it as text. */
#ifndef LOBATTO_PRENEK_DRAFT_H
#define LOBATTO_PRENEK_DRAFT_H

#include "prenek/entries.h"
#include "prenek/periods.h"
#include "session/record.h"

/* The drawing aids, which are no part of the session but shape what a command does. */
typedef struct {
    double floor, height; /* of the level in hand, in 3-D */
    double spacing[2];    /* of the Cartesian grid; 0 follows the zoom */
    double ring_spacing;  /* of the polar grid */
    double feature_angle; /* in degrees, at which a smooth surface ends; 0 is automatic */
    Vector pole;
    int spokes;
    bool cartesian, polar, on_ceiling;
} Desk;

/* All but the cells and the long lists, as it was at some time. */
typedef struct {
    char *text; /* of a .rea; in a step, NULL if that left it as it was */
    Desk desk;
    long version;
} Snapshot;

typedef struct {
    Snapshot other;
    CellChange change;
    int splice_count;
    Splice *splices; /* [splice], in the order they were made */
} Step;

typedef struct {
    char *name;       /* the session's, without ".rea"; NULL until it has one */
    Session *session; /* its mesh is empty, and its objects have no faces */
    Vector *places;   /* [history point]: where it is; NaN for one that has no place */
    int place_count;
    Desk desk;
    Cells *cells;
    Links *links;

    Snapshot now;
    Step edit; /* the splices of the edit under way */
    int step_count, steps_done;
    Step *steps; /* [step] */
    long last_version, saved_version;
} Draft;

/* The manual's default: unsteady 2-D Stokes flow, and no mesh. */
Session *draft_default_session(void);

/* Takes over `session`. `name` may be NULL. */
Draft *draft_create(const char *name, Session *session, Error *error);
void draft_destroy(Draft *draft);

/* An edit that puts `session`, which it takes over, in the place of everything. */
bool draft_load(Draft *draft, Session *session, Error *error);

/* The same for the settings alone. It must have as many history points, and no mesh. */
void draft_replace_settings(Draft *draft, Session *session);

/* Edits of the long lists. The list takes over what `entry` owns. */
void draft_insert(Draft *draft, ListKind kind, int index, const void *entry);
void draft_replace(Draft *draft, ListKind kind, int index, const void *entry);
void draft_remove(Draft *draft, ListKind kind, int index);

/* Records that a function of the session has just added an entry at the end. */
void draft_adopt_last(Draft *draft, ListKind kind);

void draft_rename(Draft *draft, const char *name);

/* Fails, and abandons the edit, if the settings would not read back from a file. */
bool draft_commit(Draft *draft, Error *error);
void draft_abandon(Draft *draft);

/* False if there is nothing to undo or redo. */
bool draft_undo(Draft *draft);
bool draft_redo(Draft *draft);

bool draft_is_saved(const Draft *draft);

/* A copy of the settings, between edits. */
Session *draft_copy_settings(const Draft *draft);

/* Takes "ORIGIN:LINE: " off a message, where it would name a file that the user has not seen. */
bool error_drop_origin(Error *error, const char *origin);

static inline int draft_dim(const Draft *draft)
{
    return draft->session->mesh->dim;
}

#endif
