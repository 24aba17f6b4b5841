/* The blocks of our own section that have a name and then KEY = VALUE entries: [table NAME],
 * [inflow BOUNDARY] and [outlet BOUNDARY]. docs/vessels.md defines them. */
#ifndef LOBATTO_SESSION_FORMS_H
#define LOBATTO_SESSION_FORMS_H

#include "base/phrase.h"
#include "session/session.h"

typedef enum { FORM_TABLE, FORM_INFLOW, FORM_OUTLET, FORM_KINDS } FormKind;

/* The keys of each kind. */
enum { TABLE_FILE, TABLE_FIT, TABLE_MODES, TABLE_PERIOD, TABLE_COLUMNS, MAX_FORM_KEYS };
enum { INFLOW_FLOW, INFLOW_PROFILE, INFLOW_MODES, INFLOW_PERIOD };
enum { OUTLET_RP, OUTLET_C, OUTLET_RD, OUTLET_PD, OUTLET_P0 };

typedef enum { PROFILE_DEVELOPED, PROFILE_FLAT, PROFILE_WOMERSLEY } Profile;

typedef struct Form {
    FormKind kind;
    char *name;
    long line;
    Value entries[MAX_FORM_KEYS]; /* each a whole "KEY = VALUE", or zeroed if not given */
    Tabulation *table;            /* once a statement has needed it */
    TableRows rows;               /* that it was fitted to, or is to be */
    Phrase doubt;                 /* about the end of the table's file */
} Form;

/* "table" and so on; and the kind that a word stands for, or -1. */
const char *form_kind_name(FormKind kind);
int form_kind_named(const char *word, size_t length);

/* NULL if there is none. */
Form *session_find_form(const Session *session, FormKind kind, const char *name);
int session_count_forms(const Session *session, FormKind kind);

/* Copies the name. Refuses one that is taken or unfit. */
Form *session_add_form(Session *session, FormKind kind, const char *name, long line, Error *error);
void session_remove_form(Session *session, Form *form);

/* Copies "KEY = VALUE" into the form. Refuses an unknown key, and one that is set already. */
bool form_set(const Session *session, Form *form, const Value *entry, Error *error);

/* Whether a condition lies on the boundary that the form names. */
bool form_covers(const Form *form, const Condition *condition);

/* An entry that is a constant, and one that is a word among its key's choices. They leave the
 * result as it is if the entry is not given. Neither fails after form_check(). */
bool form_number(const Session *session, const Form *form, int key, double *number, Error *error);
bool form_choice(const Session *session, const Form *form, int key, int *choice, Error *error);

/* What follows the sign, without its quotes or else its comment. The caller frees it. */
char *form_entry_text(const Value *entry);

/* Reports that an entry is wrong, and returns false. */
bool form_refuse_entry(const Session *session, const Form *form, int key, const char *remedy,
                       Error *error);

/* Gives a table, whose entries are sound, its function: from its file, unless it has its rows. */
bool form_read_table(const Session *session, Form *form, Error *error);

/* Refuses entries that are missing or wrong. Reads a table's file. */
bool form_check(const Session *session, Form *form, Error *error);

/* The same for all forms. May add notes. */
bool session_check_forms(Session *session, Error *error);

/* Refuses a form that names no boundary of the fluid, or one whose conditions are not `fitting`. */
bool form_check_boundary(const Session *session, const Form *form, bool (*fits)(BoundaryKind kind),
                         const char *fitting, Error *error);

/* FormulaScope.find_table, with the session as its context. */
bool session_find_table(const void *session, const char *name, const Tabulation **table,
                        Error *error);

/* Names the tables' files by absolute paths. */
bool session_anchor_tables(Session *session, Error *error);

/* "outlet left: RP = 121, RD = 1212". The caller frees it. */
char *form_in_words(const Form *form);

void session_write_forms(const Session *session, FILE *stream);

#endif
