/* The blocks of our own section that have a name and then KEY = VALUE entries: [table NAME],
 * [inflow BOUNDARY] and [outlet BOUNDARY]. docs/reference/vessels.md defines them. */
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

typedef enum {
    ENTRY_TEXT,
    ENTRY_CHOICE,
    ENTRY_OF_TIME,
    ENTRY_NUMBER,
    ENTRY_NOT_NEGATIVE,
    ENTRY_POSITIVE,
    ENTRY_MODES
} EntryType;

typedef struct {
    const char *name;
    EntryType type;
    bool required;
    const char *choices[3];
} FormKey;

/* The keys of a kind. A NULL name ends them. */
const FormKey *form_keys(FormKind kind);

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

/* An entry that is a word among its key's choices. Leaves `choice` as it is if there is none. */
bool form_choice(const Session *session, const Form *form, int key, int *choice, Error *error);

/* These refuse a required entry that is missing, and a number that its key cannot have. */
bool form_check_given(const Session *session, const Form *form, int key, Error *error);
bool form_check_range(const Session *session, const Form *form, int key, double number,
                      Error *error);

/* What follows the sign, without its quotes or else its comment. The caller frees it. */
char *form_entry_text(const Value *entry);

/* Reports that an entry is wrong, and returns false. */
bool form_refuse_entry(const Session *session, const Form *form, int key, const char *remedy,
                       Error *error);

/* "outlet left: RP = 121, RD = 1212". The caller frees it. */
char *form_in_words(const Form *form);

void session_write_forms(const Session *session, FILE *stream);

#endif
