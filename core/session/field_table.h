/* The fields of a session, solved or only stored, found by name.
 *
 * Files know only a velocity, a pressure, a temperature and numbered scalars. A field that is none
 * of these has its own name and its own storage all the same, and its entry says where the files
 * keep it: whose `rows` of the .rea it reads, and its `place` in a field file. So
 *
 *     field            rows          place                   symbol   released alias
 *     swirl (IFSWIRL)  velocity      after the last scalar   SWIRL    UZ
 *     swirl (IFAZIV)   temperature   temperature             SWIRL    TEMP
 *     pore pressure    scalar 1      scalar 1                PPORE    PS1
 *     displacement     velocity      velocity
 *     any new field    its own       after the last scalar   its own
 *
 * The solver's registry, transport/fields.h, gives each entry its space and its values, and
 * also holds the fields that neither files nor statements know. */
#ifndef LOBATTO_SESSION_FIELD_TABLE_H
#define LOBATTO_SESSION_FIELD_TABLE_H

#include "session/session.h"

/* For `rows`, `place`, `variable` and `index`: it has none; it is given the next that is free. */
enum { FIELD_NONE = -1, FIELD_OWN = -2 };

/* The pressure's place, which comes after the velocity's. */
enum { PLACE_PRESSURE = -3 };

/* The length of the arrays that checkpoints have by place. */
enum { CHECKPOINT_PLACES = MAX_FIELDS + 1 };

enum { FIELD_NAME_SIZE = 24, MAX_NAMED_FIELDS = MAX_FIELDS + 1 };

typedef struct FieldInfo FieldInfo;
struct FieldInfo {
    char name[FIELD_NAME_SIZE];   /* "temperature", "scalar 3", "pore pressure" */
    char label[FIELD_NAME_SIZE];  /* in checkpoints, balances and messages; if empty, the name */
    char column[FIELD_NAME_SIZE]; /* in histories; a vector's is followed by x, y or z */
    const char *symbol;           /* in statements and in post, if it is a model's; or NULL */
    bool vector;                  /* it has a component for each axis */
    bool solved;                  /* it has an equation of transport; else it is only stored */
    bool convected;
    bool potential;  /* the convecting velocity is its flux, so it is found before the others */
    bool about_axis; /* it is the velocity's third component in an axisymmetric flow */

    /* These count as FIELD_VELOCITY, FIELD_TEMPERATURE and FIELD_SCALAR + k do. */
    int rows;  /* Session.fields[rows] has its conditions, initial values and sources */
    int place; /* in a field file, and in a checkpoint's arrays */
    int index; /* of its equation in a simulation; field_table_add() sets it */

    int variable; /* of the formula compiler, for its first component; field_table_add() sets it */

    /* With rows of its own, a model makes what a file would give. `condition` is asked for each
     * face where the field ends, but for the axis. The values of `material` are borrowed. */
    Condition (*condition)(const Session *session, FaceRef face);
    Material (*material)(const Session *session, int group);
    bool covers_solids;
};

/* In the order of their places. */
typedef struct FieldTable {
    int count;
    FieldInfo items[MAX_NAMED_FIELDS];
    int next_place, next_index;
    const char *crowded_out; /* the symbol of a field for which there was no room, or NULL */
} FieldTable;

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares its first argument */
#define EACH_FIELD(info, table)                                                                    \
    for (const FieldInfo *info = (table)->items; info < (table)->items + (table)->count; info++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Starts again with the velocity, the pressure, the temperature and the scalars. */
void field_table_open(FieldTable *table, const Settings *settings);

/* Adds a model's field. If its place is another's, that one is dropped. */
void field_table_add(FieldTable *table, FieldInfo info);

void field_table_drop(FieldTable *table, const char *name);

/* Each returns NULL if there is none. The second also finds a symbol, in any case of letters. */
const FieldInfo *field_table_find(const FieldTable *table, const char *name);
const FieldInfo *field_table_find_word(const FieldTable *table, const char *word);
const FieldInfo *field_table_at_place(const FieldTable *table, int place);
const FieldInfo *field_table_at_index(const FieldTable *table, int index);

static inline bool field_has_own_rows(const FieldInfo *info)
{
    return info->rows >= MAX_FIELDS;
}

/* The field whose properties those rows give. */
const FieldInfo *field_table_reading(const FieldTable *table, int rows);

/* True if files know the field only as one of the scalars after the session's own. */
bool field_is_appended(const FieldInfo *info);

/* Whether the choice has the field's place; or for the third component, the velocity. */
bool field_is_chosen(const FieldInfo *info, const FieldChoice *choice);

/* The variables that stand for the temperature, the scalars and the models' fields. */
VariableSet field_table_scalar_variables(const FieldTable *table);

/* The symbols for a FormulaScope, in names[MAX_NAMED_FIELDS]. Returns how many there are. */
int field_table_symbols(const FieldTable *table, FormulaName *names);

/* "velocity", "temperature" or "scalar3". Returns `name`. */
const char *field_name(int field, char name[FIELD_NAME_SIZE]);

#endif
