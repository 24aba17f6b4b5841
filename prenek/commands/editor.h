/* The commands of pre (docs/reference/pre.md), bound to a draft. Each edit is done whole or not at
 * all, and is one step of undo. */
#ifndef LOBATTO_PRENEK_COMMANDS_EDITOR_H
#define LOBATTO_PRENEK_COMMANDS_EDITOR_H

#include "base/phrase.h"
#include "gui/call.h"
#include "prenek/boundary.h"
#include "session/model_description.h"

/* A command's tag: one of several like commands in the low bits, and these. */
enum { TAG_VARIANT = 0xff, EDITS = 1 << 8, NEEDS_MESH = 1 << 9, REDOES = 1 << 10 };
/* The window asks before these drop edits that are not saved. */
enum { REPLACES_MESH = 1 << 11, REPLACES_SETTINGS = 1 << 12 };
/* These wait for editor_settle_check(). */
enum { SETTLES = 1 << 13 };
/* These may put new elements over old ones, and warn if they do. */
enum { ADDS = 1 << 14 };
enum { READS_MESH = 1 << 15 };
enum { EDITS_MESH = EDITS | NEEDS_MESH };

/* What nek's set-up said to a script's latest `check`. Later commands may yet mend the session:
 * scripts for release 0.1.0, whose `check` did not try the set-up, rely on that. */
typedef struct {
    Error refusal; /* its status is 0 if there was none */
    Phrase file;   /* the script, or empty */
    long line;
    long version; /* of the draft */
    bool always;  /* it was `check all` */
} Postponed;

typedef struct {
    Interpreter *interpreter;
    Draft *draft;
    long openings, savings; /* how often a session has been opened, and saved */
    uint64_t stored;        /* stands for what NAME.rea held when it was last opened or saved */
    bool discarded; /* the user chose to drop the unsaved edits, before the latest command */
    bool leaving;   /* a script has asked to stop; it then fails with STATUS_OK */
    bool scripted;  /* there is no window, and editor_settle_check() is called at the end */
    Postponed postponed;
    bool (*try_set_up)(Session *session, Error *error); /* for `check`; trial_run() unless set */

    int command_count;
    Command *entries;          /* [command]: what the interpreter calls */
    const Command **originals; /* [command] */
} Editor;

/* Adds the commands to the interpreter, which it borrows. The draft is new and has no name. */
Editor *editor_create(Interpreter *interpreter);
void editor_destroy(Editor *editor);

/* Opens NAME.rea, or begins a session of that name if there is no such file. */
bool editor_open(Editor *editor, const char *name, Error *error);

/* Saves, and says what the session still lacks. */
bool editor_save(Editor *editor, Error *error);

/* True if a script needs this command, as the interpreter reports it, to rebuild the session. */
bool editor_records(const Editor *editor, const Command *command);

/* True if it changes the draft and does nothing else, and needs no other session or mesh. */
bool editor_only_edits(const Editor *editor, const Command *command);

/* "UNSTEADY TWO DIMENSIONAL STOKES". The caller frees it. */
char *equation_in_words(const Draft *draft);

/* The manual's switches and the models', under the words of the `equation` command. NULL after the
 * last. */
const Equation *equation_info(const Session *session, int index);
bool equation_is_on(const Draft *draft, const Equation *equation);

/* The variables that `initial` and `force` assign to: three of the velocity, and a thermal one. */
typedef enum { INITIAL_VALUES, DRIVE_FORCE } StatementList;
const char *statement_name(StatementList list, int index);

bool object_has_integral(const Session *session, int object);

/* Warns of what is wrong with the mesh and its conditions. */
void editor_say_faults(const Editor *editor);

/* Fails if nek refused the session at the latest `check`, and still does. */
bool editor_settle_check(Editor *editor, Error *error);

/* The tables, each ending with a NULL name. */
extern const Command session_commands[], check_commands[], equation_commands[],
    parameter_commands[], constant_commands[], build_commands[], desk_commands[], block_commands[],
    transform_commands[], refine_commands[], material_commands[], condition_commands[],
    boundary_commands[], vessel_commands[], starting_commands[], history_commands[],
    object_commands[], particle_commands[], option_commands[];

#endif
